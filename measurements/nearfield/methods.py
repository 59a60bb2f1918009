"""The inputs of the planar, the cylindrical and the spherical transform."""

from collections.abc import Sequence
from functools import partial
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from boresight.core import fields
from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.numeric import power_db
from boresight.core.result import Figure, Result
from boresight.measurements.nearfield import corrections
from boresight.measurements.nearfield.back_projection import BackProjection
from boresight.measurements.nearfield.checks import refuse_wrong_units
from boresight.measurements.nearfield.cylindrical import CylindricalField
from boresight.measurements.nearfield.field import FarField
from boresight.measurements.nearfield.options import EchoFilter, ModeOptions
from boresight.measurements.nearfield.planar import PlanarField
from boresight.measurements.nearfield.reading import read_points, read_scans
from boresight.measurements.nearfield.reduction import NearField
from boresight.measurements.nearfield.scan import CYLINDER, PLANE, SPHERE, Points, Scan, Surface
from boresight.measurements.nearfield.spherical import SphericalField, scan_harmonics
from boresight.measurements.nearfield.survey import SurveyFile

_SCANS_AT_ONCE = 24


def _scans(surface: Surface) -> Any:
    return fields.from_file(tuple, partial(read_scans, surface))


def _points(surface: Surface) -> Any:
    return fields.from_file(tuple, partial(read_points, surface))


PlanarScans = Annotated[tuple[Scan, ...], _scans(PLANE)]
CylindricalScans = Annotated[tuple[Scan, ...], _scans(CYLINDER)]
SphericalScans = Annotated[tuple[Scan, ...], _scans(SPHERE)]


class PlanarNearField(NearField):
    """A scan of x_m, y_m, e_x and e_y on a plane in front of an antenna that faces +z."""

    scan: PlanarScans
    distance: fields.Length
    """From the antenna's aperture, which is z = 0, to the probe."""
    aperture: (
        Annotated[tuple[fields.Length, ...], fields.ONE_OR_MORE, Field(min_length=1, max_length=2)]
        | None
    ) = None
    """The antenna's diameter, or width and height, for the valid region. Otherwise estimated."""
    ties: Annotated[tuple[Points, ...], _points(PLANE)] | None = None
    """A quick scan across all the scan's lines, against which their drift is taken out."""
    flatness: SurveyFile | None = None
    """A table of x_m, y_m and z_m: where the probe really runs, +z being away from the antenna."""
    second_scan: PlanarScans | None = None
    """The same scan a quarter of a wavelength further off, to cancel multiple reflections."""
    second_distance: fields.Length | None = None
    second_ties: Annotated[tuple[Points, ...], _points(PLANE)] | None = None
    standard: PlanarScans | None = None
    """A scan of the standard antenna with the same probe and receiver, for gain."""
    standard_distance: fields.Length | None = None
    """Defaults to `distance`."""
    back_projection: BackProjection | None = BackProjection()

    @model_validator(mode="after")
    def _second_is_placed(self) -> Self:
        if self.second_scan is None:
            return self
        if self.second_distance is None:
            raise KeyProblem("second_distance", "second_scan needs it. Add it.")
        first, second = self.scan[0], self.second_scan[0]
        if first.values.shape != second.values.shape or any(
            np.abs(a - b).max() > 0.05 * step
            for a, b, step in zip(first.axes, second.axes, first.steps, strict=True)
        ):
            raise KeyProblem("second_scan", "its points are not the first's. Use one grid.")
        return self

    @property
    def title(self) -> str:
        return "Planar near field"

    def transform(self, scans: Sequence[Scan], standard: bool = False) -> list[FarField]:
        distance, aperture = self.distance, self.aperture
        if standard:
            distance, aperture = self.standard_distance or distance, None
            scans = [self._flat(scan) for scan in scans]
        refuse_wrong_units(scans[-1])
        width = self.probe.width if self.probe else 0.0
        return [
            PlanarField(scan, distance, self.probe_at(scan.frequency), aperture, width)
            for scan in scans
        ]

    def corrected(self, scan: Scan) -> tuple[Scan, dict[str, Scan], Result]:
        scan, known, done = super().corrected(scan)
        scan, known = self._flat(scan), {name: self._flat(other) for name, other in known.items()}
        if self.second_scan is None or self.second_distance is None:
            return scan, known, done
        second = self.same_frequency(self.second_scan, scan.frequency, "second_scan")
        if self.second_ties:
            ties = self.same_frequency(self.second_ties, scan.frequency, "second_ties")
            second = second.holding(second.values / corrections.drift(second, ties))
        apart = self.second_distance - self.distance
        half = (corrections.brought_back(self._flat(second), apart).values - scan.values) / 2
        level = float(power_db(scan.holding(half).flux / scan.flux))
        done += Result("", (Figure("multiple_reflections_db", "Multiple reflections", level),))
        if abs(np.cos(scan.k * apart)) > 0.5:
            warning = (
                f"The two scans are {abs(apart) / scan.wavelength:.2f} wavelengths apart, so "
                f"multiple reflections hardly cancel. Make it {show(scan.wavelength / 4, 'm')}."
            )
            done += Result("", warnings=(warning,))
        known = {name: other.holding(other.values + half) for name, other in known.items()}
        return scan.holding(scan.values + half), known | {"multiple_reflections": scan}, done

    def _flat(self, scan: Scan) -> Scan:
        z_error = self.flatness.on(*scan.axes) if self.flatness else scan.z_error
        return scan if z_error is None else corrections.flattened(scan, z_error)


