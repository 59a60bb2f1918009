"""A radiometer's output, on a voltmeter or a power meter."""

from abc import ABC, abstractmethod

import numpy as np

from boresight.control.clock import Clock
from boresight.control.drivers.link import Link
from boresight.control.drivers.roles import ReadBack
from boresight.control.drivers.scpi import Scpi, await_end
from boresight.core.numeric import FloatArray
from boresight.planner.steps import MeterSettings, Settings

_LONGEST = 0.2  # seconds in one reading, so that a stop is never kept waiting


class Meter(ABC):
    """Each sample is the mean of as many short readings as fill its integration time."""

    unit: str

    def __init__(self, link: Link, clock: Clock) -> None:
        self.link, self.scpi, self.clock = link, Scpi(link), clock
        self.seconds = 0.0
        """That one reading takes."""
        self.frequency: float | None = None
        self._shape = (0, 0)

    @abstractmethod
    def set_up(self, seconds: float) -> dict[str, float]:
        """Make one reading last about so long, set `self.seconds`, and give what is read back."""

    def read(self) -> float:
        return self.scpi.number("READ?", self.seconds)

    def configure(self, settings: Settings) -> ReadBack:
        if not isinstance(settings, MeterSettings):
            raise self.link.refusal("a meter cannot sweep. Check the driver's name.")
        self.link.write("*CLS")
        self.frequency = self.link.instrument.frequency or settings.frequency
        found = self.set_up(min(settings.integration, _LONGEST) * 1.001)
        self._shape = (settings.samples, max(round(settings.integration / self.seconds), 1))
        integration = self.seconds * self._shape[1]
        return ReadBack({**found, "integration_s": integration, "unit": self.unit}, unit=self.unit)

    def acquire(self) -> FloatArray:
        values = np.empty(self._shape)
        for index in np.ndindex(self._shape):
            self.clock.sleep(0)  # where a stop gets its turn
            values[index] = self.read()
        self.scpi.check("a reading")
        return np.asarray(values.mean(axis=1))

    def make_safe(self) -> None:  # noqa: B027
        """A meter neither moves nor radiates."""


class Voltmeter(Meter):
    """A 34401A, a 34461A, or any that takes their commands."""

    unit = "V"
    _CYCLES = (0.02, 0.2, 1, 10)
    _MAINS = 50.0  # at 60 Hz each reading is a sixth shorter, which the measured scatter takes in

    def identify(self) -> str:
        if self.link.instrument.resource.upper().startswith(("ASRL", "COM")):
            self.link.write("SYST:REM")
        return self.scpi.identify()

    def set_up(self, seconds: float) -> dict[str, float]:
        cycles = max((n for n in self._CYCLES if n <= seconds * self._MAINS), default=0.02)
        span = self.link.instrument.range
        # One fixed range, because a change of range would bend the calibration line.
        self.scpi.send(
            'FUNC "VOLT"',
            f"VOLT:DC:RANG {span:g}",
            f"VOLT:DC:NPLC {cycles:g}",
            "TRIG:SOUR IMM",
            "SAMP:COUN 1",
        )
        cycles = self.scpi.confirm("VOLT:DC:NPLC?", "power-line cycles", cycles, "", 0.9 * cycles)
        self.seconds = cycles / self._MAINS
        return {
            "range_v": self.scpi.confirm("VOLT:DC:RANG?", "range", span, "V", 1e-6 * span),
            "power_line_cycles": cycles,
        }


class PowerMeter(Meter):
    """Read in watts: near the noise, a reading can be negative and have no level in dBm."""

    unit = "W"

    def average(self, seconds: float, each: float) -> dict[str, float]:
        """Set watts, the frequency, and as many averages as fit in `seconds` at `each` apiece."""
        self.scpi.send("UNIT:POW W")
        self.link.expect("UNIT:POW?", "W")
        count = 2 ** max(int(np.log2(seconds / each)), 0)  # others are rounded to a power of two
        self.scpi.send("SENS:AVER:COUN:AUTO OFF", f"SENS:AVER:COUN {count}", "SENS:AVER:STAT ON")
        self.seconds = each * self.scpi.confirm("SENS:AVER:COUN?", "averages", count)
        if frequency := self.frequency:
            self.scpi.send(f"SENS:FREQ {frequency:.15g}")
            self.scpi.confirm("SENS:FREQ?", "frequency", frequency, "Hz", 1e-4 * frequency)
        return {"averages": count, "frequency_hz": self.scpi.number("SENS:FREQ?")}


class KeysightPowerMeter(PowerMeter):
    """U2000 sensors, and channel A of EPM and N191x meters."""

    def identify(self) -> str:
        return self.scpi.identify("^(Keysight|Agilent|Hewlett)", "a Keysight power meter")

    def set_up(self, seconds: float) -> dict[str, float]:
        # READ? is refused while it runs freely, or waits for a bus trigger.
        self.scpi.send("INIT:CONT OFF", "TRIG:SOUR IMM", "SENS:MRAT NORM")
        return self.average(seconds, 0.05)


class RohdeSchwarzNrp(PowerMeter):
    _MEASURING = 16  # in the operation status register

    def identify(self) -> str:
        return self.scpi.identify(r"^Rohde[^,]*,\s*NRP", "an NRP power sensor")

    def set_up(self, seconds: float) -> dict[str, float]:
        self.scpi.send(
            "INIT:CONT OFF",
            "TRIG:SOUR IMM",
            'SENS:FUNC "POW:AVG"',
            "FORM ASC",
            "SENS:AVER:TCON REP",  # a moving average would hold the last scene
            "SENS:POW:AVG:APER 0.025",
        )
        aperture = self.scpi.confirm("SENS:POW:AVG:APER?", "aperture", 0.025, "s", 0.005)
        return self.average(seconds, 2 * aperture)  # it is chopped, so each average takes two

    def read(self) -> float:
        ends = self.clock.now() + self.seconds
        self.scpi.send("INIT:IMM")
        await_end(self.link, self.clock, ends, self._idle)
        return float(self.scpi.numbers("FETCH?")[0])

    def _idle(self) -> bool:
        return not int(self.link.number("STAT:OPER:COND?")) & self._MEASURING
