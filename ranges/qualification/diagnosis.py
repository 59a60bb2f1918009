"""Each stray signal's level, direction and delay, and where in the room it comes from."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from boresight.core import fields
from boresight.core.charts import Chart, LineChart, Trace
from boresight.core.display import Value, show
from boresight.core.document import KeyProblem
from boresight.core.errors import InputError
from boresight.core.numeric import DB_PER_NEPER, SPEED_OF_LIGHT, FloatArray, field_db
from boresight.core.result import Figure, Result, Table
from boresight.core.uncertainty import Budget
from boresight.measurements.reduction import Accuracy
from boresight.ranges.ground import Polarization
from boresight.ranges.kinds import AnyRange, Chamber, Indoor
from boresight.ranges.qualification import needs
from boresight.ranges.qualification.judging import Finding, Need, Qualification
from boresight.ranges.qualification.origins import Origin, draw_origins, locate
from boresight.ranges.qualification.samples import Samples, SpaceFile
from boresight.ranges.qualification.strays import MISFIT, Separation, Wave
from boresight.ranges.room import Room

FEWEST_FREQUENCIES = 16
_PLANE_WAVE = 1e5  # metres to a source that makes one
_SPARE_WAVES = 4  # a wide reflector takes several
_NEAR_NULL = 0.3  # of a dipole's pattern; it is not corrected beyond this
_STRONGEST = {
    "stray_level_db": "Its level",
    "arrival_angle_deg": "Its angle from the source",
    "delay_s": "Its delay",
    **{f"origin_{axis}_m": f"Its origin's {axis}" for axis in "xyz"},
}
_FLAT = {
    1: "a line puts each echo on a cone, and it is taken to be level. Move in x, y and z",
    2: "an echo may lie on either side of a plane. Move in x, y and z",
}

_METHOD = (
    "echo diagnosis. Spherical waves are fitted to complex sweeps at several places, and each is "
    "traced back along its direction to where its delay puts one bounce."
)


@dataclass(frozen=True, eq=False)
class Stray:
    """A wave and its origin. `seen` is the probe's pattern toward it."""

    wave: Wave
    origin: Origin
    seen: float
    crowded: bool = False

    @property
    def level_db(self) -> float:
        return float(field_db(self.wave.level / max(self.seen, _NEAR_NULL)))

    def budget(self, accuracy: Accuracy) -> Budget:
        return Budget.of(
            noise=DB_PER_NEPER * self.wave.clutter / self.wave.level / math.sqrt(2),
            misfit=DB_PER_NEPER * MISFIT,
            linearity=accuracy.linearity_db(self.level_db),
            probe_pattern=None,
        )


