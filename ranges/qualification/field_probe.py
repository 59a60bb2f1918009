"""The field along lines or over a plane: how nearly it is one plane wave."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.charts import Chart, LineChart, MapChart, Trace
from boresight.core.document import KeyProblem, Section
from boresight.core.errors import InputError
from boresight.core.numeric import DB_PER_NEPER, FloatArray, field_db
from boresight.core.result import Figure, Result, Spectrum
from boresight.core.uncertainty import Budget
from boresight.measurements.reduction import scaled
from boresight.ranges.ground import Polarization
from boresight.ranges.qualification import judging, needs
from boresight.ranges.qualification.judging import Finding, LevelQualification, Need
from boresight.ranges.qualification.ripple import NOISE_CREST, stray_level_db
from boresight.ranges.qualification.samples import Samples, SpaceFile
from boresight.ranges.qualification.strays import quadratics
from boresight.ranges.qualification.traverses import Direction

_METHOD = (
    "field probing. Taper is the span of a second-order fit to the level, ripple is half the span "
    "of what remains, and phase is half its span once the tilt is taken out."
)
# For each quantity: its figure's key, the key of its limit, its unit and what to do about it.
_QUANTITIES = {
    "Taper": ("taper_db", "max_taper", "dB", "Aim the source, or use one with a wider beam."),
    "Ripple (±)": ("ripple_db", "max_ripple", "dB", needs.FIND_THE_ECHO),
    "Phase (±)": (
        "phase_deg",
        "max_phase",
        "°",
        "Refocus or lengthen the range, or shrink the zone.",
    ),
    "Cross-polar level": ("cross_polar_db", "max_cross_polar", "dB", "Align or change the source."),
}


class Scan(Section):
    file: SpaceFile
    """Columns `position_m`, or `x_m` and `y_m`; `level_db`; and perhaps `phase_deg`, `cross_db`
    and `frequency_hz`. The zone is centred on the scan."""
    direction: Direction | None = None
    """Of a line."""
    polarization: Polarization | None = None
    name: str = ""


class FieldLimits(Section):
    max_taper: fields.Loss = 1.0
    max_ripple: fields.Loss = 0.5
    """Either side of the taper."""
    max_phase: fields.AngleStep = math.radians(5)
    """Either side of a plane. At 2D²/λ the curvature alone is 11.25°."""
    max_cross_polar: fields.LevelBelow = -30.0


@dataclass(frozen=True, eq=False)
class _Probed:
    """A scan about its own middle: `places` has one column for a line and two for a plane."""

    place: str
    direction: Direction | None
    samples: Samples
    places: FloatArray
    phase: FloatArray | None

    @classmethod
    def of(cls, place: str, direction: Direction | None, samples: Samples) -> "_Probed":
        spans = np.ptp(samples.places, axis=0)
        moving = spans > 0.05 * spans.max()
        if moving.all():
            raise InputError("x, y and z all change. Keep one line or one plane.", samples.name)
        places = (samples.places - samples.places.min(axis=0) - spans / 2)[:, moving]
        phase = _unwrapped(places, samples) if samples.phased else None
        return cls(place, "longitudinal" if moving[2] else direction, samples, places, phase)

    @property
    def span(self) -> float:
        return float(np.ptp(self.places, axis=0).min())

    @property
    def level(self) -> FloatArray:
        return field_db(self.samples.values)

    def inside(self, zone: float) -> np.ndarray:
        return np.asarray(np.linalg.norm(self.places, axis=1) <= zone / 2 * (1 + 1e-6))

    def measure(self, zone: float) -> dict[str, FloatArray]:
        """Each quantity that the scan has, within a zone of this diameter."""
        inside = self.inside(zone)
        level, smooth = self.level[inside], quadratics(self.places[inside])
        fit = smooth @ (smooth.T @ level)
        found = {"Taper": np.ptp(fit, axis=0), "Ripple (±)": np.ptp(level - fit, axis=0) / 2}
        if self.phase is not None:
            found["Phase (±)"] = np.ptp(self.flat_phase(inside)[inside], axis=0) / 2
        if self.samples.cross is not None:
            found["Cross-polar level"] = (field_db(self.samples.cross[inside]) - level).max(axis=0)
        return found

    def flat_phase(self, inside: np.ndarray) -> FloatArray:
        """Degrees from the plane that fits best `inside`."""
        assert self.phase is not None
        plane = np.column_stack([np.ones(len(self.places)), self.places])
        tilt = np.linalg.lstsq(plane[inside], self.phase[inside])[0]
        return np.asarray(np.degrees(self.phase - plane @ tilt))

    def gap(self, zone: float) -> float:
        """The longest step, or that of a square grid with as large a hole as the plane has."""
        if self.places.shape[1] == 1:
            return float(np.diff(self.places[:, 0]).max())
        from scipy.spatial import KDTree

        across = np.linspace(-0.5, 0.5, 1 + 4 * math.isqrt(len(self.places))) * min(zone, self.span)
        trial = np.stack(np.meshgrid(across, across), axis=-1).reshape(-1, 2)
        holes = KDTree(self.places).query(trial[np.hypot(*trial.T) <= across[-1]])[0]
        return math.sqrt(2) * float(holes.max())


def _unwrapped(places: FloatArray, samples: Samples) -> FloatArray:
    """Over a plane, about a second-order surface that is grown outward from the middle."""
    if places.shape[1] == 1:
        return np.unwrap(np.angle(samples.values), axis=0)
    x, y = places.T
    surface = np.column_stack([x**0, x, y, x * x, x * y, y * y])
    nearest = np.argsort(np.hypot(x, y))
    phase = np.angle(samples.values[nearest[0]]) + 0 * x[:, None]
    for doubling in range(2 + int(math.log2(len(x) / 12))):
        rows = nearest[: 12 * 2**doubling]
        rest = np.angle(samples.values[rows] * np.exp(-1j * phase[rows]))
        phase = phase + surface @ np.linalg.lstsq(surface[rows], rest)[0]
    return np.asarray(phase + np.angle(samples.values * np.exp(-1j * phase)))


class FieldProbe(LevelQualification, FieldLimits):
    """Taper, ripple, phase and cross-polar level in the zone, and the largest zone that passes."""

    scan: Annotated[tuple[Scan, ...], fields.ONE_OR_MORE, Field(min_length=1)]
    frequency: fields.Frequency | None = None
    """Needed for files without `frequency_hz`."""
    zone: fields.Length | None = None
    """The diameter to judge. Defaults to the shortest scan's."""
    antenna_height: fields.Length | None = None
    """On a ground-reflection range: of the scans' middle, where the lobe's peak belongs."""

    def reduce(self) -> Result:
        names = [
            judging.place_of(s.name, s.direction and f"{s.direction} line", s.polarization)
            for s in self.scan
        ]
        scans = [
            _Probed.of(place, scan.direction, scan.file.tuned(self.frequency).complete(fewest=9))
            for place, scan in zip(judging.distinct(names, "scan"), self.scan, strict=True)
        ]
        zone = self.zone or min(scan.span for scan in scans)
        findings = [finding for scan in scans for finding in self._findings(scan, zone)]
        kinds = {q: own for q in _QUANTITIES if (own := [f for f in findings if f.quantity == q])}
        strays = [_as_stray(finding) for finding in kinds["Ripple (±)"]]
        columns = [(_QUANTITIES[q][0], q, own) for q, own in kinds.items()]
        columns.append(("reflectivity_db", "Stray that makes this ripple", strays))
        worst, at = judging.worst_of(strays)
        figures = (
            *(judging.worst_figure(*column) for column in columns),
            Figure("largest_zone_m", "Largest zone that passes", min(map(self._largest, scans))),
            Figure("zone_m", "Zone covered", min(zone, *(scan.span for scan in scans))),
            *self._lobe(scans),
        )
        bands = [judging.envelope(*column) for column in columns]
        same = [b.figures[0] for b in bands if np.array_equal(b.frequency, bands[0].frequency)]
        charts = (
            *_charts(scans[strays.index(worst)], at, zone),
            *(
                chart
                for q, own in kinds.items()
                for chart in judging.band_chart(f"{q} across the band", f"{q}, {own[0].unit}", own)
            ),
        )
        found = Result(
            "",
            figures,
            notes=tuple(f"{q} was not measured." for q in _QUANTITIES if q not in kinds),
            charts=charts,
            spectrum=Spectrum(bands[0].frequency, tuple(same)),
            leading=("taper_db", "ripple_db", "largest_zone_m"),
        )
        return self.judged("Field probe", _METHOD, findings) + found

    def _limit(self, quantity: str) -> float:
        _, key, unit, _ = _QUANTITIES[quantity]
        return math.degrees(getattr(self, key)) if unit == "°" else float(getattr(self, key))

    def _findings(self, scan: _Probed, zone: float) -> Iterator[Finding]:
        if scan.inside(zone).sum() < 7:
            raise KeyProblem(
                "zone", f"{scan.samples.name} has under 7 positions in it. Use a finer step."
            )
        accuracy, wanted = self.accuracy, tuple(self._needs(scan, zone))
        noise = self._noise(scan, zone)
        for quantity, value in scan.measure(zone).items():
            _, _, unit, advice = _QUANTITIES[quantity]
            if unit == "°":
                budget = Budget.of(phase=accuracy.phase, noise=noise).times(math.degrees(1))
            else:
                weaker = 10 ** (-value / 20) if quantity == "Cross-polar level" else 1
                budget = Budget.of(
                    noise=scaled(noise, DB_PER_NEPER * weaker),
                    linearity=accuracy.linearity_db(value),
                    drift=accuracy.drift,
                    cable_flex=accuracy.cable_flex,
                )
            frequency, limit = scan.samples.frequency, self._limit(quantity)
            yield Finding(
                quantity, scan.place, frequency, value, limit, budget, wanted, advice, unit
            )

    def _noise(self, scan: _Probed, zone: float) -> FloatArray | None:
        """The standard deviation that it gives the weakest reading, as a share of that."""
        if self.noise_floor is None:
            return None
        weakest = scan.level[scan.inside(zone)].min(axis=0)
        return np.asarray(10 ** ((self.noise_floor - weakest) / 20) / math.sqrt(2))

    def _needs(self, scan: _Probed, zone: float) -> Iterator[Need]:
        wavelength = scan.samples.wavelength
        yield needs.long_enough(scan.span, np.maximum(zone, wavelength))
        yield needs.fine_enough(
            scan.gap(zone), wavelength / (4 if scan.direction == "longitudinal" else 2)
        )
        if (noise := self._noise(scan, zone)) is not None:
            yield needs.above_noise(
                field_db(NOISE_CREST * noise), stray_level_db(2 * self.max_ripple)
            )

    def _largest(self, scan: _Probed) -> float:
        """The diameter within which every limit holds; zero if none, or if data fall short."""
        radii = np.unique(np.linalg.norm(scan.places, axis=1).round(9))
        diameters = 2 * radii[(2 * radii <= scan.span * (1 + 1e-6))]
        for zone in diameters[:: -1 - diameters.size // 200].tolist():
            if scan.inside(zone).sum() < 7:
                break
            if all(v.max() <= self._limit(q) for q, v in scan.measure(zone).items()):
                frequency = scan.samples.frequency
                sound = all(n.shortfall(frequency).max() <= 0 for n in self._needs(scan, zone))
                return float(zone * sound)
        return 0.0

    def _lobe(self, scans: list[_Probed]) -> Iterator[Figure]:
        """Where the direct and ground rays add best. Its height goes as 1 over the source's."""
        upright = [s for s in scans if s.direction == "vertical" and s.places.shape[1] == 1]
        if not (self.antenna_height and upright):
            return
        scan, at = upright[0], upright[0].samples.frequency.size // 2
        height, voltage = scan.places[:, 0], np.abs(scan.samples.values[:, at])
        peaks = self.antenna_height * np.geomspace(0.5, 4, 4000)
        lobes = np.abs(np.sin(np.pi / 2 * (self.antenna_height + height) / peaks[:, None]))
        peak = float(peaks[np.argmax(lobes @ voltage / np.linalg.norm(lobes, axis=1))])
        frequency, change = float(scan.samples.frequency[at]), peak / self.antenna_height - 1
        yield Figure("lobe_height_m", "Height of the first lobe's peak", peak, None, frequency)
        yield Figure("source_rise_percent", "Raise the source by", 100 * change, None, frequency)


def _as_stray(ripple: Finding) -> Finding:
    slope = DB_PER_NEPER / np.maximum(ripple.value, 1e-6)
    level = stray_level_db(2 * ripple.value)
    return Finding("", ripple.place, ripple.frequency, level, 0, ripple.budget.times(slope))


def _charts(scan: _Probed, at: int, zone: float) -> Iterator[Chart]:
    """The scan with the most ripple, at the frequency where it has it."""
    inside = scan.inside(zone)
    shown = {"Level (dB)": scan.level[:, at] - scan.level[inside, at].mean()}
    if scan.phase is not None:
        shown["Phase (°)"] = scan.flat_phase(inside)[:, at]
    for label, values in shown.items():
        title = f"{label.split()[0]} over the zone"
        if scan.places.shape[1] == 1:
            trace = Trace(scan.places[:, 0], values, scan.place)
            spans = ((-zone / 2, zone / 2, "zone"),)
            yield LineChart(title, "From the middle (m)", label, (trace,), spans=spans)
            continue
        from scipy.spatial import KDTree

        x, y = (np.linspace(c.min(), c.max(), math.isqrt(len(c))) for c in scan.places.T)
        nearest = KDTree(scan.places).query(np.stack(np.meshgrid(x, y), axis=-1))[1]
        rim = zone / 2 * np.exp(1j * np.linspace(0, math.tau, 91))
        traces = (Trace(rim.real, rim.imag, "zone", "limit"),)
        yield MapChart(
            title, "x (m)", "y (m)", label, x, y, values[nearest], None, traces, equal_axes=True
        )
