"""Each far-field procedure, from its steps to its figures, against the virtual range's truth."""

import numpy as np
import pytest

from boresight.core import InputError
from support.campaigns import rehearse, write

BENCH = """
[antenna]
aperture = ["0.05 m", "0.04 m"]
frequency = "10 GHz"
[range]
length = "6 m"
[standard]
gain = "12 ± 0.1 dBi"
[axes]
azimuth.limits = ["-180 deg", "180 deg"]
elevation.limits = ["-180 deg", "180 deg"]
roll.limits = ["-180 deg", "180 deg"]
polarization.limits = ["-90 deg", "90 deg"]
z.limits = ["0 m", "0.3 m"]
"""
ELLIPTICAL = 'feed = { axial_ratio = "2.5 dB", tilt = "25 deg", sense = "left" }\n'
IMPURE = '{ axial_ratio = "20 dB", tilt = "4 deg", sense = "right" }'


def run(method, keys="", hidden="", bench=BENCH):
    quiet = "[simulation]\necho = false\nnoise = false\n"
    done = rehearse(f'{bench}{quiet}{hidden}\n[[measure]]\nmethod = "{method}"\n{keys}')
    return done.results[method], done.truth(method)


def holds(found, tolerance, *keys):
    result, truth = found
    assert {key: result[key] for key in keys} == pytest.approx(
        {key: truth[key] for key in keys}, abs=tolerance
    )


@pytest.mark.parametrize(
    ("method", "keys"),
    [
        ("gain-comparison", "transmits = true"),
        ("gain-comparison", "matches = { standard = 1.15, antenna = 1.3 }"),
        ("two-identical", ""),
        ("mirror", 'distance = "3 m"'),
    ],
)
def test_gain(method, keys):
    holds(run(method, keys), 0.005, "gain_dbi", "realized_gain_dbi")


def test_three_antennas_and_then_two():
    three = run("three-antenna")
    holds(three, 0.005, "a_gain_dbi", "b_gain_dbi", "c_gain_dbi")
    holds(run("two-antenna", f'source_gain = "{three[1]["b_gain_dbi"]} dBi"'), 0.005, "gain_dbi")


def test_partial_gains_of_an_elliptical_antenna():
    holds(run("partial-gains", hidden=ELLIPTICAL), 0.005, "gain_dbi")


def test_extrapolation_from_inside_the_far_field_distance():
    near = BENCH.replace('"6 m"', '"0.42 m"')
    holds(run("extrapolation", 'step = "7 mm"', bench=near), 0.02, "gain_dbi")


def test_gain_over_the_ground():
    outdoors = """
        [antenna]
        aperture = "0.3 m"
        frequency = "1 GHz"
        [range]
        kind = "ground-reflection"
        length = "100 m"
        antenna_height = "4 m"
        [axes.source_mast]
        limits = ["0.5 m", "6 m"]
        [[measure]]
        method = "ground-reflection-gain"
    """
    done = rehearse(outdoors)
    holds(
        (done.results["ground-reflection-gain"], done.truth("ground-reflection-gain")),
        0.05,
        "gain_dbi",
    )


def test_absolute_gain_is_refused_where_friis_does_not_hold():
    tapered = '[range]\nkind = "tapered-chamber"\nwidth = "2 m"\nabsorber = "0.3 m"'
    with pytest.raises(InputError, match="not Friis's"):
        run("two-identical", bench=BENCH.replace("[range]", tapered))


def test_a_sphere_with_gain_from_an_imperfect_source():
    keys = f'gain = true\nstep = "15 deg"\nsource = {IMPURE}'
    found = run("sphere", keys, f"{ELLIPTICAL.replace(' }', f', source = {IMPURE} }}')}")
    holds(found, 0.02, "directivity_dbi", "peak_gain_dbi", "efficiency", "axial_ratio_db")
    holds(found, 0.3, "hpbw_deg", "orthogonal_hpbw_deg")
    assert (found[0]["sense"], found[0]["tilt_deg"]) == ("left", pytest.approx(25, abs=0.1))


@pytest.mark.parametrize("mount", ["azimuth-over-elevation", "elevation-over-azimuth"])
def test_a_raster_on_an_elevation_mount(mount):
    swing = '["-40 deg", "40 deg"]'
    keys = f'mount = "{mount}"\nstep = "10 deg"\nazimuth = {swing}\nelevation = {swing}\n'
    hidden = ELLIPTICAL.replace(" }", ', squint = ["12 deg", "9 deg"] }')
    result, _ = run("sphere", keys, hidden)
    x, y = np.sin(np.radians(12)) * np.cos(np.radians(9)), np.sin(np.radians(9))
    aim = np.degrees([np.arcsin(np.hypot(x, y)), np.arctan2(y, x)])
    assert [result["peak_theta_deg"], result["peak_phi_deg"]] == pytest.approx(aim, abs=0.1)
    assert (result["sense"], result["axial_ratio_db"]) == ("left", pytest.approx(2.5, abs=0.01))


