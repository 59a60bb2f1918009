import math

import pytest

from boresight.control.jogging import jog
from boresight.control.peaking import peak_up
from support.campaigns import HORN, campaign

BENCH = HORN + '[axes.elevation]\nlimits = ["{} deg", "45 deg"]\n[simulation]\necho = false'


@pytest.mark.parametrize(("lowest", "found"), [(-45, 0), (3, 3)])
def test_it_finds_the_beam_or_stops_at_the_limit_nearest_to_it(lowest, found):
    bench = campaign(BENCH.format(lowest))
    with jog(bench, simulate=True) as hand:
        hand.move({"azimuth": math.radians(-9), "elevation": math.radians(6.5)})
        before = hand.level(10e9)
        assert peak_up(hand, bench, 10e9, ["azimuth", "elevation"]) > before + 3
        position = {name: math.degrees(at) for name, at in hand.position().items()}
    assert position == pytest.approx({"azimuth": 0, "elevation": found}, abs=0.3)
