"""Each instrument is worked forward from a known impedance, and read as an operator would."""

import numpy as np
import pytest

from boresight.core import InputError
from boresight.measurements.impedance.readings import Bridge, Resonance, SlottedLine
from support.campaigns import reduce

OMEGA = 2 * np.pi * 10e6


def ohms(reduction):
    result = reduction.reduce()
    return result["resistance_ohm"] + 1j * result["reactance_ohm"]


@pytest.mark.parametrize("z", [73 + 42j, 20 - 65j, 4 + 10j])
def test_slotted_line(z):
    place = np.linspace(0.2, 0.4, 200_001)
    voltage = np.abs(1 + (z - 50) / (z + 50) * np.exp(-4j * np.pi * place / 0.4))
    minimum = place[np.argmin(voltage)]
    keys = {"frequency": 1e9, "guide_wavelength": 0.4, "minimum": minimum, "short_minimum": 0.6}
    ratio = voltage.max() / voltage.min()
    width = 0.2 * np.mean(voltage < np.sqrt(2) * voltage.min())
    for reading in ({"vswr": ratio}, {"ratio": 20 * np.log10(ratio)}, {"minimum_width": width}):
        assert ohms(SlottedLine(**keys, **reading)) == pytest.approx(z, abs=0.01)
    assert ohms(SlottedLine(**keys, vswr=ratio, scale="toward load")) == pytest.approx(
        np.conj(z), abs=0.01
    )
    with pytest.raises(ValueError, match="exactly one"):
        SlottedLine(**keys)


def test_a_bridge_reads_a_coil_by_substitution():
    z = 30 + 80j
    parallel = {"resistance": 1 / (1 / z).real, "capacitance": 300e-12 + (1 / z).imag / OMEGA}
    series = {"resistance": z.real / 2, "capacitance": 1 / (1 / 300e-12 - OMEGA * z.imag / 2)}
    keys = {"frequency": 10e6, "initial_capacitance": 300e-12}
    assert ohms(Bridge(**keys, **parallel, arm="parallel")) == pytest.approx(z)
    assert ohms(Bridge(**keys, **series, ratio=2)) == pytest.approx(z)


def test_a_q_meter():
    coil, low, high = 1 + 150j, 3 - 40j, 2000 - 9000j
    keys = {"frequency": 10e6, "capacitance": 1 / (150 * OMEGA), "q": 150}
    loop = coil + low
    loaded = {"loaded_capacitance": 1 / (loop.imag * OMEGA), "loaded_q": loop.imag / loop.real}
    assert ohms(Resonance(connection="series", **keys, **loaded)) == pytest.approx(low)
    tank = 1 / coil + 1 / high
    loaded = {"loaded_capacitance": -tank.imag / OMEGA, "loaded_q": abs(1 / coil) / tank.real}
    assert ohms(Resonance(connection="parallel", **keys, **loaded)) == pytest.approx(
        high, rel=0.005
    )


def test_typed_readings_carry_their_uncertainty():
    text = """
        method = "bridge"
        frequency = "10 MHz"
        resistance = "50 ± 1 ohm"
        capacitance = "100 pF ± 2 %"
    """
    result = reduce(text)
    assert result.figure("resistance_ohm").budget.terms == {"resistance": pytest.approx(1)}
    assert result.figure("reactance_ohm").budget.u == pytest.approx(0.02 / (OMEGA * 1e-10))
    with pytest.raises(InputError, match="has no unit"):
        reduce(text.replace('"100 pF ± 2 %"', "100"))
