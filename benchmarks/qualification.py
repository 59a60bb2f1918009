"""How well qualification recovers what is hidden in the virtual range, over seeded trials.

    python benchmarks/qualification.py [TRIALS]

Every trial is a whole rehearsal, through the drivers and with the analyzer's noise.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import boresight

CAMPAIGN = """
[antenna]
aperture = "0.1 m"
band = ["4 GHz", "6 GHz"]

[range]
length = "5 m"
room = ["8 m", "{width} m", "{height} m"]
antenna_height = "{middle} m"
absorber = {{ all = "0.3 m", {lining} }}
source_diameter = "0.08 m"
quiet_zone = "0.3 m"

[axes]
azimuth.limits = ["-180 deg", "180 deg"]
elevation.limits = ["-50 deg", "50 deg"]
roll.limits = ["0 deg", "90 deg"]
polarization.limits = ["0 deg", "90 deg"]
x.limits = ["-1 m", "1 m"]
y.limits = ["-1 m", "1 m"]
z.limits = ["-1 m", "1 m"]

[[measure]]
name = "it"
power = "5 dBm"
if_bandwidth = "100 Hz"
{measure}

[simulation]
seed = {seed}
{hidden}
"""
DIAGNOSIS = 'method = "echo-diagnosis"\npolarization = "vertical"'


def rehearse(seed, measure, hidden="", width=4.4, height=4.0, lining='front = "0.3 m"'):
    text = CAMPAIGN.format(**locals(), middle=height / 2)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "campaign.toml")
        file.write_text(text, encoding="utf-8")
        run = boresight.run(boresight.Campaign.read(file), Path(folder, "r.sqlite"), simulate=True)
        return run.plan, run.results["it"]


def scatterers(places, levels):
    points = (
        f'{{ at = ["{x} m", "{y} m", "{z} m"], level = "{level} dB" }}'
        for (x, y, z), level in zip(places, levels, strict=True)
    )
    return f"scatterers.points = [{', '.join(points)}]"


def anywhere(random, count):
    """Places that are clear of the walls and of the line of sight."""
    places = random.uniform([0.9, -0.9, -1], [1.4, 0.9, 3], (count, 3))
    places[:, 0] *= random.choice([-1, 1], count)
    return places


def strays(seed):
    """The error in dB of each of three, from −25 to −55 dB, among the walls' own echoes."""
    random = np.random.default_rng(seed)
    places, levels = anywhere(random, 3), [-25, random.uniform(-55, -25), -55]
    rows = rehearse(seed, DIAGNOSIS, scatterers(places, levels))[1].tables[0].rows
    return [
        min(rows, key=lambda row: np.linalg.norm(row[5:8] - place))[1] - level
        for place, level in zip(places, levels, strict=True)
    ]


def patch(seed):
    """The metres by which the middle of a bare square is missed, with a scatterer present."""
    random = np.random.default_rng(seed)
    along, aside = random.uniform(2.2, 2.8), random.uniform(-0.2, 0.2)
    wall, other, place = [
        ("left", f'height = "{2 + aside} m"', (-1.9, aside)),
        ("right", f'height = "{2 + aside} m"', (1.9, aside)),
        ("floor", f'across = "{aside} m"', (aside, -1.7)),
        ("ceiling", f'across = "{aside} m"', (aside, 1.7)),
    ][seed % 4]
    size = random.uniform(0.3, 0.6)
    hidden = (
        f'wall.patches = {{ wall = "{wall}", along = "{along} m", {other}, size = "{size} m" }}'
    )
    result = rehearse(seed, DIAGNOSIS, f"{hidden}\n{scatterers(anywhere(random, 1), [-30])}")[1]
    found = np.array([result[f"origin_{axis}_m"] for axis in "xyz"])
    return [np.linalg.norm(found - (*place, 5 - along))]


def prediction(seed):
    """Free-space VSWR less the plan's prediction, in dB, for a random room that the plan passes."""
    random = np.random.default_rng(seed)
    width, height = random.uniform(3.8, 6, 2)
    wall = ("left", "floor", "back", "front")[seed % 4]
    lining = f'{wall} = "{random.uniform(0.18, 0.3)} m"'
    measure = 'method = "free-space-vswr"\nfrequency = "4 GHz"\npolarizations = "vertical"\n'
    measure += 'aspects = ["-40 deg", "40 deg", "180 deg"]'
    plan, result = rehearse(seed, measure, "", width, height, lining)
    return [result["reflectivity_db"] - plan["predicted_reflectivity_db"]] if plan.passed else []


def main(trials):
    for study, target, unit in ((strays, 1, "dB"), (patch, 0.3, "m"), (prediction, 3, "dB")):
        began = time.process_time()
        errors = np.abs([error for seed in range(trials) for error in study(seed)])
        print(
            f"{study.__name__:10} {np.sum(errors <= target)} of {errors.size} "
            f"within {target} {unit}; median {np.median(errors):.2f}, "
            f"worst {errors.max():.2f} {unit} ({time.process_time() - began:.0f} s of CPU)"
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 40)
