"""A Rohde & Schwarz ZNA."""

from boresight.control.simulator.instruments.counterpart import Fitting
from boresight.control.simulator.instruments.scpi import Refusal
from boresight.control.simulator.instruments.scpi_analyzer import NamedTraces
from boresight.control.simulator.world import World


class VirtualZna(NamedTraces):
    identity = "Rohde-Schwarz,ZNA67-2Port,{},2.90"
    formats = (("REAL,64", "f8"), ("REAL,32", "f4"), ("REAL", "f4"), ("ASC,0", ""), ("ASC", ""))

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.form, self.order, self.trigger = "ASC,0", "SWAP", "IMM"
        self.continuous, self.sweeps = 1, 1
        self.traces["Trc1"] = "S21"
        self.number("INITiate#:CONTinuous", "continuous", 0, 1)
        self.number("SENSe#:SWEep:COUNt", "sweeps", 1, 100_000)
        self.choice("TRIGger#[:SEQuence]:SOURce", "trigger", "IMM")
        self.on("INITiate#[:IMMediate]", self._initiate)
        self.on("SENSe#:SWEep:TIME?", lambda _: self._passes() * self.pass_time())
        self.on("SENSe#:CORRection:SSTate?", lambda _: f"'{self._label()}'")
        self.on("CALCulate#:PARameter:SDEFine", self.define)
        self.on("CALCulate#:PARameter:CATalog?", lambda _: f"'{self.catalogue()}'")
        self.on("CALCulate#:DATA:STIMulus?", lambda _: self.encode(self.frequency()))
        self.on("INSTrument:NSELect?", lambda _: 1)

    def running_free(self) -> bool:
        return bool(self.continuous)

    def _passes(self) -> int:
        return len({parameter[2] for parameter in self.traces.values()})

    def _label(self) -> str:
        return "CAL" if self.corrected else "CAL OFF" if self.calibrated_band else ""

    def _initiate(self, _: str) -> None:
        if self.continuous:
            raise Refusal(-213, "Init ignored")
        self.abort()
        self.begin(self.traces.values(), self.sweeps)
