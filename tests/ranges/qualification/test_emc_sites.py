import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boresight import InputError
from boresight.ranges.qualification import attenuation
from support.campaigns import reduce
from support.qualification import decibels, never_passes, table

MEGAHERTZ = np.array(
    [30, 35, 40, 45, 50, 60, 70, 80, 90, 100, 120, 140,
     160, 180, 200, 250, 300, 400, 500, 600, 700, 800, 900, 1000]
)  # fmt: skip
# The customary values for broadband antennas 1 m high, by distance and polarization.
IDEAL = {
    (3, "horizontal"): "15.8 13.4 11.3 9.4 7.8 5.0 2.8 0.9 -0.7 -2.0 -4.2 -6.0 -7.4 -8.6 -9.6 "
    "-11.7 -12.8 -14.8 -17.3 -19.1 -20.6 -21.3 -22.5 -23.5",
    (3, "vertical"): "8.2 6.9 5.8 4.9 4.0 2.6 1.5 0.6 -0.1 -0.7 -1.5 -1.8 -1.7 -1.3 -3.6 -7.7 "
    "-10.5 -14.0 -16.4 -16.3 -18.4 -20.0 -21.3 -22.4",
    (10, "horizontal"): "29.8 27.1 24.9 22.9 21.1 18.0 15.5 13.3 11.4 9.7 7.0 4.8 3.1 1.7 0.6 "
    "-1.6 -3.3 -5.9 -7.9 -9.5 -10.8 -12.0 -12.8 -13.8",
    (10, "vertical"): "16.7 15.4 14.2 13.2 12.3 10.7 9.4 8.3 7.3 6.4 4.9 3.7 2.6 1.8 1.0 -0.5 "
    "-1.5 -4.1 -6.7 -8.7 -10.2 -11.5 -12.6 -13.6",
}
NSA = 'method = "nsa"\ndistance = "3 m"\n{}\n[[position]]\nfile = "a.csv"\nname = "centre"\n'
NSA += 'polarization = "vertical"\nsource_height = "1 m"'
SIX = 3 + np.array([0, 0.02, 0.10, 0.18, 0.30, 0.40])


def ideal(*key):
    return np.array(IDEAL[key].split(), dtype=float)


@pytest.mark.parametrize(("distance", "polarization"), IDEAL)
def test_theory_over_a_ground_plane_matches_the_customary_table(distance, polarization):
    theory = attenuation.over_ground(MEGAHERTZ * 1e6, distance, 1.0, polarization)
    assert theory == pytest.approx(ideal(distance, polarization), abs=0.1)


@pytest.mark.parametrize(
    ("distance", "polarization", "height", "expected"),
    [
        (3, "horizontal", 2, [10.96, -2.76, -7.18, -22.79]),
        (3, "vertical", 1.5, [9.28, 1.90, -5.33, -21.44]),
        (10, "horizontal", 2, [24.14, 6.71, 1.21, -13.80]),
        (10, "vertical", 1.5, [16.88, 6.80, 2.70, -13.61]),
    ],
)
def test_theory_at_the_upper_heights(distance, polarization, height, expected):
    frequency = np.array([30e6, 100e6, 180e6, 1e9])
    theory = attenuation.over_ground(frequency, distance, height, polarization)
    assert theory == pytest.approx(expected, abs=0.02)


def test_theory_in_free_space_with_and_without_the_near_field():
    frequency = np.array([30e6, 100e6])
    assert attenuation.in_free_space(frequency, 3, False) == pytest.approx([12.0, 1.54], abs=0.01)
    assert attenuation.in_free_space(frequency, 3) == pytest.approx([12.98, 1.65], abs=0.01)


def site(error_db=0.0):
    factor = decibels(MEGAHERTZ) - 30
    table("af.csv", frequency_mhz=[30, 1000], factor_db=factor[[0, -1]], u_db=0.5)
    level = 100 - ideal(3, "vertical") - 2 * factor - error_db
    table("a.csv", frequency_mhz=MEGAHERTZ, direct_dbuv=100, site_dbuv=level)
    return 'transmit_factor = "af.csv"\nreceive_factor = "af.csv"\n'


def test_nsa_takes_factors_and_their_uncertainty_from_tables():
    result = reduce(NSA.format(site(np.where(MEGAHERTZ == 250, 4.5, -3))))
    assert result["worst_deviation_db"] == pytest.approx(4.5, abs=0.06)
    assert (result["worst_frequency_hz"], result.passed) == (250e6, False)
    assert result.figure("worst_deviation_db").budget.u == pytest.approx(0.5 * 2**0.5)
    assert sum(not verdict.passed for verdict in result.verdicts) == 1


