"""Methods that measure with noise."""

from boresight.planner.methods import Method

METHODS = (
    Method(
        "radiometric-efficiency",
        "Radiation efficiency from the noise that the antenna adds to a cold scene",
        "measurements.radiometry:RadiometricEfficiency",
        "planner.procedures.radiometric_efficiency:RadiometricEfficiencyProcedure",
    ),
)
