"""Choose the unit for a graph: exact if possible, and coarse enough that no path overflows."""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import chain

import numpy as np

from ffddb._errors import InputError
from ffddb._model.graph import FEW, Graph, Keys, split
from ffddb._model.network import LONGEST_PATH
from ffddb._model.scaling.unit import Unit, distinct_values
from ffddb._model.weights import EXACT_DIGITS, Weight, Weights

PATH_LIMIT = LONGEST_PATH * 0.999_999
"""The longest path allowed, less a margin for bounds that are summed in floats."""

# A rounded unit first tries to leave room for paths to grow this many times longer.
_HEADROOM = 16
_SIMPLE_DIGITS = 9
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
    """Return an exact unit if there is one, or else one that rounds as few weights as it can."""
    keys, weights = graph.columns()
    whole = Unit(Fraction(1), strength)
    # Try a quick, loose bound first: a path of n arcs, each as long as the longest.
    worst = whole.longest(weights) * len(graph.labels)
    if 0 < worst < PATH_LIMIT and (
        scale := whole.refined(weights, Fraction(PATH_LIMIT) / Fraction(worst))
    ):
        return Unit(scale, strength)
    finest = finest_scale(graph, strength)
    scale = (whole.refined(weights, finest) if finest >= 1 else None) or _coarsest(
        whole, weights, finest
    )
    if scale:
        return Unit(scale, strength)
    simple = sorted(
        {whole.length_of(weight).denominator for weight in _listed(simple_weights(weights))}
    )
    # With fourteen digits, `Unit.lengths` can work in floats and later weights can be larger.
    digits = Fraction(10 ** (EXACT_DIGITS - 1)) / whole.length_of(_heaviest(weights, strength))
    for room, fill in ((finest / _HEADROOM, digits), (finest / 2, finest), (finest, finest)):
        unit = Unit(_greedy_scale(simple, room, min(room, fill)), strength, rounded=True)
        position = unit.first_distorted(weights)
        if position is None:
            return unit
    raise InputError(
        f"edge {graph.name(int(keys[position]))}: the weight {weights.floats[position]:g} would "
        f"change by more than a part in a million beside one of {_heaviest(weights, strength):g}; "
        "narrow the range of the weights"
    )


def simple_weights(weights: Weights) -> Weights:
    """Return the weights that are likely to form ties: fractions, and floats of few digits."""
    floats = weights.floats[weights.floats > 0]
    digits = floats / 10.0 ** np.floor(np.log10(floats)) * 10.0 ** (_SIMPLE_DIGITS - 1)
    short = floats[np.abs(np.rint(digits) - digits) <= digits * 2.0**-50]
    short = np.unique(short) if len(short) > FEW else short
    if len(short) > 2 * _SIMPLE_SAMPLE:
        short = np.concatenate([short[:_SIMPLE_SAMPLE], short[:: len(short) // _SIMPLE_SAMPLE]])
    return Weights.of([*short.tolist(), *set(weights.fractions.values())])


def _greedy_scale(denominators: list[int], room: Fraction, fill: Fraction) -> Fraction:
    """Build a scale from the denominators that fit in `room`, then powers of ten up to `fill`."""
    if room < 1:
        coarse = Fraction(1, 10 ** len(str(int(1 / room))))
        return coarse * (1 << int(room / coarse).bit_length() - 1)
    scale, most = 1, int(room)
    for denominator in denominators:
        if (finer := math.lcm(scale, denominator)) <= most:
            scale = finer
    power = 10
    while (finer := math.lcm(scale, power)) <= fill or finer == scale:
        scale, power = finer, power * 10
    if fill == room:
        scale <<= (most // scale).bit_length() - 1
    return Fraction(scale)


def _coarsest(whole: Unit, weights: Weights, finest: Fraction) -> Fraction | None:
    """Find an exact scale that divides out a factor common to all the weights."""
    numerator, denominator = 1, 0
    floats = np.delete(weights.floats, list(weights.fractions))
    distinct: Iterable[Weight] = chain(distinct_values(floats), weights.fractions.values())
    for weight in distinct:
        length = whole.length_of(weight)
        numerator = math.lcm(numerator, length.denominator)
        denominator = math.gcd(denominator, length.numerator)
        if numerator > finest * denominator:
            return None
    return Fraction(numerator, denominator or 1)


def _listed(weights: Weights) -> list[Weight]:
    return [weights[position] for position in range(len(weights))]


def _heaviest(weights: Weights, strength: bool) -> float:
    """Return the weight of the longest edge."""
    return float(weights.floats.min() if strength else weights.floats.max())
