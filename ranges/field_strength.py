"""The field at a place, from a receiver's reading and its antenna's factor."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

import numpy as np
from pydantic import PlainValidator, ValidationInfo, model_validator

from boresight.core import fields
from boresight.core.document import KeyProblem
from boresight.core.numeric import FREE_SPACE_IMPEDANCE, SPEED_OF_LIGHT, power_db
from boresight.core.result import Figure, Result
from boresight.core.uncertainty import Uncertain, Varying, propagate
from boresight.measurements.calibration import StandardGain, gain_at, names_a_file
from boresight.measurements.limits import Judged
from boresight.ranges.antenna_factors import FACTOR, FactorTable
from boresight.ranges.qualification.samples import SIGNAL

_DBUV_AT_0_DBM = 90 + 10 * np.log10(50)
_LABELS = {
    "field_v_per_m": "Field strength",
    "field_level_db": "Against 1 µV/m",
    "power_density_dbm": "Power through a square metre",
    "antenna_factor_db_per_m": "Antenna factor",
}


def _factor(typed: Any, info: ValidationInfo) -> object:
    if names_a_file(typed):
        return FactorTable.read(fields.data_file(typed, info))
    return fields.Quantity(FACTOR, uncertain=True)(typed, info)


class FieldStrength(Judged):
    """The rms field along the antenna's polarization, read by a 50 Ω receiver."""

    frequency: fields.Frequency
    reading: Annotated[Uncertain, fields.measured(SIGNAL)]
    """In dBm or dBuV."""
    antenna_factor: (
        Annotated[Uncertain | FactorTable, PlainValidator(_factor, json_schema_input_type=str)]
        | None
    ) = None
    """A value in dB/m, or a table of `frequency_hz`, `factor_db` and `u_db`."""
    gain: StandardGain | None = None
    """In place of the factor, for a matched antenna."""
    cable_loss: fields.MeasuredLevel = Uncertain(0.0, 0.0)
    """Between the antenna and the receiver; negative with a preamplifier."""

    @model_validator(mode="after")
    def _has_one_calibration(self) -> Self:
        if (self.antenna_factor is None) == (self.gain is None):
            raise KeyProblem("antenna_factor", "give it or gain, but not both.")
        return self

    def measure(self) -> Result:
        def model(x: Mapping[str, Any]) -> dict[str, Any]:
            level = x["reading"] + _DBUV_AT_0_DBM + x["cable_loss"] + x["antenna_factor"]
            field = 10 ** (level / 20 - 6)
            density = power_db(field**2 / FREE_SPACE_IMPEDANCE) + 30
            return dict(zip(_LABELS, (field, level, density, x["antenna_factor"]), strict=True))

        inputs = {"reading": self.reading, "cable_loss": self.cable_loss}
        found = propagate(model, inputs | {"antenna_factor": self._factor()})
        figures = Figure.each(_LABELS, found, self.frequency)
        note = "The power density is that of a plane wave, and holds only in the far field."
        return Result("Field strength", figures, notes=(note,))

    def _factor(self) -> Uncertain:
        if isinstance(self.antenna_factor, Uncertain):
            return self.antenna_factor
        frequency = np.array([self.frequency])
        if self.gain is not None:
            gain, wavelength = gain_at(self.gain, frequency), SPEED_OF_LIGHT / self.frequency
            isotropic = power_db(4 * np.pi * FREE_SPACE_IMPEDANCE / (50 * wavelength**2))
            factor = Varying(isotropic - gain.value, gain.u)
        else:
            assert self.antenna_factor is not None
            factor = self.antenna_factor.at(frequency)
        u = None if factor.u is None else np.asarray(factor.u).item()
        return Uncertain(np.asarray(factor.value).item(), u)
