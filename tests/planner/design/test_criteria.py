"""Each kind's figures and verdicts, against hand calculations."""

import math
from functools import partial

import numpy as np
import pytest

from boresight.core import InputError
from boresight.core.charts import Drawing
from support.campaigns import write
from support.designs import DISH, LIGHT, plan, table, verdict

BAND = '[antenna]\naperture = "1.5 m"\nband = ["4 GHz", "6 GHz"]\n'
HORN = '[antenna]\naperture = "0.2 m"\nfrequency = "2.99792458 GHz"\n'  # λ = 0.1 m
LONG, SHORT = LIGHT / 4e9, LIGHT / 6e9


def outdoors(kind, length, height, more=""):
    site = f'kind = "{kind}"\nlength = "{length} m"\nantenna_height = "{height} m"'
    return plan(f"{BAND}[range]\n{site}\n{more}")


elevated = partial(outdoors, "elevated")
ground_reflection = partial(outdoors, "ground-reflection", 300, 6)


def test_an_antenna_alone_gets_its_field_regions():
    result = plan(f'{BAND}depth = "12 m"')
    assert result["far_field_distance_m"] == pytest.approx(2 * 1.5**2 / SHORT)
    assert result["reactive_distance_m"] == pytest.approx(0.62 * math.sqrt(1.5**3 / SHORT))
    assert result["minimum_distance_m"] == pytest.approx(120)
    assert result.passed is None


def test_each_criterion_is_judged_at_its_own_worst_frequency():
    result = elevated(120, 10, 'source_diameter = "1.4 m"')
    assert result.passed
    assert result["edge_phase_deg"] == pytest.approx(45 * 1.5**2 / (SHORT * 120))
    for words, required, frequency in (
        ("Far-field", 2 * 1.5**2 / SHORT, 6e9),
        ("Inductive", 10 * LONG, 4e9),
        ("evenly", 0.37 * SHORT * 120 / 1.5, 6e9),
        ("beam clears", 1.5 * LONG * 120 / 10, 4e9),
    ):
        found = verdict(result, words)
        assert (found.required, found.frequency) == pytest.approx((required, frequency))
        assert found.margin == pytest.approx(abs(found.actual - required))


def test_a_failure_says_what_to_change_and_that_change_passes():
    failed = elevated(40, 4)
    assert "Lengthen the range to 90.06 m" in verdict(failed, "Far-field").advice
    assert "Raise the antenna to 9.122 m" in verdict(failed, "admits a source").advice
    assert not failed.passed
    assert elevated(90.07, 9.122).passed


def test_the_largest_source_reradiates_45_6_db_down_and_costs_an_eighth_of_a_decibel():
    result = elevated(2000, 10, f'source_diameter = "{0.37 * SHORT * 2000 / 1.5} m"')
    assert result["reradiation_db"] == pytest.approx(-45.6, abs=0.05)
    assert result["gain_bias_db"] == pytest.approx(-0.125, abs=0.002)


def test_ten_depths_change_the_level_by_0_87_db():
    result = plan(f'{HORN}depth = "0.5 m"\n[range]\nlength = "5 m"')
    assert result["axial_taper_db"] == pytest.approx(0.87, abs=0.005)


def test_the_proposed_fence_gives_the_echo_that_was_promised():
    bare = elevated(120, 10)
    keys = (
        next(note for note in bare.notes if "fences = " in note).split("add ")[1].split(" to [")[0]
    )
    fenced = elevated(120, 10, keys)
    assert bare["fence_distance_m"] == pytest.approx(60)
    assert fenced["stray_level_db"] == pytest.approx(bare["fenced_echo_db"])
    assert fenced["stray_level_db"] < bare["stray_level_db"] - 10


def test_a_proposed_fence_has_one_height_in_the_figures_and_in_the_keys_to_type():
    bare = elevated(121, 10.37)
    assert any(f'height = "{bare["fence_height_m"]:g} m"' in note for note in bare.notes)


