import numpy as np
import pytest

from boresight import InputError
from support.campaigns import reduce
from support.qualification import never_passes, table

FREQUENCY = np.linspace(2e9, 10e9, 401)


def arch(top="", entry="", noise=0.0):
    """The plate is 10 ns away. At 3 ns the horns couple more strongly than the absorber echoes."""
    plate, leak = (np.exp(-2j * np.pi * FREQUENCY * delay) for delay in (10e-9, 3e-9))
    for n, (name, echo) in enumerate({"plate": 1, "absorber": 0.01, "empty": 0}.items()):
        hiss = noise * np.random.default_rng(n).normal(size=(FREQUENCY.size, 2)) @ [1, 1j]
        s21 = 0.1 * (echo * plate + 0.05 * leak + hiss)
        table(f"{name}.csv", frequency_hz=FREQUENCY, s21_re=s21.real, s21_im=s21.imag)
    files = 'plate = "plate.csv"\nabsorber = "absorber.csv"'
    return reduce(f'method = "absorber-reflectivity"\n{top}\n[[sample]]\n{files}\n{entry}')


def test_the_empty_sweep_removes_the_horns_coupling():
    result = arch(entry='empty = "empty.csv"')
    assert result.spectrum["absorber_reflectivity_db"] == pytest.approx(-40, abs=1e-6)
    assert result.passed


def test_a_gate_removes_it_too():
    level = arch('gate = "4 ns"').spectrum["absorber_reflectivity_db"]
    assert level[20:-20] == pytest.approx(-40, abs=0.1)


def test_without_either_it_warns():
    never_passes(arch(), "coupling")


def test_noise_never_passes():
    never_passes(arch(entry='empty = "empty.csv"', noise=0.008), "in the noise")


def test_a_gate_that_the_band_cannot_make_is_refused():
    with pytest.raises(InputError, match="can be gated from"):
        arch('gate = "0.2 ns"')
