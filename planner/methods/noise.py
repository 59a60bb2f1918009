"""Methods that measure with noise."""

from boresight.planner.methods import Method

METHODS = (
    Method(
        "radiometer",
        "A radiometer's scale, noise temperature, linearity and Allan deviation",
        "measurements.radiometry:RadiometerCheck",
        "planner.procedures.noise.receiver:RadiometerProcedure",
    ),
    Method(
        "radiometric-efficiency",
        "Radiation efficiency from the noise that the antenna adds to a cold scene",
        "ranges.sky.zenith:EfficiencyUnderSky",
        "planner.procedures.noise.efficiency:EfficiencyProcedure",
    ),
    Method(
        "antenna-temperature",
        "Noise temperature against elevation, and the air's loss from that tipping curve",
        "ranges.sky:AntennaTemperature",
        "planner.procedures.noise.tipping:TippingProcedure",
    ),
    Method(
        "radio-source-gain",
        "Gain on a radio star, the Sun or the Moon, calibrated on the cold sky or on loads",
        "ranges.sky:RadioSourceGain",
        "planner.procedures.noise.source_gain:SourceGainProcedure",
    ),
    Method(
        "g-over-t",
        "G/T from the rise of noise on a radio star, the Sun or the Moon",
        "ranges.sky:GOverT",
        "planner.procedures.noise.source_gain:GOverTProcedure",
    ),
    Method(
        "carrier-g-over-t",
        "G/T from a satellite's carrier of known EIRP",
        "ranges.sky:CarrierGOverT",
        "planner.procedures.noise.carrier:CarrierProcedure",
    ),
    Method(
        "source-scan",
        "Beamwidth, sidelobes, pointing and a map from scans across the Sun or another source",
        "ranges.sky:SourceScan",
        "planner.procedures.noise.source_scan:SourceScanProcedure",
    ),
    Method(
        "hot-radiator-gain",
        "Gain on a small hot radiator or black disc, in the far zone or focused",
        "measurements.radiometry:HotRadiatorGain",
        "planner.procedures.noise.radiator:RadiatorGainProcedure",
    ),
    Method(
        "hot-radiator-pattern",
        "A pattern on a hot radiator, with its lowest sidelobe and its bandwidth limit",
        "measurements.radiometry:HotRadiatorPattern",
        "planner.procedures.noise.radiator_pattern:RadiatorPatternProcedure",
    ),
    Method(
        "radiator-efficiency",
        "Equivalent efficiency, back lobes and scattering, on a wide hot radiator or black disc",
        "measurements.radiometry:RadiatorEfficiency",
        "planner.procedures.noise.radiator:RadiatorEfficiencyProcedure",
    ),
)