def test_a_slant_range_is_as_long_as_its_slope():
    site = 'kind = "slant"\nlength = "80 m"\nantenna_height = "61 m"\nsource_height = "1 m"'
    assert verdict(plan(f"{BAND}[range]\n{site}"), "Far-field").actual == pytest.approx(100)


def test_ground_reflection_geometry_across_the_band():
    result = ground_reflection(
        'ground = "metal"\npolarization = "horizontal"\nsource_diameter = "1 cm"'
    )
    rows = table(result, "Source height")
    assert [row["source_height_m"] for row in rows] == pytest.approx(
        [LIGHT / row["frequency_hz"] * 300 / 24 for row in rows]
    )
    assert result["vertical_taper_db"] == pytest.approx(0.169, abs=0.001)
    assert result["field_variation_db"] == pytest.approx(0.169, abs=0.01)
    grazing = math.atan((6 + SHORT * 300 / 24) / 300)
    assert result["max_roughness_m"] == pytest.approx(SHORT / (16 * math.sin(grazing)))


def test_a_fixed_source_fails_a_wide_band_and_metal_cancels_a_vertical_wave():
    assert not verdict(ground_reflection('source_height = "0.75 m"'), "Lobe peak").passed
    assert any("nearly cancel" in text for text in ground_reflection('ground = "metal"').warnings)


ROOM = """[range]
length = "4 m"
room = ["8 m", "4.8 m", "3.8 m"]
back_distance = "2.4 m"
source_diameter = "1 mm"
"""


def test_each_walls_echo_is_absorber_and_pattern_and_path():
    result = plan(f'{HORN}{ROOM}absorber = "0.4 m"')
    walls = {row["wall"]: row for row in table(result, "Walls")}
    huygens = 20 * math.log10((1 + math.cos(math.pi / 4)) / 2)
    assert walls["left"]["incidence_deg"] == pytest.approx(45)
    assert walls["left"]["reflectivity_db"] == pytest.approx(-41 + huygens - 3.01, abs=0.1)
    assert walls["left"]["patch_centre_m"] == pytest.approx(2)
    assert walls["floor"]["incidence_deg"] == pytest.approx(math.degrees(math.atan(4 / 3)))
    assert walls["back"]["reflectivity_db"] == pytest.approx(-45.06 - 6.02, abs=0.02)
    assert result["predicted_reflectivity_db"] == walls["floor"]["reflectivity_db"]
    assert result["absorber_area_m2"] == pytest.approx(2 * (8 * 4.8 + 8 * 3.8 + 4.8 * 3.8))


def test_a_vendors_table_is_searched_for_its_worst_frequency():
    write("frequency_ghz,reflectivity_db\n3,-50\n4.6,-50\n4.7,-12\n4.8,-50\n5,-50\n", "maker.csv")
    result = plan(f'{BAND}{ROOM}absorber = {{ all = "0.4 m", back = "maker.csv" }}')
    back = verdict(result, "back wall")
    assert (back.actual, back.frequency) == pytest.approx((-12 - 20 * math.log10(8.8 / 4), 4.7e9))
    assert any("covers only 3 GHz to 5 GHz" in text for text in result.warnings)


def test_a_metal_floor_is_a_ground_plane_and_is_not_bought_or_judged():
    result = plan(f'{HORN}{ROOM}absorber = {{ all = "0.4 m", floor = "metal" }}')
    assert result.passed
    assert result["absorber_area_m2"] == pytest.approx(8 * 4.8 + 2 * (8 * 3.8 + 4.8 * 3.8))


def test_the_room_that_is_proposed_passes():
    site = '[range]\nlength = "4 m"\nmax_reflectivity = "-42 dB"\n'
    note = next(note for note in plan(HORN + site).notes if "propose" in note)
    keys = note.split("one: ")[1][:-1].replace(", back", "\nback").replace(" and ", "\n")
    result = plan(HORN + site + keys)
    assert result.passed
    assert result["predicted_reflectivity_db"] <= -42


