"""Predictions against whole campaigns on the virtual range, which works forward from currents."""

import math

import numpy as np
import pytest

from boresight.control.clock import VirtualClock
from boresight.control.rehearsal import virtual_range
from support.campaigns import campaign, rehearse
from support.designs import LIGHT, plan, table

WAVELENGTH = LIGHT / 10e9


def measuring(width, antenna, site, simulation="echo = false", axis="azimuth"):
    lobe = math.degrees(WAVELENGTH / width)
    return f"""
[antenna]
frequency = "10 GHz"
{antenna}
[range]
{site}
[standard]
gain = "14 ± 0.1 dBi"
[axes.{axis}]
limits = ["-20 deg", "20 deg"]
tolerance = "0.006 deg"
[[measure]]
method = "pattern"
axis = "{axis}"
start = "{-3.2 * lobe} deg"
stop = "{3.2 * lobe} deg"
step = "{lobe / 8} deg"
[[measure]]
method = "gain-comparison"
repeats = 1
[simulation]
noise = false
{simulation}
"""


def assert_as_predicted(text, cut=None):
    predicted, run = plan(text), rehearse(text)
    gain = run.results["gain-comparison"]["gain_dbi"] - run.truth("gain-comparison")["gain_dbi"]
    lobe = run.results["pattern"]["first_sidelobe_db"] - run.truth("pattern")["first_sidelobe_db"]
    row = {row["cut"]: row for row in table(predicted, "each cut")}[cut] if cut else predicted
    assert row["gain_bias_db"] == pytest.approx(gain, abs=0.05)
    assert row["first_sidelobe_bias_db"] == pytest.approx(lobe, abs=0.5)
    return predicted, run


@pytest.mark.parametrize("distance", [0.5, 1, 2])
@pytest.mark.parametrize(
    ("width", "keys"),
    [(0.6, 'aperture = "0.6 m"'), (0.5, 'aperture = ["0.5 m", "0.33 m"]')],
    ids=["circle", "rectangle"],
)
def test_uniform_aperture_at_a_share_of_d_squared_over_lambda(width, keys, distance):
    site = f'length = "{distance * 0.6**2 / WAVELENGTH} m"'
    assert_as_predicted(measuring(width, keys, site))


@pytest.mark.parametrize(
    "lit",
    ['edge_taper = "-10 dB"', 'illumination = "cosine"', 'illumination = "taylor"'],
)
def test_tapered_aperture_at_the_far_field_distance(lit):
    assert_as_predicted(measuring(0.6, f'aperture = "0.6 m"\n{lit}', 'length = "24 m"'))


def test_large_source_tapers_the_field_and_costs_gain():
    site = 'kind = "slant"\nlength = "40 m"\nantenna_height = "20 m"\nsource_diameter = "0.8 m"'
    predicted, _ = assert_as_predicted(measuring(0.6, 'aperture = "0.6 m"', site))
    assert predicted["gain_bias_db"] < predicted["near_gain_error_db"] - 0.1


@pytest.mark.parametrize(("height", "axis"), [(2.4, "azimuth"), (1.2, "elevation")])
def test_ground_reflection_range(height, axis):
    site = f"""kind = "ground-reflection"
length = "30 m"
antenna_height = "{height} m"
polarization = "horizontal"
"""
    text = measuring(0.6, 'aperture = "0.6 m"', site, "echo = true", axis)
    assert_as_predicted(text, f"{axis}, horizontal polarization")


def test_dish_focused_at_a_tenth_of_d_squared_over_lambda():
    dish = 'aperture = "3 m"\nfocal_length = "1.2 m"\nedge_taper = "-10 dB"'
    site = f'kind = "focused"\nlength = "{0.1 * 3**2 / WAVELENGTH} m"'
    predicted, _ = assert_as_predicted(measuring(3, dish, site))
    assert predicted["near_gain_error_db"] < -10


def test_uncorrected_error_enters_each_budget_unless_the_user_states_it():
    text = measuring(0.6, 'aperture = "0.6 m"', 'length = "12 m"')
    predicted, run = assert_as_predicted(text)
    gain = run.results["gain-comparison"].figure("gain_dbi").budget
    lobe = run.results["pattern"].figure("first_sidelobe_db").budget
    assert gain.terms["distance"] == pytest.approx(-predicted["gain_bias_db"], rel=1e-3)
    assert lobe.terms["distance"] == pytest.approx(predicted["first_sidelobe_bias_db"], rel=1e-3)
    stated = rehearse(f'{text}\n[accuracy]\ndistance = "0.01 dB"').results["gain-comparison"]
    assert stated.figure("gain_dbi").budget.terms["distance"] == pytest.approx(0.01)


@pytest.mark.parametrize(
    "site",
    [
        'kind = "elevated"\nlength = "60 m"\nantenna_height = "5 m"',
        'kind = "ground-reflection"\nlength = "90 m"\nantenna_height = "2.5 m"',
        'kind = "compact"\nlength = "4 m"\nfocal_length = "3 m"\nreflector = "2 m"\nedge = "1 m"',
    ],
    ids=["elevated", "ground-reflection", "compact"],
)
def test_link_budget_gives_the_level_that_the_virtual_range_does(site):
    text = f'[antenna]\naperture = "0.6 m"\nfrequency = "10 GHz"\n[range]\n{site}\n'
    world = virtual_range(campaign(text), VirtualClock())
    level = 20 * np.log10(abs(world.network("S21", np.array([10e9]))[0]))
    gains = [
        10 * np.log10(world.antennas[end].gain(10e9, np.eye(3)[2:])[0])
        for end in ("test", "source")
    ]
    far = world.source_home[2] / 3 if "compact" in site else 1  # it stands in for the reflector
    stated = text.replace("[range]", f'gain = "{gains[0]} dBi"\n[range]')
    link = f'[link]\npower = "0 dBm"\nsource_gain = "{gains[1] - 20 * np.log10(far)} dBi"'
    assert plan(stated + link)["received_power_dbm"] == pytest.approx(level, abs=1)
