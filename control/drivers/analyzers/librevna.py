"""A LibreVNA, through the SCPI server of LibreVNA-GUI 1.6 or later. It has no error queue."""

import re

import numpy as np

from boresight.control.clock import Clock
from boresight.control.drivers.analyzers import sweeping
from boresight.control.drivers.analyzers.sweeping import trace_name
from boresight.control.drivers.link import Link
from boresight.control.drivers.roles import Overload, ReadBack
from boresight.control.drivers.scpi import Scpi, await_end
from boresight.core.numeric import ComplexArray
from boresight.planner.steps import Settings, SweepSettings, Tags

_ERROR_BITS = 0b111100  # of the event status register: query, device, execution and command


class LibreVna:
    _sweep: SweepSettings

    def __init__(self, link: Link, clock: Clock) -> None:
        self._link, self._scpi, self._clock = link, Scpi(link), clock
        self.triggered = 0.0

    def identify(self) -> str:
        identity = self._scpi.identity("^LibreVNA", "LibreVNA-GUI")
        *_, serial, version = identity.split(",")
        if [int(number) for number in re.findall(r"\d+", version)] < [1, 6]:
            raise self._link.fault(f"LibreVNA-GUI {version} is too old. Install 1.6 or later.")
        if serial == "Not connected":
            raise self._link.fault("the program has no analyzer. Connect it in its Device menu.")
        return identity

    def state(self) -> Tags:
        return {"correction": sweeping.on_or_off(self._corrected())}

    def configure(self, settings: Settings) -> ReadBack:
        self._sweep = sweep = sweeping.sweep_of(self._link, settings, sweeping.TWO_PORT)
        self._link.number("*ESR?")  # clears what others left there
        self._send("DEV:MODE VNA", "VNA:ACQ:STOP")
        was_corrected = self._corrected()
        traces = self._link.expect("VNA:TRAC:LIST?", r"[\w ,.()+-]*")[0].split(",")
        for name in sweep.parameters:
            if trace_name(name) not in traces:
                self._send(f"VNA:TRAC:NEW {trace_name(name)}")
            self._send(f"VNA:TRAC:PARAM {trace_name(name)} {name}")
        self._send(
            f"VNA:STIM:LVL {sweep.power_dbm:g}",
            "VNA:SWEEP FREQUENCY",
            f"VNA:FREQ:START {sweep.start:.0f}",
            f"VNA:FREQ:STOP {sweep.stop:.0f}",
            f"VNA:ACQ:POINTS {sweep.points}",
            f"VNA:ACQ:IFBW {sweep.if_bandwidth:.0f}",
            f"VNA:ACQ:AVG {sweep.averages}",
            "VNA:ACQ:STOP",  # a change of settings starts it again
        )
        confirm = self._scpi.confirm
        found = {
            "start_hz": confirm("VNA:FREQ:START?", "start", sweep.start, "Hz", 1),
            "stop_hz": confirm("VNA:FREQ:STOP?", "stop", sweep.stop, "Hz", 1),
            "points": confirm("VNA:ACQ:POINTS?", "points", sweep.points),
            "power_dbm": confirm("VNA:STIM:LVL?", "power", sweep.power_dbm, "dBm", 0.05),
            "averages": confirm("VNA:ACQ:AVG?", "averages", sweep.averages),
            "if_bandwidth_hz": self._scpi.number("VNA:ACQ:IFBW?"),
        }
        corrected = self._corrected()
        return ReadBack(
            {**found, "correction": sweeping.on_or_off(corrected)},
            sweeping.even_axis(sweep),
            sweep.parameters,
            warnings=sweeping.cautions(sweep, found["if_bandwidth_hz"], was_corrected, corrected),
        )

    def acquire(self) -> ComplexArray:
        sweep = self._sweep
        self.triggered = self._clock.now()
        self._send("VNA:ACQ:SINGLE TRUE")  # which also clears the average
        ends = self.triggered + sweep.duration
        await_end(self._link, self._clock, ends, lambda: self._flag("VNA:ACQ:FIN?"))
        if self._flag("DEV:STA:ADCOVER?"):
            raise self._link.refusal("its receiver is overloaded. Lower the power.", Overload)
        if self._flag("DEV:STA:UNLO?"):
            raise self._link.fault("its synthesizer lost lock. Check its reference and its supply.")
        traces = []
        for name in sweep.parameters:
            numbers = self._scpi.numbers(f"VNA:TRAC:DATA? {trace_name(name)}", 3 * sweep.points)
            # It may print as few as six digits of each frequency.
            sweeping.confirm_axis(self._link, sweep, numbers[::3], 1e-5)
            traces.append(numbers[1::3] + 1j * numbers[2::3])
        return np.array(traces)

    def make_safe(self) -> None:
        self._link.write("VNA:ACQ:STOP")
        self._link.number("*ESR?")

    def _corrected(self) -> bool:
        return self._link.expect("VNA:CAL:ACTIVE?", r"\w*")[0].lower() not in ("", "none")

    def _flag(self, query: str) -> bool:
        return self._link.expect(query, "TRUE|FALSE")[0] == "TRUE"

    def _send(self, *commands: str) -> None:
        for command in commands:
            self._link.write(command)
            if int(self._link.number("*ESR?")) & _ERROR_BITS:
                raise self._link.fault(f"it refuses {command}. Check that it allows the setting.")
