"""The test antenna's true figures, straight from its currents and its port."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from boresight.control.simulator.world import Look, World
from boresight.core.numeric import SPEED_OF_LIGHT, FloatArray, power_db

_TOWARD_SOURCE = np.array([0.0, 0.0, 1.0])
_OF_CUTS = (
    "peak_angle_deg",
    "hpbw_deg",
    "first_sidelobe_db",
    "front_to_back_db",
    "orthogonal_hpbw_deg",
    "orthogonal_first_sidelobe_db",
)


def antenna_truths(world: World) -> dict[str, Callable[[Look], float | None]]:
    """They are looked up late, so a feature may still replace `world.antennas["test"]`."""

    def reflection(look: Look) -> complex:
        return complex(world.antennas["test"].match.reflection(np.array([look.frequency]))[0])

    def impedance(look: Look) -> complex:
        return 50 * (1 + reflection(look)) / (1 - reflection(look))

    def mismatch_db(look: Look) -> float:
        return -10 * math.log10(1 - abs(reflection(look)) ** 2)

    def gain_dbi(look: Look) -> float | None:
        if look.method == "three-antenna":  # its figure is a list, and each antenna has its own
            return None
        return float(_gain_db(world, look.frequency, [dict(look.position)])[0])

    @lru_cache(maxsize=4)
    def cut(frequency: float, axis: str, rest: tuple[tuple[str, float], ...]) -> dict[str, float]:
        return _cut_figures(world, frequency, axis, dict(rest))

    def of_cut(key: str) -> Callable[[Look], float | None]:
        def truth(look: Look) -> float | None:
            if look.turning:
                return cut(look.frequency, look.turning, tuple(look.position.items())).get(key)
            if len(look.swept) < 2:
                return None
            x, y, z = peak(look.frequency)
            if z < math.sqrt(0.5) or math.hypot(x, y) > 1e-4:  # its planes are not the axes'
                return None
            axis = "elevation" if key.startswith("orthogonal_") else "azimuth"
            return cut(look.frequency, axis, ()).get(key.removeprefix("orthogonal_"))

        return truth

    @lru_cache(maxsize=4)
    def peak(frequency: float) -> FloatArray:
        return _peak(world, frequency)

    def peak_gain(look: Look) -> float:
        return float(world.antennas["test"].gain(look.frequency, peak(look.frequency)[None])[0])

    def own_gain(name: str) -> Callable[[Look], float]:
        return lambda look: float(
            power_db(world.antennas[name].gain(look.frequency, _TOWARD_SOURCE[None]))[0]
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
        "realized_gain_dbi": lambda look: (gain := gain_dbi(look)) and gain - mismatch_db(look),
        "total_efficiency": lambda look: (
            world.antennas["test"].efficiency / 10 ** (mismatch_db(look) / 10)
        ),
        "peak_gain_dbi": lambda look: float(power_db(peak_gain(look))),
        "directivity_dbi": lambda look: float(
            power_db(peak_gain(look) / world.antennas["test"].efficiency)
        ),
        "peak_theta_deg": lambda look: math.degrees(math.acos(min(peak(look.frequency)[2], 1))),
        "axial_ratio_db": lambda look: _axial_ratio_db(world, look),
        "a_gain_dbi": own_gain("test"),
        "b_gain_dbi": own_gain("source"),
        "c_gain_dbi": own_gain("third"),
    } | {key: of_cut(key) for key in _OF_CUTS}


def _peak(world: World, frequency: float) -> FloatArray:
    """The direction of most gain in the forward half, by ever finer grids."""
    best, reach = _TOWARD_SOURCE, min(3 * 3e8 / frequency / max(world.layout.aperture), 2)
    offsets = np.array([(x, y, 0) for x in range(-6, 7) for y in range(-6, 7)]) / 6
    for _ in range(8):
        tried = best / best[2] + reach * offsets
        tried /= np.linalg.norm(tried, axis=1, keepdims=True)
        best, reach = tried[np.argmax(world.antennas["test"].gain(frequency, tried))], reach / 5
    return best


def _axial_ratio_db(world: World, look: Look) -> float | None:
    """Along +z, from the ellipse that the real field draws. None for a linear antenna."""
    field = world.antennas["test"].currents.far_field(
        2 * math.pi * look.frequency / SPEED_OF_LIGHT, _TOWARD_SOURCE[None]
    )[0]
    major, minor = np.linalg.svd([field.real, field.imag], compute_uv=False)
    facing = len(look.swept) > 1 or not (
        look.position.get("azimuth") or look.position.get("elevation")
    )
    return 20 * math.log10(major / minor) if facing and minor > 1e-4 * major else None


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
