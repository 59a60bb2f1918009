"""A near-field scanner: its probe, which takes the source's place when fitted, and its flaws."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import ClassVar, Self

import numpy as np
from pydantic import PrivateAttr, ValidationInfo, model_validator

from boresight.control.simulator import field_probes
from boresight.control.simulator.antennas import wavenumber
from boresight.control.simulator.currents import Currents
from boresight.control.simulator.world import Feature, Look, World
from boresight.core import fields
from boresight.core.document import Document, named_file
from boresight.core.numeric import ComplexArray, FloatArray, power_db
from boresight.measurements.formats.reading import read_patterns

_Truth = Callable[[Look], float | tuple[float, ...] | None]
_OF_THE_ANTENNAS_FRAME = {
    "peak_theta_deg", "peak_phi_deg", "tilt_deg", "hpbw_deg", "orthogonal_hpbw_deg",
    "first_sidelobe_db", "orthogonal_first_sidelobe_db",
}  # fmt: skip


class Settings(Feature):
    order: ClassVar[int] = 90

    sag: fields.Offset = 0.0
    """How much further off the probe is at x = ±aperture than in the middle, on a parabola."""
    bounce: fields.LevelBelow | None = None
    """Level of the wave that goes back and forth once more between probe and antenna."""

    _document: Document | None = PrivateAttr(None)

    @model_validator(mode="after")
    def _remember_its_file(self, info: ValidationInfo) -> Self:
        self._document = info.context
        return self

    def install(self, world: World) -> None:
        fitted: list[object] = [None]

        def fit() -> None:
            wanted = [world.setup.get(f"scanner.{key}") for key in ("probe", "width", "height")]
            if wanted[0] and wanted != fitted:
                fitted[:] = wanted
                world.antennas["source"] = replace(
                    world.antennas["source"], currents=self._probe(world)
                )

        world.rearranged.append(fit)
        if self.sag:
            world.antenna_pose = partial(self._sagging, world, world.antenna_pose)
        if self.bounce is not None:
            world.network = partial(self._bouncing, world, world.network)
        for key in ("directivity_dbi", "gain_dbi", "realized_gain_dbi"):
            world.truths[key] = partial(_at_the_peak, world, key, world.truths.get(key))
        for key in world.truths.keys() & _OF_THE_ANTENNAS_FRAME:
            world.truths[key] = partial(_unless_on_a_cylinder, world.truths[key])

    def _probe(self, world: World) -> Currents:
        kind, frequency = world.setup["scanner.probe"], world.layout.frequency
        width, k = float(world.setup["scanner.width"]), float(wavenumber(np.array(frequency)))
        if kind == "waveguide":
            return field_probes.open_waveguide(width, float(world.setup["scanner.height"]), k)
        if kind == "dipole":
            return field_probes.dipole(width, k)
        typed = (entry.get("probe", "") for entry in world.layout.tables["measure"])
        named = next(
            probe for probe in typed if ("." if isinstance(probe, str) else "file") in probe
        )
        patterns = read_patterns(named_file(named, self._document))
        return field_probes.radiating(
            min(patterns, key=lambda p: abs((p.frequency or 0) - frequency)), k
        )

    def _sagging(
        self,
        world: World,
        pose: Callable[[Mapping[str, float]], tuple[FloatArray, FloatArray]],
        at: Mapping[str, float],
    ) -> tuple[FloatArray, FloatArray]:
        rotation, origin = pose(at)
        across = (at.get("source_x", 0.0) - at.get("x", 0.0)) / world.layout.aperture[0]
        return rotation, origin - [0, 0, self.sag * across**2]

    def _bouncing(
        self,
        world: World,
        network: Callable[[str, FloatArray], ComplexArray],
        parameter: str,
        frequency: FloatArray,
    ) -> ComplexArray:
        if parameter[1] == parameter[2]:
            return network(parameter, frequency)
        at = world.position()
        gap = world.layout.length + at.get("source_z", 0.0) - at.get("z", 0.0)
        again = 10 ** ((self.bounce or 0.0) / 20) * np.exp(-2j * wavenumber(frequency) * gap)
        return np.asarray(network(parameter, frequency) * (1 + again))


def _unless_on_a_cylinder(truth: _Truth, look: Look) -> float | tuple[float, ...] | None:
    """A cylinder's results have its own axis as z."""
    return None if look.method.startswith("cylindrical") else truth(look)


def _at_the_peak(
    world: World,
    key: str,
    otherwise: _Truth | None,
    look: Look,
) -> float | tuple[float, ...] | None:
    """A scan gives the beam's peak, wherever its last reading was taken."""
    if not look.method.endswith("near-field"):
        return otherwise(look) if otherwise else None
    antenna, centre, reach = world.antennas["test"], np.zeros(2), 0.7
    lobes = math.ceil(max(world.layout.aperture) * look.frequency / 3e8)
    for count in (4 * lobes + 9, 9, 9, 9):
        sines = centre + np.mgrid[-1 : 1 : count * 1j, -1 : 1 : count * 1j].reshape(2, -1).T * reach
        rays = np.column_stack([sines, np.sqrt(np.maximum(1 - (sines**2).sum(axis=1), 0))])
        gain = antenna.gain(look.frequency, rays)
        centre, reach = sines[np.argmax(gain)], 2 * reach / (count - 1)
    accepted = 1 - abs(antenna.match.reflection(np.array([look.frequency]))[0]) ** 2
    factor = {"directivity_dbi": 1 / antenna.efficiency, "realized_gain_dbi": accepted}
    return float(power_db(gain.max() * factor.get(key, 1.0)))
