import math

import numpy as np
import pytest

from boresight import InputError
from boresight.measurements.radiometry.radiator_pattern import bandwidth_limit, lowest_sidelobe_db
from support.campaigns import reduce
from support.sky import LOADS, airy, gaussian, smoothed, table, volts


def radiator(method, keys, temperature="20290 K", diameter="0.2 m", distance="10 m", hides="290 K"):
    return reduce(f"""method = "{method}"
        {keys}
        [radiator]
        temperature = "{temperature}"
        background = "{hides}"
        diameter = "{diameter}"
        distance = "{distance}"
        """)


def test_gain_is_four_pi_times_the_rise_over_solid_angle_and_contrast():
    result = radiator("hot-radiator-gain", 'temperature_rise = "50 K"')
    assert result["gain_dbi"] == pytest.approx(20, abs=0.001)
    assert not result.warnings


def test_the_published_budgets():
    rise, keys = 'temperature_rise = "50 K ± 1 %"\n', {"temperature": "2e4 K ± 4 %", "hides": "0 K"}
    gain = radiator("hot-radiator-gain", rise, diameter="0.2 m ± 0.5 %", **keys).figure("gain_dbi")
    assert gain.budget.u / 4.343 == pytest.approx(0.042, abs=0.0005)
    angle = np.linspace(-5, 5, 101)
    table("cut.csv", angle_deg=angle, level_db=-0.1 * angle**2)
    more = 'efficiency = "0.9 ± 5 %"\npattern = "cut.csv"\ncones = "2 deg"\npattern_error = "5 %"'
    result = radiator("radiator-efficiency", rise + more, **keys)
    equivalent, beta = map(result.figure, ("equivalent_efficiency", "cone_scattering_coefficient"))
    assert equivalent.budget.u / equivalent.value == pytest.approx(0.041, abs=0.0005)
    assert beta.budget.u / (1 - beta.value) == pytest.approx(0.082, abs=0.0005)


def test_readings_line_mismatch_size_and_distance_are_all_undone():
    width = 2 * math.atan(0.01)
    received = 1000 * smoothed(gaussian, 0.03, width, np.zeros(1))[0]
    rise = received * 2e4 * width**2 / 16 * 10**-0.05 * 0.96 * 10**-0.02
    result = radiator(
        "hot-radiator-gain",
        f"""{LOADS}
        reading = "{volts(250 + rise)} V"
        background_reading = "{volts(250)} V"
        line_loss = "0.5 dB"
        vswr = 1.5
        beamwidth = "0.03 rad"
        near_gain_error = "-0.2 dB"
        """,
    )
    assert result["gain_dbi"] == pytest.approx(30, abs=0.005)


def test_a_radiator_that_is_not_small_in_the_beam_is_pointed_out():
    (warning,) = radiator("hot-radiator-gain", 'temperature_rise = "5000 K"').warnings
    assert "Give beamwidth" in warning


def test_scattering_outside_any_cone_of_an_airy_beam():
    from scipy.special import j0, j1

    def within(degrees):
        u = 3.23268 * degrees
        return 1 - j0(u) ** 2 - j1(u) ** 2

    angle = np.linspace(-6, 6, 601)
    table("cut.csv", angle_deg=angle, level_db=10 * np.log10(airy(angle, 1)))
    rise = 2e4 * 0.9 * within(math.degrees(math.atan(0.01)))
    keys = f'temperature_rise = "{rise} K"\nefficiency = 0.9\npattern = "cut.csv"\n'
    result = radiator("radiator-efficiency", keys + 'cones = ["1.185 deg", "5 deg"]')
    assert result["cone_scattering_coefficient"] == pytest.approx(1 - 0.838, abs=0.001)
    assert result.tables[0].rows[1][1] == pytest.approx(1 - within(5), abs=0.001)
    with pytest.raises(InputError, match="does not reach 9°"):
        radiator("radiator-efficiency", keys + 'cones = "9 deg"')


def test_close_to_the_aperture_only_the_back_lobes_are_missed():
    keys = 'temperature_rise = "17100 K"\nzone = "aperture"\nefficiency = 0.9\naperture = "0.2 m"'
    result = radiator("radiator-efficiency", keys, diameter="0.3 m", distance="0.1 m")
    assert result["back_lobe_coefficient"] == pytest.approx(0.05)
    assert "0.4 m wide" in result.warnings[0]


def test_a_black_disc_with_its_diffraction():
    rise = (290 - 10) * 0.7 * 0.9 + (290 - 20) * 0.03 * 0.9
    keys = f'temperature_rise = "{rise} K"\nefficiency = 0.9\n'
    disc = {"temperature": "290 K", "hides": "10 K"}
    known = 'diffracted = 0.03\nsky_temperature = "20 K"'
    result = radiator("radiator-efficiency", keys + known, **disc)
    assert result["scattering_coefficient"] == pytest.approx(0.3)
    assert "10 %" in radiator("radiator-efficiency", keys, **disc).warnings[0]


def test_more_power_than_there_is_is_an_efficiency_above_one():
    assert "above 1" in radiator("radiator-efficiency", 'temperature_rise = "21000 K"').warnings[0]


def test_the_lowest_sidelobe_and_the_bandwidth_limit():
    assert lowest_sidelobe_db(2, 3e4) == pytest.approx(-41.8, abs=0.05)
    assert math.degrees(bandwidth_limit(3, 199.86e6)) == pytest.approx(30, abs=0.01)


def test_a_pattern_on_a_radiator_warns_past_the_bandwidth_limit():
    angle = np.linspace(-12, 12, 401)
    table("cut.csv", angle_deg=angle, reading_v=1 + smoothed(airy, 1.5, 0.573, angle))
    result = reduce("""method = "hot-radiator-pattern"
        scan = "cut.csv"
        aperture = "2 m"
        radiometer.bandwidth = "1 GHz"
        radiator = { diameter = "0.1 m", distance = "10 m" }""")
    assert result["hpbw_deg"] == pytest.approx(1.5, rel=0.002)
    assert "Beyond 8.62°" in result.warnings[0]
