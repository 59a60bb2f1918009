"""How long `plan` and its search take, from start to exit, for apertures up to 1,000 wavelengths.

python benchmarks/design.py

Each time is the best of a few runs, beside that of a plan with nothing to work out.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

WAVELENGTH = 0.025
PLAN_TARGET, SEARCH_TARGET = 2.0, 10.0  # seconds
TARGETS = '[targets]\ngain_error = "0.2 dB"\nsidelobe_error = "1 dB"\n'


def antenna(size: float, rectangle: bool) -> str:
    shape = f'["{0.8 * size} m", "{0.6 * size} m"]' if rectangle else f'"{size} m"'
    lit = 'illumination = "taylor"' if rectangle else 'edge_taper = "-10 dB"'
    band = 'band = ["10 GHz", "12 GHz"]'
    return f'[antenna]\naperture = {shape}\nfocal_length = "{0.4 * size} m"\n{lit}\n{band}\n'


def ranges(size: float) -> dict[str, str]:
    far = 2 * size**2 / WAVELENGTH
    towers = f'length = "{far} m"\nantenna_height = "{5 * size} m"'
    room = f'room = ["{1.5 * far} m", "{far} m", "{far} m"]\nabsorber = "0.2 m"'
    mirror = f'reflector = "{2 * size} m"\nfocal_length = "{3 * size} m"\nedge = "0.15 m"'
    return {
        "elevated": towers,
        "ground-reflection": towers,
        "focused": f'length = "{far / 20} m"',
        "chamber": f'length = "{far} m"\n{room}',
        "compact": f'length = "{5 * size} m"\n{mirror}',
        "planar-scanner": f'length = "{0.4 * size} m"',
    }


def seconds(text: str, runs: int, *options: str) -> float:
    """CPU time, which other work on the machine disturbs less; wall time on Windows."""
    command = [sys.executable, "-m", "boresight", "plan", "range.toml", *options]
    times = []
    for _ in range(runs):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "range.toml").write_text(text, encoding="utf-8")
            cpu, wall = sum(os.times()[2:4]), time.perf_counter()
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
            times.append(sum(os.times()[2:4]) - cpu or time.perf_counter() - wall)
        if done.returncode > 1:
            sys.exit(done.stderr)
    return min(times)


def main(cache: str) -> None:
    # An installed program keeps its bytecode, whatever this shell says.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = cache
    seconds(f"{antenna(0.25, True)}{TARGETS}kinds = 'elevated'", 1)
    start = seconds(antenna(0.25, False), 3, "--json")
    print(f"{'start-up: an antenna alone':58}{start:6.2f} s")

    def report(name: str, took: float, target: float) -> None:
        word = "met" if took <= target else "MISSED"
        print(
            f"{name:58}{took:6.2f} s {took / start:5.1f} x start-up  {target:g} s {word}",
            flush=True,
        )

    size = 1000 * WAVELENGTH
    for kind, keys in ranges(size).items():
        text = f'{antenna(size, True)}[link]\n[range]\nkind = "{kind}"\n{keys}'
        report(f"{kind}, 1000 wavelengths, verdicts", seconds(text, 2, "--json"), PLAN_TARGET)
        report(
            f"{kind}, 1000 wavelengths, with its page of drawings", seconds(text, 1), PLAN_TARGET
        )
    for wavelengths in (10, 100, 1000):
        for shape in ("dish", "Taylor rectangle"):
            text = antenna(wavelengths * WAVELENGTH, shape != "dish") + TARGETS
            report(
                f"search, {shape} of {wavelengths} wavelengths",
                seconds(text, 1, "--json"),
                SEARCH_TARGET,
            )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as bytecode:
        main(bytecode)
