"""A reflection in the forms that people quote it in."""

from typing import Any

import numpy as np

from boresight.core.numeric import ComplexArray, FloatArray, field_db

LABELS = {
    "resistance_ohm": "Resistance",
    "reactance_ohm": "Reactance",
    "reflection": "Reflection |Γ|",
    "vswr": "VSWR",
    "return_loss_db": "Return loss",
}


def vswr(reflection: FloatArray) -> FloatArray:
    """The standing-wave ratio of a reflection's magnitude. NaN from total reflection upward."""
    return (1 + reflection) / np.where(reflection < 1, 1 - reflection, np.nan)


def impedance(reflection: ComplexArray, reference: float) -> ComplexArray:
    """Ohms. NaN for an exact open circuit."""
    with np.errstate(invalid="ignore"):
        return reference * (1 + reflection) / np.where(reflection == 1, np.nan, 1 - reflection)


def forms(size: Any, reflection: Any, reference: float) -> dict[str, Any]:
    """The values for `LABELS`. The magnitude comes apart, as it may pass smoothly through zero."""
    z = impedance(reflection, reference)
    return dict(zip(LABELS, (z.real, z.imag, size, vswr(size), -field_db(size)), strict=True))
