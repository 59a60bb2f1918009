"""The antenna turns in front of the probe, which so traces a cylinder or a sphere round it."""

import math
from collections.abc import Sequence

import numpy as np

from boresight.core import fields
from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.numeric import FloatArray
from boresight.measurements.nearfield import (
    CYLINDER,
    SPHERE,
    CylindricalNearField,
    SphericalNearField,
)
from boresight.measurements.nearfield.options import EchoFilter, ModeOptions
from boresight.planner.campaign import Campaign
from boresight.planner.design.kinds.turning import CylindricalDesign, SphericalDesign
from boresight.planner.procedures.base import boresight_position, check_size
from boresight.planner.procedures.nearfield.base import (
    NearFieldProcedure,
    axis_named,
    within_limits,
)
from boresight.planner.procedures.nearfield.raster import Raster, Travel
from boresight.planner.readings import Reading
from boresight.ranges.kinds import CylindricalScanner, SphericalScanner


class _Turning(ModeOptions, NearFieldProcedure):
    angle_step: fields.AngleStep | None = None
    """Defaults to the range's, or to a round step that resolves the antenna's modes."""


def _clear_of_the_antenna(radius: float, length: float, propagate_to: float | None) -> None:
    for what, distance in (("range.length", length), ("propagate_to", propagate_to)):
        if distance is not None and distance <= radius:
            raise KeyProblem(
                "antenna_radius",
                f"the antenna reaches {show(radius, 'm')} from the centre, and {what} lies inside "
                "that. Correct one of them.",
            )


def _half_turn(modes: int, step: float | None) -> int:
    """How many steps make half a turn. By default, each is a whole number of hundredths of 1°."""
    if step:
        check_size(math.pi / step, "angle_step")
        return max(math.ceil(math.pi / step - 1e-6), 4)
    return next((count for count in range(modes + 1, 18_001) if 18_000 % count == 0), 18_000)


def _turn(campaign: Campaign, axis: str, half: int) -> FloatArray:
    """A whole turn as near as can be to −180° to 180°, or as much of one as the limits allow."""
    (low, high), step = campaign.axes[axis].limits, math.pi / half
    first = max(
        min(-half, math.floor(high / step + 1e-9) - 2 * half + 1), math.ceil(low / step - 1e-9)
    )
    return within_limits(
        campaign, axis, np.arange(first, first + 2 * half, dtype=np.float64) * step
    )


class CylindricalProcedure(_Turning):
    """Turns `azimuth`, and moves the probe on `source_y` or else the antenna on `y`.

    In the result, the z axis is upward and +x is where the antenna faces at zero azimuth.
    """

    travel: fields.Length | None = None
    """The scan's height. Defaults to the range's, or to what the plan needs."""
    step: fields.Length | None = None
    """Defaults to the range's, or to half the shortest wavelength."""

    def _design(self, campaign: Campaign) -> CylindricalDesign:
        keys = {"travel": self.travel, "step": self.step, "angle_step": self.angle_step}
        site = self.site(campaign, CylindricalScanner, radius=self.antenna_radius, **keys)
        return CylindricalDesign(self.antenna(campaign), site)

    def raster(self, campaign: Campaign) -> Raster:
        design, axis = self._design(campaign), axis_named(campaign, "turn the antenna", "azimuth")
        _clear_of_the_antenna(design.radius, design.range.length, self.propagate_to)
        phi = Travel(axis, _turn(campaign, axis, _half_turn(design.modes, design.range.angle_step)))
        z = self.line(campaign, "y", design.line.travel, design.range.step)
        middle = float(min(z.values, key=abs))
        return Raster(CYLINDER, (phi, z), 1, (middle,), boresight_position(campaign))

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> CylindricalNearField:
        design = self._design(campaign)
        return CylindricalNearField(
            radius=design.range.length,
            antenna_radius=design.radius,
            antenna_height=design.line.side,
            modes=self.modes,
            **self.inputs(campaign, readings),
        )


class SphericalProcedure(_Turning):
    """Roll over azimuth: `azimuth` is θ and `roll` is φ.

    If `roll` makes only half a turn, θ runs to both sides of the pole.
    """

    theta_stop: fields.AngleStep = math.pi
    """Where to cut the sphere short, if not at the limit of `azimuth`."""
    echo_filter: EchoFilter | None = None
    """For an antenna mounted off the centre: keeps only what can come from inside this sphere."""

    def _design(self, campaign: Campaign) -> SphericalDesign:
        keys = {"angle_step": self.angle_step, "radius": self.antenna_radius}
        return SphericalDesign(
            self.antenna(campaign), self.site(campaign, SphericalScanner, **keys)
        )

    def raster(self, campaign: Campaign) -> Raster:
        design = self._design(campaign)
        _clear_of_the_antenna(design.radius, design.range.length, self.propagate_to)
        half = _half_turn(design.modes, design.range.angle_step)
        tilt = axis_named(campaign, "turn the antenna in θ", "azimuth")
        roll = axis_named(campaign, "turn the antenna in φ", "roll")
        last = min(int(self.theta_stop / math.pi * half + 1e-6), half)
        theta = within_limits(campaign, tilt, np.arange(last + 1) * math.pi / half)
        phi = _turn(campaign, roll, half)
        # One ring of ties meets a beam on the pole, and one a beam or a doughnut on the equator.
        rings = theta[[1, min(half // 2, theta.size - 1)]]
        if phi.size < 2 * half:
            theta = theta[[campaign.axes[tilt].allows(-angle) for angle in theta]]
            if phi.size < half or theta.size < 3 or theta[0]:
                raise campaign.error(
                    f"axes.{roll}.limits",
                    "a sphere needs a whole turn of roll, or half a turn with azimuth going to "
                    "both sides of zero. Widen the limits.",
                )
            rings = np.minimum(rings, theta[-1])
            phi, theta, rings = phi[:half], np.r_[-theta[:0:-1], theta], np.r_[-rings, rings]
        travels = Travel(tilt, theta), Travel(roll, phi)
        return Raster(
            SPHERE, travels, 0, tuple(np.unique(rings).tolist()), boresight_position(campaign)
        )

    def reduction(self, campaign: Campaign, readings: Sequence[Reading]) -> SphericalNearField:
        design = self._design(campaign)
        return SphericalNearField(
            radius=design.range.length,
            antenna_radius=design.radius,
            modes=self.modes,
            echo_filter=self.echo_filter,
            **self.inputs(campaign, readings),
        )
