"""A scalar range: a signal generator, and a spectrum analyzer in zero span that follows it.

It gives |S21| as received over generated power, with the cables' loss in it and no phase.
"""

import numpy as np

from boresight.control.clock import Clock
from boresight.control.drivers.analyzers import sweeping
from boresight.control.drivers.link import Link
from boresight.control.drivers.roles import Overload, ReadBack
from boresight.control.drivers.scpi import Scpi
from boresight.core.display import show
from boresight.core.numeric import ComplexArray
from boresight.planner.steps import Settings, SweepSettings, Tags

_REFERENCE = "DISP:WIND:TRAC:Y:RLEV?"
_SHORTEST_DWELL = 1e-3


class ScalarRange:
    """The link is the spectrum analyzer's. Its reference level is left as the user set it."""

    maker: str
    power_detector: tuple[str, ...]
    _sweep: SweepSettings

    def __init__(self, link: Link, clock: Clock) -> None:
        self._link, self._clock, self._receiver = link, clock, Scpi(link)
        self._generator = Scpi(link.companion("generator", link.instrument.generator))
        self.triggered = self._dwell = self._reference = 0.0
        self._radiating = False

    def identify(self) -> str:
        receiver = self._receiver.identify(self.maker, "this make of spectrum analyzer")
        return f"{receiver} with {self._generator.identify()}"

    def state(self) -> Tags:
        return {
            "rf": sweeping.on_or_off(self._generator.flag("OUTP:STAT?")),
            "reference_level_dbm": self._receiver.number(_REFERENCE),
        }

    def configure(self, settings: Settings) -> ReadBack:
        self._sweep = sweep = sweeping.sweep_of(self._link, settings, ("S21",))
        if sweep.phase:
            raise self._link.refusal(
                "this method needs phase, and a scalar range has none. Use a network analyzer."
            )
        self.make_safe()
        generator, receiver = self._generator, self._receiver
        for each in (generator, receiver):
            each.link.write("*CLS")
        generator.send(f"SOUR:POW {sweep.power_dbm:g}")
        receiver.send(
            "INIT:CONT OFF",
            "FREQ:SPAN 0",
            f"BAND:RES {sweep.if_bandwidth:g}",
            f"SWE:TIME {max(sweep.averages / sweep.if_bandwidth, _SHORTEST_DWELL):g}",
            *self.power_detector,
            "UNIT:POW DBM",
            "FORM ASC",
        )
        for frequency in (sweep.stop, sweep.start):  # what reaches both ends reaches all between
            self._tune(frequency)
            generator.confirm("SOUR:FREQ?", "frequency", frequency, "Hz", 1)
            generator.confirm("SOUR:POW?", "power", sweep.power_dbm, "dBm", 0.05)
            receiver.confirm("FREQ:CENT?", "frequency", frequency, "Hz", 1)
        receiver.confirm("FREQ:SPAN?", "span", 0, "Hz")
        self._dwell = receiver.number("SWE:TIME?")
        self._reference = receiver.number(_REFERENCE)
        bandwidth = receiver.number("BAND:RES?")
        return ReadBack(
            {
                "start_hz": sweep.start,
                "stop_hz": sweep.stop,
                "points": sweep.points,
                "power_dbm": sweep.power_dbm,
                "if_bandwidth_hz": bandwidth,
                "dwell_s": self._dwell,
                "reference_level_dbm": self._reference,
                "correction": "off",
                "phase": "not measured",
            },
            sweeping.even_axis(sweep),
            sweep.parameters,
            warnings=sweeping.cautions(sweep, bandwidth, False, False),
        )

    def acquire(self) -> ComplexArray:
        if not self._radiating:
            self._generator.send("OUTP:STAT ON")
            self._radiating = True
        self.triggered = self._clock.now()
        milliwatts = np.array([self._receive(f) for f in sweeping.even_axis(self._sweep)])
        ratio = milliwatts / 10 ** (self._sweep.power_dbm / 10)
        return np.array([np.sqrt(ratio)], dtype=np.complex128)

    def make_safe(self) -> None:
        self._radiating = False
        self._generator.silence("OUTP:STAT OFF", "OUTP:STAT?")

    def _tune(self, frequency: float) -> None:
        self._generator.send(f"SOUR:FREQ {frequency:.15g}")
        self._receiver.send(f"FREQ:CENT {frequency:.15g}")
        self._generator.wait(0)  # until it has settled

    def _receive(self, frequency: float) -> float:
        self._tune(frequency)
        self._receiver.send("INIT")
        self._clock.sleep(self._dwell)
        self._receiver.wait(self._dwell)
        dbm = self._receiver.numbers("TRAC:DATA? TRACE1")
        self._receiver.check("a sweep")
        if dbm.max() > self._reference:
            raise self._link.refusal(
                f"{show(dbm.max(), 'dBm')} is above its reference level, where it may be "
                "compressed. Raise the reference level, or lower the power.",
                Overload,
            )
        return float(np.mean(10 ** (dbm / 10)))  # a mean of decibels would read low


class KeysightScalar(ScalarRange):
    """With an X-series analyzer."""

    maker = "^(Keysight|Agilent)"
    power_detector = ("DET:TRAC AVER", "AVER:TYPE RMS")


class RohdeSchwarzScalar(ScalarRange):
    """With an FSV, FSW or their kin."""

    maker = "^Rohde"
    power_detector = ("DET RMS",)
