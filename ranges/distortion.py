"""An aperture's pattern as a range will measure it, beside the true one.

The aperture is scalar, so this holds near the main beam of one that is a few wavelengths across.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from boresight.core.numeric import ComplexArray, FloatArray, field_db
from boresight.ranges.aperture import Aperture
from boresight.ranges.wavefront import Wavefront

MOST_CYCLES = 16  # of phase from centre to rim; there is no beam left long before that
_REACH, _SAMPLES = 10.0, 20  # in λ/D from the axis, and samples in each
_FAR_SIDELOBES_DBI = -10.0


@dataclass(frozen=True, eq=False)
class Distortion:
    """Field strengths along one cut, over the true peak. The middle sample is on the axis."""

    angle: FloatArray
    true: FloatArray
    measured: FloatArray

    def within(self, angle: float) -> "Distortion":
        """With no error counted beyond `angle`, where the measurement makes no claim."""
        level = self.measured[self.angle.size // 2]
        measured = np.where(np.abs(self.angle) <= angle, self.measured, self.true * level)
        return Distortion(self.angle, self.true, measured)

    @property
    def gain_db(self) -> float:
        """The error on the axis, against a small standard at the aperture's centre."""
        return float(field_db(self.measured[self.angle.size // 2]))

    @cached_property
    def shift(self) -> float:
        """Radians from the axis to the measured peak. Zero if the beam has split."""
        top = int(np.argmax(self.measured))
        if abs(top - self.angle.size // 2) > _SAMPLES // 2:
            return 0.0
        before, peak, after = self.measured[top - 1 : top + 2]
        offset = (before - after) / (2 * (before - 2 * peak + after) or 1)
        return float(np.interp(top + offset, np.arange(self.angle.size), self.angle))

    @property
    def broadening(self) -> float | None:
        """The half-power beamwidth's error, as a share of it."""
        true, measured = (_half_power_width(self.angle, f) for f in (self.true, self.measured))
        return measured / true - 1 if true and measured else None

    @cached_property
    def _nulls(self) -> list[int]:
        """The true ones to one side, in samples from the axis."""
        side = self.true[self.angle.size // 2 :]
        return [int(i) + 1 for i in np.flatnonzero(np.diff(np.sign(np.diff(side))) > 0)]

    @property
    def first_null_angle(self) -> float:
        """Where the true beam ends; a quarter turn if it has no null."""
        return float(self.angle[self.angle.size // 2 + self._nulls[0] if self._nulls else -1])

    @cached_property
    def _sides(self) -> FloatArray:
        """The measured pattern over its own peak, outward from that peak to each side."""
        step = self.angle[self.angle.size // 2 + 1]
        middle = self.angle.size // 2 + round(self.shift / step)
        outward = np.arange(self.angle.size // 2 + 1)
        return np.take(self.measured, [middle + outward, middle - outward], mode="clip") / float(
            self.measured.max()
        )

    @cached_property
    def lobes(self) -> list["Lobe"]:
        """From the first sidelobe outward, each on the side where it reads higher."""
        true = self.true[self.angle.size // 2 :]
        lobes = []
        for inner, outer in zip(self._nulls, [*self._nulls[1:], true.size - 1], strict=False):
            top = inner + int(np.argmax(true[inner : outer + 1]))
            if top < outer:
                levels = [_summit(side[inner - 1 : outer + 1]) for side in self._sides]
                read = max(h or float(s[top]) for h, s in zip(levels, self._sides, strict=True))
                lobes.append(Lobe(float(true[top]), read, all(levels)))
        return lobes

    @property
    def first_null(self) -> float | None:
        """The field left in it, on the shallower side."""
        if not self._nulls:
            return None
        null = self._nulls[0]
        return max(_trough(side[null - 2 : null + 3]) for side in self._sides)

    def sidelobe_error_db(self, level: float, stray: float) -> float:
        """The worst error of any sidelobe down to the field `level`, with a stray of any phase."""
        worst = stray_error_db(stray / level)
        for lobe in self.lobes:
            size = max(lobe.true, level)
            bias = abs(20 * math.log10(max(1 + (lobe.measured - lobe.true) / size, 1e-9)))
            worst = max(worst, bias + stray_error_db(stray / size))
        return worst


@dataclass(frozen=True)
class Lobe:
    """Its field over the peak's. One that is not `distinct` has become a shoulder."""

    true: float
    measured: float
    distinct: bool

    @property
    def error_db(self) -> float:
        return float(field_db(self.measured / self.true))


def stray_error_db(ratio: float) -> float:
    """The most that a stray of this share of a field can take from it."""
    return -20 * math.log10(1 - ratio) if ratio < 1 else math.inf


def _summit(stretch: FloatArray) -> float | None:
    inner = stretch[1:-1]
    tops = inner[(inner > stretch[:-2]) & (inner >= stretch[2:])]
    return float(tops.max()) if tops.size else None


def _trough(samples: FloatArray) -> float:
    """Power is smooth through a null, so it is interpolated."""
    place = np.linspace(-1, 1, samples.size)
    power = np.polyval(np.polyfit(place, samples**2, samples.size - 1), np.linspace(-1, 1, 401))
    return math.sqrt(max(float(power.min()), 1e-8))


def _half_power_width(angle: FloatArray, field: FloatArray) -> float | None:
    half = field.max() / math.sqrt(2)
    first, last = np.flatnonzero(field >= half)[[0, -1]]
    if first == 0 or last == field.size - 1:
        return None
    edges = (np.interp(half, field[i], angle[i]) for i in ([last + 1, last], [first - 1, first]))
    return float(next(edges) - next(edges))


def _radiated(
    x: FloatArray, line: FloatArray | ComplexArray, width: float, wavelength: float, distance: float
) -> tuple[FloatArray, ComplexArray]:
    """The cut of a line source that turns in front of a point `distance` away.

    `x` is symmetric about zero, so one side of the cut is the other with the line reversed.
    """
    sine = np.linspace(0, min(_REACH * wavelength / width, 1), round(_REACH * _SAMPLES) + 1)
    nearer = np.outer(sine.astype(np.float32), (2 * np.pi * x / wavelength).astype(np.float32))
    # Turned, the aperture is foreshortened, and spans less of the wavefront's curve.
    phase = nearer + nearer**2 * np.float32(wavelength / (4 * np.pi * distance))
    lines = np.column_stack([line, line[::-1]]).astype(np.complex64).view(np.float32)
    cos, sin = ((part(phase) @ lines).view(np.complex64) for part in (np.cos, np.sin))
    right, left = (cos + 1j * sin).T
    angle = np.arcsin(np.append(-sine[:0:-1], sine))
    return angle, np.append(left[:0:-1], right) * (1 + np.cos(angle)) / 2


@lru_cache(maxsize=256)
def undistorted(aperture: Aperture, wavelength: float) -> Distortion:
    """The cut across the aperture's width, in a perfect plane wave."""
    x, _, share = aperture.shares(5)
    angle, field = _radiated(x[:, 0], share.sum(axis=1), aperture.width, wavelength, math.inf)
    return Distortion(angle, np.abs(field), np.abs(field))


@lru_cache(maxsize=1024)
def distorted(aperture: Aperture, wave: Wavefront, upward: bool = False) -> Distortion:
    """The cut across the aperture, or the `upward` one, when `wave` falls on it."""
    turned, wavelength = aperture.turned if upward else aperture, wave.beam.wavelength
    cycles = min(wave.cycles(aperture.size / 2), MOST_CYCLES)
    x, y, share = turned.shares(4 + int(2 * cycles))
    line = (share * (wave.field(y, x) if upward else wave.field(x, y))).sum(axis=1)
    standard = max(float(np.abs(wave.field(np.zeros(1), np.zeros(1)))[0]), 1e-9)
    field = _radiated(x[:, 0], line, turned.width, wavelength, wave.distance)[1]
    ideal = undistorted(turned, wavelength)
    return Distortion(ideal.angle, ideal.true, np.abs(field) / standard)


@lru_cache(maxsize=256)
def truncated(aperture: Aperture, wavelength: float, distance: float, travel: float) -> Distortion:
    """The cut across the width, from a scan `distance` away that stops after `travel`."""
    x, _, share = aperture.shares(5)
    line = share.sum(axis=1)
    ideal = undistorted(aperture, wavelength)
    # Cells of the aperture, and then its plane waves, carry the field to the scan's line.
    step = max(wavelength / 16, travel / 2**14)
    count = 2 ** math.ceil(math.log2(min(4 * (travel + aperture.width + distance) / step, 2**18)))
    place = (np.arange(count) - count / 2) * step
    total = np.cumsum(line) - line / 2
    below, above = (np.interp(place + e, x[:, 0], total, 0, 1) for e in (-step / 2, step / 2))
    cells = above - below
    axial = np.sqrt(0j + wavelength**-2 - np.fft.fftfreq(count, step) ** 2).conj()
    scan = np.fft.ifft(np.fft.fft(cells) * np.exp(-2j * np.pi * axial * distance))
    kept = np.clip((travel / 2 - np.abs(place)) / step + 0.5, 0, 1)
    # Only what the scan misses is transformed, so the cells' coarseness does not count as error.
    wanted = np.sin(ideal.angle) / wavelength
    known = np.fft.fftshift(np.fft.fftfreq(count, step))
    missed = np.fft.fftshift(np.fft.fft(np.fft.ifftshift(scan * (1 - kept))))
    missed = np.interp(wanted, known, missed) * np.exp(
        2j * np.pi * np.cos(ideal.angle) * distance / wavelength
    )
    whole = _radiated(x[:, 0], line, aperture.width, wavelength, math.inf)[1]
    measured = np.abs(whole - missed * (1 + np.cos(ideal.angle)) / 2)
    return Distortion(ideal.angle, ideal.true, measured)


def envelope(aperture: Aperture, wavelength: float, angle: FloatArray) -> FloatArray:
    """The most field, over the peak, that the cut across the width has beyond each `angle`.

    Real antennas have no perfect quiet, so it stops falling at −10 dBi.
    """
    cut, highest, floor = _skirt(aperture, wavelength)
    fall = 1.5 if aperture.height is None else 1.0
    beyond = (math.sin(cut[-1]) / np.sin(np.clip(angle, cut[-1], np.pi / 2))) ** fall
    behind = (1 + np.cos(np.maximum(angle, cut[-1]))) / (1 + math.cos(cut[-1]))
    return np.asarray(np.maximum(np.interp(angle, cut, highest) * beyond * behind, floor))


@lru_cache(maxsize=256)
def _skirt(aperture: Aperture, wavelength: float) -> tuple[FloatArray, FloatArray, float]:
    cut = undistorted(aperture, wavelength)
    side = slice(cut.angle.size // 2, None)
    highest = np.maximum.accumulate(cut.true[side][::-1])[::-1]
    last = cut.lobes[-1].true if cut.lobes else 0.0
    floor = math.sqrt(10 ** (_FAR_SIDELOBES_DBI / 10) / aperture.directivity(wavelength))
    return cut.angle[side], np.maximum(highest, last), floor