def test_nsa_with_a_position_missing_or_in_the_noise_never_passes():
    never_passes(reduce(NSA.format(site() + 'volume = ["centre", "left"]')), "missing", "left")
    never_passes(reduce(NSA.format(site() + 'noise_floor = "50 dBuV"')), "in the noise")
    assert reduce(NSA.format(site() + 'noise_floor = "30 dBuV"')).passed


def test_nsa_without_factors_is_refused():
    site()
    with pytest.raises(InputError, match="transmit_factor"):
        reduce(NSA.format(""))


def line(distance=SIX, step=50e6, top="", bump_db=2.5):
    frequency = np.arange(1e9, 2.01e9, step)[:, None]
    level = -30 - decibels(distance) + bump_db * (frequency == 1.5e9) * (distance == 3.18)
    table("a.csv", frequency_hz=frequency, distance_m=distance, level_db=level)
    return reduce(f'method = "site-vswr"\n{top}\n[[line]]\nfile = "a.csv"')


def test_site_vswr_takes_out_the_distance_and_finds_the_worst_frequency():
    result = line()
    assert (result["site_vswr_db"], result["worst_frequency_hz"]) == pytest.approx((2.5, 1.5e9))
    assert sorted(result.spectrum["site_vswr_db"])[-2] == pytest.approx(0, abs=1e-9)
    assert result.passed and not line(bump_db=6.1).passed


@pytest.mark.parametrize(("absent", "name"), [(0, "0 m"), (2, "0.1 m"), (5, "0.4 m")])
def test_site_vswr_names_a_missing_position(absent, name):
    never_passes(line(np.delete(SIX, absent)), f"missing ({name} behind")


def test_site_vswr_in_coarse_steps_or_in_the_noise_never_passes():
    never_passes(line(step=100e6), "Frequency step", "too coarse")
    never_passes(line(step=2e9), "one frequency is too coarse")
    never_passes(line(top='noise_floor = "-50 dB"'), "in the noise")


def grid(level_db, frequency=8e7, top="", **more):
    level_db = np.asarray(level_db)
    point = np.arange(level_db.shape[-1]) + 1
    field = 10 ** (level_db / 20)
    table("a.csv", frequency_hz=frequency, point=point, field_v_per_m=field, **more)
    return reduce(f'method = "field-uniformity"\nfile = "a.csv"\n{top}')


@given(st.lists(st.floats(0, 30), min_size=16, max_size=16))
def test_uniformity_is_the_narrowest_window_that_holds_twelve_points(levels):
    spans = [b - a for a in levels for b in levels if sum(a <= x <= b for x in levels) >= 12]
    assert grid(levels)["uniformity_db"] == pytest.approx(min(spans), abs=1e-6)


def test_a_grid_of_four_needs_every_point():
    result = grid([20, 21, 22, 27], top="points = 4")
    assert (result["uniformity_db"], result.passed) == (pytest.approx(7), False)


def test_forward_power_is_set_from_the_weakest_point_of_the_lowest_window():
    result = grid([5, 8, *np.linspace(20, 25, 14)], top='test_field = "1 V/m"', forward_power_w=10)
    assert result["forward_power_dbm"] == pytest.approx(40 - 20)
    assert result["peak_power_dbm"] == pytest.approx(25.1, abs=0.01)


@pytest.mark.parametrize(("wide", "passed"), [(3, True), (4, False)])
def test_the_allowance_covers_three_frequencies_in_a_hundred(wide, passed):
    frequency = 8e7 * 1.01 ** np.arange(100)[:, None]
    levels = np.arange(16) / 11 * np.where(np.arange(100) < wide, 9, 3)[:, None]
    assert grid(levels, frequency, 'allowance = "3 %"').passed is passed


def test_uniformity_with_a_point_missing_or_a_gap_in_the_band_never_passes():
    never_passes(grid(np.zeros(15)), "missing", "15 of 16")
    sparse = np.array([[80e6], [90e6]])
    never_passes(grid(np.zeros(16), sparse, 'band = ["80 MHz", "90 MHz"]'), "too coarse")
    assert "only at the listed frequencies" in grid(np.zeros(16), sparse).warnings[0]
