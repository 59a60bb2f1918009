"""Schedules beside their rehearsals: python benchmarks/scheduling.py

Durations are those of the virtual clock, whose axes turn at a steady 6 deg/s with no run-up.
"""

import tempfile
import time
from pathlib import Path

import numpy as np

import boresight
from boresight.core.numeric import field_db

EXAMPLES = Path(__file__).parent.parent / "examples"
CUT = """
antenna = {{ aperture = ["0.15 m", "0.11 m"], edge_taper = "-6 dB", band = ["8 GHz", "12 GHz"] }}
range = {{ kind = "chamber", length = "6 m" }}
axes.azimuth = {{ limits = ["-180 deg", "180 deg"], settle = "{settle} s" }}
simulation.noise = {noise}

[[measure]]
method = "pattern"
step = "{step} deg"
points = 5
power = "10 dBm"
if_bandwidth = "300 Hz"
continuous = {continuous}
"""
SPHERE = 'include = "{}"\n[[measure]]\nmethod = "sphere"\nstep = "0.1 deg"\n'


def written(folder, text):
    Path(folder, "campaign.toml").write_text(text)
    return boresight.Campaign.read(Path(folder, "campaign.toml"))


def rehearsed(folder, campaign):
    return boresight.run(campaign, Path(folder, "runs.sqlite"), simulate=True)


def estimate(name, run):
    taken, expected = (run.ended - run.started).total_seconds(), boresight.schedule(run.campaign)
    error = 100 * (expected.duration / taken - 1)
    print(f"  {name:34} {expected.duration:8.1f} s for {taken:8.1f} s: {error:+.2f} %")


def cuts(folder):
    runs = {}
    trials = ((0.5, "false"), (0.5, "true"), (0.2, "false"))
    for settle, noise in trials:
        for continuous in ("false", "true"):
            text = CUT.format(settle=settle, step=1, continuous=continuous, noise=noise)
            runs[settle, noise, continuous] = rehearsed(folder, written(folder, text))
    print("A 1° cut of 360°, from first reading to last (targets: 3 times faster, within 0.1 dB)")
    for settle, noise in trials:
        pair = [runs[settle, noise, continuous] for continuous in ("false", "true")]
        stepped, moving = (
            np.ptp([r.time.timestamp() for r in run.readings("pattern")]) for run in pair
        )
        first, second = (
            field_db([r.parameter("S21") for r in run.corrected("pattern")]) for run in pair
        )
        worst = np.abs(second - first)[first > first.max(axis=0) - 30].max()
        print(
            f"  settling for {settle} s: stepped {stepped:.0f} s, continuous {moving:.0f} s, "
            f"{stepped / moving:.2f} times faster; within {worst:.3f} dB down to -30 dB"
            f"{', with the noise of both' if noise == 'true' else ''}"
        )
    return runs


def refusal(folder, name, text):
    campaign, began = written(folder, text), time.process_time()
    try:
        boresight.schedule(campaign)
    except boresight.InputError as error:
        print(f"  {name}, in {time.process_time() - began:.2f} s of processor: {error.problem}")
    else:
        raise AssertionError(f"{name} was accepted")


def main():
    with tempfile.TemporaryDirectory() as folder:
        runs = cuts(folder)
        print("Estimated durations (target: within 5 %)")
        estimate("stepped cut", runs[0.5, "false", "false"])
        estimate("continuous cut", runs[0.5, "false", "true"])
        for name in ("horn", "sphere", "overnight", "near-field/failed-element"):
            estimate(name, rehearsed(folder, boresight.Campaign.read(EXAMPLES / f"{name}.toml")))
        print("Schedules of over ten million steps are refused")
        refusal(folder, "a sphere at 0.1°", SPHERE.format((EXAMPLES / "sphere.toml").as_posix()))
        fine = CUT.format(settle=0.5, step=0.1, continuous="false", noise="false")
        refusal(folder, "2,000 rounds of a cut", fine + "[schedule]\nrepeat = 2000")


if __name__ == "__main__":
    main()
