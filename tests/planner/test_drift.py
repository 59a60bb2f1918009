import numpy as np
import pytest

from support.bench import AZIMUTH, QUIET, SMALL, ctrl_c, cut, standing

RETURNS = 'reference_every = "20 s"\n'


def drifting(bench, gain):
    """Multiply the link by `gain` of the seconds since now."""
    world, link, began = bench.world, bench.world.network, bench.world.now()
    world.network = lambda name, f: link(name, f) * gain(world.now() - began)


def measured(more, gain, stop=40):
    with standing(SMALL + QUIET + AZIMUTH + cut(-40, stop, 2, more)) as bench:
        drifting(bench, gain)
        run = bench.run()
    return run.results["pattern"], shape(run)


def shape(run):
    field = np.array([reading.parameter("S21")[0] for reading in run.corrected("pattern")])
    return field / field[20]


@pytest.mark.parametrize("mode", ["", "continuous = true\n"])
def test_steady_drift_of_level_and_phase_is_measured_and_removed(mode):
    _, true = measured(mode, lambda seconds: 1)
    result, found = measured(mode + RETURNS, lambda s: 10 ** (-0.01 * s / 20) * np.exp(0.01j * s))
    assert found == pytest.approx(true, abs=2e-4)
    assert result["drift_db"] < -0.2
    assert result["drift_deg"] == pytest.approx(np.degrees(-result["drift_db"]), rel=1e-3)


def test_drift_that_the_returns_cannot_follow_reaches_the_budget():
    _, true = measured("", lambda seconds: 1, stop=70)
    result, found = measured(RETURNS, lambda s: 10 ** (0.2 * np.sin(s / 15) / 20), stop=70)
    left = np.std(20 * np.log10(np.abs(found / true)))
    assert left < result["drift_left_db"] < 8 * left
    sidelobe = result.figure("first_sidelobe_db").budget.terms["drift"]
    assert sidelobe == pytest.approx(result["drift_left_db"])
    # A beam that is Gaussian falls by 12.04 dB a beamwidth at each of its two edges.
    width = result.figure("hpbw_deg")
    expected = np.sqrt(2) * result["drift_left_db"] / 12.04 * width.value
    assert width.budget.terms["drift"] == pytest.approx(expected, rel=0.1)


def test_a_reference_in_a_null_is_not_used():
    result, _ = measured(RETURNS + 'reference_at.azimuth = "90 deg"', lambda seconds: 1)
    assert "no drift was removed" in " ".join(result.warnings)


@pytest.mark.parametrize("more", ["", RETURNS])
def test_a_change_of_level_across_a_break_is_caught(more):
    _, true = measured("", lambda seconds: 1)
    with standing(SMALL + QUIET + AZIMUTH + cut(-40, 40, 2, more)) as bench:
        with pytest.raises(KeyboardInterrupt):
            bench.run({34: ctrl_c})
        drifting(bench, lambda seconds: 10 ** (-0.8 / 20))
        run = bench.resume()
    assert "changed by -0.8 dB" in bench.person.told[-1]
    assert "changed by -0.8 dB" in " ".join(run.results["pattern"].warnings)
    assert (shape(run) == pytest.approx(true, abs=1e-6)) is bool(more)
