"""Separating the waves that cross a zone, from complex sweeps at several places in it.

The direct wave is divided out, which removes the cables and antennas too. The strongest wave
that remains is then found, fitted and subtracted, until none stands above the noise.
"""

import dataclasses
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import combinations_with_replacement

import numpy as np
from numpy.polynomial import legendre

from boresight.core.numeric import SPEED_OF_LIGHT, ComplexArray, FloatArray

_FINER = 4  # samples of the delay profile in one cell of its resolution
_ABOVE_NOISE = 5.6  # 15 dB: the largest of a million cells of noise reaches 12 dB
_ABOVE_CLUTTER = 2.8
_DYNAMIC_RANGE = 10 ** (-40 / 20)  # below the strongest wave, its misfit passes for others
_STRONG = 10 ** (-32 / 20)
_LEAST_KEPT = 0.1
MISFIT = 0.03  # of its level and of a resolution cell: allows for an echo that is no point source
SEARCH_RADIUS = 5  # wavelengths; the fit then grows from there to the whole scan


@dataclass(frozen=True, eq=False)
class Wave:
    """A spherical wave at the scan's centre.

    `toward` points at where it comes from, in the axes that the scan spans. `path` is how much
    further it has come than the direct wave, and `level` is its voltage over that wave's.
    `kept` is the share of it that can be told from the direct wave, and `clutter` is the voltage
    that noise and other waves at its delay add to `level`.
    """

    toward: FloatArray
    path: float
    curvature: float
    level: float = 0.0
    kept: float = 1.0
    clutter: float = 0.0
    field: ComplexArray = dataclasses.field(default_factory=lambda: np.zeros(1, np.complex128))
    """At each place and frequency, over the direct wave."""


def quadratics(places: FloatArray) -> FloatArray:
    """An orthonormal basis of the second-order polynomials over these places."""
    columns = [np.ones(len(places)), *(places / np.abs(places).max()).T]
    terms = np.column_stack([a * b for a, b in combinations_with_replacement(columns, 2)])
    shapes, sizes, _ = np.linalg.svd(terms, full_matrices=False)
    return np.asarray(shapes[:, sizes > 1e-3 * sizes[0]])


