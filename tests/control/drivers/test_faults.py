"""Whatever befalls the wire, a driver gives the truth or raises, and then recovers."""

import pytest

from boresight.control.simulator.instruments.faults import Faults
from support.endurance import endure
from support.instruments import BUILT_IN, persist

SERIAL = ["nanovna", "gs-232", "grbl", "diamond-d6050", "scpi-voltmeter"]
WIRE = ("late", "cut", "garbled", "error")


@pytest.mark.parametrize("driver", BUILT_IN)
def test_on_a_socket(rig, driver):
    faults = Faults(timeout=0.1)
    endure(rig(driver, faults=faults), faults, (*WIRE, "dropped"))


@pytest.mark.parametrize("driver", SERIAL)
def test_on_a_serial_port(rig, driver, monkeypatch):
    monkeypatch.setattr("boresight.control.drivers.wire.time.sleep", lambda seconds: None)
    faults = Faults(timeout=0.1)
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
