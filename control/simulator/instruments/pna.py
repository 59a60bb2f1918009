"""A Keysight PNA."""

from boresight.control.simulator.instruments.counterpart import Fitting
from boresight.control.simulator.instruments.scpi import ILLEGAL, Refusal
from boresight.control.simulator.instruments.scpi_analyzer import NamedTraces
from boresight.control.simulator.world import World


class VirtualPna(NamedTraces):
    identity = "Keysight Technologies,N5227B,{},A.13.95.09"
    formats = (("REAL,64", "f8"), ("REAL,32", "f4"), ("ASC,0", ""))

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.form, self.trigger, self.group, self._mode = "ASC,0", "IMM", 1, "CONT"
        self.traces, self.selected = {"CH1_S11_1": "S11"}, "CH1_S11_1"
        self.number("SENSe#:SWEep:GROups:COUNt", "group", 1, 65536)
        self.choice("TRIGger[:SEQuence]:SOURce", "trigger", "IMM", "EXT", "MAN")
        self.choice("SENSe#:AVERage:MODE", "average_mode", "SWE", "POIN")
        self.on("SENSe#:SWEep:MODE", self._set_mode)
        self.on("SENSe#:SWEep:MODE?", lambda _: self._present_mode())
        self.on("SENSe#:SWEep:TIME", lambda _: None)  # it never sweeps slower than it can
        self.on("SENSe#:X?", lambda _: self.encode(self.frequency()))
        self.on("CALCulate#:CORRection[:STATe]?", self._correction)
        self.on("CALCulate#:PARameter[:DEFine]:EXTended", self.define)
        self.on(
            "CALCulate#:PARameter:CATalog:EXTended?",
            lambda _: f'"{self.catalogue() or "NO CATALOG"}"',
        )
        self.on("SYSTem:ACTive:CHANnel?", lambda _: 1)
        self.on("SYSTem:CAPability:HARDware:PORTs:COUNt?", lambda _: 2)

    def running_free(self) -> bool:
        return self._mode == "CONT"

    def _correction(self, _: str) -> int:
        if self.selected not in self.traces:
            raise Refusal(103, "CALC measurement selection set to none")
        return int(self.corrected)

    def _present_mode(self) -> str:
        if self._mode in ("SING", "GRO") and self.trigger == "IMM" and not self.sweeping():
            self._mode = "HOLD"
        return self._mode

    def _set_mode(self, argument: str) -> None:
        modes = ("HOLD", "CONT", "SING", "GRO")
        mode = next((mode for mode in modes if argument.upper().startswith(mode)), None)
        if mode is None:
            raise Refusal(*ILLEGAL)
        self._mode = mode
        self.abort()
        if mode in ("SING", "GRO") and self.trigger == "IMM":
            self.begin(self.traces.values(), self.group if mode == "GRO" else 1)
