"""Each procedure against what was hidden in the virtual range."""

from pathlib import Path

import numpy as np
import pytest

import boresight
from boresight import InputError
from support.campaigns import campaign, rehearse
from support.qualification import AXES, CHAMBER, decibels, never_passes, probe, table

FREE = "[simulation]\necho = false\n"
OPEN_SITE = f"""
[antenna]
aperture = "1 m"
band = ["100 MHz", "1 GHz"]
[range]
kind = "elevated"
length = "10 m"
antenna_height = "1 m"
[antenna_factors]
transmit = "af.csv"
receive = "af.csv"
{AXES}source_mast.limits = ["1 m", "4 m"]
"""


def measure(method, *keys):
    return "\n".join(["[[measure]]", f'method = "{method}"', *keys, ""])


def hidden(*points):
    entries = (
        f'{{ at = ["{x} m", "{y} m", "{z} m"], level = "{level} dB" }}'
        for (x, y, z), level in points
    )
    return f"scatterers.points = [{', '.join(entries)}]\n"


def alone(*points):
    """Scatterers in a chamber whose walls give no echo."""
    return f'[simulation]\nwall.reflectivity = "-200 dB"\n{hidden(*points)}'


@pytest.fixture
def factors():
    frequency = np.array([30e6, 1e9])
    table("af.csv", frequency_hz=frequency, factor_db=decibels(frequency / 1e6) - 31, u_db=0.4)


@pytest.mark.parametrize("seed", range(3))
def test_hidden_strays_from_25_to_55_db_down_are_recovered_within_1_db(seed):
    random = np.random.default_rng(seed)
    places = random.uniform([0.9, -0.9, -1], [1.4, 0.9, 3], (3, 3)) * [
        [1, 1, 1],
        [-1, 1, 1],
        [1, 1, 1],
    ]
    levels = [-25, random.uniform(-50, -30), -55]
    entry = measure("echo-diagnosis", 'polarization = "vertical"', "positions = 80", "points = 64")
    simulation = f"[simulation]\nseed = {seed}\n{hidden(*zip(places, levels, strict=True))}"
    rows = probe(CHAMBER + entry + simulation, noise=2e-6).tables[0].rows
    for place, level in zip(places, levels, strict=True):
        nearest = min(rows, key=lambda row: np.linalg.norm(row[5:8] - place))
        assert nearest[1] == pytest.approx(level, abs=1)
        assert nearest[5:8] == pytest.approx(place, abs=0.15)


@pytest.mark.parametrize("near", [(0.9, 0.67, 0.0), (0.98, 0.13, 0.5), (-0.7, -0.3, 0.3)])
def test_a_strong_scatterer_close_to_the_scan_leaves_no_false_echoes(near):
    simulation = f"[simulation]\n{hidden((near, -25), ((-1.3, 0.7, 1.1), -55))}"
    entry = measure("echo-diagnosis", 'polarization = "vertical"')
    rows = probe(CHAMBER + entry + simulation).tables[0].rows
    objects = [row[1] for row in rows if row[2].startswith("an object")]
    assert objects == pytest.approx([-25, -55], abs=1)


@pytest.mark.parametrize(
    ("patch", "place", "title"),
    [
        ('wall = "left", along = "2.7 m", height = "2.1 m"', (-1.9, 0.1, 2.3), "left wall"),
        ('wall = "ceiling", along = "2.3 m", across = "0.1 m"', (0.1, 1.7, 2.7), "ceiling"),
        ('wall = "back", across = "-0.1 m", size = "0.3 m"', (-0.1, 0, -1.5), "back wall"),
    ],
)
def test_a_bare_patch_is_located_within_30_cm_beside_a_second_echo(patch, place, title):
    entry = measure("echo-diagnosis", "positions = 60", "points = 48", "most = 6")
    second = hidden(((1.2, -0.6, 2.0), -28))
    result = probe(f"{CHAMBER}{entry}[simulation]\nwall.patches = {{ {patch} }}\n{second}")
    found = np.array([result[f"origin_{axis}_m"] for axis in "xyz"])
    assert np.linalg.norm(found - place) < 0.3
    assert f"from the {title}" in result["finding"]
    assert any(row[2].startswith("an object 3.0 m") for row in result.tables[0].rows)


