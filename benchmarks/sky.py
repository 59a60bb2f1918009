"""The gas model beside itur, and how near the sky examples come to their hidden truth.

python benchmarks/sky.py [SEEDS]
"""

import math
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import boresight
from boresight.ranges.sky.atmosphere import Air, atmosphere

ROOT = Path(__file__).parents[1]
sys.path.append(str(ROOT / "tests"))

from support.sky import sun_cuts  # noqa: E402

AWAY_FROM_LINES = (1, 1.42, 2.3, 4, 8, 12, 16, 19, 26, 30, 36, 42, 48, 72, 80, 90, 100)


def beside_itur() -> None:
    from itur.models.itu676 import gaseous_attenuation_slant_path as slant

    began = time.process_time()
    ours = [atmosphere(f * 1e9, Air()).loss_db(math.pi / 2) for f in AWAY_FROM_LINES]
    between = time.process_time()
    theirs = [slant(f, 90, 7.5, 1013.25, 288.15, mode="exact").value for f in AWAY_FROM_LINES]
    ratio = (time.process_time() - between) / (between - began)
    worst = np.abs(np.divide(ours, theirs) - 1).max()
    print(f"Zenith loss, 1 to 100 GHz: within {worst:.2%} of itur, in 1/{ratio:.0f} of its time")


def rehearsals(name: str, seeds: int, folder: Path) -> list[boresight.Run]:
    text = (ROOT / "examples" / name).read_text(encoding="utf-8")
    runs = []
    for seed in range(1, seeds + 1):
        seeded = text.replace("[simulation]", f"[simulation]\nseed = {seed}")
        (folder / name).write_text(seeded, encoding="utf-8")
        campaign = boresight.Campaign.read(folder / name)
        runs.append(boresight.run(campaign, folder / "results.sqlite", simulate=True))
    return runs


def worst_gain_db(runs: list[boresight.Run], name: str) -> float:
    return max(abs(run.results[name]["gain_dbi"] - run.truth(name)["gain_dbi"]) for run in runs)


def main(seeds: int = 5) -> None:
    beside_itur()
    print(f"Worst error over {seeds} seeds:")
    with tempfile.TemporaryDirectory() as scratch:
        runs = rehearsals("cas-a-gain.toml", seeds, Path(scratch))
        print(f"  gain on Cas A: {worst_gain_db(runs, 'radio-source-gain'):.3f} dB (target 0.15)")
        cuts = [
            c for run in rehearsals("sun-pattern.toml", seeds, Path(scratch)) for c in sun_cuts(run)
        ]
        worst = max(np.abs(measured - true)[true > -40].max() for true, measured in cuts)
        print(f"  pattern on the Sun, down to -40 dB: {worst:.2f} dB (target 0.6)")
        runs = rehearsals("focused-radiator.toml", seeds, Path(scratch))
        share = 10 ** (worst_gain_db(runs, "hot-radiator-gain") / 10) - 1
        print(f"  gain on a focused radiator: {share:.1%} (target 5%)")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
