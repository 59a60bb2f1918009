"""What the ranges with a quiet zone share."""

import math
from typing import TypeVar

from boresight.core.display import show
from boresight.core.numeric import SPEED_OF_LIGHT
from boresight.core.result import Figure, Result, Verdict
from boresight.planner.design.base import Design
from boresight.ranges.absorber import pyramid_wavelengths
from boresight.ranges.kinds import Indoor

R = TypeVar("R", bound=Indoor, covariant=True)

PYRAMIDS_NOTE = (
    "Absorber given by its thickness is taken as typical pyramids, which is a rough guide. "
    "Check it against the maker's figures before you buy."
)


class IndoorDesign(Design[R]):
    @property
    def zone(self) -> float:
        """The quiet zone's diameter."""
        return self.range.quiet_zone or self.antenna.shape.size

    @property
    def clearance(self) -> float:
        """What must be left between the quiet zone and the absorber's tips."""
        return self.range.clearance_wavelengths * self.wavelengths[0]

    def zone_holds_antenna(self) -> Result:
        if self.range.quiet_zone is None:
            return Result("")
        size = self.antenna.shape.size
        advice = f"Make the quiet zone {show(size, 'm')} across."
        verdict = Verdict("Quiet zone holds the antenna", self.zone, "at least", size, "m", advice)
        return Result("", verdicts=(verdict,))

    def zone_clears(self, centre_to_tips: float, cure: str) -> Verdict:
        """`cure` has a place, {}, for the metres that are lacking."""
        gap, least = centre_to_tips - self.zone / 2, self.clearance
        advice = cure.format(show(least - gap, "m"))
        label = "Quiet zone clear of the absorber"
        return Verdict(label, gap, "at least", least, "m", advice, self.antenna.edges[0])


def thicker(wanted_db: float, wavelength: float, incidence: float = 0.0) -> str:
    """The advice for a wall whose absorber must reflect no more than `wanted_db`."""
    wavelengths = pyramid_wavelengths(wanted_db, incidence)
    need = f"Its absorber must reach {wanted_db:.0f} dB at {math.degrees(incidence):.0f}°"
    if wavelengths is None:
        return f"{need}, and typical pyramids cannot. Enlarge the room, or use a larger source."
    return f"{need}, which typical pyramids do when {show(wavelengths * wavelength, 'm')} thick."


def usable_band(longest_wavelength: float, highest: float) -> tuple[Figure, Figure]:
    """The lowest is None where no frequency is usable."""
    lowest = SPEED_OF_LIGHT / longest_wavelength if longest_wavelength > 0 else math.inf
    usable = lowest <= highest and math.isfinite(lowest)
    return (
        Figure("lowest_frequency_hz", "Usable from", float(f"{lowest:.4g}") if usable else None),
        Figure(
            "highest_frequency_hz",
            "Usable, by its size, up to",
            float(f"{highest:.4g}") if usable else None,
        ),
    )
