"""Turn sums over ordered pairs of vertices into scores that follow NetworkX's conventions."""


def score_factor(
    directed: bool,
    vertices: int,
    normalized: bool,
    endpoints: bool,
    sample: int | None = None,
    in_sample: bool = False,
) -> float:
    """Return what a sum is multiplied by. For the score of an edge, pass `endpoints=True`.

    A sum over a sample is scaled up from the sources that could add to it. Without endpoints, a
    vertex is not one of those for itself. The only vertex in a sample of 1 has none, and scores 0.
    """
    ends = vertices if endpoints else vertices - 1
    orders = 1 if directed else 2  # How many of the ordered pairs make one pair.
    if ends < 2:
        return 1 / orders
    sources = ends
    if sample is not None and sample < vertices:
        sources = sample - 1 if in_sample and not endpoints else sample
    if not sources:
        return 0.0
    return 1 / (sources * (ends - 1)) if normalized else ends / (sources * orders)
