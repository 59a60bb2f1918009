"""Step attenuators and a switch. Each keeps its true state in `world.setup`, under its name."""

import re
from functools import partial
from itertools import compress, product

from boresight.control.simulator.instruments.counterpart import Counterpart, Fitting
from boresight.control.simulator.instruments.scpi import Refusal, ScpiInstrument, parse_number
from boresight.control.simulator.world import SIGNATURE, World


class Virtual11713(ScpiInstrument):
    identity = "Agilent Technologies,11713C,{},1.00"

    def __init__(self, world: World, fitting: Fitting) -> None:
        super().__init__(world, fitting)
        self.attenuation = {"X": 0.0, "Y": 0.0}
        self._sections = {"X": fitting.sections[:4], "Y": fitting.sections[4:]}
        for name in self.attenuation:
            self.on(f"ATTenuator:BANK1:{name}", partial(self._set, name))
            self.on(f"ATTenuator:BANK1:{name}?", partial(self._get, name))

    def _get(self, name: str, _: str) -> str:
        return f"{self.attenuation[name]:g}"

    def _set(self, name: str, argument: str) -> None:
        db, sections = parse_number(argument), self._sections[name]
        ways = product((0, 1), repeat=len(sections))
        if all(abs(sum(compress(sections, way)) - db) > 1e-6 for way in ways):
            raise Refusal(-222, "Data out of range")
        self.attenuation[name] = db
        self.world.setup[self.fitting.name] = sum(self.attenuation.values())


class _MiniCircuits(Counterpart):
    """Every command is answered: a setting by 1 for success."""

    model = ""

    def greet(self) -> bytes:
        return b"\n"

    def respond(self, line: str) -> bytes:
        line = line.upper().removeprefix(":")
        known = {"MN?": f"MN={self.model}", "SN?": f"SN={SIGNATURE}", "FIRMWARE?": "C3"}
        return f"{known.get(line) or self.answer(line) or '-99 Unrecognized Command'}\r\n".encode()

    def fail(self, line: str) -> bytes:
        return b"0\r\n" if "=" in line else b"-99 Unrecognized Command\r\n"

    def answer(self, line: str) -> str | None:
        return None


class VirtualRcdat(_MiniCircuits):
    """It rounds to its quarter-decibel steps without a word, and says 2 when it has clamped."""

    model = "RCDAT-6000-90"
    attenuation = 0.0

    def answer(self, line: str) -> str | None:
        if setting := re.fullmatch(r"SETATT=(\d+\.?\d*)", line):
            self.attenuation = min(round(4 * float(setting[1])) / 4, 90.0)
            self.world.setup[self.fitting.name] = self.attenuation
            return "2" if float(setting[1]) > 90 else "1"
        return f"{self.attenuation:.2f}" if line == "ATT?" else None


class VirtualRelayBox(_MiniCircuits):
    model = "RC-8SPDT-A18"
    relays = 0

    def answer(self, line: str) -> str | None:
        if setting := re.fullmatch(r"SET([A-H])=([01])", line):
            self.relays = self.relays & ~_bit(setting[1]) | _bit(setting[1]) * int(setting[2])
            made = [
                name
                for name, states in self.fitting.paths.items()
                if all(bool(self.relays & _bit(relay)) == state for relay, state in states)
            ]
            self.world.setup[self.fitting.name] = made[0] if made else "open"
            return "1"
        return str(self.relays) if line == "SWPORT?" else None


def _bit(relay: str) -> int:
    return 1 << "ABCDEFGH".index(relay)
