"""A Keysight PNA with one channel. Until a sweep ends, it serves the sweep before."""

from collections.abc import Callable

import numpy as np

from boresight.control.simulator.instruments.scpi import Refusal, ScpiInstrument, block
from boresight.control.simulator.world import SIGNATURE, World
from boresight.core.numeric import ComplexArray, FloatArray

_CABLE_DELAY = 14e-9
_TRACE_NOISE = 3e-6  # relative to the signal, in a 1 Hz bandwidth


class VirtualPna(ScpiInstrument):
    def __init__(self, world: World) -> None:
        super().__init__(f"Keysight Technologies,N5227B,{SIGNATURE},A.13.95.09")
        self._world = world
        self.start, self.stop, self.points = 10e6, 110e9, 201
        self.if_bandwidth, self.power, self.output = 1e5, 0.0, 1
        self.averaging, self.averages, self.group = 0, 1, 1
        self.form, self.order, self.trigger, self.sweep_type = "ASC,0", "NORM", "IMM", "LIN"
        self.mode = "CONT"
        self._traces = {"CH1_S11_1": "S11"}
        self._selected = "CH1_S11_1"
        self._history: list[dict[str, ComplexArray]] = []
        self._pending: list[dict[str, ComplexArray]] = []
        self._ends = 0.0
        self._learn_commands()

    def _learn_commands(self) -> None:
        self.number("SENSe#:FREQuency:STARt", "start", 1e5, 110e9)
        self.number("SENSe#:FREQuency:STOP", "stop", 1e5, 110e9)
        self.number("SENSe#:SWEep:POINts", "points", 1, 100_001)
        self.number("SENSe#:BANDwidth", "if_bandwidth", 1, 15e6)
        self.number("SOURce#:POWer", "power", -90, 13)
        self.number("OUTPut[:STATe]", "output", 0, 1)
        self.number("SENSe#:AVERage[:STATe]", "averaging", 0, 1)
        self.number("SENSe#:AVERage:COUNt", "averages", 1, 65536)
        self.number("SENSe#:SWEep:GROups:COUNt", "group", 1, 65536)
        self.choice("FORMat[:DATA]", "form", "REAL,64", "REAL,32", "ASC,0")
        self.choice("FORMat:BORDer", "order", "NORM", "SWAP")
        self.choice("TRIGger[:SEQuence]:SOURce", "trigger", "IMM")
        self.choice("SENSe#:SWEep:TYPE", "sweep_type", "LIN")
        self.on("SENSe#:SWEep:MODE", self._set_mode)
        self.on("SENSe#:SWEep:MODE?", lambda _: self.mode)
        self.on("SENSe#:SWEep:TIME?", lambda _: self._sweep_time())
        self.on("SENSe#:AVERage:CLEar", lambda _: self._history.clear())
        self.on("SENSe#:X?", lambda _: self._encode(self._frequency()))
        self.on("CALCulate#:CORRection[:STATe]?", lambda _: int(self._world.settings.calibrated))
        self.on("CALCulate#:PARameter[:DEFine]:EXTended", self._define)
        self.on("CALCulate#:PARameter:DELete", self._on_trace(self._traces.pop))
        self.on(
            "CALCulate#:PARameter:SELect", self._on_trace(lambda n: setattr(self, "_selected", n))
        )
        self.on("CALCulate#:PARameter:CATalog:EXTended?", self._catalogue)
        self.on("CALCulate#:DATA?", self._data)
        self.on("*OPC?", self._wait)

    def respond(self, line: str) -> bytes:
        self._catch_up()
        return super().respond(line)

    def _catch_up(self) -> None:
        if self._pending and self._world.clock.now() >= self._ends - 1e-6:
            self._history = (self._history + self._pending)[-self.averages :]
            self._pending, self.mode = [], "HOLD"

    def _wait(self, _: str) -> str:
        if self._pending:
            self._world.clock.sleep(self._ends - self._world.clock.now())
            self._catch_up()
        return "1"

    def _define(self, argument: str) -> None:
        name, _, parameter = (part.strip(" '\"") for part in argument.partition(","))
        if name in self._traces or parameter not in ("S11", "S21", "S12", "S22"):
            raise Refusal(-224, "Illegal parameter value")
        self._traces[name] = parameter

    def _on_trace(self, act: Callable[[str], object]) -> Callable[[str], None]:
        def handle(argument: str) -> None:
            if (name := argument.strip("'\"")) not in self._traces:
                raise Refusal(-224, "Illegal parameter value")
            act(name)

        return handle

    def _catalogue(self, _: str) -> str:
        return '"' + (",".join(f"{n},{p}" for n, p in self._traces.items()) or "NO CATALOG") + '"'

    def _frequency(self) -> FloatArray:
        return np.linspace(self.start, self.stop, self.points)

    def _sweep_time(self) -> float:
        ours = [p for name, p in self._traces.items() if name != "CH1_S11_1"] or ["S11"]
        return len({p[2] for p in ours}) * (self.points * 1.1 / self.if_bandwidth + 0.01)

    def _set_mode(self, argument: str) -> None:
        mode = next(
            (m for m in ("HOLD", "CONT", "SING", "GRO") if argument.upper().startswith(m)), None
        )
        if mode is None:
            raise Refusal(-224, "Illegal parameter value")
        count = {"SING": 1, "GRO": self.group}.get(mode, 0)
        self.mode, self._pending = mode, self._sweeps(count)
        self._ends = self._world.clock.now() + count * self._sweep_time()

    def _sweeps(self, count: int) -> list[dict[str, ComplexArray]]:
        world, frequency = self._world, self._frequency()
        cables = 10 ** (-world.settings.cable_loss / 10) * np.exp(
            -4j * np.pi * frequency * _CABLE_DELAY
        )
        floor = np.sqrt(self.if_bandwidth * 10 ** ((world.settings.noise_floor - self.power) / 10))
        sweeps: list[dict[str, ComplexArray]] = [{} for _ in range(count)]
        for parameter in sorted(set(self._traces.values())) if count else ():
            raw = world.network(parameter, frequency) * cables * self.output
            spread = np.hypot(floor, _TRACE_NOISE * np.sqrt(self.if_bandwidth) * np.abs(raw))
            for sweep in sweeps:
                real, imaginary = world.gaussian(2, self.points) * spread / np.sqrt(2)
                noisy = raw + real + 1j * imaginary
                sweep[parameter] = noisy / cables if world.settings.calibrated else noisy
        return sweeps

    def _data(self, argument: str) -> bytes | str:
        if self._selected not in self._traces or argument.upper() != "SDATA":
            raise Refusal(-224, "Illegal parameter value")
        parameter = self._traces[self._selected]
        held = self._sweeps(1) if self.mode == "CONT" else self._history
        usable = [s[parameter] for s in held if len(s.get(parameter, ())) == self.points]
        usable = usable or [np.zeros(self.points, dtype=np.complex128)]
        trace = np.mean(usable, axis=0) if self.averaging else usable[-1]
        return self._encode(trace.view(np.float64))

    def _encode(self, values: FloatArray) -> bytes | str:
        if self.form == "ASC,0":
            return ",".join(f"{value:+.12E}" for value in values)
        width = "f8" if self.form == "REAL,64" else "f4"
        return block(values.astype(("<" if self.order == "SWAP" else ">") + width).tobytes())
