"""Whatever befalls the wire, a driver gives the truth or raises, and then recovers."""

from math import radians

import numpy as np
import pytest

from boresight.control.drivers.roles import PositionLost
from boresight.control.simulator.instruments.faults import Faults
from boresight.core import InstrumentError
from boresight.planner.steps import MeterSettings
from support.instruments import BUILT_IN, persist, sweep

SERIAL = ["nanovna", "gs-232", "grbl", "diamond-d6050", "scpi-voltmeter"]
WIRE = ("late", "cut", "garbled", "error")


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


@pytest.mark.parametrize("driver", BUILT_IN)
def test_on_a_socket(rig, driver, seed=1):
    faults = Faults(seed, timeout=0.1)
    endure(rig(driver, faults=faults), faults, (*WIRE, "dropped"))


@pytest.mark.parametrize("driver", SERIAL)
def test_on_a_serial_port(rig, driver, monkeypatch, seed=2):
    monkeypatch.setattr("boresight.control.drivers.wire.time.sleep", lambda seconds: None)
    faults = Faults(seed, timeout=0.1)
    endure(rig(driver, faults=faults, serial=True), faults, WIRE)


def test_the_same_seed_gives_the_same_faults(rig):
    def mishaps(seed):
        faults = Faults(seed, rate=0.3, kinds=("garbled", "dropped"), limit=6, timeout=5)
        device = rig("rotctld", faults=faults).device
        for _ in range(20):
            persist(device.position, lambda: None)
        return faults.injected

    assert len(first := mishaps(1)) == 6
    assert first == mishaps(1) != mishaps(2)


def test_a_stalled_axis_stays_put_while_its_controller_answers(rig):
    made = rig("rotctld", faults=Faults(at={1: "stalled"}, timeout=5))
    made.start(azimuth=1.0)
    made.clock.sleep(60)
    assert made.device.position()["azimuth"] == 0
