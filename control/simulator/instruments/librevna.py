"""LibreVNA-GUI's SCPI server. It has no error queue, only bits in the event status register."""

from boresight.control.simulator.instruments.analyzer import S_PARAMETERS, VirtualAnalyzer
from boresight.control.simulator.instruments.counterpart import Fitting
from boresight.control.simulator.instruments.scpi import (
    ILLEGAL,
    Refusal,
    ScpiInstrument,
    parse_number,
)
from boresight.control.simulator.world import World

_FULL_SCALE = 10.0  # dBm at a receiver


class VirtualLibreVna(VirtualAnalyzer, ScpiInstrument):
    identity = "LibreVNA,LibreVNA-GUI,{},1.6.2"

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.mode, self.sweep_type, self.averaging = "VNA", "FREQUENCY", 1
        self.power, self.if_bandwidth = -10.0, 1e3
        self.traces = {name: name for name in S_PARAMETERS}
        self.choice("DEVice:MODE", "mode", "VNA", "SA", "GEN")
        self.choice("VNA:SWEEP", "sweep_type", "FREQUENCY", "POWER")
        self.number("VNA:FREQuency:START", "start", 1e5, 6e9)
        self.number("VNA:FREQuency:STOP", "stop", 1e5, 6e9)
        self.number("VNA:ACQuisition:POINTS", "points", 1, 4501)
        self.number("VNA:ACQuisition:IFBW", "if_bandwidth", 6, 5e4)
        self.number("VNA:ACQuisition:AVG", "averages", 1, 99)
        self.number("VNA:STIMulus:LVL", "power", -40, 0)
        self.on("VNA:ACQuisition:SINGLE", self._single)
        self.on("VNA:ACQuisition:STOP", lambda _: self._stop())
        self.on("VNA:ACQuisition:FINished?", lambda _: _word(not self.sweeping()))
        self.on("VNA:TRACe:LIST?", lambda _: ",".join(self.traces))
        self.on("VNA:TRACe:NEW", lambda name: self.traces.update({name: "S11"}))
        self.on("VNA:TRACe:PARAMeter", self._assign)
        self.on("VNA:TRACe:DATA?", self._data)
        self.on("VNA:CALibration:ACTIVE?", lambda _: "SOLT_12" if self.corrected else "None")
        self.on("DEVice:STAtus:UNLOcked?", lambda _: "FALSE")
        self.on("DEVice:STAtus:ADCOVERload?", lambda _: _word(self._overloaded()))
        self.on("*ESR?", self._event_status)
        self.on("SYSTem:ERRor?", self._unknown)

    def pass_time(self) -> float:
        return super().pass_time() / 2  # it always drives both ports

    def _unknown(self, _: str) -> None:
        raise Refusal(-113, "Undefined header")

    def _event_status(self, _: str) -> int:
        errors, self.errors = self.errors, []
        return sum({32 if error.startswith("-1") else 16 for error in errors})

    def _stop(self) -> None:
        self.abort()
        self.output = 0

    def _single(self, argument: str) -> None:
        if parse_number(argument):
            self.output = 1
            self.abort()
            self.clear_average()
            self.begin(S_PARAMETERS, self.averages)

    def _assign(self, argument: str) -> None:
        name, _, parameter = argument.partition(" ")
        if name not in self.traces or parameter not in S_PARAMETERS:
            raise Refusal(*ILLEGAL)
        self.traces[name] = parameter

    def _overloaded(self) -> bool:
        trace = self.latest("S21")
        return trace is not None and abs(trace).max() > 10 ** ((_FULL_SCALE - self.power) / 20)

    def _data(self, name: str) -> str:
        if name not in self.traces:
            raise Refusal(*ILLEGAL)
        if (trace := self.latest(self.traces[name])) is None:
            return "EMPTY"
        points = zip(self.frequency(), trace, strict=True)
        return ",".join(f"[{f:g},{s.real:g},{s.imag:g}]" for f, s in points)


def _word(state: bool) -> str:
    return "TRUE" if state else "FALSE"
