"""What the PNA, the ENA, Copper Mountain's and Rohde & Schwarz's analyzers do alike, on channel 1.

An analyzer is never reset, so the user's calibration and traces stay.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from boresight.control.clock import Clock
from boresight.control.drivers.analyzers import sweeping
from boresight.control.drivers.link import Link
from boresight.control.drivers.roles import ReadBack
from boresight.control.drivers.scpi import Scpi
from boresight.core.numeric import ComplexArray, FloatArray
from boresight.planner.steps import Settings, SweepSettings, Tags


class ScpiAnalyzer(ABC):
    """Each make supplies the commands in which it differs."""

    sweep: SweepSettings

    def __init__(self, link: Link, clock: Clock) -> None:
        self.link, self.scpi, self.clock = link, Scpi(link), clock
        self.triggered = 0.0
        self.duration = 0.0
        """Seconds that one acquisition should take."""
        self._radiating = False

    @abstractmethod
    def hold(self) -> None:
        """Stop sweeping until told to, and choose how numbers are sent."""

    @abstractmethod
    def define(self, parameters: Sequence[str]) -> Sequence[str]:
        """Make a trace of each. Returns the parameters of all traces, the user's included."""

    @abstractmethod
    def average(self, count: int) -> None:
        """Make one trigger take this many sweeps."""

    @abstractmethod
    def corrected(self, parameters: Sequence[str]) -> bool:
        """Whether correction is on for these traces of ours; given none, for the user's."""

    @abstractmethod
    def stimulus(self) -> FloatArray: ...

    @abstractmethod
    def take_sweep(self) -> None:
        """Trigger, and return when the sweep is over."""

    @abstractmethod
    def trace(self, parameter: str) -> FloatArray:
        """Real and imaginary parts in turn."""

    def pass_time(self, passes: int) -> float:
        """Seconds to cross the band once, with one port driven."""
        return self.scpi.number("SENS1:SWE:TIME?")

    def state(self) -> Tags:
        return {
            "correction": sweeping.on_or_off(self.corrected(())),
            "rf": sweeping.on_or_off(self.scpi.flag("OUTP?")),
            "start_hz": self.scpi.number("SENS1:FREQ:STAR?"),
            "stop_hz": self.scpi.number("SENS1:FREQ:STOP?"),
        }

    def configure(self, settings: Settings) -> ReadBack:
        self.sweep = sweep = sweeping.sweep_of(self.link, settings, sweeping.TWO_PORT)
        self.make_safe()  # so that the old power never goes out on the new band
        self.link.write("*CLS")
        was_corrected = self.corrected(())
        self.hold()
        ports = sorted({name[-1] for name in self.define(sweep.parameters) if name[:1] == "S"})
        self.scpi.send(
            "SENS1:SWE:TYPE LIN",
            f"SENS1:FREQ:STAR {sweep.start:.15g}",
            f"SENS1:FREQ:STOP {sweep.stop:.15g}",
            f"SENS1:SWE:POIN {sweep.points}",
            f"SENS1:BAND {sweep.if_bandwidth:.15g}",
            f"SOUR1:POW {sweep.power_dbm:.15g}",
            f"SENS1:AVER:COUN {sweep.averages}",
            f"SENS1:AVER:STAT {int(sweep.averages > 1)}",
        )
        self.average(sweep.averages)
        return self._read_back(ports, was_corrected)

    def _read_back(self, ports: Sequence[str], was_corrected: bool) -> ReadBack:
        sweep, confirm = self.sweep, self.scpi.confirm
        found = {
            "start_hz": confirm("SENS1:FREQ:STAR?", "start", sweep.start, "Hz", 1),
            "stop_hz": confirm("SENS1:FREQ:STOP?", "stop", sweep.stop, "Hz", 1),
            "points": confirm("SENS1:SWE:POIN?", "points", sweep.points),
            "power_dbm": confirm("SOUR1:POW?", "power", sweep.power_dbm, "dBm", 0.05),
            "averages": confirm("SENS1:AVER:COUN?", "averages", sweep.averages),
            "if_bandwidth_hz": self.scpi.number("SENS1:BAND?"),  # it comes in steps
        }
        one_pass = self.pass_time(len(ports))
        cycle = one_pass * len(ports)
        self.duration = cycle * sweep.averages
        # The ports are driven in turn, and an average belongs to the middle of its sweeps.
        earlier = np.array([ports.index(name[-1]) for name in sweep.parameters])[:, None]
        timing = (earlier + (np.arange(sweep.points) + 0.5) / sweep.points) * one_pass
        corrected = self.corrected(sweep.parameters)
        return ReadBack(
            {**found, "sweep_time_s": cycle, "correction": sweeping.on_or_off(corrected)},
            sweeping.confirm_axis(self.link, sweep, self.stimulus()),
            sweep.parameters,
            timing=timing + (self.duration - cycle) / 2,
            warnings=sweeping.cautions(sweep, found["if_bandwidth_hz"], was_corrected, corrected),
        )

    def acquire(self) -> ComplexArray:
        if not self._radiating:
            self.scpi.send("OUTP 1")
            self._radiating = True
        if self.sweep.averages > 1:
            self.scpi.send("SENS1:AVER:CLE")  # or the last angle would leak into this one
        self.triggered = self.clock.now()
        self.take_sweep()
        traces = np.array([self.trace(parameter) for parameter in self.sweep.parameters])
        self.scpi.check("a sweep")
        return traces.view(np.complex128)

    def await_completion(self) -> None:
        """For analyzers that can only be asked *OPC?, which holds the link until it answers."""
        self.clock.sleep(self.triggered + self.duration - self.clock.now())
        self.scpi.wait(self.duration)

    def make_safe(self) -> None:
        self._radiating = False
        self.scpi.silence("OUTP 0", "OUTP?")

    def catalogue(self, query: str) -> dict[str, str]:
        """Each named trace's parameter."""
        words = self.link.expect(query, r"""(["'])(.*)\1""")[2].split(",")
        return dict(zip(words[::2], words[1::2], strict=False))