class EchoDiagnosis(Qualification):
    """Positions count from the zone's centre: z toward the source, y up, and x to the right as
    seen from the source. Only a scan along all three tells every direction apart."""

    file: SpaceFile
    """Columns `frequency_hz`, `s21_re` and `s21_im`, and any of `x_m`, `y_m` and `z_m`."""
    distance: fields.Length | None = None
    """From the zone's centre to the source, for want of `range`."""
    range: AnyRange | None = None
    """As in a campaign. With a chamber's `room`, echoes are given their walls."""
    polarization: Polarization = "vertical"
    probe: Literal["dipole", "uncorrected"] = "uncorrected"
    """A short dipole's pattern is taken out of the levels; any other probe's stays in them."""
    floor: fields.LevelBelow = -60.0
    """The weakest stray to look for."""
    most: Annotated[int, Field(ge=1, le=100)] = 12
    """How many to look for."""
    limit: fields.LevelBelow | None = None
    """For a verdict on the strongest."""

    @model_validator(mode="after")
    def _has_a_source(self) -> Self:
        if (self.distance is None) == (self.range is None):
            raise KeyProblem("distance", 'give this, like "5 m", or a [range] table, but not both.')
        return self

    def reduce(self) -> Result:
        samples = _swept(self.file)
        room = Room.of(self.range) if isinstance(self.range, Chamber) else None
        distance = self.range.distance if self.range else self.distance or 0.0
        source = room.source if room else np.array([0, 0, min(distance, _PLANE_WAVE)])
        if (
            np.linalg.norm(samples.places - source, axis=1).min()
            < np.ptp(samples.places, axis=0).max()
        ):
            raise InputError(
                "its positions reach nearly to the source. Count them from the zone's centre, "
                "and check their unit.",
                samples.name,
            )
        scan = Separation(samples.places, samples.frequency, samples.values, source)
        before = scan.delay_profile()
        waves = scan.waves(10 ** (self.floor / 20), self.most + _SPARE_WAVES)
        strays = _merged([self._traced(wave, scan, source, room) for wave in waves], scan)
        more = len(strays) > self.most or len(waves) == self.most + _SPARE_WAVES
        strays = strays[: self.most]
        floor = max(self.floor, float(field_db(scan.least(waves))))
        middle = float(samples.frequency.mean())
        strongest = tuple(self._strongest(next(iter(strays), None), source - scan.centre, middle))
        stated = self.range.quiet_zone if isinstance(self.range, Indoor) else None
        zone = stated or round(float(np.ptp(samples.places, axis=0).max()), 2)
        marks = [(f"{n}: {s.level_db:.0f} dB", s.origin) for n, s in enumerate(strays, 1)]
        wanted = self._needs(scan, room)
        found = Result(
            "",
            (
                Figure("finding", "Strongest echo", _sentence(strays[0], room) if strays else None),
                *strongest,
                *_by_wall(strays, room, middle, self.accuracy),
                Figure("strays", "Echoes found", len(strays)),
                Figure("floor_db", "Weakest that could be found", floor),
                Figure("path_resolution_m", "Resolution in path", scan.resolution),
                Figure("angle_resolution_deg", "Resolution in angle", math.degrees(scan.beamwidth)),
            ),
            warnings=tuple(self._unresolved(strays, scan, more)),
            notes=("Echoes within the resolution of each other, in path and angle, count as one.",),
            charts=(*draw_origins(marks, source, room, zone), _delay_chart(before, scan, strays)),
            tables=(_table(strays, source - scan.centre, room),),
        )
        level = strays[0].level_db if strays else floor
        finding = Finding(
            "Strongest echo",
            "",
            np.array([middle]),
            np.array([level]),
            self.limit or 0.0,
            strongest[0].budget or Budget(),
            wanted,
            f"Treat {strays[0].origin.words(room)}." if strays else "Lower floor.",
        )
        judged = self.judged("Echo diagnosis", _METHOD, [finding])
        return (judged if self.limit is not None else replace(judged, verdicts=())) + found

    def _traced(self, wave: Wave, scan: Separation, source: FloatArray, room: Room | None) -> Stray:
        origin = locate(wave, scan, source, room)
        along = origin.direction[int(self.polarization == "vertical")]
        return Stray(wave, origin, math.sqrt(max(1 - along**2, 0)) if self.probe == "dipole" else 1)

    def _strongest(
        self, stray: Stray | None, ahead: FloatArray, frequency: float
    ) -> Iterator[Figure]:
        found: dict[str, tuple[Value, Budget]] = {}
        if stray:
            wave, origin = stray.wave, stray.origin
            angle, delay, place = (
                Budget.of(resolution=u)
                for u in (math.degrees(origin.u_angle), origin.u_path / SPEED_OF_LIGHT, origin.u)
            )
            found = {
                "stray_level_db": (stray.level_db, stray.budget(self.accuracy)),
                "arrival_angle_deg": (_off_axis(origin, ahead), angle),
                "delay_s": (wave.path / SPEED_OF_LIGHT, delay),
            }
            for axis, at in zip("xyz", origin.point.round(2).tolist(), strict=True):
                found[f"origin_{axis}_m"] = (at, place)
        for key, label in _STRONGEST.items():
            value, budget = found.get(key, (None, None))
            yield Figure(key, label, value, budget, frequency)

    def _needs(self, scan: Separation, room: Room | None) -> tuple[Need, ...]:
        latest = max((b.path - float(b.source[2]) for b in room.bounces), default=0) if room else 0
        return (
            needs.long_enough(scan.wavelength / scan.beamwidth, 3 * scan.wavelength),
            needs.fine_enough(
                SPEED_OF_LIGHT / scan.longest_path,
                SPEED_OF_LIGHT / max(latest, 0.1),
                "Hz",
                "Frequency step",
            ),
            needs.above_noise(field_db(scan.floor), self.limit or -30.0),
        )

    def _unresolved(self, strays: Sequence[Stray], scan: Separation, more: bool) -> Iterator[str]:
        if len(scan.axes) < 3:
            yield f"The data cannot resolve every direction: {_FLAT[len(scan.axes)]}."
        if scan.resolution > 1:
            yield (
                f"The band is too narrow to resolve paths within {show(scan.resolution, 'm')} of "
                "each other, so origins are rough. Sweep 1 GHz or more."
            )
        for number, stray in enumerate(strays, 1):
            if stray.crowded:
                yield f"Echo {number} cannot be resolved into one point: it is wide, or several."
            if stray.wave.kept < 0.5:
                yield (
                    f"Echo {number} cannot be resolved from the direct wave, so its level and "
                    "origin are rough. Lengthen the scan and widen the band."
                )
            if stray.seen < _NEAR_NULL:
                yield f"Echo {number} lies in the probe's null. Read it in the other polarization."
        level, path = scan.travelling_along()
        if field_db(level) > max(self.floor + 10, *(s.level_db - 10 for s in strays), -50):
            yield (
                f"An echo of {field_db(level):.0f} dB, {show(path / SPEED_OF_LIGHT, 's')} late, "
                "keeps step with the direct wave, so the scan cannot resolve its direction. It is "
                "in the cables or antennas, behind the source, or along an axis that was not moved."
            )
        if more:
            yield "The search stopped before it reached the floor. Raise most for weaker echoes."


