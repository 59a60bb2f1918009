import numpy as np
import pytest

from boresight.core import InputError
from boresight.measurements import Network
from boresight.measurements.gating import Gate, TimeGate
from boresight.measurements.pattern.delay import GroupDelay

F = np.linspace(2e9, 6e9, 201)


def ray(delay_ns, size=1.0):
    return size * 4e9 / F * np.exp(-2e-9j * np.pi * F * delay_ns)


def link(trace):
    return Network(F, trace[:, None, None] * (1 - np.eye(2)))


@pytest.mark.parametrize(("noise", "tolerance"), [(0, 0.02), (1e-3, 0.05)])
def test_the_band_edges_survive(noise, tolerance):
    noisy = noise * np.random.default_rng(1).normal(size=(F.size, 2)) @ [1, 1j]
    result = TimeGate(
        link=link(ray(17) + ray(21, 0.3) + ray(33, 0.2) + noisy), gate={"span": 4e-9}
    ).reduce()
    np.testing.assert_allclose(result.spectrum["level_db"], 20 * np.log10(4e9 / F), atol=tolerance)
    assert result["gate_centre_s"] == pytest.approx(17e-9, abs=0.03e-9)
    assert "250 MHz of either end" in result.warnings[0]


def test_a_weak_direct_signal_is_kept_by_the_strongest_trace_s_delay():
    traces = np.array([ray(17) + ray(25, 0.01), ray(17, 0.01) + ray(25, 0.1)])
    gated = Gate(span=4e-9).apply(F, traces).traces
    np.testing.assert_allclose(gated[1], ray(17, 0.01), rtol=0.03)


@pytest.mark.parametrize(
    ("span", "words"), [(0.5e-9, "resolves no gate"), (40e-9, "delays repeat")]
)
def test_a_gate_that_the_sweep_cannot_make_is_refused(span, words):
    with pytest.raises(InputError, match=words):
        Gate(span=span).check(F)


def test_group_delay_of_two_all_pass_antennas_on_a_long_range():
    corner = 3e9
    antenna = (1 - 1j * F / corner) / (1 + 1j * F / corner)
    sweep = link(antenna**2 * ray(100 / 0.299792458))
    result = GroupDelay(link=sweep, distance=100, identical=True).reduce()
    true = 1 / (np.pi * corner * (1 + (F / corner) ** 2))
    np.testing.assert_allclose(result.spectrum["group_delay_s"], true, rtol=0.005)
    assert not result.warnings
