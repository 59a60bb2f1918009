"""Gain from Friis's formula, with no standard: two antennas, three, or one and its image."""

from dataclasses import replace
from typing import ClassVar, Self

import numpy as np
from pydantic import model_validator

from boresight.core import fields
from boresight.core.document import KeyProblem
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Budget, Uncertain
from boresight.measurements.calibration import StandardGain
from boresight.measurements.formats import NetworkFile
from boresight.measurements.gain.link import Links, Port, Term
from boresight.measurements.gain.method import GainMethod, Gains
from boresight.measurements.network import Network
from boresight.measurements.sweeps import Transmission


class Pair(GainMethod):
    """A method that finds the product of two gains. One of three keys says how to split it."""

    identical: bool = False
    source_gain: StandardGain | None = None
    """The known gain of the antenna on port 1, mismatch excluded."""
    difference: fields.MeasuredLevel | None = None
    """How much more the antenna receives than the source does, from a third antenna."""

    @model_validator(mode="after")
    def _can_be_split(self) -> Self:
        if sum((self.identical, self.source_gain is not None, self.difference is not None)) != 1:
            raise KeyProblem("source_gain", "give one of it, difference, and identical = true.")
        return self

    def split(self, links: Links, both: Term, source: list[Port], antenna: list[Port]) -> Gains:
        """`both` is the sum of the realized gains, in dB."""
        if self.identical:
            mismatch = self.mismatch(links, "antenna", *source, *antenna)
            return {"antenna": (lambda x: both(x) / 2, mismatch)}
        own, other = (
            self.mismatch(links, "antenna", *antenna),
            self.mismatch(links, "source", *source),
        )
        if self.difference is None:
            assert self.source_gain is not None
            known = links.known_gain("source_gain", self.source_gain)
            return {"antenna": (lambda x: both(x) - known(x) + other(x), own)}
        if links.frequency.size > 1:
            raise KeyProblem("frequency", "one difference holds at one frequency. Add frequency.")
        more = links.given("difference", self.difference.value, self.difference.u)
        return {
            "antenna": (lambda x: (both(x) + more(x)) / 2, own),
            "source": (lambda x: (both(x) - more(x)) / 2, other),
        }

    def near(self, links: Links, distance: Uncertain) -> Term:
        return self.proximity(links, distance, "antenna", "antenna" if self.identical else "source")


class TwoAntenna(Pair):
    """Two antennas face each other: the source on port 1, and the antenna on port 2."""

    link: Transmission
    distance: fields.MeasuredLength
    """Between the phase centres; with `apertures`, between the apertures."""

    title: ClassVar[str] = "Gain by two antennas"

    def gains(self, links: Links) -> Gains:
        level = links.level("link", self.link)
        path, near = self.path_loss(links, self.distance, level), self.near(links, self.distance)
        return self.split(links, _sum(level, path, near), [(self.link, 1)], [(self.link, 2)])


class TwoIdentical(TwoAntenna):
    """Two antennas of one kind face each other. What differs between them is averaged."""

    identical: bool = True

    title: ClassVar[str] = "Gain by two identical antennas"


class ThreeAntenna(GainMethod):
    """Antennas a, b and c in pairs. In each link the first letter is on port 1."""

    ab: Transmission
    ac: Transmission
    bc: Transmission
    distance: fields.MeasuredLength
    """Between the phase centres; with `apertures`, between the apertures."""

    title: ClassVar[str] = "Gain by three antennas"
    antennas: ClassVar[tuple[str, ...]] = ("a", "b", "c")

    def gains(self, links: Links) -> Gains:
        pairs = {"ab": self.ab, "ac": self.ac, "bc": self.bc}
        levels = {pair: links.level(pair, link) for pair, link in pairs.items()}
        path = self.path_loss(links, self.distance, *levels.values())
        sums = {
            pair: _sum(level, path, self.proximity(links, self.distance, *pair))
            for pair, level in levels.items()
        }

        def of(name: str) -> tuple[Term, Term]:
            ports = [(link, pair.index(name) + 1) for pair, link in pairs.items() if name in pair]
            return (
                lambda x: sum(both(x) / (2 if name in pair else -2) for pair, both in sums.items()),
                self.mismatch(links, name, *ports),
            )

        return {name: of(name) for name in self.antennas}

    def measure(self) -> Result:
        return replace(super().measure(), leading=tuple(f"{n}_gain_dbi" for n in self.antennas))

    def headline(self, figures: tuple[Figure, ...]) -> tuple[Figure, ...]:
        """Both gains as lists in the order a, b, c, and then each antenna's own figures."""
        labels = {"gain_dbi": "Gains of a, b, c", "realized_gain_dbi": "Realized gains of a, b, c"}
        listed = [
            Figure(
                key,
                label,
                tuple(np.array([f.value for f in column]).tolist()),
                Budget.stacked([f.budget or Budget() for f in column]),
                column[0].frequency,
            )
            for (key, label), column in zip(
                labels.items(), (figures[::3], figures[1::3]), strict=True
            )
        ]
        return (*listed, *figures)


class Mirror(GainMethod):
    """An antenna faces a flat metal plate, and receives from its own image."""

    free_space: NetworkFile
    facing_plate: NetworkFile
    distance: fields.MeasuredLength
    """From the antenna to the plate."""
    plate_loss: fields.MeasuredLoss | None = None
    """What the plate's reflection falls short of an endless, perfect one's."""

    title: ClassVar[str] = "Gain by the mirror method"
    antennas: ClassVar[tuple[str, ...]] = ("antenna",)

    def gains(self, links: Links) -> Gains:
        image = Uncertain(2 * self.distance.value, self.distance.u and 2 * self.distance.u)
        plate = self.plate_loss or Uncertain(0.0)
        both = _sum(
            links.level("image", self._echo()),
            links.path_loss(image),
            self.proximity(links, image, "antenna", "antenna"),
            links.given("plate", plate.value, plate.u),
        )
        mismatch = self.mismatch(links, "antenna", (self.free_space, 1))
        return {"antenna": (lambda x: both(x) / 2, mismatch)}

    def _echo(self) -> Network:
        """The change of reflection, as a link. The coupler's own leakage cancels in it."""
        free, facing = self.free_space, self.facing_plate
        if free.frequency.shape != facing.frequency.shape or not np.allclose(
            free.frequency, facing.frequency, rtol=1e-9, atol=0
        ):
            raise KeyProblem(
                "facing_plate",
                "the echo is a small difference, which interpolation would spoil. "
                "Measure it at the same frequencies as free_space.",
            )
        free.needs_phase()
        facing.needs_phase()
        echo = facing.parameter(1, 1) - free.parameter(1, 1)
        if not echo.all():
            raise KeyProblem(
                "facing_plate", "it equals free_space, so there is no echo. Check both."
            )
        noise = None
        if free.noise is not None and facing.noise is not None:
            noise = np.hypot(free.noise[:, :1, :1], facing.noise[:, :1, :1]) * np.ones((2, 2))
        return replace(facing, s=echo[:, None, None] * (1 - np.eye(2)), noise=noise)


def _sum(*terms: Term) -> Term:
    return lambda x: sum(term(x) for term in terms)
