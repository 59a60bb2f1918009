"""Polarization from a few typed readings, and the loss between two polarizations."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from boresight.core import fields
from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.numeric import FLOOR_DB, power_db
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Uncertain, propagate
from boresight.measurements.components import Components, linear
from boresight.measurements.limits import Judged
from boresight.measurements.polarization import ellipse
from boresight.measurements.polarization.probe import Ellipse
from boresight.measurements.polarization.state import State, range_errors, state_charts

_MOST_MISFIT = 0.1


class TypedPolarization(Judged):
    """Levels are read with probes of equal gain, in the test antenna's axes."""

    title: ClassVar[str]

    @abstractmethod
    def wave(self, x: Mapping[str, Any]) -> Components:
        """The x and y fields, from the readings."""

    def readings(self) -> dict[str, Uncertain]:
        return {key: value for key, value in self if isinstance(value, Uncertain)}

    def state(self) -> State:
        return State.of(self.wave, self.readings(), range_errors(self.accuracy.at(None)))

    @model_validator(mode="after")
    def _levels_are_possible(self) -> Self:
        for key, reading in self.readings().items():
            if abs(reading.value) > -FLOOR_DB:
                raise KeyProblem(key, "no receiver reads this. Check the number.")
        return self

    def measure(self) -> Result:
        return self.state().result(self.title)


class LinearComponents(TypedPolarization):
    """A linear probe along x and then along y."""

    x: fields.MeasuredLevel
    y: fields.MeasuredLevel
    phase: fields.MeasuredAngle
    """By which y leads x."""
    source: Ellipse | None = None
    """The probe's own polarization, to be corrected for."""

    title: ClassVar[str] = "Polarization from linear components"

    def state(self) -> State:
        if self.source is None:
            return super().state()
        errors = range_errors(self.accuracy.at(None), source_known=True)
        return State.of(self.wave, self.readings() | self.source.inputs("source"), errors)

    def wave(self, x: Mapping[str, Any]) -> Components:
        read: tuple[Any, Any] = 1, 10 ** ((x["y"] - x["x"]) / 20) * np.exp(1j * x["phase"])
        return (
            self.source.corrected(*read, self.source.varied("source", x)) if self.source else read
        )


class CircularComponents(TypedPolarization):
    """A right-hand probe and a left-hand one. Without their phase there is no tilt."""

    right: fields.MeasuredLevel
    left: fields.MeasuredLevel
    phase: fields.MeasuredAngle | None = None
    """By which right leads left, counted from what a wave along x gives. The tilt is half of it."""

    title: ClassVar[str] = "Polarization from circular components"

    def wave(self, x: Mapping[str, Any]) -> Components:
        ratio = 10 ** ((x["right"] - x["left"]) / 20) * np.exp(1j * x.get("phase", 0.0))
        return linear(ratio, 1)

    def measure(self) -> Result:
        if self.phase is not None:
            return super().measure()
        state = self.state()
        ratio, tilt, sense = state.figures()
        return Result(self.title, (ratio, replace(tilt, value=None), sense, state.cross_circular()))


class MultipleAmplitudes(TypedPolarization):
    """Levels alone, with linear probes at four angles and, for the sense, two circular ones.

    Only the two of each pair need have equal gains.
    """

    x: fields.MeasuredLevel
    y: fields.MeasuredLevel
    plus_45: fields.MeasuredLevel
    """Midway from x to y."""
    minus_45: fields.MeasuredLevel
    right: fields.MeasuredLevel | None = None
    left: fields.MeasuredLevel | None = None

    title: ClassVar[str] = "Polarization from several amplitudes"

    @model_validator(mode="after")
    def _has_both_senses(self) -> Self:
        if (self.right is None) != (self.left is None):
            raise KeyProblem("right", "give both right and left, or neither.")
        return self

    def _point(self, x: Mapping[str, Any]) -> list[Any]:
        def excess(first: str, second: str) -> Any:
            return np.tanh((x[first] - x[second]) * np.log(10) / 20)

        s1, s2 = excess("x", "y"), excess("plus_45", "minus_45")
        return [
            s1,
            s2,
            excess("left", "right") if self.left else np.sqrt(max(1 - s1**2 - s2**2, 0)),
        ]

    def wave(self, x: Mapping[str, Any]) -> Components:
        point = self._point(x)
        return ellipse.from_ellipse(
            ellipse.axial_ratio_db(point), ellipse.tilt(point), point[2] > 0
        )

    def measure(self) -> Result:
        result = replace(self.state(), handed=self.left is not None).result(self.title)
        size = np.linalg.norm(self._point({key: r.value for key, r in self.readings().items()}))
        if abs(size - 1) <= _MOST_MISFIT:
            return result
        misfit = (
            f"The readings give a degree of polarization of {show(float(size))}, where one antenna "
            "gives 1. Check the probes' gains and angles."
        )
        return result + Result("", warnings=(misfit,))


class PolarizationLoss(Judged):
    """Two antennas face each other with their x axes together. Each is given in its own axes."""

    first: Ellipse
    second: Ellipse

    def measure(self) -> Result:
        labels = {
            "polarization_loss_db": "Polarization loss",
            "least_loss_db": "With the major axes together",
            "most_loss_db": "With them crossed",
        }

        def model(x: Mapping[str, Any]) -> dict[str, Any]:
            a, b = (ellipse.stokes(*getattr(self, n).varied(n, x)) for n in ("first", "second"))
            flat = np.hypot(a[0], a[1]) * np.hypot(b[0], b[1])
            # Turning an antenna to face the other reverses its y axis, and so its tilt.
            agreed = (a[0] * b[0] - a[1] * b[1], flat, -flat)
            shares = (np.maximum(1 + part + a[2] * b[2], 2e-10) / 2 for part in agreed)
            return {key: 0.0 - power_db(share) for key, share in zip(labels, shares, strict=True)}

        inputs = self.first.inputs("first") | self.second.inputs("second")
        found = propagate(model, inputs)
        states = {
            n: State.of(partial(getattr(self, n).varied, n), inputs) for n in ("first", "second")
        }
        figures = Figure.each(labels, found)
        return Result("Polarization loss", figures, charts=state_charts(states))