def _swept(samples: Samples) -> Samples:
    steps = np.diff(samples.frequency)
    if not samples.phased or steps.size + 1 < FEWEST_FREQUENCIES:
        raise InputError(
            f"delay and direction need the phase at {FEWEST_FREQUENCIES} frequencies or more. "
            'Sweep a band with phase, or use method = "free-space-vswr" on one frequency.',
            samples.name,
        )
    if np.ptp(steps) > 0.02 * steps.mean():
        raise InputError(
            f"its frequencies are from {show(steps.min(), 'Hz')} to {show(steps.max(), 'Hz')} "
            "apart. Use one linear sweep, with none missing.",
            samples.name,
        )
    return samples.complete(fewest=24).moving()


def _merged(strays: Sequence[Stray], scan: Separation) -> list[Stray]:
    """Strongest first, without those that cannot be told from a stronger one.

    A wide reflector is fitted by several waves a cell apart, and leaves faint ones further out.
    """
    kept: list[Stray] = []
    for stray in strays:
        for index, other in enumerate(kept):
            faint = stray.wave.level < other.wave.level / 5
            cells = math.hypot(
                (stray.wave.path - other.wave.path) / scan.resolution,
                math.dist(stray.wave.toward, other.wave.toward) / scan.beamwidth,
            )
            if cells < (3 if faint and other.crowded else 1 if faint else 1.5):
                crowded = other.crowded or not faint
                kept[index] = replace(other, crowded=crowded)
                break
        else:
            kept.append(stray)
    return sorted(kept, key=lambda stray: -stray.level_db)


def _sentence(stray: Stray, room: Room | None) -> str:
    return f"{stray.level_db:.0f} dB from {stray.origin.words(room)}"


def _off_axis(origin: Origin, ahead: FloatArray) -> float:
    return math.degrees(math.acos(np.clip(origin.direction @ ahead / np.linalg.norm(ahead), -1, 1)))


def _by_wall(
    strays: Sequence[Stray], room: Room | None, frequency: float, accuracy: Accuracy
) -> Iterator[Figure]:
    """The strongest from each wall, under keys that stay the same from one run to the next."""
    for wall in room.walls if room else ():
        if wall.name != "front":
            own = next((s for s in strays if s.origin.wall is wall and not s.origin.twin), None)
            level, budget = (own.level_db, own.budget(accuracy)) if own else (None, None)
            yield Figure(f"{wall.name}_echo_db", f"From the {wall.title}", level, budget, frequency)


def _table(strays: Sequence[Stray], ahead: FloatArray, room: Room | None) -> Table:
    columns = {"echo": "Echo", "level_db": "Level", "origin": "From", "angle_deg": "Off the axis"}
    columns |= {"delay_s": "Delay", "x_m": "x", "y_m": "y", "z_m": "z", "within_m": "Within"}
    rows: tuple[tuple[Value, ...], ...] = tuple(
        (
            number,
            round(stray.level_db, 1),
            stray.origin.words(room),
            round(_off_axis(stray.origin, ahead), 1),
            stray.wave.path / SPEED_OF_LIGHT,
            *(round(float(metres), 2) for metres in (*stray.origin.point, 2 * stray.origin.u)),
        )
        for number, stray in enumerate(strays, 1)
    )
    return Table("Echoes", columns, rows)


def _delay_chart(
    before: tuple[FloatArray, FloatArray], scan: Separation, strays: Sequence[Stray]
) -> Chart:
    nanoseconds = 1e9 / SPEED_OF_LIGHT
    delay, after = before[0] * nanoseconds, scan.delay_profile()[1]
    traces = [
        Trace(delay, field_db(before[1]), "all strays"),
        Trace(delay, field_db(after), "left unexplained", "dashed"),
    ]
    if strays:
        paths, levels = np.transpose([(s.wave.path, s.wave.level) for s in strays])
        traces.append(Trace(paths * nanoseconds, field_db(levels), "found", "points"))
    top = float(10 * np.ceil(traces[0].y.max() / 10))
    labels = "Delay after the direct wave (ns)", "Level at the probe (dB)"
    return LineChart("Echoes by delay", *labels, tuple(traces), (top - 60, top))
