import math
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from formats.results import refusal
from hypothesis import given, settings
from hypothesis import strategies as st

from ffddb._errors import InputError
from ffddb._formats.edges.numbers import read_numbers
from ffddb._model.labels import parse_label
from ffddb._model.scaling.ratios import ratios
from ffddb._model.weights import (
    Weights,
    as_fraction,
    format_weight,
    parse_number,
    parse_weight,
    parse_weights,
)

quick = settings(derandomize=True, deadline=None, max_examples=200, database=None)


@pytest.mark.parametrize(
    ("value", "exact"),
    [
        (0.1, "1/10"),
        (" .5 ", "1/2"),
        ("1/3", "1/3"),
        ("1e-17", "1e-17"),
        ("0.10000000000000001", "0.10000000000000001"),
        ("1.000000000000000056e-01", "1/10"),
        (2**53 + 1, "9007199254740993"),
        (Decimal("0.30"), "3/10"),
        (Fraction(2, 6), "1/3"),
        (1 / 3, "1/3"),
        ("0.3333333333333333", "1/3"),
        ("3.333333333333333e-01", "1/3"),
        (Decimal("0.3333333333333333"), "0.3333333333333333"),
        ("3333333333333333/10000000000000000", "0.3333333333333333"),
        (0.333333333333, "0.333333333333"),
        (0.1 + 0.2, "3/10"),
        (1.1e-20 * 3, "3.3e-20"),
        (2.0**60, "1.152921504606847e18"),
        (0.8444218515250481, "0.8444218515250481"),
        (np.float32(0.1), "1/10"),
        (np.float16(0.1), "1/10"),
        (np.uint64(2**64 - 1), "18446744073709551615"),
    ],
)
def test_a_weight_is_the_rational_that_was_typed(value, exact):
    assert as_fraction(parse_weight(value)) == Fraction(exact)
    assert as_fraction(parse_weights([1.5, value])[1]) == Fraction(exact)


def test_computed_floats_mean_what_was_computed_and_the_core_agrees():
    rng = random.Random(0)
    pairs = [(1, rng.randrange(1, 10**6)) for _ in range(3000)]
    pairs += [(rng.randrange(1, 5000), rng.randrange(1, 130)) for _ in range(1000)]
    computed = [(above / below, Fraction(above, below)) for above, below in pairs]
    computed += [(sum([0.1] * count), Fraction(count, 10)) for count in range(1, 30)]
    assert [as_fraction(number) for number, _ in computed] == [exact for _, exact in computed]

    randoms = [rng.random() for _ in range(5000)]
    assert sum(as_fraction(number) != Fraction(repr(number)) for number in randoms) < 25

    spread = [rng.uniform(1, 10) * 10.0 ** rng.randrange(-307, 308) for _ in range(500)]
    spread += [rng.uniform(1, 10) * 10.0 ** rng.randrange(-13, 17) for _ in range(500)]
    centres = [float(f"{number:.{rng.randrange(10, 14)}e}") for number in spread]
    centres += [number for number, _ in computed[2900:3100]] + [2.0**k for k in range(-60, 60)]
    near = [centre + ulps * math.ulp(centre) for centre in centres for ulps in (-5, -4, 0, 4, 5)]
    floats = [*near, *spread, *randoms, *(number for number, _ in computed)]
    in_core = [Fraction(*ratio) for ratio in ratios(Weights.of(floats), strength=False)]
    assert in_core == list(map(as_fraction, floats))


@pytest.mark.parametrize(
    ("cause", "values"),
    [
        ("is zero", [0, -0.0, "0", "0/5", Decimal(0)]),
        ("is negative", [-2, "-1/3", np.float32(-1)]),
        ("not a number", [True, np.True_, None, "x", "", "1_0", "1\n2", 1j, b"1", np.nan, "NaN"]),
        ("infinite", [np.inf, "-inf", Decimal("Infinity")]),
        ("out of range", ["1e999999999", "1e-400", "1e309", 5e-324, 10**400, Decimal("1e99999")]),
        ("1,000", ["1" * 5000, 10**5000, Fraction(10**2000 + 1, 10**2000)]),
        ("divides by zero", ["1/0"]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_weight_is_refused_with_its_cause_and_position(cause, values):
    for value in values:
        assert cause in refusal(parse_weight, value)
        with pytest.raises(InputError, match=cause) as caught:
            parse_weights([1, 2.5, value, -1])
        assert caught.value.position == 2


@quick
@given(st.floats(1e-300, 1e300) | st.fractions(Fraction(1, 10**30), 10**30))
def test_a_formatted_weight_reads_back_in_the_same_form(value):
    weight = parse_weight(value)
    again = parse_weight(format_weight(weight))
    assert (again, type(again)) == (weight, type(weight))


@quick
@given(st.lists(st.text("0123456789.e-+/", max_size=22) | st.floats().map(repr), max_size=4))
def test_a_column_is_read_as_its_cells_would_be(texts):
    column = read_numbers(texts)
    for position, text in enumerate(texts):
        try:
            assert column[position] == parse_number(text)
        except InputError:
            assert np.isnan(column[position])


def test_labels_become_plain_strings_and_integers():
    labels = [parse_label(value) for value in (np.int8(7), np.str_("007"), "Zoë")]
    assert [(label, type(label)) for label in labels] == [(7, int), ("007", str), ("Zoë", str)]
    for value in (True, 1.0, None, [1, 2], b"a", 2**63, "a\0", "\ud800"):
        assert "label" in refusal(parse_label, value)
