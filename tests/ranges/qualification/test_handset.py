import numpy as np
import pytest

from support.campaigns import reduce
from support.qualification import decibels, never_passes, table

SIX = [(out, along) for out in (0, 0.15) for along in (0, 0.15, -0.15)]


def ripple(depth, places=SIX, step=2):
    text, angle = (
        'method = "ota-ripple"\ndistance = "1.2 m"\nfrequency = "2 GHz"\n',
        np.arange(0, 360, step),
    )
    for n, (out, along) in enumerate(places):
        probe = out * np.exp(1j * np.radians(angle))
        power = (1 + depth * np.cos(np.radians(9 * angle))) / (np.abs(1.2 - probe) ** 2 + along**2)
        table(f"{n}.csv", angle_deg=angle, level_db=decibels(power) / 2)
        text += f'[[turn]]\nfile = "{n}.csv"\naxis = "phi"\nprobe = "dipole"\n'
        text += f'radial = "{out} m"\naxial = "{along} m"\n'
    return reduce(text)


def test_the_probes_own_motion_is_no_ripple():
    assert ripple(0)["ripple_db"] == pytest.approx(0, abs=1e-6)


def test_a_sinusoid_in_power_gives_its_root_mean_square():
    result = ripple(0.1)
    assert result["ripple_uncertainty_db"] == pytest.approx(10 * np.log10(1.0707), abs=0.002)
    assert result.passed


def test_turns_that_fall_short_never_pass():
    never_passes(ripple(0, SIX[:5]), "missing", "5 of 6")
    never_passes(ripple(0, step=5), "too coarse")


def quality(skipped=None):
    aims = [(0, 0), (180, 0)] + [(t, r) for t in (45, 90, 135) for r in range(-180, 180, 45)]
    rows = np.array([(n, *aim) for n in range(1, 8) for aim in aims if (n, *aim) != skipped])
    level = 20 + 0.4 * (-1) ** np.arange(len(rows))
    table("a.csv", position=rows[:, 0], tilt_deg=rows[:, 1], roll_deg=rows[:, 2], eirp_dbm=level)
    return reduce(
        'method = "quiet-zone-quality"\nfrequency = "28 GHz"\n[[readings]]\nfile = "a.csv"'
    )


def test_quality_is_the_standard_deviation_of_the_level():
    result = quality()
    assert (result["quality_db"], result.passed) == (pytest.approx(0.4, abs=0.002), True)


def test_a_missing_orientation_is_named():
    never_passes(quality(skipped=(3, 90, 45)), "missing", "number 3, tilt 90°, roll 45°")