def test_a_range_longer_than_its_room_gets_a_verdict():
    result = plan(f'{HORN}{ROOM.replace("4 m", "7 m", 1)}absorber = "0.4 m"')
    assert "front wall" in verdict(result, "inside the room").advice
    assert result.passed is False


def test_tapered_chamber():
    site = 'kind = "tapered-chamber"\nlength = "10 m"\nwidth = "4 m"\nabsorber = "0.9 m"'
    result = plan(f"{HORN}[range]\n{site}")
    assert result["apex_angle_deg"] == pytest.approx(28.07, abs=0.01)
    assert result["highest_frequency_hz"] == pytest.approx(10 * LIGHT / 0.08, rel=1e-3)
    lowest = HORN.replace("2.99792458 GHz", f"{result['lowest_frequency_hz']} Hz")
    assert verdict(plan(f"{lowest}[range]\n{site}"), "back wall").actual == pytest.approx(
        -30, abs=0.01
    )


def test_compact_range():
    site = (
        'kind = "compact"\nreflector = "5 m"\nedge = "0.5 m"\nfocal_length = "6 m"\nlength = "10 m"'
    )
    result = plan(f'{DISH}[range]\n{site}\nsurface_error = "0.25 mm"')
    assert result["quiet_zone_max_m"] == 2.5
    assert result["lowest_frequency_hz"] == pytest.approx(LIGHT / 0.1, rel=1e-3)
    assert 720 * 0.25e-3 * result["highest_frequency_hz"] / LIGHT == pytest.approx(5, rel=1e-3)
    assert result["path_loss_db"] == pytest.approx(20 * math.log10(4 * math.pi * 6 * 12e9 / LIGHT))
    assert [v.label for v in result.verdicts if not v.passed] == ["Surface error"]


def test_planar_scan():
    site = (
        'kind = "planar-scanner"\nlength = "0.4 m"\nvalid_angle = "45 deg"\nprobe_width = "0.1 m"'
    )
    result = plan(f'{HORN}[range]\n{site}\ndwell = "1 s"\nspeed = "50 mm/s"')
    assert (result["scan_width_m"], result["scan_step_m"]) == pytest.approx((1.1, 0.05))
    assert result["scan_points"] == 23**2
    assert result["scan_time_s"] == 2 * (23**2 + 23**2 - 1)
    short = plan(f'{HORN}[range]\n{site}\ntravel = "0.7 m"\nstep = "60 mm"')
    assert short["valid_angle_deg"] == pytest.approx(math.degrees(math.atan(0.5)))
    assert {v.label for v in short.verdicts if not v.passed} == {
        "Scan width",
        "Scan height",
        "Step",
    }


def test_a_planar_scan_must_clear_a_dishs_feed():
    result = plan(f'{DISH}[range]\nkind = "planar-scanner"\nlength = "0.3 m"')
    assert verdict(result, "Probe").actual == pytest.approx(0.3 - (0.96 - 0.375))


@pytest.mark.parametrize("kind", ["cylindrical", "spherical"])
def test_mode_count_and_angle_step(kind):
    result = plan(f'{HORN}[range]\nkind = "{kind}-scanner"\nlength = "1 m"\nradius = "0.3 m"')
    assert result["mode_count"] == 19 + 10
    assert result["angle_step_deg"] == pytest.approx(360 / 59)


def test_link_budget():
    link = """gain = "15 dBi"
[range]
length = "100 m"
[link]
power = "0 dBm"
source_gain = "20 dBi"
source_cable = "3 dB"
receiver_cable = "5 dB"
if_bandwidth = "100 Hz"
compression = "-60 dBm"
"""
    result = plan(HORN + link)
    signal = 35 - 8 - 81.984
    assert result["received_power_dbm"] == pytest.approx(signal, abs=0.01)
    assert result["dynamic_range_db"] == pytest.approx(signal + 105, abs=0.01)
    assert any("compression" in text and "6 dB out" in text for text in result.warnings)
    amplified = plan(f'{HORN}{link}preamplifier = "80 dB"\npreamplifier_noise_figure = "2 dB"')
    assert amplified["dynamic_range_db"] == pytest.approx(signal + 5 - (-173.98 + 2 + 20), abs=0.02)


