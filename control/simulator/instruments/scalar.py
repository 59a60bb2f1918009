"""A signal generator on the source antenna, and a spectrum analyzer on the antenna under test."""

import numpy as np

from boresight.control.simulator.instruments.analyzer import cables
from boresight.control.simulator.instruments.counterpart import Fitting
from boresight.control.simulator.instruments.scpi import ILLEGAL, Refusal, ScpiInstrument
from boresight.control.simulator.world import World

_BAND = (9e3, 110e9)
_BANDWIDTHS = [step * 10.0**decade for decade in range(7) for step in (1, 2, 3, 5)]
_POINTS = 101


class VirtualGenerator(ScpiInstrument):
    identity = "Rohde&Schwarz,SMB100A,{},5.00"

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.frequency, self.power, self.output = 1e9, -30.0, 0
        self.number("[SOURce#:]FREQuency[:CW]", "frequency", *_BAND)
        self.number("[SOURce#:]POWer", "power", -120, 18)
        self.number("OUTPut#[:STATe]", "output", 0, 1)


class _SpectrumAnalyzer(ScpiInstrument):
    """It hears only what is inside its filter, and shows the last trace until a sweep ends."""

    generator: VirtualGenerator

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.generator = VirtualGenerator(world, fitting)
        self.centre, self.span, self.bandwidth, self.dwell = 1e9, 1e9, 3e6, 0.01
        self.reference, self.continuous = 0.0, 1
        self.detector, self.unit, self.form = "POS", "DBM", "ASC"
        self._old = self._new = np.full(_POINTS, -200.0)
        self._ends = 0.0
        self.number("[SENSe:]FREQuency:CENTer", "centre", *_BAND)
        self.number("[SENSe:]FREQuency:SPAN", "span", 0, _BAND[1])
        self.number("[SENSe:]BANDwidth[:RESolution]", "bandwidth", *_BANDWIDTHS)
        self.number("[SENSe:]SWEep:TIME", "dwell", 1e-6, 6000)
        self.number("DISPlay[:WINDow#]:TRACe#:Y[:SCALe]:RLEVel", "reference", -130, 30)
        self.number("INITiate:CONTinuous", "continuous", 0, 1)
        self.choice("UNIT:POWer", "unit", "DBM")
        self.choice("FORMat[:DATA]", "form", "ASC")
        self.on("INITiate[:IMMediate]", self._initiate)
        self.on("TRACe#[:DATA]?", self._trace)
        self.on("*OPC?", self._complete)

    def _initiate(self, _: str) -> None:
        if self.continuous or self.span:
            raise Refusal(-213, "Init ignored")
        world, source = self.world, self.generator
        frequency = np.array([source.frequency])
        wave = (world.network("S21", frequency) * cables(world, frequency))[0]
        detuning = min(2 * abs(source.frequency - self.centre) / self.bandwidth, 10)
        carrier = source.output * 10 ** (source.power / 20) * wave * 2 ** (-(detuning**2) / 2)
        # The trace shows only as many independent values as its filter had time for.
        looks = int(np.clip(self.dwell * self.bandwidth, 1, _POINTS))
        spread = np.sqrt(self.bandwidth * 10 ** (world.settings.noise_floor / 10) / 2)
        real, imaginary = world.gaussian(2, looks) * spread
        power = np.abs(carrier + real + 1j * imaginary) ** 2
        if self.detector == "POS":
            power[:] = power.max()
        levels = 10 * np.log10(power + 1e-20)[np.arange(_POINTS) * looks // _POINTS]
        self._old, self._new, self._ends = self._new, levels, world.clock.now() + self.dwell

    def _complete(self, _: str) -> str:
        self.world.clock.sleep(self._ends - self.world.clock.now())
        return "1"

    def _trace(self, argument: str) -> str:
        if argument.upper() != "TRACE1":
            raise Refusal(*ILLEGAL)
        levels = self._old if self.world.clock.now() < self._ends - 1e-6 else self._new
        return ",".join(f"{level:.7E}" for level in levels)


class VirtualXSeries(_SpectrumAnalyzer):
    identity = "Keysight Technologies,N9030B,{},A.25.05"

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.average_type = "LOG"
        self.choice("[SENSe:]DETector:TRACe#", "detector", "POS", "AVER")
        self.choice("[SENSe:]AVERage:TYPE", "average_type", "LOG", "RMS")


class VirtualFsv(_SpectrumAnalyzer):
    identity = "Rohde&Schwarz,FSV-40,{},3.60"

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.choice("[SENSe:]DETector#[:FUNCtion]", "detector", "POS", "RMS")
