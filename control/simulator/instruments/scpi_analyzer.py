"""The commands that SCPI network analyzers share, on their one channel."""

import numpy as np

from boresight.control.simulator.instruments.analyzer import S_PARAMETERS, VirtualAnalyzer
from boresight.control.simulator.instruments.counterpart import Fitting
from boresight.control.simulator.instruments.scpi import ILLEGAL, Refusal, ScpiInstrument, block
from boresight.control.simulator.world import World
from boresight.core.numeric import FloatArray

# Wider than any one model's, so that a campaign can be rehearsed before an analyzer is chosen.
_BAND = (9e3, 1.1e12)
_BANDWIDTHS = [step * 10.0**decade for decade in range(7) for step in (1, 1.5, 2, 3, 5, 7)]


class ScpiAnalyzer(VirtualAnalyzer, ScpiInstrument):
    formats: tuple[tuple[str, str], ...] = (("REAL,64", "f8"), ("REAL,32", "f4"), ("ASC", ""))
    """What may follow FORM, the longer spellings first, and the binary type of each."""

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.form, self.order, self.sweep_type, self.average_mode = "ASC", "NORM", "LIN", "SWE"
        self.traces, self.selected = {"Trc1": "S11"}, "Trc1"
        self.number("SENSe#:FREQuency:STARt", "start", *_BAND)
        self.number("SENSe#:FREQuency:STOP", "stop", *_BAND)
        self.number("SENSe#:SWEep:POINts", "points", 1, 100_001)
        for spelling in ("BANDwidth", "BWIDth"):
            self.number(f"SENSe#:{spelling}[:RESolution]", "if_bandwidth", *_BANDWIDTHS)
        self.number("SOURce#:POWer", "power", -90, 13)
        self.number("OUTPut#[:STATe]", "output", 0, 1)
        self.number("SENSe#:AVERage[:STATe]", "averaging", 0, 1)
        self.number("SENSe#:AVERage:COUNt", "averages", 1, 999)
        self.choice("FORMat[:DATA]", "form", *dict(self.formats))
        self.choice("FORMat:BORDer", "order", "NORM", "SWAP")
        self.choice("SENSe#:SWEep:TYPE", "sweep_type", "LIN")
        self.on("SENSe#:SWEep:TIME?", lambda _: self.pass_time())
        self.on("SENSe#:AVERage:CLEar", lambda _: self.clear_average())
        self.on("SENSe#:CORRection[:STATe]?", lambda _: int(self.corrected))
        self.on("*RST", lambda _: setattr(self, "calibrated_band", None))
        self.on("*OPC?", self.complete)
        self.on("*WAI", lambda _: self.finish())

    def complete(self, _: str) -> str:
        self.finish()
        return "1"

    def running_free(self) -> bool:
        return False

    def complex_data(self, name: str) -> bytes | str:
        if name not in self.traces:
            raise Refusal(-221, "Settings conflict")
        parameter = self.traces[name]
        trace = self.glimpse(parameter) if self.running_free() else self.latest(parameter)
        return self.encode(np.zeros(2 * self.points) if trace is None else trace.view(np.float64))

    def encode(self, values: FloatArray) -> bytes | str:
        if width := dict(self.formats)[self.form]:
            return block(values.astype(("<" if self.order == "SWAP" else ">") + width).tobytes())
        return ",".join(f"{value:+.12E}" for value in values)


class NamedTraces(ScpiAnalyzer):
    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.on("CALCulate#:PARameter:DELete", self._delete)
        self.on("CALCulate#:PARameter:SELect", self._select)
        self.on("CALCulate#:PARameter:SELect?", lambda _: f'"{self.selected}"')
        self.on("CALCulate#:DATA?", self._data)

    def define(self, argument: str) -> None:
        name, _, parameter = (part.strip(" '\"") for part in argument.partition(","))
        if name in self.traces or parameter not in S_PARAMETERS:
            raise Refusal(*ILLEGAL)
        self.traces[name] = parameter

    def catalogue(self) -> str:
        return ",".join(f"{name},{parameter}" for name, parameter in self.traces.items())

    def _named(self, argument: str) -> str:
        if (name := argument.strip("'\"")) not in self.traces:
            raise Refusal(*ILLEGAL)
        return name

    def _delete(self, argument: str) -> None:
        del self.traces[self._named(argument)]

    def _select(self, argument: str) -> None:
        self.selected = self._named(argument)

    def _data(self, argument: str) -> bytes | str:
        if argument.upper() not in ("SDAT", "SDATA"):
            raise Refusal(*ILLEGAL)
        return self.complex_data(self.selected)