def test_phase_centre():
    keys = 'cone = "20 deg"\nazimuth = ["0 deg", "20 deg"]\nstep = "10 deg"'
    result, _ = run("phase-centre", keys, 'feed.phase_centre = ["4 mm", "-7 mm", "30 mm"]')
    assert result["phase_centre_m"] == pytest.approx([0.004, -0.007, 0.03], abs=3e-4)


def test_a_cut_with_its_cross_polar_level_and_a_mask():
    keys = 'cross_polar = true\nstart = "-90 deg"\nstop = "90 deg"\n'
    keys += 'mask = { angles = ["45 deg", "90 deg"], max = "-30 dB" }'
    found = run("pattern", keys, 'feed.axial_ratio = "25 dB"')
    holds(found, 0.05, "hpbw_deg")
    assert found[0]["cross_polar_db"] == pytest.approx(-25, abs=0.01)
    assert found[0].passed is False


@pytest.mark.parametrize("keys", ["", 'axis = "roll"', 'phase = false\nsense = "left"'])
def test_polarization_through_an_imperfect_source(keys):
    hidden = ELLIPTICAL.replace(" }", f", source = {IMPURE} }}")
    result, _ = run("polarization-pattern", f"source = {IMPURE}\n{keys}", hidden)
    assert [result["axial_ratio_db"], result["tilt_deg"]] == pytest.approx([2.5, 25], abs=0.01)
    assert result["sense"] == "left"


def test_three_unknown_polarizations():
    hidden = ELLIPTICAL.replace(" }", f", source = {IMPURE} }}") + 'partners.axial_ratio = "30 dB"'
    result, _ = run("three-antenna-polarization", 'step = "45 deg"', hidden)
    assert [result[f"{n}_axial_ratio_db"] for n in "abc"] == pytest.approx([2.5, 20, 30], abs=0.02)
    assert [result[f"{n}_tilt_deg"] for n in "abc"] == pytest.approx([25, 4, 0], abs=0.02)
    assert [result[f"{n}_sense"] for n in "abc"] == ["left", "right", "right"]


def test_dual_circular():
    result, _ = run("dual-circular", 'step = "45 deg"', 'feed.axial_ratio = "1 dB"')
    assert [result["right_axial_ratio_db"], result["left_axial_ratio_db"]] == pytest.approx(
        [1, 1], abs=0.002
    )
    leak = (10**0.1 - 1) / (10**0.1 + 1)
    assert result["polarization_isolation_db"] == pytest.approx(-20 * np.log10(leak), abs=0.02)


def test_rotating_source():
    result, _ = run("rotating-source", 'start = "-25 deg"\nstop = "25 deg"', ELLIPTICAL)
    assert result["axial_ratio_db"] == pytest.approx(2.5, abs=0.01)


def test_impedance_through_an_uncalibrated_analyzer():
    found = run("impedance", "calibrate = true\npoints = 21", "calibrated = false")
    holds(found, 0.01, "resistance_ohm", "reactance_ohm")
    assert not [warning for warning in found[0].warnings if "correction was off" in warning]


def test_wheeler_cap():
    holds(run("wheeler-cap", 'extension = "15 ps"\npoints = 21'), 1e-4, "efficiency")


def test_a_gate_takes_a_wall_out_of_a_gain():
    write("frequency_ghz,gain_dbi\n8,12\n12,12\n", "standard.csv")
    bench = BENCH.replace('"12 ± 0.1 dBi"', '"standard.csv"')
    hidden = """[simulation]
        noise = false
        wall = { reflectivity = "0 dB", distance = "1.5 m" }
        source.diameter = "3 cm"
    """
    entry = """[[measure]]
        method = "gain-comparison"
        band = ["8 GHz", "12 GHz"]
        points = 41
        repeats = 1
    """
    done = rehearse(f'{bench}{hidden}{entry}name = "open"\n{entry}gate.span = "2 ns"')
    gated, plain = (done.results[n].spectrum["gain_dbi"] for n in ("gain-comparison", "open"))
    assert gated[20] == pytest.approx(done.truth("gain-comparison")["gain_dbi"], abs=0.02)
    assert np.abs(plain - gated).max() > 0.3


def test_links_without_motion():
    band = 'band = ["9.9 GHz", "10.1 GHz"]\npoints = 21\nrepeats = 1\n'
    delay, _ = run(
        "group-delay", f'{band}distance = "6 m"', 'feed.phase_centre = ["0 m", "0 m", "-0.3 m"]'
    )
    assert delay["group_delay_s"] == pytest.approx(0.3 / 299_792_458, rel=1e-3)
    gate, _ = run("time-gate", f'{band}gate.span = "30 ns"')
    assert gate["gate_centre_s"] == pytest.approx(6 / 299_792_458, abs=0.4e-9)
    assert run("mutual-impedance")[0]["isolation_db"] == pytest.approx(-gate["level_db"], abs=0.02)
