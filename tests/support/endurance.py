"""Putting any driver through its role's work, with faults on the wire."""

from math import radians

import numpy as np
import pytest

from boresight.control.drivers.roles import PositionLost
from boresight.core import InstrumentError
from boresight.planner.steps import MeterSettings
from support.instruments import BUILT_IN, persist, sweep


def exercise(rig, role, step):
    """Change something, and check that the driver sees the change and not what was before."""
    device, level = rig.device, 0.002 * (step + 1)
    if role == "analyzer":
        rig.transmit(level)
        device.configure(sweep(points=2, if_bandwidth=4e3))
        cables = 10 ** (-0.3) if "scalar" in rig.instrument.driver else 1
        assert abs(device.acquire()) == pytest.approx(level * cables, rel=1e-3)
    elif role == "radiometer":
        rig.world.radiometer = rig.world.power = lambda seconds: level
        device.configure(MeterSettings(0.02, 2))
        assert device.acquire() == pytest.approx(np.full(2, level))
    elif role == "positioner":
        rig.find()
        rig.go(azimuth=radians(3 * step + 2))
        at = device.position()[rig.channels["azimuth"]]
        assert (at, rig.truth()) == pytest.approx([radians(3 * step + 2)] * 2, abs=1e-4)
    elif role == "attenuator":
        assert device.attenuate(7.0 * step % 90) == rig.world.setup["unit"] == 7 * step % 90
    else:
        device.select(path := ("hot", "cold")[step % 2])
        assert rig.world.setup["unit"] == path


def endure(made, faults, kinds):
    """Meet each kind of fault at a random place."""
    role, device = BUILT_IN[made.instrument.driver].role, made.device

    def attempt(step):
        try:
            exercise(made, role, step)
        except PositionLost as error:  # the operator would be asked, and the run go on
            raise InstrumentError(error.problem) from None

    def recover():
        device.make_safe()
        device.identify()

    persist(device.identify, lambda: None)
    before = faults.exchanges
    persist(lambda: attempt(0), recover)
    span = faults.exchanges - before
    step = 0
    for kind in kinds:
        count = len(faults.injected)
        faults.at = {faults.exchanges + faults.random.randint(1, span): kind}
        while len(faults.injected) == count:
            step = (step + 1) % 40
            persist(lambda: attempt(step), recover)  # noqa: B023
    persist(lambda: attempt(41), recover)
    assert [kind for _, kind, _ in faults.injected] == list(kinds)
