"""Kill a rehearsal at random moments, and resume it each time: python benchmarks/kills.py [KILLS]

The moments cover starting up, measuring and reducing. Each run that gets to its end must hold the
undisturbed run's readings, byte for byte, and its results. No kill may lose a committed reading.
Processes are forked, to spare their imports, so it does not run on Windows.
"""

import multiprocessing
import random
import sqlite3
import sys
import tempfile
import time
from contextlib import closing
from pathlib import Path

import boresight
from boresight.control import resume

SPHERE = (Path(__file__).parent.parent / "examples" / "sphere.toml").resolve().as_posix()
CAMPAIGN = f"""
include = "{SPHERE}"
standard.gain = "16 dBi"
measure = [
    {{ method = "impedance" }},
    {{ method = "gain-comparison" }},
    {{ method = "sphere", step = "15 deg", points = 1 }},
]
"""


def rows(database, sql):
    if not database.exists():
        return []
    with closing(sqlite3.connect(database)) as db:
        assert db.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        made = db.execute("SELECT 1 FROM sqlite_master WHERE name = 'runs'").fetchall()
        return db.execute(sql).fetchall() if made else []


def readings(database):
    return rows(database, "SELECT step, part, label, commanded, position, data FROM readings")


def results(database):
    return rows(database, "SELECT measurement, name, frequency, value, uncertainty, truth "
                "FROM results ORDER BY 1, 2, 3")  # fmt: skip


def carry_on(file, database):
    if rows(database, "SELECT 1 FROM runs"):
        resume(database)
    else:  # it was killed before it had stored anything
        boresight.run(boresight.Campaign.read(file), database, simulate=True)


def main(wanted=200):
    chance, fork = random.Random(1), multiprocessing.get_context("fork")
    with tempfile.TemporaryDirectory() as folder:
        file, clean = Path(folder, "campaign.toml"), Path(folder, "clean.sqlite")
        file.write_text(CAMPAIGN)
        carry_on(file, Path(folder, "warm.sqlite"))
        began = time.perf_counter()
        carry_on(file, clean)
        longest, true = (time.perf_counter() - began) / 2, readings(clean)
        kills = runs = amid = 0
        while kills < wanted:
            database, kept = Path(folder, f"{runs}.sqlite"), []
            while True:
                process = fork.Process(target=carry_on, args=(file, database))
                process.start()
                process.join(chance.uniform(0, longest) if kills < wanted else None)
                process.kill()
                process.join()
                assert process.exitcode in (0, -9)
                before, kept = kept, readings(database)
                assert len(kept) >= len(before) and kept == true[: len(kept)]
                if process.exitcode == 0:
                    break
                kills, amid = kills + 1, amid + (len(before) < len(kept) < len(true))
            assert kept == true and results(database) == results(clean)
            runs += 1
    print(
        f"{kills} kills, {amid} of them amid the readings, in {runs} runs of {len(true)} readings: "
        "every run ended with the undisturbed run's readings and results."
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
