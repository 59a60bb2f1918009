"""A voltmeter and two power meters, on the radiometer's output."""

import math

from boresight.control.simulator.instruments.counterpart import Fitting
from boresight.control.simulator.instruments.scpi import OVERLOAD, Refusal, ScpiInstrument
from boresight.control.simulator.world import World

_MAINS = 50.0
_FULL_SCALE = 0.1  # watts
_POWERS_OF_TWO = [2**n for n in range(11)]


class VirtualVoltmeter(ScpiInstrument):
    """An overload is a number like any other, and adds nothing to the error queue."""

    identity = "Keysight Technologies,34461A,{},A.03.00"

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.function, self.trigger = "VOLT", "IMM"
        self.range, self.cycles, self.samples = 10.0, 10.0, 1
        self.choice("[SENSe:]FUNCtion", "function", "VOLT")
        self.choice("TRIGger:SOURce", "trigger", "IMM")
        self.number("[SENSe:]VOLTage[:DC]:RANGe", "range", 0.1, 1, 10, 100, 1000)
        self.number("[SENSe:]VOLTage[:DC]:NPLCycles", "cycles", 0.02, 0.2, 1, 10, 100)
        self.number("SAMPle:COUNt", "samples", 1, 50_000)
        self.on("SYSTem:REMote", lambda _: None)
        self.on("READ?", lambda _: ",".join(self._sample() for _ in range(self.samples)))

    def _sample(self) -> str:
        seconds = self.cycles / _MAINS
        self.world.clock.sleep(seconds)
        volts = self.world.radiometer(seconds)
        over = abs(volts) > 1.2 * self.range
        return f"{math.copysign(OVERLOAD, volts) if over else volts:+.8E}"


class _PowerMeter(ScpiInstrument):
    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.unit, self.trigger, self.frequency = "DBM", "IMM", 50e6
        self.continuous, self.automatic, self.averaging, self.averages = 1, 1, 1, 4
        self.choice("UNIT:POWer", "unit", "DBM", "W")
        self.choice("TRIGger:SOURce", "trigger", "IMM", "BUS", "EXT", "HOLD")
        self.number("INITiate:CONTinuous", "continuous", 0, 1)
        self.number("[SENSe#:]FREQuency", "frequency", 9e3, 110e9)
        self.number("[SENSe#:]AVERage:COUNt", "averages", *_POWERS_OF_TWO)
        self.number("[SENSe#:]AVERage:COUNt:AUTO", "automatic", 0, 1)
        self.number("[SENSe#:]AVERage[:STATe]", "averaging", 0, 1)

    def seconds(self, each: float) -> float:
        return each * (self.averages if self.averaging else 1)

    def text(self, watts: float) -> str:
        if watts > _FULL_SCALE:
            return f"{OVERLOAD:+.8E}"
        if self.unit == "DBM":
            return f"{10 * math.log10(watts) + 30 if watts > 0 else 9.91e37:+.8E}"
        return f"{watts:+.8E}"


class VirtualU2000(_PowerMeter):
    identity = "Keysight Technologies,U2002A,{},A1.03.05"

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.rate = "NORM"
        self.choice("[SENSe#:]MRATe", "rate", "NORM")
        self.on("READ#?", self._read)

    def _read(self, _: str) -> str:
        if self.continuous:
            raise Refusal(-213, "Init ignored")
        if self.trigger != "IMM":
            raise Refusal(-214, "Trigger deadlock")
        self.world.clock.sleep(self.seconds(0.05))
        return self.text(self.world.power(self.seconds(0.05)))


class VirtualNrp(_PowerMeter):
    """Until a measurement ends it gives the one before, and a moving average remembers it."""

    identity = "ROHDE&SCHWARZ,NRP18S,{},02.30"

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.unit, self.function, self.form, self.terminal = "W", "POW:AVG", "ASC", "MOV"
        self.aperture = 0.02
        self._old = self._new = self._ends = 0.0
        self.choice("[SENSe#:]FUNCtion", "function", "POW:AVG")
        self.choice("FORMat[:DATA]", "form", "ASC")
        self.choice("[SENSe#:]AVERage:TCONtrol", "terminal", "MOV", "REP")
        self.number("[SENSe#:]POWer:AVG:APERture", "aperture", 1e-5, 2)
        self.on("INITiate[:IMMediate]", self._initiate)
        self.on("STATus:OPERation:CONDition?", lambda _: 16 * self._measuring())
        self.on("FETCh?", lambda _: self.text(self._old if self._measuring() else self._new))

    def _measuring(self) -> bool:
        return self.world.clock.now() < self._ends - 1e-6

    def _initiate(self, _: str) -> None:
        if self.continuous:
            raise Refusal(-213, "Init ignored")
        seconds = self.seconds(2 * self.aperture)
        share = 1 / self.averages if self.terminal == "MOV" else 1
        self._old, self._ends = self._new, self.world.clock.now() + seconds
        self._new = share * self.world.power(seconds) + (1 - share) * self._old