def test_the_lowest_readable_sidelobe_is_read_to_its_error_nineteen_times_in_twenty():
    result = plan(f'{HORN}[range]\nlength = "100 m"\n[link]')
    noise = np.random.default_rng(1).normal(size=(2, 20_000)).T @ [1, 1j] / math.sqrt(2)
    level = 10 ** ((result["lowest_sidelobe_db"] + result["dynamic_range_db"]) / 20)
    assert 0.95 <= np.mean(np.abs(20 * np.log10(np.abs(1 + noise / level))) < 1) < 0.98


MODEL = """[antenna]
aperture = "10 m"
band = ["100 MHz", "200 MHz"]
conductivity = "5.8e7 S/m"
[scale_model]
factor = 25
efficiency = 0.9
"""


def test_a_model_of_the_same_metal_has_root_n_times_the_loss():
    result = plan(MODEL)
    assert result["model_band_hz"] == pytest.approx((2.5e9, 5e9))
    assert result["model_efficiency"] == pytest.approx(0.9 / (0.9 + 5 * 0.1))
    assert result["model_skin_depth_m"] == pytest.approx(66.1e-3 / math.sqrt(2.5e9), rel=1e-3)


def test_span_of_scale_factors():
    limits = 'instrument_band = ["1 GHz", "6 GHz"]\nmax_size = "0.8 m"\n[range]\nlength = "{} m"'
    result = plan(MODEL + limits.format(8))
    assert result["scale_factor_min"] == pytest.approx(2 * 10**2 / (LIGHT / 200e6) / 8)
    assert result["scale_factor_max"] == pytest.approx(30)
    assert "No factor fits" in verdict(plan(MODEL + limits.format(4)), "range's length").advice


def test_every_antenna_that_shares_a_range_is_judged():
    other = '[[other_antennas]]\nname = "big"\naperture = "1 m"\nfrequency = "10 GHz"'
    result = plan(f'{HORN}[range]\nlength = "5 m"\n{other}')
    assert [v.label for v in result.verdicts if not v.passed] == ["Far-field distance (big)"]
    assert sum(isinstance(chart, Drawing) for chart in result.charts) == 2


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ('[range]\nkind = "elevted"\nlength = "9 m"', 'range.kind.*Did you mean "elevated"'),
        ('[range]\nkind = "elevated"\nlength = "9 m"', "range.antenna_height.*needs it"),
        (
            '[range]\nlength = "9 m"\nroughness = "1 cm"',
            "range.roughness.*chamber kind has no such",
        ),
        ('[range]\nkind = "focused"\nlength = "9 m"', "antenna.focal_length"),
        ('[range]\nkind = "focused"\nlength = "9 m"\nground = "mud"', "range.ground.*not known"),
        (ROOM, "range.absorber"),
        (f"{ROOM}absorber = 0.4", "range.absorber.*no unit"),
        (f'{ROOM}absorber = {{ left = "0.4 m" }}', "range.absorber.right"),
        (f'{ROOM}absorber = "absent.csv"', "absent.csv.*no such file"),
        ('illumination = "pedestal"', "antenna.edge_taper"),
        ('taylor_sidelobes = "-35 dB"', "antenna.taylor_sidelobes"),
        ("[targets]", "targets.gain_error"),
        ('[targets]\ngain_error = "1 dB"\nkinds = ["compakt"]', 'targets.kinds.*"compact"'),
        (
            '[[site.obstacles]]\nat = ["1 m", "1 m"]\ndiameter = "1 m"',
            r"site.obstacles\[1\].height",
        ),
    ],
)
def test_bad_input_names_its_key(keys, words):
    with pytest.raises(InputError, match=words):
        plan(HORN + keys)
