"""Choose the unit for a graph: an exact one of 63 bits if possible, and otherwise a wide one."""

import math
from fractions import Fraction

import numpy as np

from ffddb._errors import InputError
from ffddb._model.graph import Graph, Keys, split
from ffddb._model.network import LONGEST_PATH
from ffddb._model.scaling.ratios import distinct_ratios
from ffddb._model.scaling.unit import SAFE_PRODUCT, Precision, Unit
from ffddb._model.weights import Weights

PATH_LIMIT = LONGEST_PATH * 0.999_999
"""The longest path allowed, less a margin for bounds that are summed in floats."""

GREATEST_RANGE = 1e40
"""The longest edge may be this many times as long as the shortest."""

LONGEST_WIDE = 1e67
"""A path of a billion arcs of this length still fits the core's 253 bits."""

SHORTEST_LENGTH = {Precision.EXACT: 0.9, Precision.ROUNDED: 0.9, Precision.WIDE: 0.9e25}
"""A wide length's 17th digit stays well above the 2^24 units within which two paths are equal."""

COARSEST_KEPT = {Precision.ROUNDED: 1e10, Precision.WIDE: 1e60}
"""If the longest arc falls below this, a finer unit is chosen."""

_NEW_LONGEST_WIDE = 1e64
_HEADROOM = 16  # A rounded unit first tries to leave room for paths to grow this many times longer.
_SIX_DIGITS = 1e6
_SIMPLE_DENOMINATOR = 10**9
_SIMPLE_SAMPLE = 2048


def finest_scale(graph: Graph, strength: bool, *more: tuple[Keys, Weights]) -> Fraction:
    """Return the greatest scale at which no path can overflow, in the graph with `more` edges.

    A path leaves each vertex at most once, so the sum of every vertex's longest arc bounds it.
    """
    longest = np.zeros(len(graph.labels))
    for keys, weights in (graph.columns(), *more):
        if not len(keys):
            continue
        floats = weights.floats
        lengths = np.divide(1, floats, out=floats * 0, where=floats > 0) if strength else floats
        ends = split(keys)
        missing = max(int(end.max()) for end in ends) + 1 - len(longest)
        longest = np.pad(longest, (0, max(0, missing)))
        for end in ends[: 1 if graph.directed else 2]:
            np.maximum.at(longest, end, lengths)
    top = longest.max(initial=0)
    if not top:
        return Fraction(2**1100)
    return Fraction(PATH_LIMIT) / Fraction(top) / Fraction(float((longest / top).sum()))


def choose_unit(graph: Graph, strength: bool) -> Unit:
    """Return a unit in which every tie is kept, or refuse the range of the weights."""
    weights = graph.columns()[1]
    whole = Unit(Fraction(1), strength)
    # Try a quick, loose bound first: a path of n arcs, each as long as the longest.
    worst = whole.longest(weights) * len(graph.labels)
    if 0 < worst < PATH_LIMIT and (
        scale := whole.refined(weights, Fraction(PATH_LIMIT) / Fraction(worst))
    ):
        return Unit(scale, strength)
    finest = finest_scale(graph, strength)
    scale = (whole.refined(weights, finest) if finest >= 1 else None) or _coarsest(
        weights, strength, finest
    )
    if scale:
        return Unit(scale, strength)
    _refuse_range(graph)
    return wide_unit(weights, strength)


def wide_unit(weights: Weights, strength: bool) -> Unit:
    """Return the finest wide unit that leaves the longest of these weights room to grow."""
    whole = Unit(Fraction(1), strength)
    exponent = max(
        math.floor(math.log10(_NEW_LONGEST_WIDE) - math.log10(whole.longest(weights))),
        math.ceil(
            round(math.log10(SHORTEST_LENGTH[Precision.WIDE])) - math.log10(whole.shortest(weights))
        ),
    )
    return Unit(Fraction(10) ** exponent, strength, Precision.WIDE)


def rounded_unit(graph: Graph, strength: bool, keep_simple_ties: bool) -> Unit | None:
    """Return a unit of 63 bits, unless the shortest edge would be less than one unit long.

    The unit is as fine as fits. With `keep_simple_ties` it is instead one in which fractions and
    short decimals are whole, as many as fit, for an engine that cannot leave when paths tie.
    """
    weights, finest = graph.columns()[1], finest_scale(graph, strength)
    least, denominators = SHORTEST_LENGTH[Precision.ROUNDED], []
    # Each is the greatest scale to try, and the units that it must leave to the shortest edge.
    attempts = [(finest / _HEADROOM, least), (finest, least)]
    if keep_simple_ties:
        denominators = _simple_denominators(weights, strength)
        safe = Fraction(SAFE_PRODUCT) / Fraction(Unit(Fraction(1), strength).longest(weights))
        attempts[0] = min(safe, finest / _HEADROOM), _SIX_DIGITS
    for room, shortest in attempts:
        scale = _filled(_common_multiple(denominators, room), room)
        if (unit := Unit(scale, strength, Precision.ROUNDED)).shortest(weights) >= shortest:
            return unit
    unit = Unit(finest, strength, Precision.ROUNDED)
    return unit if unit.shortest(weights) >= least else None


def _refuse_range(graph: Graph) -> None:
    keys, weights = graph.columns()
    least, most = int(weights.floats.argmin()), int(weights.floats.argmax())
    small, large = float(weights.floats[least]), float(weights.floats[most])
    if large / small > GREATEST_RANGE * (1 + 1e-15):
        raise InputError(
            f"edge {graph.name(int(keys[least]))}: the weight {small:g} is more than "
            f"{GREATEST_RANGE:g} times smaller than the {large:g} of edge "
            f"{graph.name(int(keys[most]))}; narrow the range, for example by loading with "
            f"--min-weight {10.0 ** math.ceil(math.log10(large / GREATEST_RANGE)):g}"
        )


def _coarsest(weights: Weights, strength: bool, finest: Fraction) -> Fraction | None:
    """Find an exact scale that divides out a factor common to all the weights."""
    numerator, denominator = 1, 0
    for above, below in distinct_ratios(weights, strength):
        common = math.gcd(above, below)
        numerator = math.lcm(numerator, below // common)
        denominator = math.gcd(denominator, above // common)
        if numerator * finest.denominator > finest.numerator * denominator:
            return None
    return Fraction(numerator, denominator or 1)


def _simple_denominators(weights: Weights, strength: bool) -> list[int]:
    """Return, in order, the denominators of a sample of the lengths, where they are small."""
    sample = weights.take(np.arange(0, len(weights), 1 + len(weights) // _SIMPLE_SAMPLE))
    lengths = (Fraction(*ratio) for ratio in distinct_ratios(sample, strength))
    return sorted(
        {length.denominator for length in lengths if length.denominator <= _SIMPLE_DENOMINATOR}
    )


def _common_multiple(denominators: list[int], room: Fraction) -> int:
    """Return a multiple of as many of these as fit, the first ones first."""
    multiple = 1
    for denominator in denominators:
        if (larger := math.lcm(multiple, denominator)) <= room:
            multiple = larger
    return multiple


def _filled(scale: int, room: Fraction) -> Fraction:
    """Multiply the scale by a power of ten, and then by one of two, to come close to `room`."""
    if room < 1:
        filled = Fraction(1, 10 ** len(str(int(1 / room))))
    else:
        power = 10
        while (finer := math.lcm(scale, power)) <= room:
            scale, power = finer, power * 10
        filled = Fraction(scale)
    return filled * (1 << int(room / filled).bit_length() - 1)
