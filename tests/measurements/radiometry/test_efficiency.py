import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boresight import InputError
from support.campaigns import reduce, write
from support.sky import LOADS, table, volts

METHOD = 'method = "radiometric-efficiency"\n'
PUBLISHED = """
hot_load = { temperature = "308 ± 0.3 K", reading = "0.392 ± 0.005 V" }
cold_load = { liquid_nitrogen_at = "743 ± 2 mmHg", reading = "3.718 ± 0.005 V" }
scene = { temperature = "5 ± 1.5 K", reading = "3.5 ± 0.005 V" }
"""
LINE = """
antenna = { temperature = "308 ± 1.5 K", vswr = "1.6 ± 0.03" }
line = { loss = "0.25 ± 0.02 dB", temperature = "308 ± 1 K" }
receiver.backward_temperature = "338 ± 2 K"
"""


def matched(kelvin, scene='temperature = "5 K"', antenna="", more=""):
    return reduce(f"""{METHOD}{LOADS}
        antenna = {{ temperature = "290 K" {antenna} }}
        scene = {{ reading = "{volts(kelvin)} V" {"," * bool(scene)} {scene} }}
        {more}""")


def test_liao_and_lins_worked_example():
    result = reduce(METHOD + PUBLISHED + LINE)
    assert result["efficiency"] == pytest.approx(0.80, abs=0.003)
    assert result["input_temperature_k"] == pytest.approx(92.31, abs=0.02)
    assert result["mismatch_factor"] == pytest.approx(0.953, abs=0.0005)
    assert result["transmission_factor"] == pytest.approx(0.938, abs=0.0005)
    naive = reduce(METHOD + PUBLISHED + 'antenna.temperature = "308 K"')
    assert naive["efficiency"] == pytest.approx(0.71, abs=0.003)


def test_its_budget_agrees_with_drawing_every_input():
    draw = np.random.default_rng(0).normal
    means = (308, 0.392, 743, 3.718, 5, 3.5, 308, 1.6, 0.25, 308, 338)
    spreads = (0.3, 0.005, 2, 0.005, 1.5, 0.005, 1.5, 0.03, 0.02, 1, 2)
    hot, v_hot, mmhg, v_cold, sky, v, warm, vswr, db, line, back = draw(
        means, spreads, (100_000, 11)
    ).T
    seen = hot + (v - v_hot) * (hot - 77.36 + 0.011 * (760 - mmhg)) / (v_hot - v_cold)
    passed, reflected = 10 ** (-db / 10), ((vswr - 1) / (vswr + 1)) ** 2
    glow = (1 - passed) * line
    antenna = ((seen - glow) / passed - reflected * (passed * back + glow)) / (1 - reflected)
    budget = reduce(METHOD + PUBLISHED + LINE).figure("efficiency").budget
    assert budget.u == pytest.approx(np.std((warm - antenna) / (warm - sky)), rel=0.02)
    assert budget.not_stated == ("radiometer.gain_stability", "radiometer.nonlinearity")


def touchstone(name, *values):
    numbers = " ".join(f"{complex(v).real!r} {complex(v).imag!r}" for v in values)
    write(f"# GHz S RI R 50\n1 {numbers}\n2 {numbers}\n", name)


def delivered(s, antenna, receiver, emitted, line, back):
    """Kelvin out of the receiver's isolator, by solving for noise waves after Bosma's theorem."""
    ends, taken = np.diag([antenna, receiver]), 1 - abs(receiver) ** 2
    loop = np.linalg.inv(np.eye(2) - s @ ends)
    from_line = (loop @ (np.eye(2) - s @ s.conj().T) @ loop.conj().T)[1, 1].real
    from_antenna, bounced = (loop @ s)[1]
    waves = line * from_line + emitted * (1 - abs(antenna) ** 2) * abs(from_antenna) ** 2
    return taken * waves + back * abs(taken * bounced - np.conj(receiver)) ** 2


PHASORS = st.builds(lambda r, a: r * np.exp(1j * a), st.floats(0, 0.3), st.floats(0, 6.3))