@pytest.mark.parametrize(
    "lining", ['"0.3 m"', '{ all = "0.45 m", left = "0.2 m" }', '{ all = "0.6 m", back = "0.1 m" }']
)
def test_a_chamber_that_the_planner_passed_qualifies_within_3_db_of_its_prediction(lining):
    text = CHAMBER.replace('"0.3 m"', lining).replace('"6 GHz"', '"4 GHz"') + measure(
        "free-space-vswr",
        'aspects = ["-35 deg", "35 deg", "180 deg"]',
        'polarizations = "vertical"',
        "samples_per_wavelength = 5",
    )
    plan, result = boresight.plan(campaign(text)), probe(text)
    assert plan.passed and result.passed
    assert result["reflectivity_db"] == pytest.approx(plan["predicted_reflectivity_db"], abs=3)


@pytest.mark.parametrize("level", [-25, -40, -55])
def test_free_space_vswr_finds_a_scatterer_at_the_aspect_that_faces_it(level):
    keys = 'frequency = "5 GHz"', 'aspects = ["-45 deg", "45 deg"]', 'directions = "transverse"'
    entry = measure("free-space-vswr", *keys, 'polarizations = "horizontal"')
    result = probe(CHAMBER + entry + alone(((-1.8, 0, 1.8), level)))
    assert result["reflectivity_db"] == pytest.approx(level, abs=1)
    assert result["worst_aspect_deg"] == pytest.approx(45)
    assert result["arrival_angle_deg"] == pytest.approx(-45, abs=2)


def test_pattern_comparison_finds_the_same_scatterer():
    keys = 'frequency = "5 GHz"', 'polarizations = "vertical"', 'step = "6 deg"'
    bare = CHAMBER.replace('room = ["8 m", "4.4 m", "4 m"]', "").replace('absorber = "0.3 m"', "")
    result = probe(bare + measure("pattern-comparison", *keys) + alone(((-2.5, 0, 2), -35)))
    assert result["reflectivity_db"] == pytest.approx(-35, abs=1)
    assert result["worst_angle_deg"] == pytest.approx(51, abs=10)


def test_field_probing_finds_the_curvature_and_a_scatterers_ripple():
    entry = measure("field-probe", 'frequency = "5 GHz"', 'directions = "transverse"')
    assert probe(CHAMBER + entry + FREE)["phase_deg"] == pytest.approx(12.0, abs=0.1)  # πD²/8λR
    result = probe(CHAMBER + entry + alone(((-1.8, 0, 1.8), -30)))
    assert result["ripple_db"] == pytest.approx(0.275, abs=0.04)
    assert result["cross_polar_db"] < -80


def test_field_probing_finds_the_lobe_of_a_ground_reflection_range():
    site = 'kind = "ground-reflection"\nlength = "200 m"\nantenna_height = "4 m"'
    text = f'[antenna]\naperture = "1 m"\nfrequency = "1 GHz"\n[range]\n{site}\n'
    text += 'source_height = "3.4 m"\n[axes]\nmast.limits = ["3 m", "5 m"]\n'
    result = probe(
        text + measure("field-probe", 'polarizations = "horizontal"', "cross_polar = false")
    )
    assert result["lobe_height_m"] == pytest.approx(0.2998 * 200 / (4 * 3.4), abs=0.1)


def test_site_vswr_by_hand_asks_for_each_position_and_finds_the_standing_wave():
    axes = '[axes]\nz = { limits = ["-1 m", "1 m"], instrument = "hand" }\n'
    keys = 'lines = "front"', 'polarizations = "horizontal"', 'power = "10 dBm"'
    text = CHAMBER.replace(AXES, axes) + measure("site-vswr", *keys) + alone(((0, 0, -20), -20))
    asked = [ask.text for ask in boresight.schedule(campaign(text)).questions().values()]
    assert sum(question.startswith("Move z") for question in asked) == 7
    result = rehearse(text).results["site-vswr"]
    assert result["site_vswr_db"] == pytest.approx(decibels(1.1 / 0.9), abs=0.1)
    assert result.passed and len(result.verdicts) == 41


def test_too_little_power_is_found_out():
    entry = measure("site-vswr", 'lines = "front"', 'polarizations = "horizontal"')
    never_passes(probe(CHAMBER + entry, noise=5e-4), "in the noise")