class _Round(ModeOptions, NearField):
    radius: fields.Length
    """From the axis or the centre to the probe."""
    standard_radius: fields.Length | None = None
    """As `antenna_radius`, for the standard. Without it, all of its modes are kept."""

    @model_validator(mode="after")
    def _antenna_fits(self) -> Self:
        for key in ("radius", "propagate_to"):
            if (getattr(self, key) or np.inf) <= (self.antenna_radius or 0):
                raise KeyProblem(
                    key, "this must exceed antenna_radius, to lie outside the antenna."
                )
        return self

    def _limits(self, standard: bool) -> tuple[float | None, int | None]:
        return (self.standard_radius, None) if standard else (self.antenna_radius, self.modes)


class CylindricalNearField(_Round):
    """A scan of z_m, phi_deg, e_phi and e_z on a cylinder about the z axis."""

    scan: CylindricalScans
    antenna_height: fields.Length | None = None
    """Along the axis, for the valid region. Otherwise estimated."""
    ties: Annotated[tuple[Points, ...], _points(CYLINDER)] | None = None
    """A quick scan across all the scan's lines, against which their drift is taken out."""
    standard: CylindricalScans | None = None
    """A scan of the standard antenna with the same probe, radius and receiver, for gain."""

    @property
    def title(self) -> str:
        return "Cylindrical near field"

    def transform(self, scans: Sequence[Scan], standard: bool = False) -> list[FarField]:
        size, modes = self._limits(standard)
        refuse_wrong_units(scans[-1])
        height = None if standard else self.antenna_height
        width = self.probe.width if self.probe else 0.0
        return [
            CylindricalField(s, self.radius, self.probe_at(s.frequency), size, height, modes, width)
            for s in scans
        ]


class SphericalNearField(_Round):
    """A scan of theta_deg, phi_deg, e_theta and e_phi on a sphere, whole or cut short in θ."""

    scan: SphericalScans
    echo_filter: EchoFilter | None = None
    """For an antenna mounted off the centre: keeps only what can come from inside this sphere."""
    ties: Annotated[tuple[Points, ...], _points(SPHERE)] | None = None
    """A quick scan across all the scan's lines, against which their drift is taken out."""
    standard: SphericalScans | None = None
    """A scan of the standard antenna with the same probe, radius and receiver, for gain."""

    @property
    def title(self) -> str:
        return "Spherical near field"

    def transform(self, scans: Sequence[Scan], standard: bool = False) -> list[FarField]:
        size, modes = self._limits(standard)
        refuse_wrong_units(scans[-1], size)
        within = None if standard else self.echo_filter
        batches = (scans[i : i + _SCANS_AT_ONCE] for i in range(0, len(scans), _SCANS_AT_ONCE))
        return [
            SphericalField(s, self.radius, self.probe_at(s.frequency), size, modes, within, found)
            for batch in batches
            for s, found in zip(batch, scan_harmonics(batch), strict=True)
        ]
