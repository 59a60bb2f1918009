"""A rectangular chamber, judged by the single bounce from each wall."""

import math
from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np

from boresight.core.charts import Drawing, LineChart, Trace
from boresight.core.display import prefixed, show
from boresight.core.result import Figure, Result, Table, Verdict
from boresight.planner.design import distance
from boresight.planner.design.base import across_band
from boresight.planner.design.brief import Brief, Family, Keys, metres, rounded_up, useful_absorbers
from boresight.planner.design.kinds.indoors import PYRAMIDS_NOTE, IndoorDesign, thicker
from boresight.ranges import regions
from boresight.ranges.drawing.chamber import draw_room
from boresight.ranges.extent import Extent
from boresight.ranges.kinds import Chamber
from boresight.ranges.room import PATCH_ZONES, Bounce, Room
from boresight.ranges.strays import Stray, total_db

_INCIDENCE_AIM, _INCIDENCE_LIMIT = 60.0, 70.0  # degrees
_WIDTHS = (1 / math.sqrt(3), 0.75, 1.0, 1.5)  # between the tips, over the range's length


def room_keys(length: float, zone: float, clear: float, widths: float, thickness: float) -> Keys:
    """A room that keeps `clear` metres about the quiet zone and behind the source."""
    back = zone / 2 + clear + thickness
    across = max(widths * length, zone + 2 * clear) + 2 * thickness
    spare = 1.02 * (back + max(clear, 0.1 * length) + thickness)
    return {
        "room": [metres(1.01 * length + spare), metres(across), metres(across)],
        "back_distance": metres(back),
        "absorber": metres(thickness),
    }


