"""A Keysight E5071C, and a Copper Mountain analyzer behind its socket server."""

from functools import partial

from boresight.control.simulator.instruments.analyzer import S_PARAMETERS
from boresight.control.simulator.instruments.counterpart import Fitting
from boresight.control.simulator.instruments.scpi import ILLEGAL, Refusal, parse_number
from boresight.control.simulator.instruments.scpi_analyzer import ScpiAnalyzer
from boresight.control.simulator.world import World
from boresight.core.numeric import FloatArray

_MOST_TRACES = 9


class VirtualEna(ScpiAnalyzer):
    identity = "Agilent Technologies,E5071C,{},B.13.30"
    formats = (("REAL32", "f4"), ("REAL", "f8"), ("ASC", ""))

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.trigger, self.continuous, self.trigger_averages = "INT", 1, 0
        self.traces, self.selected = {"1": "S11"}, "1"
        self._armed = self._awaited = False
        self.number("SENSe#:SWEep:POINts", "points", 2, 20_001)
        self.number("INITiate#:CONTinuous", "continuous", 0, 1)
        self.number("TRIGger[:SEQuence]:AVERage", "trigger_averages", 0, 1)
        self.choice("TRIGger[:SEQuence]:SOURce", "trigger", "INT", "BUS", "EXT", "MAN")
        self.on("INITiate#[:IMMediate]", lambda _: setattr(self, "_armed", True))
        self.on("TRIGger[:SEQuence]:SINGle", partial(self._trigger, True))
        self.on("TRIGger[:SEQuence][:IMMediate]", partial(self._trigger, False))
        self.on("ABORt", lambda _: self.abort())
        self.on("*TRG", partial(self._trigger, False))
        self.on("SENSe#:FREQuency:DATA?", lambda _: self.encode(self.frequency()))
        self.on("CALCulate#:PARameter:COUNt", self._count)
        self.on("CALCulate#:PARameter:COUNt?", lambda _: len(self.traces))
        self.on("CALCulate#[:SELected]:DATA:SDATa?", lambda _: self.complex_data(self.selected))
        for number in map(str, range(1, _MOST_TRACES + 1)):
            self.on(f"CALCulate#:PARameter{number}:DEFine", partial(self._define, number))
            self.on(f"CALCulate#:PARameter{number}:DEFine?", partial(self._definition, number))
            self.on(f"CALCulate#:PARameter{number}:SELect", partial(self._select, number))

    def running_free(self) -> bool:
        return self.trigger == "INT" and bool(self.continuous)

    def complete(self, _: str) -> str:
        return super().complete(_) if self._awaited else "1"

    def _trigger(self, awaited: bool, _: str) -> None:
        if self.trigger != "BUS" or not (self.continuous or self._armed) or self.sweeping():
            raise Refusal(-211, "Trigger ignored")
        self._armed, self._awaited = False, awaited
        whole_average = self.averaging and self.trigger_averages
        self.begin(self.traces.values(), self.averages if whole_average else 1)

    def _count(self, argument: str) -> None:
        count = int(min(max(parse_number(argument), 1), _MOST_TRACES))
        self.traces = {str(n): self.traces.get(str(n), "S11") for n in range(1, count + 1)}

    def _definition(self, number: str, _: str) -> str:
        if number not in self.traces:
            raise Refusal(-221, "Settings conflict")
        return self.traces[number]

    def _define(self, number: str, argument: str) -> None:
        if self._definition(number, "") and argument not in S_PARAMETERS:
            raise Refusal(*ILLEGAL)
        self.traces[number] = argument

    def _select(self, number: str, _: str) -> None:
        self._definition(number, "")
        self.selected = number


class VirtualCmt(VirtualEna):
    identity = "CMT, M5180, {}, 25.3.1/2"

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.number("SENSe#:SWEep:POINts", "points", 2, 200_001)
        self.number("SOURce#:POWer", "power", -55, 5)

    def encode(self, values: FloatArray) -> bytes | str:
        if self.form != "ASC":
            raise Refusal(-221, "Settings conflict")  # binary data needs HiSLIP
        return super().encode(values)