class Separation:
    """`field[place, frequency]` at even steps of frequency. `source` need only be roughly right.

    `axes` are unit rows that span the scan: one for a line, two for a plane.
    """

    def __init__(
        self, places: FloatArray, frequency: FloatArray, field: ComplexArray, source: FloatArray
    ) -> None:
        self.centre = places.mean(axis=0)
        _, sizes, axes = np.linalg.svd(places - self.centre, full_matrices=False)
        self.axes: FloatArray = axes[sizes > 0.05 * sizes[0]]
        self._places = (places - self.centre) @ self.axes.T
        self._radii = np.linalg.norm(self._places, axis=1)
        self._k = 2 * np.pi * frequency / SPEED_OF_LIGHT
        self.wavelength = 2 * np.pi / float(self._k.mean())
        self.beamwidth = self.wavelength / float(np.ptp(self._places, axis=0).min())
        self.longest_path = 2 * np.pi / float(np.diff(self._k).mean())
        self.resolution = 1.5 * self.longest_path / frequency.size
        self._band = np.linspace(-1, 1, frequency.size)
        self._window = np.cos(np.pi / 2 * self._band * frequency.size / (frequency.size + 1))
        self._in_space = quadratics(self._places)
        # Errors of position and cable flex have no delay. Only a wide band can set them aside.
        flat = self._window[:, None] * legendre.legvander(self._band, 1)
        self._undelayed = np.linalg.qr(flat)[0][:, : 2 * (self.resolution < 0.75)]
        self._direct = np.linalg.norm(places - source, axis=1)
        self._distance = float(np.linalg.norm(self.centre - source))
        self._direct -= self._distance
        self._field = field
        self._follow_direct(field)
        self._prepare_search()

    def _follow_direct(self, direct: ComplexArray) -> None:
        """Fit the direct wave to `direct`, and make `residue` all of the field that is not it.

        Its path to each place is corrected from the sweep's slope, and then from the phase.
        """
        slope = self._band * self._window**2
        for coarse in (True, False):
            flat = direct * np.exp(1j * np.outer(self._direct, self._k))
            ratio = flat * flat[np.argmin(self._radii)].conj()
            if coarse:
                late = -np.unwrap(np.angle(ratio)) @ slope / (self._k @ slope)
            else:
                late = -np.angle(ratio @ self._window**2) / self._k.mean()
            self._direct += self._in_space @ (self._in_space.T @ (late - late.mean()))
        spreading = 1 + self._direct[:, None] / self._distance
        self._levelling = np.exp(1j * np.outer(self._direct, self._k)) * spreading
        self._response = np.mean(direct * self._levelling, axis=0)
        self.residue = self._stray_part(self._field * self._levelling / self._response)

    def _stray_part(self, field: ComplexArray) -> ComplexArray:
        """Weighted, and without all that the direct wave's taper and errors could explain."""
        part = field * self._window
        part = part - self._in_space @ (self._in_space.T @ part)
        return np.asarray(part - (part @ self._undelayed) @ self._undelayed.T)

    def waves(self, floor: float, most: int) -> list[Wave]:
        """The waves stronger than `floor`, strongest first. They are taken out of `residue`."""
        found: list[Wave] = []
        open_delays = np.ones(_FINER * self._k.size, bool)
        for _ in range(2 * most):
            profile = self._profile(self.residue)
            power = np.mean(np.abs(profile) ** 2, axis=0)
            cell = int(np.argmax(power * open_delays))
            least = max(floor, self.least(found))
            if len(found) == most or power[cell] * open_delays[cell] < least**2 / 2:
                break
            wave = self._fit(self._search(profile, cell), self._apertures)
            clutter = np.sqrt(power[cell] / len(self._places))
            if wave.level < max(least, _ABOVE_CLUTTER * clutter) or wave.kept < _LEAST_KEPT:
                open_delays[(cell + np.arange(-_FINER, _FINER + 1)) % power.size] = False
                continue
            self.residue = self.residue - self._stray_part(wave.field)
            found.append(wave)
            near = [n for n, other in enumerate(found) if abs(other.path - wave.path) < self._reach]
            self._refit(found, near if len(near) > 1 else [])
            for _ in range(int(wave.level > _STRONG) + int(wave.level > 4 * _STRONG)):
                self._without_their_pull(found)
        self._refit(found, range(len(found)))
        clutter = self.delay_profile()[1] / np.sqrt(len(self._places))
        waves = [replace(wave, clutter=float(clutter[self._cell(wave.path)])) for wave in found]
        return sorted((wave for wave in waves if wave.level >= floor), key=lambda w: -w.level)

    def _refit(self, found: list[Wave], which: Iterable[int]) -> None:
        """Each of these again, now that its neighbours are out of the way."""
        for index in which:
            self.residue = self.residue + self._stray_part(found[index].field)
            found[index] = self._fit(found[index], self._apertures[-1:])
            self.residue = self.residue - self._stray_part(found[index].field)

    def _without_their_pull(self, found: list[Wave]) -> None:
        """A strong wave pulls the fit of the direct one. Fit both again."""
        strays = sum(wave.field for wave in found if wave.kept > 0.5)
        self._follow_direct(self._field - strays * self._response / self._levelling)
        self.residue = self.residue - sum(self._stray_part(wave.field) for wave in found)
        self._refit(found, range(len(found)))

    @property
    def floor(self) -> float:
        """The weakest wave that can be told from the noise."""
        power = np.mean(np.abs(self._profile(self.residue)) ** 2, axis=0)
        return _ABOVE_NOISE * float(np.sqrt(np.quantile(power, 0.25) / len(self._places)))

    def least(self, found: list[Wave]) -> float:
        """The weakest wave that can be told from the noise and from the misfit of these."""
        return max([self.floor, *(_DYNAMIC_RANGE * wave.level for wave in found)])

    def delay_profile(self) -> tuple[FloatArray, FloatArray]:
        """Extra path, and the mean voltage of all that `residue` holds at each."""
        power = np.mean(np.abs(self._profile(self.residue)) ** 2, axis=0)
        return np.arange(power.size) * self.longest_path / power.size, np.sqrt(power)

    def travelling_along(self) -> tuple[float, float]:
        """The level and extra path of the strongest echo that keeps step with the direct wave."""
        phase = np.unwrap(np.angle(self._response * np.exp(-1j * self._band * self._bulk())))
        smooth = legendre.legvander(self._band, 5) * self._window[:, None]
        rough = (np.log(np.abs(self._response)) + 1j * phase) * self._window
        level = np.abs(self._profile(rough - smooth @ np.linalg.lstsq(smooth, rough)[0]))
        cell = int(np.argmax(level[: level.size // 2]))
        return float(level[cell]), cell * self.longest_path / level.size

    def _bulk(self) -> float:
        turn = np.angle(np.sum(self._response[1:] * self._response[:-1].conj()))
        return float(turn * (self._k.size - 1) / 2)

    def _profile(self, part: ComplexArray) -> ComplexArray:
        """Each sweep against extra path, with its phase that of the middle of the band."""
        count = _FINER * self._k.size
        centring = np.exp(-1j * np.pi * (self._k.size - 1) * np.arange(count) / count)
        profile = np.fft.ifft(part * self._window, count) * centring * count
        return np.asarray(profile / np.sum(self._window**2))

    def _cell(self, path: float) -> int:
        count = _FINER * self._k.size
        return round(path / self.longest_path * count) % count

    def _offsets(self, toward: FloatArray, curvature: float) -> FloatArray:
        """How much further a wave has come to each place than to the centre."""
        reach = curvature * self._radii**2 - 2 * toward @ self._places.T
        return np.asarray(reach / (1 + np.sqrt(np.maximum(1 + curvature * reach, 0.01))))

    def _prepare_search(self) -> None:
        nearest = np.argsort(self._radii, kind="stable")
        radius = max(SEARCH_RADIUS * self.wavelength, self._radii[nearest[:48][-1]]) * 1.01
        inner = nearest[self._radii[nearest] <= radius]
        self._inner = inner[:: 1 + len(inner) // 200]
        radius = float(self._radii[inner].max())
        doublings = int(np.ceil(np.log2(self._radii.max() / radius)))
        self._apertures = [self._radii <= radius * 2**n for n in range(doublings + 1)]
        self._reach = 2 * self.resolution + radius
        self._directions = _directions(len(self.axes), max(self.wavelength / radius / 4, 0.01))
        ahead = self._offsets(self._directions, 1 / self._distance) - self._direct
        ahead = ahead[:, self._inner]
        cells = np.rint(ahead / self.longest_path * _FINER * self._k.size).astype(np.intp)
        self._margin = int(np.abs(cells).max())
        self._lookup = (cells + self._margin) * len(self._inner) + np.arange(len(self._inner))
        self._steering = np.exp(2j * np.pi * ahead / self.wavelength).astype(np.complex64)

    def _search(self, profile: ComplexArray, cell: int) -> Wave:
        """The direction and the delay, near `cell`, in which the places add up best."""
        count, best = profile.shape[1], (-1.0, 0, 0)
        reach = min(self._margin // 2 + 1, count // 2)
        for centre in range(cell - reach, cell + reach + 1, 2):
            turns, cells = np.divmod(centre + np.arange(-self._margin, self._margin + 1), count)
            # With an even number of frequencies, the profile changes its sign on each lap.
            stretch = profile[self._inner][:, cells] * (-1.0) ** (turns * (self._k.size - 1))
            looked_up = stretch.T.astype(np.complex64).ravel()[self._lookup]
            image = np.abs(np.einsum("dp,dp->d", looked_up, self._steering))
            best = max(best, (float(image.max()), int(image.argmax()), centre))
        return self._focused(self._directions[best[1]], best[2] * self.longest_path / count)

    def _focused(self, roughly: FloatArray, path: float) -> Wave:
        """A near echo is blurred in the search, so its direction is sought with its curvature."""
        inner, flat = self._inner, self._offsets(roughly, 0.0)
        delayed = np.exp(1j * np.outer(path + (flat - self._direct)[inner], self._k))
        seen = np.sum(self.residue[inner] * self._window * delayed, axis=1)
        aside = np.linalg.norm(self._directions - roughly, axis=1)
        trials = []
        for curvature in np.linspace(0, self._most_curvature, 7):
            blur = self._directions[aside <= curvature * self._radii[inner].max()]
            further = (self._offsets(blur, curvature) - flat)[:, inner]
            image = np.abs(np.exp(2j * np.pi * further / self.wavelength) @ seen)
            trials.append(Wave(blur[image.argmax()], path, float(curvature)))
        rows = self._apertures[0]
        return max(trials, key=lambda w: abs(np.vdot(self._carrier(w)[rows], self.residue[rows])))

    @property
    def _most_curvature(self) -> float:
        """No echo starts nearer to the centre than twice the scan's radius, or half a metre."""
        return min(1 / (2 * float(self._radii.max())), 2.0)

    def _carrier(self, wave: Wave) -> ComplexArray:
        offsets = self._offsets(wave.toward, wave.curvature)
        spreading = (1 + self._direct / self._distance) / (1 + wave.curvature * offsets)
        phase = np.outer(wave.path + offsets - self._direct, self._k)
        return np.asarray(spreading[:, None] * np.exp(-1j * phase))

    def _fit(self, wave: Wave, apertures: list[np.ndarray]) -> Wave:
        """The wave that best matches `residue`.

        It may vary slowly over the band and the scan. What varies in phase corrects the guess.
        """
        pace = self._k / self._k.mean()
        for rows in (*apertures, apertures[-1], apertures[-1]):
            bend = (self._radii**2 - (self._places @ wave.toward) ** 2) / 2
            slow = [
                *legendre.legvander(self._band, 2).T[:, None, :],
                *(np.outer(shape, pace) for shape in (*self._places.T, bend.mean() - bend)),
            ]
            carrier = self._carrier(wave)
            columns = np.array([self._stray_part(carrier * shape) for shape in slow])
            used = columns[:, rows].reshape(len(slow), -1)
            normal = used.conj() @ used.T
            normal += np.diag(1e-4 * normal.diagonal() + 1e-12 * normal[0, 0] + 1e-30)
            weights = np.linalg.solve(normal, used.conj() @ self.residue[rows].ravel())
            wave = self._corrected(wave, np.imag(weights / (weights[0] or 1)), float(bend.mean()))
        field = carrier * sum(weight * shape for weight, shape in zip(weights, slow, strict=True))
        whole, told = np.linalg.norm(carrier * self._window), np.linalg.norm(columns[0])
        level = np.linalg.norm(self._stray_part(field)) / max(told, 1e-3 * whole)
        return replace(wave, level=float(level), kept=float((told / whole) ** 2), field=field)

    def _corrected(self, wave: Wave, phase: FloatArray, bend: float) -> Wave:
        """`phase` has the radians that each slow shape adds, for a weight of 1."""
        k = float(self._k.mean())
        turn = np.clip(phase[3:-1] / k, -self.beamwidth / 3, self.beamwidth / 3)
        toward = wave.toward + turn
        size = float(np.linalg.norm(toward))
        curvature = float(np.clip(wave.curvature + phase[-1] / k, 0, self._most_curvature))
        later = np.clip(-phase[1], -1.5, 1.5) / (self._k[-1] - k)
        return Wave(
            toward / size if size > 1 or len(toward) == 3 else toward,
            wave.path + float(later) - (curvature - wave.curvature) * bend,
            curvature,
        )


def _directions(dimensions: int, spacing: float) -> FloatArray:
    """The parts, along the scan's axes, of unit vectors about `spacing` radians apart."""
    if dimensions == 3:
        return spiral(int(4 * np.pi / spacing**2) + 20)
    steps = np.linspace(-1, 1, 2 * int(1 / spacing) + 3)
    grid = np.stack(np.meshgrid(*[steps] * dimensions), axis=-1).reshape(-1, dimensions)
    return np.asarray(grid[np.linalg.norm(grid, axis=1) <= 1])


def spiral(count: int) -> FloatArray:
    """Unit vectors spread evenly over the sphere, each next to the one before."""
    height = 1 - (2 * np.arange(count) + 1) / count
    turn, radius = np.sqrt(np.pi * count) * np.arccos(height), np.sqrt(1 - height**2)
    return np.column_stack([radius * np.cos(turn), height, radius * np.sin(turn)])
