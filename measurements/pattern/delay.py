"""Group delay, from the slope of a link's phase."""

from typing import Annotated

import numpy as np
from pydantic import Field

from boresight.core import fields, units
from boresight.core.charts import LineChart, Trace
from boresight.core.display import show
from boresight.core.document import KeyProblem
from boresight.core.numeric import SPEED_OF_LIGHT
from boresight.core.result import Figure, Result, Spectrum
from boresight.core.uncertainty import Budget, Uncertain
from boresight.measurements.formats import NetworkFile
from boresight.measurements.gating import Gate
from boresight.measurements.limits import Judged
from boresight.measurements.network import nearest_index
from boresight.measurements.reduction import scaled
from boresight.measurements.sweeps import transmission

Delay = Annotated[Uncertain, fields.measured(units.DURATION)]


class GroupDelay(Judged):
    """What a link delays a signal by, beyond the time of flight between its antennas."""

    link: NetworkFile
    distance: fields.MeasuredLength
    identical: bool = False
    """Whether the two antennas are alike, so that each has half of the delay."""
    source_delay: Delay | None = None
    """The other antenna's own delay, to be taken off."""
    smoothing: Annotated[int, Field(ge=1)] = 1
    """The slope is taken between points this many steps to either side."""
    gate: Gate | None = None
    frequency: fields.Frequency | None = None

    def measure(self) -> Result:
        link = self.gate.network(self.link) if self.gate else self.link
        frequency, ports = link.frequency, transmission(link)
        if frequency.size < 3:
            raise KeyProblem("link", "a slope needs three frequencies or more. Sweep a band.")
        if self.identical and self.source_delay:
            raise KeyProblem("source_delay", "identical antennas share the delay. Remove one key.")
        link.needs_phase()
        signal = link.parameter(*ports)
        # Taking the flight out first lets the phase be unwrapped on a long range.
        flight = self.distance.value / SPEED_OF_LIGHT
        phase = np.unwrap(np.angle(signal * np.exp(2j * np.pi * frequency * flight)))
        low, high = (
            np.clip(np.arange(phase.size) + n, 0, phase.size - 1)
            for n in (-self.smoothing, self.smoothing)
        )
        per_radian = 1 / (2 * np.pi * (frequency[high] - frequency[low]))
        source, share = self.source_delay or Uncertain(0, 0), 0.5 if self.identical else 1.0
        delay = share * ((phase[low] - phase[high]) * per_radian - source.value)
        noise = None if link.noise is None else link.noise[:, ports[0] - 1, ports[1] - 1]
        ripple = Budget.of(
            noise=scaled(noise, np.sqrt(2) * per_radian / np.abs(signal).clip(1e-30)),
            echoes=scaled(self.accuracy.stray_field(frequency), np.sqrt(2) * per_radian),
        ).times(share)
        offset = Budget.of(separation=scaled(self.distance.u, 1 / SPEED_OF_LIGHT))
        offset += Budget.of(source_delay=source.u) if self.source_delay else Budget()
        figure = Figure("group_delay_s", "Group delay", delay, ripple + offset.times(share))
        spectrum, middle = Spectrum(frequency, (figure,)), nearest_index(frequency, self.frequency)
        spread = ripple.at(middle).times(np.sqrt(2))
        trace = spectrum.trace("group_delay_s")
        trace = Trace(trace.x, 1e9 * delay, band=None if trace.band is None else 1e9 * trace.band)
        warnings = [self.gate.warning()] if self.gate else []
        if np.abs(np.diff(phase)).max() > np.pi / 2:
            warnings.append(
                f"The phase moves over 90° in a step of {show(np.diff(frequency).max(), 'Hz')}, "
                "so it may be unwrapped wrongly. Sweep more points, or check the distance."
            )
        whose = "one antenna" if self.identical or self.source_delay else "both antennas together"
        return Result(
            "Group delay",
            (
                *spectrum.at(middle),
                Figure(
                    "delay_variation_s", "Variation over the band", float(np.ptp(delay)), spread
                ),
            ),
            warnings=tuple(warnings),
            notes=(f"The delay is that of {whose}, to the plane where the distance ends.",),
            charts=(LineChart("Group delay", spectrum.axis_label, "Delay (ns)", (trace,)),),
            spectrum=spectrum,
        )