@pytest.mark.parametrize(("plane", "simulation"), [("true", ""), ("false", FREE)])
def test_an_ideal_site_has_the_ideal_attenuation(factors, plane, simulation):
    entry = measure("nsa", f"ground_plane = {plane}", 'volume = ["front", "rear"]', "points = 7")
    result = probe(OPEN_SITE + entry + simulation)
    assert abs(result["worst_deviation_db"]) < 0.15 and result.passed


def test_wrong_antenna_factors_fail_a_site(factors):
    entry = measure("nsa", 'volume = "centre"', 'heights = "1 m"', "points = 3")
    result = probe(OPEN_SITE + entry + '[simulation]\nprobes.factor_error = "2.5 dB"')
    assert (result["worst_deviation_db"], result.passed) == (pytest.approx(5, abs=0.15), False)


def test_uniformity_gives_the_power_that_friis_does(factors):
    keys = 'band = ["100 MHz", "110 MHz"]', 'test_field = "3 V/m"', 'polarizations = "vertical"'
    source = 'source = { diameter = "1 cm", vswr = 1 }\n'
    result = probe(OPEN_SITE + measure("field-uniformity", *keys) + FREE + source)
    watts = 3**2 * 10**2 / (30 * 3 * 0.95)  # a Huygens source has a directivity of 3
    assert result["forward_power_dbm"] == pytest.approx(10 * np.log10(watts) + 30, abs=0.15)
    assert result.passed and result["uniformity_db"] < 0.1


def test_the_ripple_test_reads_nothing_in_free_space_and_a_scatterer_when_there_is_one():
    keys = 'frequency = "5 GHz"', 'max_step = "10 deg"'
    result = probe(CHAMBER + measure("ota-ripple", *keys) + FREE)
    assert result.passed and len(result.verdicts) == 26 and result["ripple_db"] < 0.03
    bare = CHAMBER.replace('room = ["8 m", "4.4 m", "4 m"]', "").replace('absorber = "0.3 m"', "")
    entry = measure("ota-ripple", *keys, 'axes = "theta"', 'probes = "dipole"')
    result = probe(bare + entry + alone(((-8, 0, 2), -26)))
    assert result["ripple_db"] == pytest.approx(decibels(1.05 / 0.95), abs=0.1)


def test_quiet_zone_quality_in_free_space_is_the_scatter_of_the_distance():
    entry = measure("quiet-zone-quality", 'frequency = "5 GHz"', 'polarizations = "vertical"')
    result = probe(CHAMBER + entry + FREE)
    assert result["quality_db"] == pytest.approx(8.686 * 0.2 / 5 * np.sqrt(2 / 7), abs=0.02)
    assert result.passed


def test_the_arch_recovers_the_absorber():
    entry = measure(
        "absorber-reflectivity", 'incidence = "60 deg"', "points = 5", 'if_bandwidth = "1 Hz"'
    )
    run = rehearse(CHAMBER + entry + '[simulation]\narch.reflectivity = "-33 dB"')
    result = run.results["absorber-reflectivity"]
    assert result.spectrum["absorber_reflectivity_db"] == pytest.approx(-33, abs=0.1)


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        (measure("free-space-vswr", 'zone = "3 m"'), "beyond its limits"),
        (measure("echo-diagnosis", 'frequency = "5 GHz"'), "delay needs a sweep"),
        (measure("nsa"), "antenna_factors.transmit"),
        (measure("field-probe", "plane = true", 'frequency = "9 THz"'), "a schedule holds"),
    ],
)
def test_what_cannot_be_done_is_refused_before_anything_moves(entry, words):
    with pytest.raises(InputError, match=words):
        boresight.schedule(campaign(CHAMBER + entry))


def test_an_emc_site_is_judged_as_an_antenna_range_only_if_antennas_are_measured_on_it():
    Path("af.csv").write_text("frequency_mhz,factor_db\n100,10\n1000,24\n")
    near = OPEN_SITE + measure("nsa")
    alone = boresight.plan(campaign(near))
    assert alone.passed is None and alone.charts
    assert boresight.plan(campaign(near + measure("impedance"))).passed is False  # under 10λ
