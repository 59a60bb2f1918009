"""Impedance at one frequency from typed readings: slotted line, bridge and Q meter."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from boresight.core import fields, units
from boresight.core.charts import SmithChart
from boresight.core.document import KeyProblem
from boresight.core.numeric import SPEED_OF_LIGHT
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Uncertain, propagate
from boresight.measurements.impedance.figures import LABELS, forms
from boresight.measurements.limits import Judged

_CAPACITANCE = units.Dimension(
    "capacitance",
    "120 pF",
    {
        "pF": units.Unit(1e-12),
        "nF": units.Unit(1e-9),
        "uF": units.Unit(1e-6),
        "μF": units.Unit(1e-6),
    },
)
_Capacitance = Annotated[Uncertain, fields.measured(_CAPACITANCE), fields.POSITIVE]
_Ohms = Annotated[Uncertain, fields.measured(units.RESISTANCE)]
_Place = Annotated[Uncertain, fields.measured(units.LENGTH)]
_Factor = Annotated[fields.MeasuredNumber, fields.POSITIVE]


class TypedImpedance(Judged):
    """Every key that holds a reading is an input of the budget, under its own name."""

    frequency: fields.Frequency
    reference: Annotated[float, fields.setting(units.RESISTANCE), fields.POSITIVE] = 50.0
    """The impedance of the line."""

    title: ClassVar[str]

    @abstractmethod
    def impedance(self, x: Mapping[str, Any]) -> Any:
        """Ohms, from the readings."""

    def reflection(self, x: Mapping[str, Any]) -> Any:
        z = self.impedance(x)
        return (z - self.reference) / (z + self.reference)

    def measure(self) -> Result:
        inputs = {key: value for key, value in self if isinstance(value, Uncertain)}
        centre = complex(self.reflection({key: given.value for key, given in inputs.items()}))

        def model(x: Mapping[str, Any]) -> dict[str, Any]:
            reflection = np.asarray(self.reflection(x))
            size = (reflection * np.exp(-1j * np.angle(centre))).real
            return forms(size, reflection, self.reference)

        found = propagate(model, inputs)
        figures = Figure.each(LABELS, found, self.frequency)
        active = "The resistance is negative, which no passive antenna's is. Check the readings."
        return Result(
            self.title,
            figures,
            warnings=(active,) if abs(centre) > 1 + 1e-9 else (),
            charts=(SmithChart("Smith chart", np.array([centre]), ((centre, "antenna"),)),),
            leading=("resistance_ohm", "reactance_ohm"),
        )

    def _one_of(self, *keys: str) -> None:
        if sum(getattr(self, key) is not None for key in keys) != 1:
            raise KeyProblem(keys[0], f"give exactly one of {', '.join(keys)}.")


class SlottedLine(TypedImpedance):
    """The standing wave, and how far its minimum moves when a short replaces the antenna."""

    vswr: fields.MeasuredVswr | None = None
    ratio: fields.MeasuredLoss | None = None
    """The maximum over the minimum, in dB."""
    minimum_width: fields.MeasuredLength | None = None
    """For a high VSWR: the width of the minimum where the power has doubled."""
    minimum: _Place
    short_minimum: _Place
    """The place of any minimum with a short circuit at the antenna's terminals."""
    scale: Literal["toward generator", "toward load"] = "toward generator"
    """The way in which the carriage's scale rises."""
    guide_wavelength: fields.MeasuredLength | None = None
    """Twice the distance between minima. Defaults to the wavelength in air."""

    title: ClassVar[str] = "Impedance by slotted line"

    @model_validator(mode="after")
    def _has_one_ratio(self) -> Self:
        self._one_of("vswr", "ratio", "minimum_width")
        wavelength = (
            self.guide_wavelength.value
            if self.guide_wavelength
            else SPEED_OF_LIGHT / self.frequency
        )
        if self.minimum_width and self.minimum_width.value > wavelength / 2:
            raise KeyProblem("minimum_width", "this is over half a guide wavelength. Check both.")
        return self

    def impedance(self, x: Mapping[str, Any]) -> Any:
        beta = 2 * np.pi / x.get("guide_wavelength", SPEED_OF_LIGHT / self.frequency)
        if self.minimum_width:
            ratio = np.sqrt(1 + np.sin(beta * x["minimum_width"] / 2) ** -2)
        else:
            ratio = x["vswr"] if self.vswr else 10 ** (x["ratio"] / 20)
        shift = (x["minimum"] - x["short_minimum"]) * (
            1 if self.scale == "toward generator" else -1
        )
        cos, sin = np.cos(beta * shift), np.sin(beta * shift)
        return self.reference * (cos - 1j * ratio * sin) / (ratio * cos - 1j * sin)


class Bridge(TypedImpedance):
    """The settings of the standard arm at balance."""

    resistance: Annotated[_Ohms, fields.POSITIVE]
    reactance: _Ohms | None = None
    capacitance: _Capacitance | None = None
    initial_capacitance: _Capacitance | None = None
    """The setting that balances a pure resistance, so that a lower or higher one reads a coil."""
    arm: Literal["series", "parallel"] = "series"
    """How the resistance and the reactance are joined."""
    ratio: _Factor = Uncertain(1.0, 0.0)
    """Of the ratio arms: the antenna's impedance over the standard's."""

    title: ClassVar[str] = "Impedance by bridge"

    @model_validator(mode="after")
    def _has_one_reactance(self) -> Self:
        self._one_of("reactance", "capacitance")
        if self.reactance and self.initial_capacitance:
            raise KeyProblem("initial_capacitance", "it goes with capacitance. Remove it.")
        if self.reactance and self.arm == "parallel" and not self.reactance.value:
            raise KeyProblem("reactance", "zero in parallel is a short circuit. Check the arm.")
        return self

    def impedance(self, x: Mapping[str, Any]) -> Any:
        omega, series = 2 * np.pi * self.frequency, self.arm == "series"
        parts = [
            x["resistance"],
            1j * x["reactance"] if self.reactance else -1j / (omega * x["capacitance"]),
        ]
        if self.initial_capacitance:
            parts.append(1j / (omega * x["initial_capacitance"]))
        return x["ratio"] * (sum(parts) if series else 1 / sum(1 / part for part in parts))


class Resonance(TypedImpedance):
    """A Q meter's circuit, tuned without the antenna and again with it."""

    connection: Literal["series", "parallel"]
    """In series with the coil for a low impedance, or across the capacitor for a high one."""
    capacitance: _Capacitance
    q: _Factor
    loaded_capacitance: _Capacitance
    loaded_q: _Factor

    title: ClassVar[str] = "Impedance by resonance"

    @model_validator(mode="after")
    def _was_loaded(self) -> Self:
        if (
            self.q.value == self.loaded_q.value
            and self.capacitance.value == self.loaded_capacitance.value
        ):
            raise KeyProblem("loaded_q", "the antenna changed nothing. Use the other connection.")
        return self

    def impedance(self, x: Mapping[str, Any]) -> Any:
        bare, loaded = (2 * np.pi * self.frequency * x[f"{n}capacitance"] for n in ("", "loaded_"))
        if self.connection == "series":
            return (1 / x["loaded_q"] + 1j) / loaded - (1 / x["q"] + 1j) / bare
        return 1 / (bare * (1 / x["loaded_q"] - 1 / x["q"]) + 1j * (bare - loaded))
