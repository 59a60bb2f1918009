"""Normalized site attenuation, measured and set against that of an ideal site."""

from dataclasses import dataclass, field, replace
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from boresight.core import fields, units
from boresight.core.charts import LineChart, Trace
from boresight.core.document import KeyProblem, Section
from boresight.core.files import DataFile
from boresight.core.numeric import FloatArray, field_db
from boresight.core.result import Figure, Result
from boresight.core.tables import read_table
from boresight.core.uncertainty import Budget, Varying
from boresight.measurements.frequency_column import by_frequency
from boresight.ranges.antenna_factors import FACTOR, FactorFile, FactorTable
from boresight.ranges.ground import Polarization
from boresight.ranges.qualification import attenuation, judging, needs
from boresight.ranges.qualification.judging import Finding, LevelQualification
from boresight.ranges.qualification.samples import from_db

_FACTORS = ("transmit_factor", "receive_factor")


@dataclass(frozen=True, eq=False)
class SiteReadings:
    """Levels with the cables joined and across the site, and any factors that came with them."""

    frequency: FloatArray
    direct_db: FloatArray
    site_db: FloatArray
    factors: dict[str, FloatArray] = field(default_factory=dict)
    coupling_db: FloatArray | float = 0.0

    @classmethod
    def read(cls, file: DataFile) -> "SiteReadings":
        table = read_table(file)
        frequency, rows = by_frequency(table)
        direct, site = (field_db(from_db(table, stem))[rows] for stem in ("direct", "site"))
        factors = {stem: table.column(stem, FACTOR)[rows] for stem in _FACTORS if table.has(stem)}
        coupling = table.column("coupling", units.LEVEL)[rows] if table.has("coupling") else 0.0
        return cls(frequency, direct, site, factors, coupling)


class Position(Section):
    """One place and polarization of the transmitting antenna."""

    file: Annotated[SiteReadings, fields.from_file(SiteReadings, SiteReadings.read)]
    """Columns `frequency_hz`, `direct_dbuv` and `site_dbuv` (the largest of the height scan),
    and perhaps `transmit_factor_db`, `receive_factor_db` and `coupling_db`."""
    polarization: Polarization
    source_height: fields.Length | None = None
    name: str = ""
    """Such as centre, front, rear, left or right."""
    distance: fields.Length | None = None
    """Where it differs from the site's."""

    @property
    def place(self) -> str:
        height = f"{self.source_height:g} m high" if self.source_height else None
        return judging.place_of(self.name, self.polarization, height)


