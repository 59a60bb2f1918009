import numpy as np
import pytest

from boresight import InputError
from support.campaigns import reduce
from support.qualification import decibels, never_passes, table


def beam(degrees):
    return np.exp(-2 * np.log(2) * (degrees / 20) ** 2) + 0.05


def compare(stray_db=-38, count=8, step=2, noise=0.0, spacing=0.03):
    """Each cut has its own gain and pointing, and meets a stray from 70° in another phase."""
    text, angle = 'method = "pattern-comparison"\nfrequency = "3 GHz"\n', np.arange(-120, 121, step)
    for n in range(count):
        stray = 10 ** (stray_db / 20) * np.exp(2j * np.pi * n / count) * beam(angle - 70)
        hiss = noise * np.random.default_rng(n).normal(size=angle.size)
        level = decibels(beam(angle - 0.3 * n) + stray + hiss) - 0.4 * n
        table(f"{n}.csv", angle_deg=angle, level_db=level)
        text += f'[[cut]]\nfile = "{n}.csv"\nposition = "{spacing * n} m"\n'
    return reduce(text)


def test_the_spread_gives_the_strays_level_and_direction():
    result = compare()
    assert result["reflectivity_db"] == pytest.approx(-38, abs=0.2)
    assert result["worst_angle_deg"] == pytest.approx(70, abs=2.5)
    assert not result.passed and compare(-45).passed


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"count": 4, "spacing": 0.1}, "missing"),
        ({"step": 8}, "too coarse"),
        ({"noise": 0.003}, "in the noise"),
        ({"spacing": 0.005}, "too short"),
    ],
)
def test_cuts_that_fall_short_never_pass(keys, words):
    never_passes(compare(-60, **keys), words)


def test_cuts_of_noise_alone_are_refused():
    table("0.csv", angle_deg=np.arange(90), level_db=np.random.default_rng(1).normal(size=90))
    with pytest.raises(InputError, match="never falls"):
        reduce(
            'method = "pattern-comparison"\nfrequency = "3 GHz"\n' + '[[cut]]\nfile = "0.csv"\n' * 2
        )
