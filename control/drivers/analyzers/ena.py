"""Keysight ENA analyzers (E5061B, E5063A, E5071C), and Copper Mountain's, which speak like them."""

from collections.abc import Sequence
from dataclasses import replace

from boresight.control.clock import Clock
from boresight.control.drivers.analyzers.scpi_analyzer import ScpiAnalyzer
from boresight.control.drivers.analyzers.sweeping import TWO_PORT, sweep_of
from boresight.control.drivers.link import Link
from boresight.control.drivers.roles import ReadBack
from boresight.core.numeric import ComplexArray, FloatArray
from boresight.planner.steps import Settings


class Ena(ScpiAnalyzer):
    """Traces have numbers and no names, so ours go after the user's."""

    number_format: tuple[str, ...] = ("FORM:DATA REAL", "FORM:BORD SWAP")  # REAL is 64 bits here

    def __init__(self, link: Link, clock: Clock) -> None:
        super().__init__(link, clock)
        self._users: list[str] = []
        self._traces: list[str] = []
        self._twice = False

    def identify(self) -> str:
        return self.scpi.identify(r"^(Keysight|Agilent)[^,]*,\s*E50[67]", "an E506x or E507x ENA")

    def configure(self, settings: Settings) -> ReadBack:
        """It sweeps at least two points, so a single frequency is measured twice."""
        sweep = sweep_of(self.link, settings, TWO_PORT)
        self._twice = sweep.points == 1
        if not self._twice:
            return super().configure(sweep)
        both = super().configure(replace(sweep, stop=sweep.start, points=2))
        timing = both.timing.mean(axis=1, keepdims=True)
        return replace(both, frequency=both.frequency[:1], timing=timing)

    def acquire(self) -> ComplexArray:
        traces = super().acquire()
        return traces.mean(axis=1, keepdims=True) if self._twice else traces

    def make_safe(self) -> None:
        super().make_safe()
        self.link.write("ABOR")  # a sweep left running would ignore the next trigger

    def hold(self) -> None:
        # Continuous initiation keeps the channel armed, and the bus source makes it wait.
        self.scpi.send("TRIG:SOUR BUS", "INIT1:CONT ON", *self.number_format)

    def define(self, parameters: Sequence[str]) -> Sequence[str]:
        if not self._users:
            count = int(self.link.expect("CALC1:PAR:COUN?", r"\+?\d{1,2}")[0])
            self._users = [
                self.link.expect(f"CALC1:PAR{n}:DEF?", r"[\w()]+")[0] for n in range(1, count + 1)
            ]
        self._traces = self._users + [name for name in parameters if name not in self._users]
        self.scpi.send(f"CALC1:PAR:COUN {len(self._traces)}")
        self.scpi.confirm("CALC1:PAR:COUN?", "number of traces", len(self._traces))
        for name in parameters:
            self.scpi.send(f"CALC1:PAR{self._traces.index(name) + 1}:DEF {name}")
        return self._traces

    def average(self, count: int) -> None:
        self.scpi.send(f"TRIG:AVER {int(count > 1)}")

    def corrected(self, parameters: Sequence[str]) -> bool:
        return self.scpi.flag("SENS1:CORR:STAT?")

    def stimulus(self) -> FloatArray:
        return self.values("SENS1:FREQ:DATA?", self.sweep.points)

    def take_sweep(self) -> None:
        self.link.write("TRIG:SING")  # after TRIG or *TRG, *OPC? would not wait
        self.scpi.check("TRIG:SING", self.duration)
        self.await_completion()

    def trace(self, parameter: str) -> FloatArray:
        self.link.write(f"CALC1:PAR{self._traces.index(parameter) + 1}:SEL")
        return self.values("CALC1:SEL:DATA:SDAT?", 2 * self.sweep.points)

    def values(self, query: str, count: int) -> FloatArray:
        return self.scpi.doubles(query, count)


class CopperMountain(Ena):
    """S2VNA and S4VNA send no binary data over a raw socket."""

    number_format = ("FORM:DATA ASC",)

    def identify(self) -> str:
        return self.scpi.identify(r"^(CMT|Copper Mountain|Planar)", "a Copper Mountain analyzer")

    def values(self, query: str, count: int) -> FloatArray:
        return self.scpi.numbers(query, count)