class Nsa(LevelQualification):
    """Deviation is measured less theory, so a positive one means too weak a signal."""

    distance: fields.Length
    position: Annotated[tuple[Position, ...], fields.ONE_OR_MORE, Field(min_length=1)]
    ground_plane: bool = True
    """False for a fully anechoic room, which is compared with free space."""
    scan: tuple[fields.Length, fields.Length] = (1.0, 4.0)
    """The receiving antenna's lowest and highest position over a ground plane."""
    near_field: bool = True
    """Whether the theory of free space includes the near-field terms."""
    transmit_factor: FactorFile | None = None
    receive_factor: FactorFile | None = None
    """Tables of `frequency_hz`, `factor_db` and `u_db`, for files without such columns."""
    factor_uncertainty: fields.Loss | None = None
    """The standard uncertainty of each factor that has none of its own."""
    limit: fields.Loss = 4.0
    volume: tuple[str, ...] = ()
    """The names of the positions that must all be there, in every polarization and height."""

    @model_validator(mode="after")
    def _scan_ascends(self) -> Self:
        if self.scan[0] > self.scan[1]:
            raise KeyProblem("scan", "put the lower height first.")
        return self

    def reduce(self) -> Result:
        places = judging.distinct([position.place for position in self.position], "position")
        theories = [self._theory(number, p) for number, p in enumerate(self.position, 1)]
        signed = [self._deviation(n, place, theories[n]) for n, place in enumerate(places)]
        sizes = [replace(finding, value=np.abs(finding.value)) for finding in signed]
        worst, at = judging.worst_of(sizes)
        index = sizes.index(worst)
        deviation, theory = signed[index].value, theories[index]
        figure = judging.worst_figure("worst_deviation_db", "Worst deviation", sizes)
        figures = (
            replace(figure, value=float(deviation[at])),
            *judging.where_worst(sizes),
            replace(figure, key="nsa_db", label="Measured there", value=(theory + deviation)[at]),
            Figure("theory_db", "Theory there", float(theory[at]), None, figure.frequency),
        )
        megahertz = worst.frequency / 1e6
        curves = (
            Trace(megahertz, theory + deviation, worst.place),
            Trace(megahertz, theory, "theory", "dashed", np.full(theory.shape, self.limit)),
        )
        charts = (
            *judging.band_chart("Deviation", "Measured less theory (dB)", signed, both_signs=True),
            LineChart("Site attenuation", "Frequency (MHz)", "NSA (dB)", curves, log_x=True),
        )
        spectrum = judging.envelope("deviation_db", "Size of the worst deviation", sizes)
        found = Result("", figures, charts=charts, spectrum=spectrum)
        return self.judged("Normalized site attenuation", self._method(), sizes) + found

    def _method(self) -> str:
        ideal = "short dipoles in free space"
        if self.ground_plane:
            low, high = self.scan
            ideal = f"short dipoles over a perfect plane, scanned from {low:g} to {high:g} m"
        return (
            "normalized site attenuation: the direct level less the site's and both antenna "
            f"factors, against {ideal}."
        )

    def _theory(self, number: int, position: Position) -> FloatArray:
        frequency, distance = position.file.frequency, position.distance or self.distance
        if not self.ground_plane:
            return attenuation.in_free_space(frequency, distance, self.near_field)
        if position.source_height is None:
            raise KeyProblem(
                f"position[{number}].source_height",
                'this is needed over a ground plane. Add it, like "1 m", or set '
                "ground_plane = false for a fully anechoic room.",
            )
        return attenuation.over_ground(
            frequency, distance, position.source_height, position.polarization, self.scan
        )

    def _deviation(self, index: int, place: str, theory: FloatArray) -> Finding:
        position = self.position[index]
        read = position.file
        sent, received = (self._factor(key, read) for key in _FACTORS)
        loss = read.direct_db - read.site_db
        measured = loss - sent.value - received.value - read.coupling_db
        budget = Budget.of(
            transmit_factor=sent.u,
            receive_factor=received.u,
            linearity=self.accuracy.linearity_db(loss),
            drift=self.accuracy.drift,
            cable_flex=self.accuracy.cable_flex,
        )
        there = {
            other.name
            for other in self.position
            if (other.polarization, other.source_height)
            == (position.polarization, position.source_height)
        }
        absent = [name for name in self.volume if name not in there]
        wanted = (
            needs.all_there(len(self.volume) - len(absent), len(self.volume), ", ".join(absent)),
            *needs.clear_of(self.noise_floor, read.site_db),
        )
        advice = (
            "Check the antenna factors and the cables' routing first, then the ground plane's "
            "seams and the absorber nearest this position."
        )
        return Finding(
            "Deviation",
            place,
            read.frequency,
            measured - theory,
            self.limit,
            budget,
            wanted,
            advice,
        )

    def _factor(self, key: str, read: SiteReadings) -> Varying:
        table: FactorTable | None = getattr(self, key)
        if (table is None) == (key not in read.factors):
            raise KeyProblem(
                key,
                f"give it once: as a table named here, or as a column {key}_db beside the levels.",
            )
        factor = table.at(read.frequency) if table else Varying(read.factors[key])
        return factor if factor.u is not None else Varying(factor.value, self.factor_uncertainty)
