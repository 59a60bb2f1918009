"""Reading tables, beside numpy.loadtxt: python benchmarks/files.py [ROWS]

Each time is the least processor time of several turns, taken in rotation. Memory is the peak that
tracemalloc sees, in a turn of its own.
"""

import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np

from boresight.core import units
from boresight.core.files import DataFile
from boresight.core.tables import read_table

HEADINGS = "x_m,y_m,e_x_re,e_x_im,e_y_re,e_y_im"
TARGET = 2.0
TURNS = 3


def boresight(path: Path) -> np.ndarray:
    """From the path to every column in SI units, as a planar scan is read."""
    table = read_table(DataFile.read(path))
    table.column("y", units.LENGTH), table.complex("e_x"), table.complex("e_y")
    return table.column("x", units.LENGTH)


def loadtxt(path: Path) -> np.ndarray:
    return np.loadtxt(path, delimiter=",", skiprows=1)[:, 0]


def seconds(*jobs: Callable[[], np.ndarray]) -> list[float]:
    least = [np.inf] * len(jobs)
    for _ in range(TURNS):
        answers = []
        for index, job in enumerate(jobs):
            start = time.process_time()
            answers.append(job())
            least[index] = min(least[index], time.process_time() - start)
        assert all(np.array_equal(answer, answers[0]) for answer in answers)
    return least


def megabytes(job: Callable[[], np.ndarray]) -> float:
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def measure(folder: Path, rows: int) -> float:
    clean, messy = folder / "clean.csv", folder / "messy.csv"
    values = np.random.default_rng(1).normal(size=(rows, 6))
    np.savetxt(clean, values, "%.7g", ",", header=HEADINGS, comments="")
    saved = "Scan 7\n\n" + clean.read_text().replace(",", ";").replace(".", ",")
    messy.write_text(saved, encoding="utf-16", newline="\r\n")
    theirs, ours, european = seconds(
        lambda: loadtxt(clean), lambda: boresight(clean), lambda: boresight(messy)
    )
    memory = megabytes(lambda: boresight(clean))
    print(
        f"{rows:>10,}{clean.stat().st_size / 1e6:9.1f}{theirs:11.2f}{ours:9.2f}"
        f"{ours / theirs:7.2f}{european / theirs:13.2f}{1e6 * ours / rows:9.2f}"
        f"{memory:9.0f}{1e6 * memory / rows:11.0f}"
    )
    return ours / theirs


def main(most: int) -> None:
    print(
        "      rows  file MB  loadtxt s   ours s  ratio  messy ratio   us/row  peak MB  bytes/row"
    )
    with tempfile.TemporaryDirectory() as folder:
        ratios = [measure(Path(folder), most // share) for share in (4, 2, 1)]
    print("The messy file is the same table in UTF-16, with a title and decimal commas.")
    print(f"Target of {TARGET:g} times loadtxt: {'met' if ratios[-1] <= TARGET else 'MISSED'}.")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000)
