"""One real driver on the wire to its virtual counterpart, with both ends in view."""

import os
import select
import socket
import subprocess
import threading
import time
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass

import numpy as np
import pytest

from boresight.control.clock import VirtualClock
from boresight.control.counterparts import counterpart_of, on_ports
from boresight.control.drivers import drivers, open_device, wiring
from boresight.control.drivers.roles import Busy, Forgetful, LastingFault
from boresight.control.rehearsal import virtual_range
from boresight.control.simulator.server import Framer
from boresight.core import InstrumentError
from boresight.planner.steps import SweepSettings
from support import campaigns, peers

BUILT_IN = dict(drivers())
KEYS = {
    "diamond-d6050": "steps_per_degree = { x = 320, y = -800 }",
    "minicircuits-switch": "paths = { hot = { A = 0, C = 1 }, cold = { A = 1, C = 0 } }",
}
# For each positioner, the channels of a turntable and of a second axis.
CHANNELS = {
    "rotctld": {"azimuth": "azimuth", "elevation": "elevation"},
    "gs-232": {"azimuth": "azimuth", "elevation": "elevation"},
    "grbl": {"azimuth": "a", "x": "x"},
    "ets-2090": {"azimuth": "device"},
    "innco": {"azimuth": "DT1", "x": "MA1"},
    "maturo": {"azimuth": "1", "x": "0"},
    "diamond-d6050": {"azimuth": "x", "elevation": "y"},
}
_LIMITS = {"azimuth": '"0 deg", "360 deg"', "elevation": '"0 deg", "90 deg"', "x": '"0 m", "2 m"'}


def of_role(role):
    return [name for name, driver in BUILT_IN.items() if driver.role == role]


def sweep(**changes):
    """A short sweep that every analyzer can make."""
    usual = {"start": 1e9, "stop": 2e9, "points": 5, "parameters": ("S21",)}
    return SweepSettings(
        **usual | {"if_bandwidth": 1e3, "power_dbm": -10.0, "phase": False} | changes
    )


def delay_line(frequency, gain=0.5):
    return gain * np.exp(-2j * np.pi * frequency * 1.3e-9)


def bench_text(driver, keys="", channels=None, name="unit"):
    axes = "".join(
        f'[axes.{axis}]\nlimits = [{_LIMITS[axis]}]\ninstrument = "{name}"\nchannel = "{channel}"\n'
        for axis, channel in (channels or CHANNELS.get(driver, {})).items()
    )
    return f'[instruments.{name}]\ndriver = "{driver}"\n{KEYS.get(driver, "")}\n{keys}\n{axes}'


@dataclass
class Rig:
    device: object
    counterpart: object
    world: object
    clock: VirtualClock
    instrument: object
    channels: dict
    axes: dict

    def transmit(self, gain):
        """Put a delay line between the ports; each parameter is told apart by its size."""
        sizes = {"S21": 1, "S11": 0.3, "S22": 0.2, "S12": 0.9}
        self.world.network = lambda name, frequency: delay_line(frequency, gain * sizes[name])

    def truth(self, axis="azimuth"):
        return self.world.axes[axis].position(self.clock.now())

    def find(self):
        """Do what the executor does before a first move."""
        device = self.device
        if isinstance(device, Forgetful) and not device.knows_position() and not device.home():
            device.assume({channel: self.truth(axis) for axis, channel in self.channels.items()})

    def start(self, **target):
        self.device.start_move({self.channels[axis]: at for axis, at in target.items()})

    def go(self, **target):
        self.start(**target)
        for _ in range(100):
            self.clock.sleep(1)
            at = self.device.position()
            if not (isinstance(self.device, Busy) and self.device.moving()) and all(
                abs(at[self.channels[axis]] - aim) < 1e-3 for axis, aim in target.items()
            ):
                return
        raise InstrumentError("it never arrives")


@contextmanager
def rigged(driver, keys="", faults=None, channels=None, serial=False, simulation="noise = false"):
    text = '[antenna]\naperture = "0.1 m"\nfrequency = "1.5 GHz"\n'
    text += f"{bench_text(driver, keys, channels)}[simulation]\n{simulation}"
    campaign, clock = campaigns.campaign(text), VirtualClock(start=1e9)
    world, listed = virtual_range(campaign, clock), campaign.instruments["unit"]
    counterpart = counterpart_of(world, "unit", listed, campaign.axes)
    with ExitStack() as stack:
        if serial:
            port = stack.enter_context(
                on_a_pty(faults.wrap(counterpart) if faults else counterpart)
            )
            changes = {
                "resource": f"ASRL{port}::INSTR",
                "timeout": faults.timeout if faults else 10,
            }
            instrument = listed.model_copy(update=changes)
        else:
            instrument = stack.enter_context(on_ports(counterpart, listed, faults=faults))
            instrument = instrument.model_copy(update={"transcript": listed.transcript})
        device = stack.enter_context(open_device("unit", instrument, clock, campaign.axes))
        channels = wiring(listed, campaign.axes)
        rig = Rig(device, counterpart, world, clock, instrument, channels, campaign.axes)
        rig.transmit(0.5)
        yield rig


@contextmanager
def on_a_pty(speaker):
    """Serve on a pseudo-terminal, which PyVISA takes for a serial port, and give its path."""
    tty = pytest.importorskip("tty", reason="pseudo-terminals need POSIX")
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    done, framer = threading.Event(), Framer(speaker)

    def answer():
        while not done.is_set():
            if select.select([ours], [], [], 0.05)[0]:
                for line in framer.feed(os.read(ours, 4096)):
                    os.write(ours, speaker.respond(line))

    thread = threading.Thread(target=answer, daemon=True)
    thread.start()
    try:
        yield os.ttyname(theirs)
    finally:
        done.set()
        thread.join()
        os.close(ours)
        os.close(theirs)


def persist(attempt, recover):
    """Try again after each fault that may pass, as the executor does."""
    for tries in range(12):
        try:
            if tries:
                recover()
            return attempt()
        except LastingFault:
            raise
        except InstrumentError as error:
            last = error
    raise last


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@contextmanager
def hamlib_rotator(*options):
    """Hamlib's own rotctld with its dummy rotator, which turns at 6°/s. Gives its resource."""
    port = free_port()
    program = peers.program("rotctld", "libhamlib-utils")
    with subprocess.Popen(
        [program, "-m", "1", "-T", "127.0.0.1", "-t", str(port), *options]
    ) as run:
        try:
            for _ in range(200):
                with socket.socket() as probe:
                    if not probe.connect_ex(("127.0.0.1", port)):
                        break
                time.sleep(0.05)
            yield f"TCPIP::127.0.0.1::{port}::SOCKET"
        finally:
            run.kill()