class ChamberDesign(IndoorDesign[Chamber]):
    @cached_property
    def room(self) -> Room | None:
        return Room.of(self.range)

    @cached_property
    def _proposal(self) -> tuple[Keys, "ChamberDesign"]:
        """The narrowest room, with the thinnest absorber, that passes; or else the last tried."""
        stated = {key: getattr(self.range, key) for key in self.range.model_fields_set}
        stated |= {"antenna_height": None, "source_height": None, "offset": 0.0}
        for widths in _WIDTHS:
            for thickness in useful_absorbers(self.wavelengths[0]):
                keys = room_keys(self.range.length, self.zone, self.clearance, widths, thickness)
                design = ChamberDesign(self.antenna, Chamber.model_validate(stated | keys))
                if design.room and design._walls(design.room).passed:
                    return keys, design
        return keys, design

    @property
    def _built(self) -> Room:
        return self.room or self._proposal[1]._built

    def extent(self) -> Extent:
        room = self._built
        width, height, length = (room.high - room.low).tolist()
        return Extent(length, width, height, float(room.high[2] - room.source[2]))

    def drawings(self) -> tuple[Drawing, ...]:
        name = "The chamber" if self.room else "A proposed room"
        return draw_room(self._built, self.zone, name=name, wavelength=self.wavelengths[0])

    def strays(self, frequency: float) -> list[Stray] | None:
        """A target is judged in the proposed room, if none is stated."""
        if self.room is None and not self.by_targets:
            return None
        beam = self.beam(frequency)
        return [Stray(b.wall.title, b.level_db(beam), *b.arrival) for b in self._built.bounces]

    def obstacle_to_prediction(self) -> str | None:
        if self.room and not self.room.holds_the_range:
            return "the range does not fit in the room"
        return super().obstacle_to_prediction()

    def criteria(self) -> Result:
        result = distance.far_field(self) + self.zone_holds_antenna()
        return result + self._fit(self.room) + self._walls(self.room) if self.room else result

    def _fit(self, room: Room) -> Result:
        gap, wall = min((w.clearance(room.source), w.title) for w in room.walls)
        advice = f"The source is in or beyond the {wall}. Shorten the range or enlarge the room."
        inside = Verdict("Source inside the room", gap, "at least", 0.0, "m", advice)
        gap, wall = min((w.clearance(np.zeros(3)), w.title) for w in room.walls)
        advice = f"Move the {wall} {{}} farther from the quiet zone."
        return Result("", verdicts=(inside, self.zone_clears(gap, advice)))

    def _worst(self, bounce: Bounce) -> tuple[float, float]:
        """A wall's strongest echo in the band, and its frequency."""
        low, high = self.antenna.edges
        listed = bounce.wall.absorber.table
        knots = [f for known, _ in listed.curves for f in known if low < f < high] if listed else []
        # Typical pyramids and the source's beam both only improve with frequency.
        tried = {*across_band(self.antenna, 9), *knots} if listed else {low}
        return max((bounce.level_db(self.beam(f)), float(f)) for f in tried)

    def _walls(self, room: Room) -> Result:
        if not room.bounces:
            return Result("")
        low, limit = self.antenna.edges[0], self.range.max_reflectivity
        lined = [b for b in room.bounces if not (b.wall.name == "floor" and b.wall.absorber.bare)]
        steepest = math.degrees(max(bounce.incidence for bounce in lined))
        clear = self.range.length / math.tan(math.radians(_INCIDENCE_AIM))
        advice = f"Leave {show(clear, 'm')} between the tips, across and upward."
        verdicts = [
            Verdict("Incidence on the walls", steepest, "at most", _INCIDENCE_LIMIT, "°", advice)
        ]
        warnings = []
        if _INCIDENCE_AIM + 1e-6 < steepest <= _INCIDENCE_LIMIT:
            warnings.append(
                f"Absorber works poorly beyond {_INCIDENCE_AIM:g}° of incidence. {advice}"
            )
        if len(lined) < len(room.bounces):
            warnings.append("The floor is metal, so it is taken as a ground plane and not judged.")
        for bounce in lined:
            level, frequency = self._worst(bounce)
            wanted = limit - bounce.geometry_db(self.beam(low))
            advice = thicker(wanted, self.wavelengths[0], bounce.incidence)
            label = f"Echo from the {bounce.wall.title}"
            verdicts.append(Verdict(label, level, "at most", limit, "dB", advice, frequency))
        return Result("", (), tuple(verdicts), tuple(warnings))

    def details(self) -> Result:
        chart = distance.error_chart(self.antenna, self.range.length)
        result = distance.curvature(self) + self._anywhere_in_zone() + Result("", charts=(chart,))
        if self.room:
            return result + self._absorber(self.room) if self.room.bounces else result
        keys, proposed = self._proposal
        sides = ", ".join(f'"{side}"' for side in keys["room"])
        note = (
            f"No room is stated, so the drawings propose one: room = [{sides}], back_distance = "
            f'"{keys["back_distance"]}" and absorber = "{keys["absorber"]}".'
        )
        if self.range.model_fields_set & {"antenna_height", "source_height", "offset"}:
            note += " The range is put on its centre line."
        if self.by_targets:
            note += " The predicted errors are for that room."
        if not proposed._walls(proposed._built).passed:
            note += " Even that misses max_reflectivity."
        return result + Result("", notes=(note,))

    def _anywhere_in_zone(self) -> Result:
        size, high = self.antenna.shape.size, self.antenna.edges[1]
        if self.zone <= size:
            return Result("")
        least = regions.far_field_distance(size, self.wavelengths[1]) + (self.zone - size) / 2
        label = "Far field anywhere in the quiet zone"
        return Result("", (Figure("zone_far_field_distance_m", label, least, frequency=high),))

    def _absorber(self, room: Room) -> Result:
        worst = {bounce.wall.name: self._worst(bounce) for bounce in room.bounces}
        level, frequency = max(worst.values())
        total, at = max((total_db(self.strays(f) or []), f) for _, f in worst.values())
        area = sum(wall.area for wall in room.walls if not wall.absorber.bare)
        figures = (
            Figure(
                "predicted_reflectivity_db", "Reflectivity: strongest wall", level, None, frequency
            ),
            Figure("total_reflectivity_db", "Reflectivity: all walls' power", total, None, at),
            Figure("absorber_area_m2", "Absorber to buy", area),
        )
        columns = {
            "wall": "Wall",
            "incidence_deg": "Incidence",
            "reflectivity_db": "Echo",
            "patch_centre_m": "Patch from source",
            "patch_length_m": "Patch length",
            "patch_width_m": "Patch width",
            "area_m2": "Area",
        }
        rows = []
        for bounce in room.bounces:
            patch, wall = bounce.patch(self.wavelengths[0], PATCH_ZONES), bounce.wall
            along = None if wall.normal[2] else patch.centre
            angle = math.degrees(bounce.incidence)
            rows.append(
                (wall.name, angle, worst[wall.name][0], along, patch.length, patch.width, wall.area)
            )
        guessed = any(wall.absorber.thickness and not wall.absorber.table for wall in room.walls)
        return Result(
            "",
            figures,
            warnings=tuple(self._beyond_tables(room)),
            notes=(PYRAMIDS_NOTE,) if guessed else (),
            charts=self._chart(room),
            tables=(Table("Walls", columns, tuple(rows)),),
        )

    def _beyond_tables(self, room: Room) -> Iterator[str]:
        low, high = self.antenna.edges
        for bounce in room.bounces:
            if table := bounce.wall.absorber.table:
                if low < table.band[0] or high > table.band[1]:
                    span = " to ".join(show(edge, "Hz") for edge in table.band)
                    yield f"{table.name} covers only {span}. The rest of the band is extrapolated."
                if bounce.incidence > table.incidence[-1] + math.radians(5):
                    angle = math.degrees(table.incidence[-1])
                    yield f"{table.name} stops at {angle:.0f}°. Steeper incidence is a guess."

    def _chart(self, room: Room) -> tuple[LineChart, ...]:
        frequency = np.array(across_band(self.antenna, 25))
        if frequency.size == 1:
            return ()
        size, unit = prefixed(frequency[-1], "Hz")
        alike: dict[tuple[float, ...], list[str]] = {}
        for bounce in room.bounces:
            levels = tuple(round(bounce.level_db(self.beam(f)), 2) for f in frequency)
            alike.setdefault(levels, []).append(bounce.wall.name)
        traces = [Trace(frequency / size, np.array(y), ", ".join(n)) for y, n in alike.items()]
        limit = 0 * frequency + self.range.max_reflectivity
        traces.append(Trace(frequency / size, limit, "limit", "limit"))
        return (LineChart("Each wall's echo", f"Frequency ({unit})", "Level (dB)", tuple(traces)),)

    @staticmethod
    def families(brief: Brief) -> Iterator[Family]:
        def keys(widths: float, thickness: float, length: float) -> Keys:
            clear = 2 * brief.longest_wavelength
            room = room_keys(rounded_up(length), brief.size, clear, widths, thickness)
            return {"length": metres(length), **room}

        for widths in _WIDTHS:
            for thickness in brief.absorbers:
                yield Family(brief.nearest(), partial(keys, widths, thickness))
