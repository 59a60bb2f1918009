"""What the three near-field procedures share."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, TypeVar

import numpy as np

from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.numeric import SPEED_OF_LIGHT, FloatArray
from boresight.core.uncertainty import Uncertain
from boresight.measurements.calibration import gain_at
from boresight.measurements.nearfield.options import TransformOptions
from boresight.measurements.nearfield.probe_models import Measured, ProbeModel, Waveguide
from boresight.planner.antenna import Antenna
from boresight.planner.campaign import Campaign
from boresight.planner.procedures.base import SweptProcedure, check_size, mount_antenna, uncorrected
from boresight.planner.procedures.nearfield.raster import POLARIZATION, Raster, Travel
from boresight.planner.readings import Reading, labelled, mean_network
from boresight.planner.steps import Acquire, Ask, Step
from boresight.ranges.kinds import Scanner
from boresight.ranges.scanning import largest_step

Site = TypeVar("Site", bound=Scanner)

_LEAST_POINTS = 5


class NearFieldProcedure(TransformOptions, SweptProcedure):
    """The probe stands where another range has its source, on the axis `polarization`."""

    ties: bool = True
    """Follow the scan with a quick one across its lines, and take their drift out."""
    gain: bool = False
    """Scan the campaign's standard too, and give the gain."""

    reorder: ClassVar[bool] = False  # ties need each line to be taken in one go

    @abstractmethod
    def raster(self, campaign: Campaign) -> Raster:
        """The grid, and the axes that make it."""

    def steps(self, campaign: Campaign) -> Iterator[Step]:
        raster, frequency = self.raster(campaign), self.frequencies(campaign)
        check_size(2 * raster.size * (1 + self.gain), "step")
        by_hand = not campaign.axes[axis_named(campaign, "turn the probe", POLARIZATION)].motorized
        probe = self.probe or ProbeModel()
        for edge in frequency[[0, -1]]:
            name = probe.at(float(edge)).name  # refuses now what it would refuse later
        if self.gain:
            if campaign.standard is None:
                raise KeyProblem("gain", "this needs a standard. Add [standard] with its gain.")
            gain_at(campaign.standard.gain, frequency)
            if frequency.size > 1 and isinstance(campaign.standard.gain, Uncertain):
                raise KeyProblem(
                    "gain",
                    "standard.gain is one value, which holds at one frequency. Name a table of "
                    "frequency_hz and gain_dbi there, or give one frequency here.",
                )
        yield Ask(
            f"Fit the probe ({name}) with its polarization horizontal when that axis reads zero, "
            "and connect it to analyzer port 1.",
            _described(probe),
        )
        yield mount_antenna(campaign)
        yield from self._match(campaign, "match")
        yield from self.scanning(campaign, raster, by_hand)
        if self.gain and campaign.standard:
            yield Ask(
                f"Mount {campaign.standard.name} with its aperture where the test antenna's was, "
                "and connect it to analyzer port 2.",
                {"antenna": "standard", "receiver": "analyzer"},
            )
            yield from self._match(campaign, "standard match")
            yield from raster.scan("standard", by_hand)

    def scanning(self, campaign: Campaign, raster: Raster, by_hand: bool) -> Iterator[Step]:
        """All that is read of the test antenna's field."""
        yield from raster.scan("scan", by_hand)
        if self.ties:
            yield from raster.ties("ties", by_hand)

    def _match(self, campaign: Campaign, label: str) -> Iterator[Step]:
        if self.gain:
            yield self.configure(campaign, "S22")
            yield Acquire("analyzer", label)
        yield self.configure(campaign, "S21")

    def inputs(self, campaign: Campaign, readings: Sequence[Reading]) -> dict[str, Any]:
        """The keys that every near-field reduction takes."""
        raster, scanned = self.raster(campaign), labelled(readings, "scan")
        inputs = {
            key: getattr(self, key)
            for key in self.model_fields_set & TransformOptions.model_fields.keys()
        }
        inputs |= {
            "scan": raster.scans(scanned),
            "ties": raster.points(labelled(readings, "ties")) if self.ties else None,
            "frequency": self.headline(campaign, scanned[0].frequency),
            "accuracy": campaign.accuracy,
        }
        if self.gain and campaign.standard:
            inputs |= {
                "standard": raster.scans(labelled(readings, "standard")),
                "standard_gain": campaign.standard.gain,
                "match": mean_network(readings, "match"),
                "standard_match": mean_network(readings, "standard match"),
            }
        return inputs

    def doubts(self, readings: Sequence[Reading]) -> Iterator[str]:
        return uncorrected(labelled(readings, "match"))

    def site(self, campaign: Campaign, kind: type[Site], **keys: Any) -> Site:
        """The range as a scanner of this kind, with those of this entry's `keys` that are given."""
        site = campaign.range
        if site is None:
            name = kind.model_fields["kind"].default
            problem = f'a scan needs it. Add [range] with kind = "{name}" and its length.'
            raise campaign.error("range", problem)
        site = site if isinstance(site, kind) else kind.model_validate({"length": site.length})
        keys["probe_width"] = site.probe_width or (self.probe.width if self.probe else 0.0)
        return site.model_copy(update={key: value for key, value in keys.items() if value})

    def antenna(self, campaign: Campaign) -> Antenna:
        """As it is measured, over this entry's band."""
        antenna = campaign.antenna
        antenna = campaign.scale_model.of(antenna) if campaign.scale_model else antenna
        return antenna.model_copy(update={"band": self.span(campaign), "frequency": None})

    def line(self, campaign: Campaign, name: str, length: float, step: float | None) -> Travel:
        """Along the slide `name`, about zero: `length`, or as much as the limits allow."""
        axis = axis_named(campaign, f"move the probe along {name}", f"source_{name}", name)
        sign = 1 if axis.startswith("source_") else -1
        step = step or largest_step(SPEED_OF_LIGHT / self.span(campaign)[1])
        check_size(length / step, "step")
        count = math.ceil(length / step - 1e-9) + 1
        values = np.linspace(-length / 2, length / 2, count)
        return Travel(axis, within_limits(campaign, axis, sign * values) * sign, sign)


def axis_named(campaign: Campaign, purpose: str, *names: str) -> str:
    """The first of `names` that the campaign has."""
    for name in names:
        if name in campaign.axes:
            return name
    tables = " or ".join(f"[axes.{name}]" for name in names)
    raise campaign.error("axes", f"this scan must {purpose}. Add {tables}, with its limits.")


def within_limits(campaign: Campaign, name: str, positions: FloatArray) -> FloatArray:
    """Those that the axis can reach."""
    axis = campaign.axes[name]
    reached = positions[[axis.wrap or axis.allows(position) for position in positions]]
    if reached.size < _LEAST_POINTS:
        raise campaign.error(
            f"axes.{name}.limits",
            f"only {show(reached.size)} of the scan's points lie within them. Widen them, or set "
            "offset so that zero is in front of the antenna.",
        )
    return reached


def _described(probe: ProbeModel) -> dict[str, str | float]:
    kind = "pattern" if isinstance(probe, Measured) else "dipole"
    if isinstance(probe, Waveguide):
        return {
            "scanner.probe": "waveguide",
            "scanner.width": probe.width,
            "scanner.height": probe.height,
        }
    return {"scanner.probe": kind, "scanner.width": probe.width}
