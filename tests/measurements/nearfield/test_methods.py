"""The three methods as a user meets them."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from boresight.core.errors import InputError
from boresight.core.progress import watched
from boresight.measurements import Network
from boresight.measurements.nearfield import (
    CylindricalNearField,
    PlanarNearField,
    SphericalNearField,
)
from boresight.measurements.nearfield.budget import TERMS
from boresight.measurements.nearfield.scan import Points
from support.campaigns import reduce, write
from support.nearfield import (
    ENDFIRE,
    FREQUENCY,
    POINT,
    Dipoles,
    K,
    array,
    beam,
    cylinder,
    error_db,
    plane,
    sphere,
    table_lines,
)

AHEAD = np.radians([[0, 0], [20, 30], [35, 170], [42, 290]])
AROUND = np.radians([[90, 0], [80, 20], [110, 330], [70, 45]])


@cache
def scan_of(kind):
    return (
        {"plane": plane, "sphere": sphere}[kind](array())
        if kind != "cylinder"
        else cylinder(array().facing_x())
    )


def planar(scan=None, **keys):
    return PlanarNearField(scan=(scan or scan_of("plane"),), distance=3.0, **keys)


def cylindrical(scan=None, **keys):
    return CylindricalNearField(scan=(scan or scan_of("cylinder"),), radius=4.0, **keys)


def spherical(scan=None, **keys):
    return SphericalNearField(scan=(scan or scan_of("sphere"),), radius=4.0, **keys)


@cache
def true_peak():
    theta, phi = np.meshgrid(np.linspace(0.1, 0.25, 60), np.linspace(-0.8, -0.2, 60))
    return (np.abs(array().far(theta, phi)) ** 2).sum(axis=0).max()


def true_levels(antenna, directions):
    return 10 * np.log10((np.abs(antenna.far(*directions.T)) ** 2).sum(axis=0) / true_peak())


def far_error_db(method, antenna=None):
    (field,) = method.far_fields()
    return error_db(field.at(*AHEAD.T), (antenna or array()).far(*AHEAD.T))


@pytest.mark.parametrize(
    ("method", "antenna", "directions", "tolerance"),
    [
        (planar, array(), AHEAD, 0.15),
        (cylindrical, array().facing_x(), AROUND, 0.01),
        (spherical, array(), AHEAD, 0.001),
    ],
)
def test_levels_and_directivity_are_the_arrays_own(method, antenna, directions, tolerance):
    result = method(directions=directions.tolist()).reduce()
    levels = result.figure("relative_level_db")
    error = np.abs(np.array(levels.value) - true_levels(antenna, directions))
    assert (error < levels.budget.expanded + 1e-3).all()
    assert error[0] < tolerance
    true = 10 * np.log10(true_peak() / antenna.mean_power())
    assert result["directivity_dbi"] == pytest.approx(true, abs=tolerance)
    assert not result.warnings


def test_a_file_of_several_frequencies_gives_a_spectrum_and_a_pattern_for_each(cli):
    antennas = [replace(array(3, 2), k=K * share) for share in (0.8, 0.9, 1.0)]
    write("\n".join(table_lines(*(sphere(a, steps=18) for a in antennas))), "scan.csv")
    seen = []
    with watched(lambda words, done, total: seen.append((done, total))):
        result = reduce(
            'method = "spherical-near-field"\nscan = "scan.csv"\nradius = "4 m"\n'
            'grid = { theta = ["0 deg", "40 deg"], phi = ["-20 deg", "20 deg"], step = "10 deg" }'
        )
    assert (2, 3) in seen
    assert result.spectrum.frequency == pytest.approx(FREQUENCY * np.array([0.8, 0.9, 1.0]))
    for antenna, pattern in zip(antennas, result.products, strict=True):
        assert np.degrees(pattern.phi) == pytest.approx([0, 10, 20, 340, 350])
        true = antenna.far(pattern.theta[:, None], pattern.phi) / np.sqrt(antenna.mean_power())
        assert error_db(np.array([pattern.e_theta, pattern.e_phi]), true) < -100


@pytest.mark.parametrize("method", [planar, cylindrical, spherical])
def test_the_opposite_phase_sign_is_noticed_and_can_be_undone(method):
    (scan,) = method().scan
    reversed_ = scan.holding(scan.values.conj())
    assert any("time_sign" in warning for warning in method(reversed_).reduce().warnings)
    undone, plain = (
        m.far_fields()[0].at(*AROUND.T / 2)
        for m in (method(reversed_, time_sign="minus"), method())
    )
    assert undone == pytest.approx(plain)


@pytest.mark.parametrize("antenna", [POINT, array(3, 3, steer=(0, 0))], ids=["dipole", "array"])
@pytest.mark.parametrize("place", [(1.5, 0, 0.5), (0, 0, 1.2), (0, 0, -1.2)])
def test_an_antenna_off_the_centre_is_not_taken_for_a_reversed_one(antenna, place):
    moved = replace(antenna, places=antenna.places + place)
    assert not spherical(sphere(moved, steps=24)).far_fields()[0].looks_reversed()


def test_millimetres_taken_for_metres_are_refused():
    scan = scan_of("plane")
    with pytest.raises(InputError, match="450 wavelengths"):
        planar(replace(scan, u=1e3 * scan.u, v=1e3 * scan.v)).reduce()


def test_coarse_steps_and_short_scans_are_warned_of():
    def warnings(method):
        return " ".join(method.reduce().warnings)

    assert "aliased" in warnings(planar(plane(array(), count=25, step=0.8)))
    assert "aliased" in warnings(spherical(sphere(array(), steps=12), antenna_radius=1.8))
    assert "aliased" in warnings(spherical(sphere(array(), steps=8)))
    assert "aliased" in warnings(cylindrical(cylinder(array(), turn=24), antenna_radius=1.8))
    assert "truncated" in warnings(spherical(sphere(array(), rings=21)))
    assert "no direction is valid" in warnings(planar(plane(array(), count=9), aperture=4.0))


def test_a_direction_outside_the_valid_region_is_marked_and_one_behind_has_no_level():
    result = planar(directions=[(0.0, 0.0), (1.45, 0.0), (2.5, 0.0)]).reduce()
    assert [row[-1] for row in result.tables[0].rows] == [True, False, False]
    assert result.to_json()["results"]["relative_level_db"][2] is None
    assert "Outside the valid region" in result.warnings[0]
    assert any(getattr(chart, "doubtful", None) is not None for chart in result.charts)


def test_fading_the_edges_lessens_the_ripple():
    theta, phi = np.linspace(0, 0.4, 20), np.arange(12.0)
    plain, faded = (
        error_db(
            planar(fade_edges=fade).far_fields()[0].on(theta, phi), array().far(theta[:, None], phi)
        )
        for fade in (False, True)
    )
    assert faded < plain - 10


@pytest.mark.parametrize("method", [planar, spherical])
def test_gain_follows_from_a_standard_with_both_mismatches(method):
    standard = array(4, 4, steer=(0, 0))
    standard_scan = plane(standard) if method is planar else sphere(standard)
    ahead = (np.abs(standard.far(0.0, 0.0)) ** 2).sum()
    sweeps = [Network(np.array([FREQUENCY]), np.full((1, 1, 1), size + 0j)) for size in (0.5, 0.1)]
    result = method(
        standard=(standard_scan,),
        standard_gain="15 ± 0.2 dBi",
        match=sweeps[0],
        standard_match=sweeps[1],
    ).reduce()
    realized = 15 + 10 * np.log10(0.99 * true_peak() / ahead)
    assert result["realized_gain_dbi"] == pytest.approx(realized, abs=0.03)
    assert result["gain_dbi"] == pytest.approx(realized - 10 * np.log10(0.75), abs=0.03)
    budget = result.figure("gain_dbi").budget
    assert budget.terms["standard_gain"] == pytest.approx(0.2)
    assert sorted([*budget.terms, *budget.not_stated]) == sorted(TERMS)
    assert len(TERMS) == 18
    assert result.products[0].scale == "gain"


def test_ties_take_drift_out():
    scan = scan_of("plane")
    along = np.linspace(-1, 0, scan.u.size)[:, None]
    drifted = scan.holding(scan.values * 10 ** (along / 20) * np.exp(0.5j * along**2))
    ties = Points(np.array([scan.u, 0 * scan.u]), scan.values[:, :, 23], FREQUENCY)
    assert far_error_db(planar(drifted)) > -20
    assert far_error_db(planar(drifted, ties=(ties,))) < far_error_db(planar()) + 1
    lit = scan.power.sum(axis=1) > scan.power.sum(axis=1).max() / 100
    removed = planar(drifted, ties=(ties,)).reduce()["tie_drift_db"]
    assert removed == pytest.approx(np.ptp(along[lit]), abs=0.03)


def test_noisy_ties_put_no_drift_in():
    scan = scan_of("plane")
    noise = np.random.default_rng(0).normal(size=(2, scan.u.size, 2)) @ [1, 1j]
    values = scan.values[:, :, 23] + 0.002 * np.abs(scan.values).max() * noise
    ties = Points(np.array([scan.u, 0 * scan.u]), values, FREQUENCY)
    assert planar(ties=(ties,)).reduce()["tie_drift_db"] < 0.1


@pytest.mark.parametrize("source", ["column", "survey"])
def test_a_bent_scanner_is_corrected_even_for_a_steered_beam(source):
    antenna, flat = beam(steer=(0.35, 0)), scan_of("plane")
    x, y = np.meshgrid(flat.u, flat.v, indexing="ij")
    z = 0.08 * np.sin(x / 2) * np.cos(y / 3)
    z -= z.mean()
    heading, *rows = table_lines(plane(antenna, z_error=z))
    keys = {
        "scan": write("\n".join([heading, *rows]), "scan.csv"),
        "distance": 3.0,
    }
    assert far_error_db(PlanarNearField(**keys), antenna) > -25
    if source == "column":
        write("\n".join([f"{heading},z_m", *map("{},{}".format, rows, 3 + z.ravel())]), "scan.csv")
    else:
        points = map("{},{},{}".format, *(a[::3, ::3].ravel() for a in (x, y, 1e3 * z)))
        keys["flatness"] = write("\n".join(["x_m,y_m,z_mm", *points]), "survey.csv")
    assert far_error_db(PlanarNearField(**keys), antenna) < -55


def test_two_scans_a_quarter_wave_apart_cancel_a_double_bounce():
    def bounced(distance):
        scan = plane(beam(), distance)
        return scan.holding(scan.values * (1 + 0.05 * np.exp(-2j * K * distance)))

    method = planar(bounced(3.0), second_scan=(bounced(3.25),), second_distance=3.25)
    assert far_error_db(planar(bounced(3.0)), beam()) > -30
    assert far_error_db(method, beam()) < -55
    assert method.reduce()["multiple_reflections_db"] == pytest.approx(20 * np.log10(0.05), abs=0.5)


def test_the_budget_of_a_noisy_scan_covers_its_true_error():
    scan, random = scan_of("plane").tapered(), np.random.default_rng(1)
    size = 0.003 * np.abs(scan.values).max()

    def noisy():
        return scan.holding(
            scan.values + size * random.normal(size=(*scan.values.shape, 2)) @ [1, 1j]
        )

    levels = []
    for _ in range(40):
        power = (np.abs(planar(noisy()).far_fields()[0].at(*AHEAD.T)) ** 2).sum(axis=0)
        levels.append(10 * np.log10(power[2] / true_peak()))
    budget = planar(noisy(), directions=AHEAD.tolist()).reduce().figure("relative_level_db").budget
    assert np.std(levels) < budget.terms["dynamic_range"][2] < 2.5 * np.std(levels)


def test_what_is_stated_enters_the_budget():
    accuracy = {"linearity": 0.02, "drift": 0.05, "phase": 0.01, "angle": 0.002, "alignment": 0.01}
    accuracy |= {"cross_polarization": -35, "reflectivity": -55}
    errors = {"probe_pattern": 0.03, "position": 0.002, "distance": 0.002, "leakage": -70}
    errors |= {"multiple_reflections": -45, "repeatability": 0.01}
    method = planar(accuracy=accuracy, errors=errors, directions=AHEAD.tolist())
    budget = method.reduce().figure("relative_level_db").budget
    assert not budget.not_stated
    level = true_levels(array(), AHEAD)[2]
    assert budget.terms["room_scattering"][2] == pytest.approx(
        20 * np.log10(1 + 10 ** ((-55 - level) / 20) / np.sqrt(2)), rel=0.03
    )


@pytest.mark.parametrize("kind", ["plane", "cylinder", "sphere"])
def test_back_projection_finds_a_dead_element_and_one_out_of_phase(kind):
    weights = np.ones((8, 7), complex)
    weights[2, 4], weights[5, 1] = 0, 1j
    antenna = array(8, 7, weights=weights, spacing=0.6)
    keys = {"back_projection": {"array": {"columns": 8, "rows": 7, "spacing": 0.6}}}
    if kind == "plane":
        method = planar(plane(antenna, probe=ENDFIRE), probe=ENDFIRE.pattern(), **keys)
    elif kind == "cylinder":
        method = cylindrical(cylinder(antenna.facing_x(), turn=60), **keys)
    else:
        method = spherical(sphere(antenna, steps=36), **keys)
    dead, turned = sorted(method.reduce().tables[0].rows)
    assert (dead[:2], turned[:2]) == ((3, 5), (6, 2))
    assert dead[2] < -10
    assert turned[3] == pytest.approx(90, abs=25)


def test_a_sound_array_has_no_faulty_element():
    keys = {"back_projection": {"array": {"columns": 6, "rows": 5, "spacing": 0.55}}}
    assert planar(**keys).reduce()["faulty_elements"] == 0


def test_a_dipoles_field_falls_with_distance_as_it_should():
    dipole = Dipoles(np.zeros((1, 3)), np.array([[0, 0, 1.0]]))
    result = spherical(sphere(dipole, steps=12), propagate_to=8.0).reduce()
    assert result["directivity_dbi"] == pytest.approx(10 * np.log10(1.5), abs=1e-4)
    assert result["propagated_peak_db"] == pytest.approx(-6.02, abs=0.01)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("", "frequency: this is needed"),
        ('frequency = "300 MHz"\nantenna_radius = "5 m"', "radius: this must exceed"),
        ('frequency = "300 MHz"\nstandard = "scan.csv"', "standard_gain: gain needs both"),
        ('frequency = "300 MHz"\nprobe = "WR-91"', "WR-90"),
        ('frequency = "300 MHz"\nprobe = "horn"', "expected a pattern file"),
        ('frequency = "300 MHz"\nprobe = "WR-90"', "cut off"),
        ('frequency = "300 MHz"\nties = "scan.csv"', "a few lines"),
        ('frequency = "300 MHz"\ndirections = [["200 deg", "0 deg"]]', "θ lies within"),
        ('frequency = "300 MHz"\ngrid.step = "0.001 deg"', "grid.step"),
    ],
)
def test_bad_keys_are_refused_by_name(keys, words):
    write("\n".join(table_lines(sphere(ENDFIRE, steps=6), dated=False)), "scan.csv")
    with pytest.raises(InputError) as refusal:
        reduce(f'method = "spherical-near-field"\nscan = "scan.csv"\nradius = "4 m"\n{keys}')
    assert words in str(refusal.value)
