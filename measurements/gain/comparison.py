"""Gain by comparison with a standard antenna."""

from collections.abc import Mapping
from typing import Any, ClassVar, Literal

from boresight.core import fields
from boresight.core.numeric import power_db
from boresight.measurements.calibration import StandardGain
from boresight.measurements.gain.link import Links, Term
from boresight.measurements.gain.method import GainMethod, Gains
from boresight.measurements.sweeps import Transmission


class GainComparison(GainMethod):
    """One link, with the standard and then the antenna in the same place and polarization."""

    standard: Transmission
    antenna: Transmission
    standard_gain: StandardGain
    """Mismatch excluded: a value, a table's file, "half-wave dipole", or a horn's dimensions."""
    port: Literal[1, 2] = 2
    """The one that the two antennas were on."""
    polarization_loss: fields.MeasuredLoss | None = None
    """What the antenna loses against the source, beyond what the standard loses."""
    distance: fields.MeasuredLength | None = None
    """Needed only with `apertures`."""

    title: ClassVar[str] = "Gain by comparison"
    antennas: ClassVar[tuple[str, ...]] = ("antenna", "standard", "source")

    def gains(self, links: Links) -> Gains:
        certified = links.known_gain("standard_gain", self.standard_gain)
        standard = self.mismatch(links, "standard", (self.standard, self.port))
        near = {n: self.proximity(links, self.distance, n, "source") for n in self.antennas[:2]}
        step, loss = self.step(links), self.polarization_loss
        lost = links.given("polarization", loss.value, loss.u) if loss else lambda x: 0.0

        def realized(x: Mapping[str, Any]) -> Any:
            corrections = near["antenna"](x) - near["standard"](x) + lost(x)
            return certified(x) - standard(x) + step(x) + corrections

        return {"antenna": (realized, self.mismatch(links, "antenna", (self.antenna, self.port)))}

    def step(self, links: Links) -> Term:
        """How much more the antenna receives than the standard."""
        standard = links.level("standard", self.standard, reference=True)
        antenna = links.level("antenna", self.antenna)
        return lambda x: antenna(x) - standard(x)


class PartialGains(GainComparison):
    """The total gain of an antenna of any polarization, against a linear standard and source."""

    crossed: Transmission
    """The antenna again, with the source turned by 90°."""
    standard_crossed: Transmission | None = None
    """The standard with both it and the source so turned. Without it, its first level serves."""

    title: ClassVar[str] = "Gain from partial gains"

    def step(self, links: Links) -> Term:
        first = super().step(links)
        crossed = links.level("crossed", self.crossed)
        # Under the same name it is the same reading, with the same errors.
        name = "standard_crossed" if self.standard_crossed else "standard"
        standard = links.level(name, self.standard_crossed or self.standard, reference=True)
        return lambda x: power_db(10 ** (first(x) / 10) + 10 ** ((crossed(x) - standard(x)) / 10))
