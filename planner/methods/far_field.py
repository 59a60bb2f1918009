"""Impedance, pattern, gain and polarization."""

from boresight.planner.methods import Method


def _method(name: str, summary: str, reduction: str, procedure: str | None = None) -> Method:
    return Method(
        name, summary, f"measurements.{reduction}", procedure and f"planner.procedures.{procedure}"
    )


METHODS = (
    _method(
        "impedance",
        "Impedance, VSWR, match band and Q from a swept reflection",
        "impedance:Impedance",
        "impedance:ImpedanceProcedure",
    ),
    _method(
        "slotted-line",
        "Impedance from a standing wave's ratio and the shift of its minimum",
        "impedance.readings:SlottedLine",
    ),
    _method("bridge", "Impedance from a bridge's settings at balance", "impedance.readings:Bridge"),
    _method(
        "resonance",
        "Impedance from how the antenna detunes and damps a Q meter",
        "impedance.readings:Resonance",
    ),
    _method(
        "mutual-impedance",
        "Mutual impedance and isolation of two antennas",
        "impedance:MutualImpedance",
        "farfield.sweeps:MutualImpedanceProcedure",
    ),
    _method(
        "wheeler-cap",
        "A small antenna's efficiency from its reflection under a metal cap",
        "impedance:WheelerCap",
        "farfield.sweeps:WheelerCapProcedure",
    ),
    _method(
        "pattern",
        "Peak, beamwidth, sidelobes, nulls and mask of cuts",
        "pattern:PatternCuts",
        "pattern:PatternProcedure",
    ),
    _method(
        "sphere",
        "Directivity, gain, efficiency and main beam from a sphere or a raster",
        "pattern:SpherePatterns",
        "farfield.sphere:SphereProcedure",
    ),
    _method(
        "two-cut-directivity",
        "Directivity estimated from the two principal cuts",
        "pattern.estimates:TwoCutDirectivity",
    ),
    _method(
        "envelope-correlation",
        "How alike two antennas' complex patterns are",
        "pattern.correlation:EnvelopeCorrelation",
    ),
    _method(
        "phase-centre",
        "The centre of the phase front within a cone",
        "pattern:PhaseCentre",
        "farfield.sphere:PhaseCentreProcedure",
    ),
    _method(
        "group-delay",
        "An antenna's delay against frequency, from a link's phase",
        "pattern.delay:GroupDelay",
        "farfield.sweeps:GroupDelayProcedure",
    ),
    _method(
        "time-gate",
        "A link's transmission with its echoes gated out",
        "gating:TimeGate",
        "farfield.sweeps:TimeGateProcedure",
    ),
    Method(
        "field-strength",
        "Field strength from a receiver's reading and an antenna factor",
        "ranges.field_strength:FieldStrength",
    ),
    _method(
        "gain-comparison",
        "Gain against a standard antenna, corrected for mismatch",
        "gain:GainComparison",
        "gain_comparison:GainComparisonProcedure",
    ),
    _method(
        "partial-gains",
        "Gain of a circular or elliptical antenna against a linear standard",
        "gain:PartialGains",
        "gain_comparison:PartialGainsProcedure",
    ),
    _method(
        "two-identical",
        "Gain from the link between two identical antennas",
        "gain:TwoIdentical",
        "farfield.absolute:PairProcedure",
    ),
    _method(
        "two-antenna",
        "Gain from the link between two different antennas",
        "gain:TwoAntenna",
        "farfield.absolute:TwoAntennaProcedure",
    ),
    _method(
        "three-antenna",
        "The gains of three unknown antennas, from their three links",
        "gain:ThreeAntenna",
        "farfield.absolute:ThreeAntennaProcedure",
    ),
    _method(
        "mirror",
        "Gain from an antenna's echo off a metal plate",
        "gain:Mirror",
        "farfield.absolute:MirrorProcedure",
    ),
    _method(
        "ground-reflection-gain",
        "Absolute gain over a reflecting ground",
        "gain:GroundReflectionGain",
        "farfield.absolute:GroundReflectionProcedure",
    ),
    _method(
        "extrapolation",
        "Gain from a traverse at short range, carried on to infinity",
        "gain:Extrapolation",
        "farfield.absolute:ExtrapolationProcedure",
    ),
    _method(
        "near-distance", "A gain corrected for too short a range", "gain.proximity:NearDistance"
    ),
    _method("horn-gain", "The computed gain of a pyramidal horn", "gain.computed:HornGain"),
    _method(
        "polarization-pattern",
        "Axial ratio, tilt and sense from a turning linear antenna",
        "polarization.turning:PolarizationPattern",
        "farfield.polarization:PolarizationProcedure",
    ),
    _method(
        "rotating-source",
        "Axial ratio along a cut, from a spinning linear source",
        "polarization.spinning:RotatingSource",
        "farfield.polarization:RotatingSourceProcedure",
    ),
    _method(
        "linear-components",
        "Polarization from two linear components and their phase",
        "polarization.components:LinearComponents",
    ),
    _method(
        "circular-components",
        "Polarization from the right- and left-hand components",
        "polarization.components:CircularComponents",
    ),
    _method(
        "multiple-amplitudes",
        "Polarization from four or six levels, without phase",
        "polarization.components:MultipleAmplitudes",
    ),
    _method(
        "three-antenna-polarization",
        "The polarizations of three unknown antennas",
        "polarization.turning:ThreeAntennaPolarization",
        "farfield.polarization:ThreeAntennaPolarizationProcedure",
    ),
    _method(
        "dual-circular",
        "Axial ratio and isolation of a dual-circular antenna's two ports",
        "polarization.turning:DualCircular",
        "farfield.polarization:DualCircularProcedure",
    ),
    _method(
        "polarization-loss",
        "The loss between two antennas of known polarization",
        "polarization.components:PolarizationLoss",
    ),
)
