"""Keysight PNA network analyzers, on channel 1.

It is never reset, so the user's calibration and traces stay. Not yet tried on an instrument.
"""

import math

import numpy as np

from boresight.control.clock import Clock
from boresight.control.drivers.link import Link
from boresight.control.drivers.roles import ReadBack
from boresight.control.drivers.scpi import Scpi
from boresight.core.display import show
from boresight.core.numeric import ComplexArray
from boresight.planner.steps import Settings, SweepSettings

_OURS = "boresight_"


class Pna:
    def __init__(self, link: Link, clock: Clock) -> None:
        self._link, self._scpi, self._clock = link, Scpi(link), clock
        self._sweep: SweepSettings | None = None
        self._sweep_time = 0.0
        self._radiating = False

    def identify(self) -> str:
        identity = self._scpi.identify()
        if not identity.lower().startswith(("keysight", "agilent")):
            raise self._link.fault(f'this is "{identity}", not a PNA. Check the address.')
        return identity

    def configure(self, settings: Settings) -> ReadBack:
        assert isinstance(settings, SweepSettings)
        send = self._scpi.send
        send("TRIG:SOUR IMM", "SENS1:SWE:MODE HOLD", "FORM REAL,64", "FORM:BORD SWAP")
        for name in self._link.query("CALC1:PAR:CAT:EXT?").strip('"').split(",")[::2]:
            if name.startswith(_OURS):
                send(f"CALC1:PAR:DEL '{name}'")
        send(*(f"CALC1:PAR:EXT '{_OURS}{name}',{name}" for name in settings.parameters))
        send(
            "SENS1:SWE:TYPE LIN",
            f"SENS1:FREQ:STAR {settings.start:.15g}",
            f"SENS1:FREQ:STOP {settings.stop:.15g}",
            f"SENS1:SWE:POIN {settings.points}",
            f"SENS1:BAND {settings.if_bandwidth:.15g}",
            f"SOUR1:POW {settings.power_dbm:.15g}",
            f"SENS1:AVER:COUN {settings.averages}",
            f"SENS1:SWE:GRO:COUN {settings.averages}",
            f"SENS1:AVER:STAT {int(settings.averages > 1)}",
        )
        self._sweep = settings
        return self._read_back(settings)

    def _read_back(self, wanted: SweepSettings) -> ReadBack:
        number = self._scpi.number
        found: dict[str, str | float] = {}
        for key, query, value, unit, tolerance in (
            ("start_hz", "SENS1:FREQ:STAR?", wanted.start, "Hz", 1.0),
            ("stop_hz", "SENS1:FREQ:STOP?", wanted.stop, "Hz", 1.0),
            ("points", "SENS1:SWE:POIN?", wanted.points, "", 0.0),
            ("power_dbm", "SOUR1:POW?", wanted.power_dbm, "dBm", 0.05),
            ("averages", "SENS1:AVER:COUN?", wanted.averages, "", 0.0),
            # It comes in steps, so the nearest one is accepted.
            ("if_bandwidth_hz", "SENS1:BAND?", wanted.if_bandwidth, "Hz", math.inf),
        ):
            found[key] = actual = number(query)
            if abs(actual - value) > tolerance:
                raise self._link.fault(
                    f"it was asked for {key} {show(value, unit)} and set {show(actual, unit)}. "
                    "Choose a value within its range."
                )
        found["sweep_time_s"] = self._sweep_time = number("SENS1:SWE:TIME?")
        corrected = []
        for name in wanted.parameters:
            self._scpi.send(f"CALC1:PAR:SEL '{_OURS}{name}'")
            corrected.append(number("CALC1:CORR?"))
        found["correction"] = "on" if all(corrected) else "off"
        return ReadBack(found, self._scpi.doubles("SENS1:X?", wanted.points), wanted.parameters)

    def acquire(self) -> ComplexArray:
        sweep = self._sweep
        assert sweep is not None
        if not self._radiating:
            self._scpi.send("OUTP 1")
            self._radiating = True
        # An average spans sweeps, so without the clear the last angle would leak into this one.
        start = (
            ("SENS1:AVER:CLE", "SENS1:SWE:MODE GRO")
            if sweep.averages > 1
            else ("SENS1:SWE:MODE SING",)
        )
        self._scpi.send(*start)
        self._wait_for_hold(self._sweep_time * sweep.averages)
        traces = []
        for name in sweep.parameters:
            self._link.write(f"CALC1:PAR:SEL '{_OURS}{name}'")
            traces.append(self._scpi.doubles("CALC1:DATA? SDATA", 2 * sweep.points))
        self._scpi.check("a sweep")
        return np.array(traces).view(np.complex128)

    def _wait_for_hold(self, expected: float) -> None:
        """Polling, unlike *OPC?, leaves the link free to turn the RF off."""
        deadline = self._clock.now() + 10 * expected + 10
        self._clock.sleep(expected)
        while self._link.query("SENS1:SWE:MODE?") != "HOLD":
            if self._clock.now() > deadline:
                raise self._link.fault("its sweep does not end. Check its trigger settings.")
            self._clock.sleep(min(max(expected / 20, 0.002), 0.1))

    def make_safe(self) -> None:
        self._radiating = False
        self._link.write("OUTP 0")
        if self._scpi.number("OUTP?"):
            raise self._link.fault("its RF is still on. Turn it off at the front panel.")
