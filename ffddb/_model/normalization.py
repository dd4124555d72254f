"""Turn sums over ordered pairs of vertices into scores that follow NetworkX's conventions."""


def pair_factor(directed: bool, vertices: int, normalized: bool, endpoints: bool) -> float:
    """Return what a sum is multiplied by. For the score of an edge, pass `endpoints=True`."""
    ends = vertices if endpoints else vertices - 1
    if normalized and ends >= 2:
        return 1 / (ends * (ends - 1))
    return 1.0 if directed else 0.5
