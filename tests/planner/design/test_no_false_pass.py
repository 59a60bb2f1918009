"""Ranges that the rules of thumb would pass, and that do not work."""

import pytest

from support.designs import LIGHT, plan, verdict

METAL = """
[antenna]
aperture = "0.4 m"
frequency = "1 GHz"
[range]
kind = "ground-reflection"
length = "100 m"
antenna_height = "4 m"
ground = "metal"
"""
PATCH = """
[antenna]
aperture = "0.08 m"
frequency = "5 GHz"
[range]
kind = "chamber"
length = "3 m"
"""
TARGET = '[targets]\ngain_error = "0.01 dB"\nkinds = "chamber"\n'


@pytest.mark.parametrize(("polarization", "half_waves"), [("horizontal", 1), ("vertical", 2)])
def test_over_metal_each_polarization_has_its_own_source_height(polarization, half_waves):
    result = plan(f'{METAL}polarization = "{polarization}"')
    longer_by = 2 * result["source_height_m"] * 4 / 100
    assert longer_by == pytest.approx(half_waves * LIGHT / 1e9 / 2)
    assert result.passed
    assert result["field_variation_db"] == pytest.approx(result["vertical_taper_db"], abs=0.03)


def test_one_height_for_both_leaves_the_vertical_wave_in_a_null():
    result = plan(METAL + TARGET.replace("0.01", "1"))
    assert not verdict(result, "variation over real ground").passed
    assert "nearly cancel" in verdict(result, "Gain error").advice


def test_a_target_is_judged_in_the_room_that_is_proposed():
    result = plan(PATCH + TARGET)
    (note,) = (note for note in result.notes if "propose" in note)
    keys = note.partition("one: ")[2].partition('".')[0] + '"\n'
    built = plan(PATCH + keys.replace(", back", "\nback").replace(" and ", "\n") + TARGET)
    assert result["gain_error_db"] == pytest.approx(built["gain_error_db"])
    assert not verdict(result, "Gain error").passed


def test_errors_that_leave_the_echoes_out_say_so():
    result = plan(PATCH)
    assert "without echoes" in result.figure("gain_error_db").label
    assert "gain_ripple_db" not in result.to_json()["results"]


def test_a_gain_beyond_its_aperture_is_taken_for_an_end_fire_antenna():
    yagi = METAL.replace('"0.4 m"', '["0.15 m", "0.01 m"]\ngain = "13 dBi"')
    assert "make aperture 0.426" in " ".join(plan(yagi).warnings)  # λ√G/π
