"""Site VSWR in the manner of CISPR 16-1-4."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from boresight.core import fields, units
from boresight.core.display import show
from boresight.core.document import Section
from boresight.core.errors import InputError
from boresight.core.numeric import DB_PER_NEPER, field_db
from boresight.core.result import Result
from boresight.core.uncertainty import Budget
from boresight.measurements.reduction import scaled
from boresight.ranges.ground import Polarization
from boresight.ranges.qualification import judging, needs
from boresight.ranges.qualification.judging import Finding, LevelQualification, Need
from boresight.ranges.qualification.samples import Samples, samples_by

OFFSETS = (0.0, 0.02, 0.10, 0.18, 0.30, 0.40)
MAX_STEP = 50e6
_PLACING = 0.006  # how far from its mark, in metres, a reading still counts as that position
_ONE_TONE = (
    "one frequency is too coarse a sweep, for six positions can miss the standing wave's peaks. "
    "Sweep a band, or name that frequency with the key frequency."
)

_METHOD = (
    "site VSWR in the manner of CISPR 16-1-4. Each level is corrected by 20·log of its distance, "
    "and the largest less the smallest on a line is judged."
)


class Line(Section):
    """Readings on one line toward the receiving antenna, in one polarization."""

    file: Annotated[Samples, samples_by("distance", units.LENGTH)]
    """Columns `frequency_hz`, `distance_m` and `level_db`, with the 1/d loss still in them."""
    name: str = ""
    polarization: Polarization | None = None


class SiteVswr(LevelQualification):
    """The standing wave that an omnidirectional antenna meets on each line of the test volume."""

    line: Annotated[tuple[Line, ...], fields.ONE_OR_MORE, Field(min_length=1)]
    frequency: fields.Frequency | None = None
    """Needed for files without `frequency_hz`."""
    limit: fields.Loss = 6.0
    offsets: Annotated[tuple[fields.Offset, ...], Field(min_length=2)] = OFFSETS
    """The positions that a line must have, counted from the nearest."""
    max_step: fields.Frequency = MAX_STEP
    """Six positions miss most peaks at any one frequency, so the sweep must be this fine."""
    placing: Annotated[fields.Offset, fields.NOT_NEGATIVE] | None = None
    """The standard uncertainty of each distance."""

    def reduce(self) -> Result:
        places = [judging.place_of(line.name, line.polarization) for line in self.line]
        findings = [
            self._finding(place, line.file.tuned(self.frequency))
            for place, line in zip(judging.distinct(places, "line"), self.line, strict=True)
        ]
        worst = judging.worst_figure("site_vswr_db", "Site VSWR", findings)
        return self.judged("Site VSWR", _METHOD, findings) + Result(
            "",
            (worst, *judging.where_worst(findings)),
            notes=tuple(self._scope(findings)),
            charts=judging.band_chart("Site VSWR across the band", "Site VSWR (dB)", findings),
            spectrum=judging.envelope("site_vswr_db", "Site VSWR", findings),
        )

    def _finding(self, place: str, samples: Samples) -> Finding:
        distance = samples.places[:, 0]
        if distance[0] <= 0:
            raise InputError(
                "distance_m runs from one antenna to the other, so it is above zero. "
                "Add the distance of the nearest position, such as 3 m, to each.",
                samples.name,
            )
        level = field_db(samples.values)
        corrected = level + field_db(distance / distance[0])[:, None]
        spread = np.nanmax(corrected, axis=0) - np.nanmin(corrected, axis=0)
        budget = Budget.of(
            linearity=self.accuracy.linearity_db(spread),
            drift=self.accuracy.drift,
            cable_flex=self.accuracy.cable_flex,
            placing=scaled(self.placing, math.sqrt(2) * DB_PER_NEPER / distance[0]),
        )
        wanted = (
            self._positions(replace(samples, places=distance - distance[0])),
            needs.fine_enough(
                float(np.diff(samples.frequency).max(initial=0)),
                self.max_step,
                "Hz",
                "Frequency step",
            ),
            Need("Frequencies", spread.size, "at least", 1 if self.frequency else 2, "", _ONE_TONE),
            *needs.clear_of(self.noise_floor, np.nanmin(level, axis=0)),
        )
        advice = "Add absorber on the floor between the antennas. " + needs.FIND_THE_ECHO
        return Finding(
            "Site VSWR", place, samples.frequency, spread, self.limit, budget, wanted, advice
        )

    def _positions(self, samples: Samples) -> Need:
        """The marks that have a reading, counted from whichever end of the line fits better."""
        marks, read = np.array(self.offsets), ~np.isnan(samples.values)
        layouts = [
            np.abs(marks[:, None] - offsets) <= _PLACING
            for offsets in (samples.places, samples.places - samples.places[-1] + marks.max())
        ]
        present = max(layouts, key=np.sum) @ read
        absent = marks[~present.all(axis=1)]
        words = f"{show(absent, 'm')} behind the nearest" if absent.size else ""
        return needs.all_there(present.sum(axis=0).astype(float), marks.size, words)

    def _scope(self, findings: list[Finding]) -> Iterator[str]:
        if len(findings) < 6:
            yield (
                f"The verdict covers {len(findings)} of the lines. A whole site has the front, "
                "left and right lines in both polarizations, and more for a large volume."
            )
        if any(finding.frequency.size == 1 for finding in findings):
            yield "At one frequency, six positions can miss the peaks of the standing wave."