@settings(max_examples=12)
@given(PHASORS, PHASORS, PHASORS, st.floats(0.3, 1))
def test_any_line_and_mismatches_give_back_the_efficiency(antenna, receiver, s11, efficiency):
    s = np.array([[s11 / 2, 0.8j], [0.8j, 0.1]])
    touchstone("antenna.s1p", antenna)
    touchstone("receiver.s1p", receiver)
    touchstone("line.s2p", *s.ravel())

    def read(line, reflection, kelvin):
        return volts(delivered(line, reflection, receiver, kelvin, 280, 330))

    direct = np.array([[0, 1], [1, 0]])
    result = reduce(f"""{METHOD}
        frequency = "1.5 GHz"
        hot_load = {{ temperature = "300 K", reading = "{read(direct, 0, 300)} V" }}
        cold_load = {{ temperature = "80 K", reading = "{read(direct, 0, 80)} V" }}
        scene = {{ temperature = "5 K", reading = "{read(s, antenna, 295 - 290 * efficiency)} V" }}
        antenna = {{ temperature = "295 K", touchstone = "antenna.s1p" }}
        line = {{ temperature = "280 K", touchstone = "line.s2p" }}
        receiver.shorted_reading = "{read(direct, -1, 0)} V"
        receiver.touchstone = "receiver.s1p"
        """)
    assert result["efficiency"] == pytest.approx(efficiency, abs=1e-6)
    assert result["backward_temperature_k"] == pytest.approx(330)


def test_two_vswrs_of_unknown_phase_enter_the_budget():
    more = 'receiver = { vswr = 1.2, backward_temperature = "290 K" }'
    result = matched(100, antenna=", vswr = 1.5", more=more)
    ripple = math.sqrt(2) * 0.2 * (0.2 / 2.2) * result["efficiency"]
    assert result.figure("efficiency").budget.terms["unknown_phases"] == pytest.approx(ripple, 0.01)


def test_several_points_on_the_antenna_are_averaged():
    result = reduce(f"""{METHOD}{LOADS}
        antenna.temperature = ["270 K", "290 K", "310 K"]
        scene = {{ temperature = "90 K", reading = "{volts(110)} V" }}""")
    assert result["efficiency"] == pytest.approx(0.9)
    spread = result.figure("efficiency").budget.terms["antenna.temperature_spread"]
    assert spread == pytest.approx(0.1 / 200 * 20 / math.sqrt(3), rel=1e-3)


def test_the_zenith_from_a_tipping_curve():
    elevation = np.array([90, 60, 40, 30, 22, 18])
    glow = 37.34 + 0.81 * 290
    sky = glow + (2.725 - glow) * np.exp(-0.08 / np.sin(np.radians(elevation)))
    table("tip.csv", elevation_deg=elevation, reading_v=volts(0.7 * sky + 0.3 * 290))
    result = matched(0.7 * sky[0] + 0.3 * 290, 'tipping = "tip.csv"')
    assert result["efficiency"] == pytest.approx(0.7, abs=1e-5)
    assert result["scene_temperature_k"] == pytest.approx(sky[0], abs=0.01)


def test_the_zenith_from_a_reference_horn():
    horn = f'efficiency = 0.95, temperature = "300 K", reading = "{volts(0.95 * 20 + 15)} V"'
    result = matched(0.8 * 20 + 0.2 * 290, f"reference_horn = {{ {horn} }}")
    assert (result["efficiency"], result["scene_temperature_k"]) == pytest.approx((0.8, 20))


def test_the_zenith_from_the_sky_model():
    result = matched(0.8 * 6.28 + 0.2 * 290, "", more='frequency = "12 GHz"\n[observatory]')
    assert result["efficiency"] == pytest.approx(0.8, abs=3e-4)
    assert result["scene_temperature_k"] == pytest.approx(6.28, abs=0.1)


def test_sidelobes_on_warm_ground_are_allowed_for():
    result = matched(290 - 0.9 * 0.95 * 285, antenna=", beam_efficiency = 0.95")
    assert result["efficiency"] == pytest.approx(0.9)


@pytest.mark.parametrize(
    "kelvin, antenna, words",
    [
        (1, "", "above 1"),
        (295, "", "not above 0"),
        (60, ', sidelobes = "-20 dB"', "metal shield"),
        (200, ", beam_efficiency = 0.5", "omnidirectional"),
        (60, ", vswr = 1.5", "receiver's own noise"),
    ],
)
def test_doubts_name_their_cause(kelvin, antenna, words):
    (warning,) = matched(kelvin, antenna=antenna).warnings
    assert words in warning


def test_a_shield_answers_for_the_sidelobes():
    assert not matched(60, antenna=', sidelobes = "-20 dB", shielded = true').warnings


def test_refusals_name_their_cause():
    with pytest.raises(InputError, match="as warm as the antenna"):
        matched(290, 'temperature = "290 K"')
    with pytest.raises(InputError, match=r"scene.temperature: give one of"):
        matched(60, "")
    with pytest.raises(InputError, match=r"cold_load.reading.*no calibration line"):
        reduce(METHOD + PUBLISHED.replace("3.718", "0.392") + LINE)


def test_celsius_typed_as_kelvin_is_questioned():
    result = reduce(METHOD + PUBLISHED + 'antenna.temperature = "22 K"')
    assert any("Celsius" in warning for warning in result.warnings)
