"""FFD's levels, which depend only on the step and the last reset."""

_SHORTEST_EPOCH = 16


def active_levels(step: int, base: int) -> list[int]:
    """Return the active levels, youngest first: after step 13 from base 0, [13, 12, 8, 0]."""
    levels = [step]
    offset = step - base
    while offset:
        offset &= offset - 1
        levels.append(base + offset)
    return levels


def reset_is_due(step: int, base: int, vertices: int) -> bool:
    """Tell whether this step ends by folding all levels into a new base."""
    return step - base >= max(_SHORTEST_EPOCH, vertices)
