"""Impedance, pattern and gain."""

from boresight.planner.methods import Method

METHODS = (
    Method(
        "impedance",
        "Impedance, VSWR, return loss and match band from a swept reflection",
        "measurements.impedance:Impedance",
        "planner.procedures.impedance:ImpedanceProcedure",
    ),
    Method(
        "pattern",
        "Peak, beamwidth, sidelobes and front-to-back ratio of cuts",
        "measurements.pattern:PatternCuts",
        "planner.procedures.pattern:PatternProcedure",
    ),
    Method(
        "gain-comparison",
        "Gain against a standard antenna, corrected for mismatch",
        "measurements.gain:GainComparison",
        "planner.procedures.gain_comparison:GainComparisonProcedure",
    ),
)
