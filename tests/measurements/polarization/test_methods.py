import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from boresight.core import InputError, Uncertain
from boresight.measurements.polarization import components
from boresight.measurements.polarization.roll import Roll
from boresight.measurements.polarization.spinning import RotatingSource, SpunCut
from boresight.measurements.polarization.turning import PolarizationPattern
from support import wires
from support.campaigns import reduce, write
from support.wires import Wire

ANGLE = np.radians(np.arange(0, 360, 15))


def db(field):
    return 20 * np.log10(np.abs(field))


@pytest.fixture(params=[0.5 - 0.6j, -1.2 + 0.9j])
def crossed(request):
    """The x and y fields of crossed dipoles, and NEC-2's own account of their ellipse."""
    pair = (Wire(0.47, fed=True), Wire(0.47, z=0.02, roll=np.pi / 2, fed=True))
    found = {k: v.item() for k, v in wires.radiation(pair, {0: 1, 1: request.param}).items()}
    true = {
        "axial_ratio_db": pytest.approx(-db(found["pol_axial_ratio"]), abs=1e-4),
        "tilt_deg": pytest.approx(found["pol_tilt"], abs=1e-3),
        "sense": ("linear", "right", "left")[found["pol_sense_index"]],
    }
    return found["e_theta"], found["e_phi"], true


def ellipse(reduction):
    result = reduction.reduce()
    json.dumps(result.to_json(), allow_nan=False)
    return {key: result[key] for key in ("axial_ratio_db", "tilt_deg", "sense")}


def rolled(x, y, phased=True, noise=0.0, **keys):
    signal = x * np.cos(ANGLE) + y * np.sin(ANGLE) + noise
    return PolarizationPattern(
        sweep=(Roll.of(ANGLE, signal if phased else abs(signal), phased),), **keys
    )


def test_a_polarization_pattern(crossed):
    x, y, true = crossed
    assert ellipse(rolled(x, y)) == true
    assert ellipse(rolled(x, y, phased=False)) == true | {"sense": "unknown"}
    result = rolled(x, y).reduce()
    ratio = 10 ** (result["ratio_db"] / 20) * np.exp(1j * np.radians(result["ratio_phase_deg"]))
    assert ratio == pytest.approx(y / x)


def test_typed_components(crossed):
    x, y, true = crossed
    right, left = x + 1j * y, x - 1j * y
    levels = {"x": db(x), "y": db(y), "plus_45": db(x + y), "minus_45": db(x - y)}
    circular = {"right": db(right), "left": db(left)}
    assert ellipse(components.LinearComponents(x=db(x), y=db(y), phase=np.angle(y / x))) == true
    assert ellipse(components.CircularComponents(**circular, phase=np.angle(right / left))) == true
    assert ellipse(components.CircularComponents(**circular)) == true | {"tilt_deg": None}
    assert ellipse(components.MultipleAmplitudes(**levels, **circular)) == true
    assert ellipse(components.MultipleAmplitudes(**levels)) == true | {"sense": "unknown"}


@pytest.mark.parametrize("phased", [True, False])
def test_the_ends_of_the_scale(phased):
    line, circle = ellipse(rolled(0.6, 0.8, phased)), ellipse(rolled(1, -1j, phased))
    assert (line["sense"], line["tilt_deg"]) == ("linear", pytest.approx(53.13, abs=0.01))
    assert (circle["axial_ratio_db"], circle["tilt_deg"]) == (pytest.approx(0, abs=1e-6), None)


@pytest.mark.parametrize("phased", [True, False])
def test_the_budget_matches_the_scatter(phased):
    random = np.random.default_rng(3)
    noises = 0.01 * random.normal(size=(60, ANGLE.size, 2)) @ [1, 1j]
    results = [rolled(1, 0.3 - 0.5j, phased, noise).reduce() for noise in noises]
    for key in ("axial_ratio_db", "tilt_deg"):
        stated = np.mean([result.figure(key).budget.u for result in results])
        assert stated == pytest.approx(np.std([result[key] for result in results]), rel=0.25)


def test_a_circular_wave_still_has_an_uncertain_axial_ratio():
    result = components.LinearComponents(
        x=Uncertain(0, 0.1), y=0, phase=Uncertain(np.pi / 2, 0.0)
    ).reduce()
    assert result.figure("axial_ratio_db").budget.u == pytest.approx(0.1, rel=1e-3)


def test_a_sense_that_the_source_could_reverse_is_unknown():
    assert ellipse(rolled(1, 0.01j, accuracy={"cross_polarization": -35}))["sense"] == "unknown"


def test_angles_that_fix_no_ellipse_are_refused():
    write("angle_deg,level_db\n0,-3\n90,-9\n180,-3\n270,-9\n", "roll.csv")
    with pytest.raises(InputError, match=r"roll\.csv.*spread over half a turn"):
        reduce('method = "polarization-pattern"\nsweep = "roll.csv"')


def test_readings_that_fit_no_one_wave_warn():
    readings = components.MultipleAmplitudes(x=0, y=-20, plus_45=0, minus_45=-20)
    assert "degree of polarization" in readings.reduce().warnings[0]


@settings(max_examples=20)
@given(a=st.floats(0, 30), b=st.floats(0, 30), tilt=st.floats(-1.5, 1.5), same=st.booleans())
def test_polarization_loss_follows_the_formula_in_axial_ratios(a, b, tilt, same):
    first = {"axial_ratio": a, "sense": "right", "tilt": tilt}
    second = {"axial_ratio": b, "sense": "right" if same else "left", "tilt": 0.2}
    r, s = 10 ** (a / 20), 10 ** (b / 20) * (1 if same else -1)
    agreed = 4 * r * s + (r * r - 1) * (s * s - 1) * np.cos(2 * (tilt + 0.2))
    loss = components.PolarizationLoss(first=first, second=second).reduce()["polarization_loss_db"]
    assert 10 ** (-loss / 10) == pytest.approx(
        0.5 + agreed / (2 * (r * r + 1) * (s * s + 1)), abs=1e-9
    )


@pytest.mark.parametrize("keys", [{}, {"period": "3.1 deg"}])
def test_a_turnstile_s_axial_ratio_is_the_secant_of_the_angle(keys):
    angle = np.radians(np.arange(-75, 75, 0.25))
    spin = np.pi * angle / np.radians(3.1)
    level = db((np.cos(angle) * np.cos(spin) + 0.95j * np.sin(spin)) * np.cos(angle / 2) ** 4)
    result = RotatingSource(cut=SpunCut(angle, level), **keys).reduce()
    assert result["axial_ratio_db"] == pytest.approx(-db(0.95), abs=0.01)
    width = 2 * np.degrees(np.arccos(0.95 * 10 ** (-3 / 20)))
    assert result["axial_ratio_beamwidth_deg"] == pytest.approx(width, abs=0.1)


@pytest.mark.parametrize("rounding", [-1e-7, 1e-7])
def test_an_upright_ellipse_is_tilted_by_plus_90_degrees(rounding):
    assert ellipse(rolled(rounding + 0.25j, 1))["tilt_deg"] == pytest.approx(90, abs=1e-4)
