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
from ffddb._model.weights import (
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
        (np.float32(0.1), "1/10"),
        (np.float16(0.1), "1/10"),
        (np.uint64(2**64 - 1), "18446744073709551615"),
    ],
)
def test_a_weight_is_the_rational_that_was_typed(value, exact):
    assert as_fraction(parse_weight(value)) == Fraction(exact)
    assert as_fraction(parse_weights([1.5, value])[1]) == Fraction(exact)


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
    for value in (True, 1.0, None, (1, 2), b"a", 2**63, "a\0", "\ud800"):
        assert "label" in refusal(parse_label, value)
