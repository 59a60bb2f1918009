from dataclasses import replace

import numpy as np
import pytest

from boresight.core import InputError
from boresight.measurements import Network
from boresight.measurements.impedance import Impedance, MutualImpedance, WheelerCap
from support import wires
from support.wires import Wire

F = np.linspace(0.8e9, 1.2e9, 401)
DETUNING = F / 1e9 - 1e9 / F


def one_port(reflection, frequency=F):
    return Network(frequency, (reflection + 0j * frequency).reshape(-1, 1, 1))


def of_ohms(z):
    return (z - 50) / (z + 50)


RESONATOR = of_ohms(50 * (1 + 20j * DETUNING))


def test_a_series_resonator():
    result = Impedance(sweep=one_port(RESONATOR), return_loss=20 * np.log10(3)).reduce()
    half = 1 / (20 * np.sqrt(2))  # the detuning at a VSWR of 2
    edges = 1e9 * (np.sqrt(1 + half**2 / 4) + np.array([-half, half]) / 2)
    assert result["match_band_hz"] == pytest.approx(edges, abs=1e4)
    assert result["bandwidth_percent"] == pytest.approx(100 * half, rel=1e-3)
    assert (result["q"], result["resonance_hz"]) == pytest.approx((20, 1e9), rel=1e-3)


def test_q_of_a_parallel_resonator_in_noise():
    noise = 0.002 * np.random.default_rng(1).normal(size=(F.size, 2)) @ [1, 1j]
    q = Impedance(sweep=one_port(of_ohms(70 / (1 + 8j * DETUNING)) + noise)).reduce().figure("q")
    assert abs(q.value - 8) < q.budget.expanded < 0.3


def test_a_dipole_s_impedance_and_its_uncertainty():
    dipole = (Wire(0.5, fed=True),)
    result = Impedance(sweep=wires.network(dipole), accuracy={"reflection": 0.01}).reduce()
    z = 1 / wires.admittance(dipole).item()
    assert result["resistance_ohm"] + 1j * result["reactance_ohm"] == pytest.approx(z)
    assert result.figure("resistance_ohm").budget.u == pytest.approx(
        0.01 * abs(z + 50) ** 2 / 100, 1e-4
    )


def seen_through(reflection):
    tracking = 0.6 * np.exp(-2j * np.pi * F * 3e-9)
    return 0.05j + tracking * reflection / (1 - 0.1 * reflection)


def assert_is_the_resonator(**keys):
    band = Impedance(**keys).reduce().spectrum
    np.testing.assert_allclose(band["resistance_ohm"], 50, atol=1e-6)
    np.testing.assert_allclose(band["reactance_ohm"], 1000 * DETUNING, atol=1e-6)


def test_calibration_with_an_open_that_has_capacitance():
    open_ = of_ohms(1 / (2j * np.pi * F * 80e-15))
    kit = {"open": open_, "short": -1, "load": 0}
    calibration = {name: one_port(seen_through(standard)) for name, standard in kit.items()}
    calibration["open_definition"] = one_port(open_)
    sweep = one_port(seen_through(RESONATOR))
    assert_is_the_resonator(sweep=sweep, calibration=calibration)
    with pytest.raises(InputError, match="same reflection"):
        Impedance(sweep=sweep, calibration=calibration | {"load": calibration["short"]}).reduce()


def cable(frequency):
    s = np.empty((frequency.size, 2, 2), dtype=complex)
    s[:, 0, 0], s[:, 1, 1] = 0.05j, 0.1
    s[:, 0, 1] = s[:, 1, 0] = np.sqrt(0.6) * np.exp(-1j * np.pi * frequency * 3e-9)
    return Network(frequency, s)


def test_a_cable_is_de_embedded_from_another_grid():
    sweep = one_port(seen_through(RESONATOR))
    assert_is_the_resonator(sweep=sweep, cable=cable(np.linspace(0.7e9, 1.3e9, 50)))
    with pytest.raises(InputError, match="too far apart"):
        Impedance(sweep=sweep, cable=cable(np.linspace(0.7e9, 1.3e9, 5))).reduce()


def test_port_extension():
    line = 10 ** (-2 * 0.3 * np.sqrt(F / 1e9) / 20) * np.exp(-4j * np.pi * F * 1.5e-9)
    assert_is_the_resonator(sweep=one_port(RESONATOR * line), extension=1.5e-9, extension_loss=0.3)


def test_a_port_that_was_never_measured_is_refused():
    one_way = replace(cable(F), s=cable(F).s * [1, 0])
    with pytest.raises(InputError, match="never measured"):
        Impedance(sweep=one_way, port=2).reduce()
    with pytest.raises(InputError, match="both ends"):
        MutualImpedance(network=one_way).reduce()


def test_mutual_impedance_among_three_dipoles():
    array = tuple(Wire(0.48, y=y, fed=True) for y in (0, 0.3, 0.8))
    network, z = wires.network(array), np.linalg.inv(wires.admittance(array))
    result = MutualImpedance(network=network, ports=(1, 3)).reduce()
    assert result["mutual_resistance_ohm"] + 1j * result["mutual_reactance_ohm"] == pytest.approx(
        z[2, 0]
    )
    assert result["isolation_db"] == pytest.approx(-20 * np.log10(abs(network.s[0, 2, 0])))


@pytest.mark.parametrize("sign", [1, -1])
def test_wheeler_cap_finds_the_kind_of_resonance(sign):
    free, capped = (one_port(sign * of_ohms(r + 900j * DETUNING)) for r in (45, 9))
    result = WheelerCap(free_space=free, capped=capped).reduce()
    assert (result["efficiency"], result["total_efficiency"]) == pytest.approx(
        (0.8, 0.8 * 360 / 361)
    )
    assert "outside 0 to 1" in WheelerCap(free_space=capped, capped=free).reduce().warnings[0]


def test_a_sliding_wall_needs_no_model_or_reference_plane():
    def antenna(load):  # 10 Ω of loss in series, behind a line
        return one_port(of_ohms(10 + 30j + load) * np.exp(0.7j))

    walls = [antenna(1j * x) for x in (-80, -20, 15, 200)]
    assert WheelerCap(free_space=antenna(30), capped=walls).reduce()["efficiency"] == pytest.approx(
        0.75
    )
