import math

import numpy as np
import pytest

from boresight.control.clock import VirtualClock
from boresight.control.rehearsal import virtual_range
from support.campaigns import campaign
from support.designs import LIGHT

DISH = '[antenna]\naperture = "12 m"\nfocal_length = "6 m"\nfrequency = "10 GHz"\n'  # 400 λ


@pytest.mark.parametrize(
    ("lit", "sidelobe", "efficiency"),
    [
        ("", -17.57, 1),
        ('edge_taper = "-200 dB"', -24.64, 0.75),
        ('illumination = "taylor"', -30.6, 0.85),
    ],
)
def test_a_dish_of_400_wavelengths_has_its_textbook_gain_and_sidelobe(lit, sidelobe, efficiency):
    dish = virtual_range(campaign(DISH + lit), VirtualClock()).mounted()
    angle = np.linspace(0, 3, 301) * LIGHT / 10e9 / 12
    gain = 10 * np.log10(
        dish.gain(10e9, np.column_stack([np.sin(angle), 0 * angle, np.cos(angle)]))
    )
    ideal = (math.pi * 12 * 10e9 / LIGHT) ** 2 * efficiency * dish.efficiency
    assert gain[0] == pytest.approx(10 * math.log10(ideal), abs=0.1)
    assert gain[np.argmax(np.diff(gain) > 0) :].max() - gain[0] == pytest.approx(sidelobe, abs=0.3)


def test_moving_the_feed_brings_a_near_source_into_focus_and_leaves_the_true_gain_alone():
    world = virtual_range(
        campaign(f'{DISH}[range]\nlength = "480 m"\n[simulation]\necho = false'), VirtualClock()
    )

    def levels():
        true = world.mounted().gain(10e9, np.eye(3)[2:])[0]
        return 20 * math.log10(abs(world.network("S21", np.array([10e9]))[0])), true

    before, true = levels()
    world.arrange({"defocus": 6**2 / 480 * 1.25})
    x = math.pi * 12**2 * 10e9 / (8 * LIGHT * 480)
    assert levels() == pytest.approx(
        (before - 20 * math.log10(abs(math.sin(x) / x)), true), abs=0.3
    )
