"""The field back in the aperture, where a dead element or a dent shows."""

import math
from dataclasses import replace

import numpy as np

from boresight.core import fields
from boresight.core.charts import MapChart, Trace
from boresight.core.document import Section
from boresight.core.numeric import ComplexArray, FloatArray, field_db, power_db
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Budget
from boresight.measurements.nearfield.elements import ElementGrid, least_absolute
from boresight.measurements.nearfield.field import FarField
from boresight.measurements.nearfield.scan import Scan
from boresight.measurements.pattern.interpolation import unit_vectors

_LIT_DB = -15.0  # where the field is weaker, its phase is not shown
_MOST_SAMPLES = 1024
_MOST_FINE = 256  # samples along a side, at λ/4


class BackProjection(Section):
    """Where the aperture lies, and what is in it."""

    offset: fields.Offset = 0.0
    """How far the aperture's plane is in front of the origin."""
    centre: tuple[fields.Offset, fields.Offset] | None = None
    """Of the aperture, if not at the origin."""
    array: ElementGrid | None = None
    focal_length: fields.Length | None = None
    """Of a paraboloid, to turn the phase into the error of its surface."""

    def examine(self, field: FarField, beam: tuple[float, float], stray_db: float) -> Result:
        """`beam` is the peak's direction, whose slope of phase is taken out."""
        centre = field.extent.mean(axis=1) if self.centre is None else np.array(self.centre)
        across, upward = self._axes(field, centre)
        plane = field.on_plane(across, upward, self.offset, softened=bool(self.array))
        along = field.frame[:2] @ unit_vectors(*beam)[0]
        slope = np.exp(1j * plane.k * (along[0] * plane.u[:, None] + along[1] * plane.v))
        co = _co_polar(plane.values) * slope
        names = ["xyz"[int(np.argmax(row))] for row in field.frame[:2]]

        def picture(
            title: str, label: str, values: FloatArray, span: tuple[float, float]
        ) -> MapChart:
            x, y = (f"{name} (m)" for name in names)
            return MapChart(title, x, y, label, plane.u, plane.v, values.T, span, equal_axes=True)

        level = power_db(plane.power / plane.power.max())
        amplitude = picture("Aperture amplitude", "Level below peak (dB)", level, (-30, 0))
        phase = _residual_phase(plane, co, with_rim=bool(self.array))
        reach = max(float(np.nanmax(np.abs(np.degrees(phase)))), 10.0)
        charts = [
            amplitude,
            picture("Aperture phase", "Phase (°)", np.degrees(phase), (-reach, reach)),
        ]
        if self.array:
            result, faults = self.array.diagnose(plane, co, centre, along)
            marks = (
                (Trace(faults[0], faults[1], "faulty element", "points"),) if faults.size else ()
            )
            return replace(result, charts=tuple(replace(c, traces=marks) for c in charts))

        worst = np.unravel_index(np.nanargmax(np.abs(phase)), phase.shape)
        # A stray's share of the beam is spread over as many cells as the beam is narrow.
        cells = np.isfinite(phase).sum() * math.prod(plane.steps) / (plane.wavelength / 2) ** 2
        blur = Budget.of(strays=min(10 ** (stray_db / 20) * math.sqrt(cells / 2), math.pi))
        figures = _extremes(
            "phase", "aperture phase", "deg", np.degrees(phase), blur.times(180 / math.pi)
        )
        if self.focal_length:
            rho = np.hypot(plane.u[:, None] - centre[0], plane.v - centre[1])
            height = phase / (2 * plane.k) * np.hypot(1, rho / (2 * self.focal_length))
            reach = 1e3 * float(np.nanmax(np.abs(height))) or 1.0
            charts.append(
                picture("Surface error", "Toward the focus (mm)", 1e3 * height, (-reach, reach))
            )
            figures += _extremes(
                "surface_error", "surface error", "m", height, blur.times(0.5 / plane.k)
            )
        figures += [
            Figure(
                f"worst_{name}_m",
                f"Place of the worst, {name}",
                float(axis[i]),
                Budget.of(resolution=plane.wavelength / 4),
            )
            for name, axis, i in zip(names, plane.axes, worst, strict=True)
        ]
        return Result("", tuple(figures), charts=tuple(charts))

    def _axes(self, field: FarField, centre: FloatArray) -> list[FloatArray]:
        wavelength = field.scan.wavelength
        half = np.abs(field.extent - centre[:, None]).max(axis=1)
        half = 1.15 * np.maximum(half, self.array.sides / 2 if self.array else 0) + wavelength
        step = wavelength / (4 if 8 * half.max() < _MOST_FINE * wavelength else 2)
        step = max(step, 2 * half.max() / _MOST_SAMPLES)
        counts = np.ceil(half / step).astype(int)
        return [c + step * np.arange(-n, n + 1) for c, n in zip(centre, counts, strict=True)]


def _co_polar(values: ComplexArray) -> ComplexArray:
    """The component in the polarization that holds the most power."""
    flat = values.reshape(2, -1)
    return np.tensordot(np.linalg.eigh(flat @ flat.conj().T)[1][:, -1].conj(), values, 1)


def _residual_phase(plane: Scan, co: ComplexArray, with_rim: bool) -> FloatArray:
    """Less the plane that fits it best. NaN outside the aperture, whose rim is blurred."""
    from scipy.ndimage import binary_erosion

    lit = field_db(co / np.abs(co).max()) > _LIT_DB
    inner = binary_erosion(lit, iterations=round(plane.wavelength / 2 / plane.steps[0]))
    lit = lit if with_rim or not inner.any() else inner
    phase = np.angle(co * np.exp(-1j * np.angle(co[lit].sum())))
    x, y = np.meshgrid(*plane.axes, indexing="ij")
    terms = np.stack([np.ones_like(x), x, y], axis=-1)
    return np.where(lit, phase - terms @ least_absolute(terms[lit], phase[lit]), np.nan)


def _extremes(key: str, label: str, unit: str, values: FloatArray, budget: Budget) -> list[Figure]:
    worst = float(values.flat[np.nanargmax(np.abs(values))])
    return [
        Figure(
            f"rms_{key}_{unit}", f"R.m.s. {label}", float(np.sqrt(np.nanmean(values**2))), budget
        ),
        Figure(f"worst_{key}_{unit}", f"Worst {label}", worst, budget),
    ]
