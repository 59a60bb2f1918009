import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boresight.core import units
from boresight.core.display import show, show_duration
from boresight.core.numeric import wrap_angle


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        ((12.0132, "dBi", 0.224), "12.01 ± 0.22 dBi"),
        ((1.3e9, "Hz"), "1.3 GHz"),
        ((0.0042, "m", 0.00031), "4.20 ± 0.31 mm"),
        ((-0.0001, "dB"), "0 dB"),
        ((math.nan, "dB"), "none"),
        ((math.inf, "m"), "unbounded"),
    ],
)
def test_a_value_is_rounded_to_two_digits_of_its_uncertainty(arguments, text):
    assert show(*arguments) == text


@given(st.floats(1, 1e11))
def test_a_frequency_as_shown_can_be_typed_back(hertz):
    assert units.parse(show(hertz, "Hz"), units.FREQUENCY).value == pytest.approx(hertz, rel=1e-5)


def test_durations_read_as_a_clock_does():
    assert [show_duration(s) for s in (45, 725, 12000)] == ["45 s", "12 min 5 s", "3 h 20 min"]


@given(st.floats(-100, 100))
def test_a_wrapped_angle_is_the_same_direction(angle):
    wrapped = wrap_angle(angle)
    assert -math.pi < wrapped <= math.pi + 1e-11
    assert math.cos(wrapped - angle) == pytest.approx(1)
