"""`[link]`: the path from the generator to the receiver, and the noise at its end."""

import math
from typing import Annotated, TypeAlias

import numpy as np
from pydantic import Field

from boresight.core import fields
from boresight.core.document import Section
from boresight.core.numeric import BOLTZMANN

_ROOM_NOISE_DBM = 10 * math.log10(BOLTZMANN * 290 * 1e3)  # in 1 Hz

_AcrossBand: TypeAlias = Annotated[
    tuple[fields.Loss, ...], Field(min_length=1, max_length=2), fields.ONE_OR_MORE
]


class Link(Section):
    power: fields.Power = -10.0
    """At the generator's or the analyzer's port."""
    source_amplifier: fields.Loss = 0.0
    """Its gain."""
    source_cable: _AcrossBand = (0.0,)
    """Its loss: one value, or those at the bottom and the top of the band."""
    source_gain: fields.Gain | None = None
    """Defaults to that of a tapered aperture of the source's size."""
    preamplifier: fields.Loss = 0.0
    """Its gain. It stands at the test antenna, before the receiver's cable."""
    preamplifier_noise_figure: fields.Loss = 3.0
    receiver_cable: _AcrossBand = (0.0,)
    if_bandwidth: fields.Frequency = 1000.0
    averages: Annotated[int, Field(ge=1)] = 1
    noise_floor: fields.Power = -125.0
    """The receiver's, in a 1 Hz bandwidth."""
    compression: fields.Power = 0.0
    """The most that the receiver takes while it stays linear."""
    min_dynamic_range: fields.Loss | None = None

    def radiated(self, place: float) -> float:
        """The dBm into the source antenna, at a `place` in the band from 0 to 1."""
        return self.power + self.source_amplifier - _at(self.source_cable, place)

    def receiving_gain(self, place: float) -> float:
        """Decibels from the test antenna's port to the receiver's."""
        return self.preamplifier - _at(self.receiver_cable, place)

    def noise(self, place: float) -> float:
        """The dBm of noise in one reading, at the receiver's port."""
        density = 10 ** (self.noise_floor / 10)
        if self.preamplifier:
            front = _ROOM_NOISE_DBM + self.preamplifier_noise_figure + self.receiving_gain(place)
            density += 10 ** (front / 10)
        return 10 * math.log10(density * self.if_bandwidth / self.averages)


def _at(losses: tuple[float, ...], place: float) -> float:
    return float(np.interp(place, (0, 1), (losses[0], losses[-1])))


def path_loss_db(wavelength: float, distance: float) -> float:
    return 20 * math.log10(4 * math.pi * distance / wavelength)


def noise_field(dynamic_range_db: float) -> float:
    """Two standard deviations of the noise that is in phase with a signal, over the peak field."""
    return float(math.sqrt(2) * 10 ** (-dynamic_range_db / 20))


def lowest_readable_db(dynamic_range_db: float, error_db: float) -> float:
    """The level below the peak at which 95 % of readings are within `error_db`."""
    return 20 * math.log10(math.sqrt(2) / (1 - 10 ** (-error_db / 20))) - dynamic_range_db
