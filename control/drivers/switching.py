"""Step attenuators and RF switches."""

from itertools import combinations

from boresight.control.clock import Clock
from boresight.control.drivers.link import Framing, Link, finite
from boresight.control.drivers.scpi import Scpi, confirmed
from boresight.core.display import show
from boresight.core.errors import suggestion
from boresight.planner.steps import Tags

_RELAY = 0.03  # seconds for contacts to stop bouncing


class Keysight11713:
    """An 11713B or C, whose bank 1 has been told at the front panel which attenuators it has."""

    def __init__(self, link: Link, clock: Clock) -> None:
        self._link, self._scpi, self._clock = link, Scpi(link), clock
        sections = link.instrument.sections
        self._steps = {"X": _sums(sections[:4]), "Y": _sums(sections[4:])}
        self._fitted = "XY" if sections[4:] else "X"

    def identify(self) -> str:
        return self._scpi.identify("11713", "an 11713 attenuator driver")

    def state(self) -> Tags:
        return {"attenuation_db": sum(self._read().values())}

    def attenuate(self, db: float) -> float:
        pairs = [(x, y) for x in self._steps["X"] for y in self._steps["Y"]]
        # Always the same sections for one value, so that its error repeats.
        nearest = min(pairs, key=lambda pair: abs(sum(pair) - db))
        if not abs(sum(nearest) - db) < 1e-6:
            raise self._link.refusal(
                f"its sections cannot make {show(db, 'dB')}. The nearest is "
                f"{show(sum(nearest), 'dB')}: ask for that, or correct its `sections`."
            )
        wanted, before = dict(zip("XY", nearest, strict=True)), self._read()
        # Attenuation goes in before any comes out, so that the receiver sees no burst.
        for name in sorted(before, key=lambda name: before[name] - wanted[name]):
            self._scpi.send(f"ATT:BANK1:{name} {wanted[name]:g}")
            self._clock.sleep(_RELAY)
        return confirmed(self._link, "attenuation", db, sum(self._read().values()), "dB", 1e-6)

    def _read(self) -> dict[str, float]:
        return {name: self._scpi.number(f"ATT:BANK1:{name}?") for name in self._fitted}

    def make_safe(self) -> None:
        """It stays as it is."""


def _sums(sections: tuple[float, ...]) -> list[float]:
    sizes = range(len(sections) + 1)
    return sorted({sum(chosen, 0.0) for size in sizes for chosen in combinations(sections, size)})


class _MiniCircuits:
    """On its Telnet port, with no password. It greets with an empty line, and answers all."""

    prefix = ""

    def __init__(self, link: Link, clock: Clock) -> None:
        link.framing = Framing(command_end="\r\n", marker=(f"{self.prefix}SN?", "^(SN=|.{8,})"))
        self.link, self.clock = link, clock

    def identify(self) -> str:
        model, serial = (self.ask(f"{self.prefix}{query}?") for query in ("MN", "SN"))
        return f"Mini-Circuits {model.removeprefix('MN=')}, {serial.removeprefix('SN=')}"

    def ask(self, command: str) -> str:
        with self.link.lines(command) as lines:
            return next(filter(None, lines))

    def number(self, command: str) -> float:
        with self.link.lines(command) as lines:
            return finite(next(filter(None, lines)))

    def make_safe(self) -> None:
        """It stays as it is."""


class MiniCircuitsAttenuator(_MiniCircuits):
    prefix = ":"

    def state(self) -> Tags:
        return {"attenuation_db": self.number(":ATT?")}

    def attenuate(self, db: float) -> float:
        if not self.number(f":SETATT={db:g}"):
            raise self.link.fault(f"it refuses {show(db, 'dB')}. Choose a value that it has.")
        return confirmed(self.link, "attenuation", db, self.number(":ATT?"), "dB", 1e-3)


class MiniCircuitsSwitch(_MiniCircuits):
    """A box of up to eight two-way relays, A to H."""

    def state(self) -> Tags:
        return {"path": ", ".join(self._made()) or "none of those named"}

    def select(self, path: str) -> None:
        paths = self.link.instrument.paths
        if path not in paths:
            raise self.link.refusal(f'it has no path "{path}". {suggestion(path, paths)}')
        for relay, state in paths[path].items():
            if self.number(f"SET{relay}={state}") != 1:
                raise self.link.fault(
                    f"it refuses to set relay {relay}. Check that it has one, and its 24 V supply."
                )
        self.clock.sleep(_RELAY)
        if path not in self._made():
            raise self.link.fault(f'its relays did not go to "{path}". Check its 24 V supply.')

    def _made(self) -> list[str]:
        mask = int(self.number("SWPORT?"))
        return [
            name
            for name, relays in self.link.instrument.paths.items()
            if all(mask >> (ord(relay) - ord("A")) & 1 == state for relay, state in relays.items())
        ]
