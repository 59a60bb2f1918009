"""A radiometer's output on a 34401A-style SCPI voltmeter. Not yet tried on an instrument."""

import numpy as np

from boresight.control.clock import Clock
from boresight.control.drivers.link import Link
from boresight.control.drivers.roles import ReadBack
from boresight.control.drivers.scpi import Scpi
from boresight.core.numeric import FloatArray
from boresight.planner.steps import MeterSettings, Settings

_CYCLES = (0.02, 0.2, 1, 10, 100)
_MAINS = 50.0  # at 60 Hz each reading is a sixth shorter, which the measured scatter takes in


class Voltmeter:
    def __init__(self, link: Link, clock: Clock) -> None:
        self._scpi, self._clock = Scpi(link), clock
        self._shape = (0, 0)
        self._seconds = 0.0

    def identify(self) -> str:
        return self._scpi.identify()

    def configure(self, settings: Settings) -> ReadBack:
        assert isinstance(settings, MeterSettings)
        wanted = settings.integration * _MAINS
        # At most 10 cycles at a time, so that a stop is never kept waiting.
        cycles = max((n for n in _CYCLES if n <= min(wanted * 1.001, 10)), default=_CYCLES[0])
        # One fixed range, because a change of range would bend the calibration line.
        self._scpi.send(
            'FUNC "VOLT"',
            "VOLT:DC:RANG 10",
            f"VOLT:DC:NPLC {cycles:g}",
            "TRIG:SOUR IMM",
            "SAMP:COUN 1",
        )
        cycles = self._scpi.number("VOLT:DC:NPLC?")
        self._seconds = cycles / _MAINS
        self._shape = (settings.samples, max(round(wanted / cycles), 1))
        return ReadBack(
            {
                "range_v": self._scpi.number("VOLT:DC:RANG?"),
                "power_line_cycles": cycles,
                "integration_s": self._seconds * self._shape[1],
            }
        )

    def acquire(self) -> FloatArray:
        volts = np.empty(self._shape)
        for index in np.ndindex(self._shape):
            self._clock.sleep(0)  # where a stop gets its turn
            volts[index] = self._scpi.number("READ?", self._seconds)
        self._scpi.check("READ?")
        return np.asarray(volts.mean(axis=1))

    def make_safe(self) -> None:
        """A meter neither moves nor radiates."""
