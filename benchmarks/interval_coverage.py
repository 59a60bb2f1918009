"""How often the 95 % intervals hold the truth, over many seeded campaigns on the virtual range.

python benchmarks/interval_coverage.py [CAMPAIGNS]

Each campaign has its own antenna, and hidden errors drawn from the distributions that it states.
It goes the whole way: schedule, drivers, database and reduction.
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import boresight

TARGET = (93.0, 97.0)
FIGURES = (
    ("gain-comparison", "gain_dbi"),
    ("three-antenna", "a_gain_dbi"),
    ("radiometric-efficiency", "efficiency"),
)
STATED = {
    "hot_temperature": (296.0, 0.3, "K"),
    "cold_temperature": (77.3, 0.5, "K"),
    "zenith_temperature": (6.0, 1.0, "K"),
    "antenna_temperature": (296.0, 1.0, "K"),
    "line_temperature": (296.0, 1.0, "K"),
    "line_loss": (0.25, 0.02, "dB"),
}
CAMPAIGN = """
[antenna]
aperture = "0.07 m"
frequency = "10 GHz"

[range]
length = "6 m"

[standard]
gain = "15 ± 0.1 dBi"

[accuracy]
linearity = "0.02 dB"
drift = "0.03 dB"
cable_flex = "0.04 dB"
alignment = "0.03 dB"
reflection = 0.01
reflectivity = "-42 dB"

[[measure]]
method = "gain-comparison"

[[measure]]
method = "three-antenna"
distance = "{distance} ± 0.01 m"

[[measure]]
method = "radiometric-efficiency"
hot_load.temperature = "{hot_temperature}"
cold_load.temperature = "{cold_temperature}"
scene.temperature = "{zenith_temperature}"
antenna.temperature = "{antenna_temperature}"
line = {{ loss = "{line_loss}", temperature = "{line_temperature}" }}

[simulation]
seed = {seed}
echo = false  # the strays are drawn instead, each in a phase of its own
errors.drawn = true
antenna = {{ efficiency = {efficiency}, vswr = {vswr} }}

[simulation.radiometer]
"""


def campaign(seed: int) -> str:
    random = np.random.default_rng(seed)
    stated = {key: f"{value} ± {u} {unit}" for key, (value, u, unit) in STATED.items()}
    hidden = (f'{key} = "{random.normal(v, u)} {unit}"' for key, (v, u, unit) in STATED.items())
    antenna = {"efficiency": random.uniform(0.5, 0.95), "vswr": random.uniform(1.1, 2)}
    text = CAMPAIGN.format(seed=seed, distance=random.normal(6, 0.01), **stated, **antenna)
    return text + "\n".join(hidden)


def errors(seed: int) -> list[float]:
    """Each figure's error, in units of the standard uncertainty that it was reported with."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "campaign.toml")
        path.write_text(campaign(seed), encoding="utf-8")
        run = boresight.run(
            boresight.Campaign.read(path), path.with_suffix(".sqlite"), simulate=True
        )
        found = [(run.results[name].figure(key), run.truth(name)[key]) for name, key in FIGURES]
    return [(figure.value - truth) / figure.budget.u for figure, truth in found]


def main(count: int = 1000) -> None:
    began = time.process_time()
    table = np.array([errors(seed) for seed in range(count)])
    print(f"{count} campaigns in {time.process_time() - began:.0f} s of processor time")
    for (name, _), column in zip(FIGURES, table.T, strict=True):
        held = 100 * np.mean(np.abs(column) <= 2)
        verdict = "met" if TARGET[0] <= held <= TARGET[1] else "MISSED"
        print(
            f"{name:23} {held:5.1f} % held; error/u has mean {column.mean():+.2f} and "
            f"deviation {column.std():.2f}; {TARGET[0]:g} to {TARGET[1]:g} % is {verdict}"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
