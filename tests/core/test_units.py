import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boresight.core import InputError, units


@pytest.mark.parametrize(
    ("typed", "dimension", "value", "u"),
    [
        ("12 GHz", units.FREQUENCY, 12e9, None),
        ("2,45ghz", units.FREQUENCY, 2.45e9, None),
        ("１２\xa0ＧＨｚ", units.FREQUENCY, 12e9, None),
        ("4 ft", units.LENGTH, 1.2192, None),
        ("1 m ± 5 mm", units.LENGTH, 1, 0.005),
        ("−90°", units.ANGLE, -math.pi / 2, None),
        ("20 ± 0.5 °C", units.TEMPERATURE, 293.15, 0.5),
        ("32 +/- 9 °F", units.TEMPERATURE, 273.15, 5),
        ("2e4 K +- 4 %", units.TEMPERATURE, 2e4, 800),
        ("10 dBd ± 0.2 dB", units.GAIN, 12.15, 0.2),
        ("1 W ± 1 %", units.POWER, 30, 0.0434294),
        ("85 % ± 2 %", units.NUMBER, 0.85, 0.02),
        (1.6, units.NUMBER, 1.6, None),
    ],
)
def test_quantities_as_people_type_them(typed, dimension, value, u):
    found = units.parse(typed, dimension)
    assert (found.value, found.u) == (pytest.approx(value), u and pytest.approx(u, rel=1e-5))


@pytest.mark.parametrize(
    ("typed", "dimension", "words"),
    [
        (12, units.FREQUENCY, "has no unit"),
        ("12 m", units.FREQUENCY, "not a unit of frequency"),
        ("1 MW", units.POWER, "not a unit"),
        ("1,500 MHz", units.FREQUENCY, "could mean 1500 or 1.500"),
        ("1e999 m", units.LENGTH, "not a possible"),
        ("0 W", units.POWER, "not a possible"),
        ("3 dB ± 5 %", units.LEVEL, "ambiguous"),
        ("3 ± -1 m", units.LENGTH, "cannot be negative"),
        (True, units.NUMBER, "expected one"),
    ],
)
def test_what_is_unclear_is_refused(typed, dimension, words):
    with pytest.raises(InputError, match=words):
        units.parse(typed, dimension)


@given(st.text("0123456789.,e+-± %mWdB", max_size=14))
def test_any_text_gives_a_finite_quantity_or_a_clear_error(typed):
    try:
        found = units.parse(typed, units.POWER)
    except InputError as error:
        assert error.problem.endswith(".")
    else:
        assert math.isfinite(found.value) and math.isfinite(found.u or 0)
