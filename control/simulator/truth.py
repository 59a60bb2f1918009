"""The test antenna's true figures, straight from its currents and its port."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from boresight.control.simulator.world import Look, World
from boresight.core.numeric import FloatArray, power_db

_TOWARD_SOURCE = np.array([0.0, 0.0, 1.0])


def antenna_truths(world: World) -> dict[str, Callable[[Look], float | None]]:
    """They are looked up late, so a feature may still replace `world.antennas["test"]`."""

    def reflection(look: Look) -> complex:
        return complex(world.antennas["test"].match.reflection(np.array([look.frequency]))[0])

    def impedance(look: Look) -> complex:
        return 50 * (1 + reflection(look)) / (1 - reflection(look))

    def mismatch_db(look: Look) -> float:
        return -10 * math.log10(1 - abs(reflection(look)) ** 2)

    def gain_dbi(look: Look) -> float:
        return float(_gain_db(world, look.frequency, [dict(look.position)])[0])

    @lru_cache(maxsize=4)
    def cut(frequency: float, axis: str, rest: tuple[tuple[str, float], ...]) -> dict[str, float]:
        return _cut_figures(world, frequency, axis, dict(rest))

    def of_cut(key: str) -> Callable[[Look], float | None]:
        return lambda look: (
            cut(look.frequency, look.turning, tuple(look.position.items())).get(key)
            if look.turning
            else None
        )

    return {
        "reflection": lambda look: abs(reflection(look)),
        "vswr": lambda look: (1 + abs(reflection(look))) / (1 - abs(reflection(look))),
        "return_loss_db": lambda look: -float(power_db(abs(reflection(look)) ** 2)),
        "resistance_ohm": lambda look: impedance(look).real,
        "reactance_ohm": lambda look: impedance(look).imag,
        "min_vswr": lambda look: world.antennas["test"].match.vswr,
        "best_match_hz": lambda look: world.antennas["test"].match.resonance,
        "efficiency": lambda look: world.antennas["test"].efficiency,
        "gain_dbi": gain_dbi,
        "mismatch_loss_db": mismatch_db,
        "realized_gain_dbi": lambda look: gain_dbi(look) - mismatch_db(look),
    } | {
        key: of_cut(key)
        for key in ("peak_angle_deg", "hpbw_deg", "first_sidelobe_db", "front_to_back_db")
    }


def _gain_db(world: World, frequency: float, positions: list[dict[str, float]]) -> FloatArray:
    directions = np.array([_TOWARD_SOURCE @ world.antenna_pose(at)[0] for at in positions])
    return power_db(world.antennas["test"].gain(frequency, directions))


def _cut_figures(
    world: World, frequency: float, axis: str, rest: dict[str, float]
) -> dict[str, float]:
    """By brute force: a hundred samples to a lobe, within six lobes of the axis's zero."""
    lobe = 3e8 / frequency / min(world.layout.aperture)
    angle = np.linspace(-1, 1, 1201) * min(6 * lobe, math.pi)
    level = _gain_db(world, frequency, [rest | {axis: a} for a in angle])
    top = int(np.argmax(level))
    back = _gain_db(world, frequency, [rest | {axis: angle[top] + math.pi}])[0]
    figures = {"peak_angle_deg": math.degrees(angle[top]), "front_to_back_db": level[top] - back}
    edges, lobes = [], []
    for way in (slice(top, None), slice(top, None, -1)):
        drop = level[top] - level[way]
        null = int(np.argmax(np.append(np.diff(drop) < 0, True)))
        if drop[null] > 3.0103:
            edges.append(np.interp(3.0103, drop[: null + 1], angle[way][: null + 1]))
        lobes += list(-drop[null:-1][np.diff(drop[null:]) > 0][:1])
    if len(edges) == 2:
        figures["hpbw_deg"] = math.degrees(edges[0] - edges[1])
    if lobes:
        figures["first_sidelobe_db"] = max(lobes)
    return figures
