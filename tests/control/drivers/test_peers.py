"""Programs that others wrote, on the other end of the wire from ours."""

import math
import subprocess
import time
from contextlib import closing

import numpy as np
import pytest

import boresight
from boresight.control.clock import Clock
from boresight.control.counterparts import served
from boresight.control.drivers import open_device
from boresight.control.drivers.roles import LastingFault
from boresight.control.rehearsal import virtual_range
from boresight.planner.instrument import Instrument
from support import campaigns, peers
from support.instruments import delay_line, hamlib_rotator, on_a_pty


def test_our_driver_moves_and_stops_hamlibs_rotator():
    with hamlib_rotator("-C", "min_az=-200,max_az=200,min_el=-90,max_el=90") as resource:
        instrument = Instrument(driver="rotctld", resource=resource, timeout=20.0)
        with open_device("positioner", instrument, Clock()) as rotator:
            assert rotator.identify() == "rotctld: Dummy rotator"
            assert np.degrees(rotator.limits()["azimuth"]) == pytest.approx([-200, 200])
            with pytest.raises(LastingFault, match="own travel"):
                rotator.start_move({"azimuth": math.radians(201)})
            target = {"azimuth": math.radians(-1.25), "elevation": math.radians(0.5)}
            rotator.start_move(target)
            for _ in range(200):
                time.sleep(0.05)
                if rotator.position() == pytest.approx(target, abs=1e-9):
                    break
            assert rotator.position() == pytest.approx(target)
            rotator.start_move({"azimuth": math.radians(190)})
            rotator._link.fault("step is given up, so the stop has to regain it")
            rotator.make_safe()
            stopped = rotator.position()
            time.sleep(0.2)
            assert rotator.position() == stopped
            assert stopped["elevation"] == pytest.approx(target["elevation"])


def test_a_whole_cut_on_hamlibs_rotator():
    """The virtual antenna is told where Hamlib says that it is, and has a beam of known width."""
    text = """
        [antenna]
        aperture = "0.3 m"
        frequency = "10 GHz"
        [axes.azimuth]
        limits = ["-10 deg", "10 deg"]
        settle = "0.05 s"
        [[measure]]
        method = "pattern"
        start = "-2 deg"
        stop = "2 deg"
        step = "0.25 deg"
        [simulation]
        noise = false
    """
    world = virtual_range(campaigns.campaign(text), Clock())
    with hamlib_rotator() as resource:
        rotator = Instrument(driver="rotctld", resource=resource, timeout=20.0)
        with (
            open_device("encoder", rotator, Clock()) as encoder,
            served(world, "analyzer", Instrument(driver="keysight-pna")) as analyzer,
        ):

            def gaussian_beam(parameter, frequency):
                off = math.degrees(encoder.position()["azimuth"]) - 0.3
                return np.full(frequency.shape, 0.01 * 2 ** (-2 * (off / 2.5) ** 2), complex)

            world.network = gaussian_beam
            for name, each in {"positioner": rotator, "analyzer": analyzer}.items():
                text += f'[instruments.{name}]\ndriver = "{each.driver}"\n'
                text += f'resource = "{each.resource}"\ntimeout = "20 s"\n'

            class Willing(boresight.Operator):
                def ask(self, question):
                    return "done"

            run = boresight.run(campaigns.campaign(text), operator=Willing())
    angles = [math.degrees(reading.position["azimuth"]) for reading in run.readings("pattern")]
    assert angles == pytest.approx(np.arange(-2, 2.1, 0.25), abs=0.05)
    assert run.results["pattern"]["hpbw_deg"] == pytest.approx(2.5, abs=0.02)
    assert run.results["pattern"]["peak_angle_deg"] == pytest.approx(0.3, abs=0.02)


@pytest.mark.parametrize(("hamlib_model", "model"), [("603", "B"), ("601", "A")])
@pytest.mark.parametrize("medium", ["socket", "serial"])
def test_hamlibs_rotctl_drives_our_gs232(rig, hamlib_model, model, medium):
    made = rig("gs-232")
    made.counterpart.model = model

    def rotctl(*words):
        with on_a_pty(made.counterpart) as port:
            if medium == "socket":
                port = f"127.0.0.1:{made.instrument.resource.split('::')[2]}"
            program = peers.program("rotctl", "libhamlib-utils")
            line = [program, "-m", hamlib_model, "-r", port, "-s", "9600", *words]
            done = subprocess.run(line, capture_output=True, text=True, timeout=60, check=True)
        return [float(word) for word in done.stdout.split() if word[0].isdigit()]

    assert rotctl("P", "123.4", "45.6", "p")[-2:] == [0, 0]
    made.clock.sleep(10)
    assert rotctl("S", "p")[-2:] == [60, 46]
    made.clock.sleep(60)
    assert np.degrees([made.truth(), made.truth("elevation")]) == pytest.approx([60, 46])


@pytest.mark.parametrize(
    ("driver", "module", "name", "size"),
    [("keysight-pna", "keysight", "PNA", 0.15), ("rs-vna", "rohde_schwarz", "ZNA", 0.5)],
)
def test_scikit_rfs_drivers_read_our_analyzers(rig, driver, module, name, size):
    made = rig(driver)
    made.transmit(0.5)  # the PNA starts with an S11 trace, and the ZNA with S21
    theirs = getattr(peers.module(f"skrf.vi.vna.{module}"), name)(made.instrument.resource)
    with closing(theirs._resource):
        theirs.timeout = 20_000
        theirs.ch1.freq_start, theirs.ch1.freq_stop, theirs.ch1.npoints = "1 GHz", "3 GHz", 11
        network = theirs.ch1.get_active_trace()
        assert theirs.query("SYST:ERR?") == '+0,"No error"'
    assert network.f == pytest.approx(np.linspace(1e9, 3e9, 11))
    assert network.s.ravel() == pytest.approx(delay_line(network.f, size), abs=1e-12)
