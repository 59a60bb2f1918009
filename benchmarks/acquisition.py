"""What a point costs, beside a bare PyVISA loop, QCoDeS and bluesky; and whether that stays flat.

    python benchmarks/acquisition.py [POINTS_OF_THE_LONG_RUN]

The instruments are in another process, and a move takes no time. A sweep takes 2 ms and then none,
so that nothing hides the software. Every contender sends the same commands and commits each sweep
to SQLite. Times are the least of several turns, taken in rotation. It needs Linux, for its memory
figures.
"""

import itertools
import multiprocessing
import socket
import sqlite3
import sys
import tempfile
import time
from collections import deque
from contextlib import ExitStack, closing, redirect_stdout
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pyvisa

import boresight
from boresight.control.clock import Clock
from boresight.control.counterparts import counterpart_of
from boresight.control.operator import Agreeable
from boresight.control.rehearsal import virtual_range
from boresight.control.simulator.instruments.scpi import block
from boresight.control.simulator.server import serve

FREQUENCIES, POINTS, TURNS, TARGET = 11, 300, 5, 1.25
CAMPAIGN = """
antenna = {{ aperture = "0.1 m", band = ["9 GHz", "11 GHz"] }}
instruments.analyzer = {{ driver = "keysight-pna", resource = "{analyzer}" }}
instruments.positioner = {{ driver = "rotctld", resource = "{positioner}" }}

[axes.azimuth]
limits = ["0 deg", "360 deg"]
speed = "1e9 deg/s"
tolerance = "0.0002 deg"
settle = "0 s"

[[measure]]
method = "pattern"
start = "0 deg"
stop = "{stop} deg"
step = "0.003 deg"
"""


class Instant:
    """Answers a point's commands from memory, and leaves the set-up to a virtual instrument."""

    line_ends, instant = "\n", ""

    def __init__(self, virtual):
        self.virtual, self.heard, self.position = virtual, deque(maxlen=40), b"0\n0\n"
        self.sweep_time = 0.0
        self.canned = {
            "SENS1:SWE:TIME?": b"0\n",
            "SENS1:SWE:MODE SING": b"",
            "SENS1:SWE:MODE?": b"HOLD\n",
            "SYST:ERR?": b'+0,"No error"\n',
            "CALC1:DATA? SDATA": block(np.ones(2 * FREQUENCIES).tobytes()) + b"\n",
        }

    def greet(self):
        return b""

    def respond(self, line):
        if line == "HEARD?":
            return "|".join(self.heard).encode() + b"\n"
        if line.startswith("SWEEP_TIME? "):
            self.sweep_time = float(line.split()[1])
            return b"\n"
        self.heard.append(line)
        if line == "SENS1:SWE:MODE?" and self.sweep_time:
            time.sleep(self.sweep_time)
        if line.startswith("P "):
            self.position = line[2:].replace(" ", "\n").encode() + b"\n"
            return b"RPRT 0\n"
        if line == "p":
            return self.position
        return self.canned[line] if line in self.canned else self.virtual.respond(line)


def instruments(folder, pipe):
    campaign = campaign_of(folder, {"analyzer": "", "positioner": ""}, 10)
    world = virtual_range(campaign, Clock())
    with ExitStack() as stack:
        ports = {
            name: stack.enter_context(serve(Instant(counterpart_of(world, name, listed))))
            for name, listed in campaign.instruments.items()
        }
        pipe.send({name: f"TCPIP::127.0.0.1::{port}::SOCKET" for name, port in ports.items()})
        pipe.recv()


def campaign_of(folder, addresses, points):
    file = Path(folder, "campaign.toml")
    file.write_text(CAMPAIGN.format(**addresses, stop=0.003 * (points - 1)))
    return boresight.Campaign.read(file)


def now():
    """Wall and processor time."""
    return np.array([time.perf_counter(), time.process_time()])


class Timer(Agreeable):
    """Notes the times, and the resident megabytes, at the first and last reading."""

    def planned(self, schedule):
        self.steps = len(schedule.entries)

    def progress(self, done, entry, remaining):
        if done == 4:
            self.first = now()
        elif done == self.steps:
            self.each = (now() - self.first) / ((done - 4) / 2)
            self.megabytes = int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def ours(addresses, file, points=POINTS):
    timer = Timer()
    boresight.run(campaign_of(file.parent, addresses, points), file, operator=timer)
    return timer


class Bare(ExitStack):
    """What a careful engineer's own script would do."""

    def __init__(self, addresses, file):
        super().__init__()
        self.analyzer, self.rotator = map(self._open, addresses.values())
        self.db = self.enter_context(closing(sqlite3.connect(file, check_same_thread=False)))
        self.db.executescript(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; "
            "CREATE TABLE r (angle, time, data)"
        )

    def _open(self, address):
        resource = pyvisa.ResourceManager("@py").open_resource(
            address, read_termination="\n", write_termination="\n"
        )
        stream = resource.visalib.sessions[resource.session].interface
        stream.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return self.enter_context(resource)

    def move(self, angle):
        self.rotator.query(f"P {angle:.4f} 0.0000")
        self.angle, _ = float(self.rotator.query("p")), self.rotator.read()

    def sweep(self):
        analyzer = self.analyzer
        analyzer.write("SENS1:SWE:MODE SING")
        analyzer.query("SYST:ERR?")
        analyzer.query("SENS1:SWE:MODE?")
        analyzer.write("CALC1:PAR:SEL 'boresight_s21'")
        data = analyzer.query_binary_values("CALC1:DATA? SDATA", "d", container=np.array)
        analyzer.query("SYST:ERR?")
        return data

    def commit(self, data):
        with self.db:
            self.db.execute("INSERT INTO r VALUES (?, ?, ?)", (self.angle, time.time(), data.data))

    def last_commands(self):
        """What each instrument heard in the course of the last whole point."""
        heard = [each.query("HEARD?").split("|") for each in (self.analyzer, self.rotator)]
        marks = [
            [at for at, line in enumerate(lines) if line.startswith(("CALC1:DATA?", "P "))]
            for lines in heard
        ]
        return [lines[at[-2] : at[-1]] for lines, at in zip(heard, marks, strict=True)]


ANGLES = 0.003 * np.arange(POINTS)


def bare(rig):
    began = now()
    for angle in ANGLES:
        rig.move(angle)
        rig.commit(rig.sweep())
    return (now() - began) / POINTS


def qcodes(rig):
    from qcodes.dataset import Measurement, initialise_or_create_database_at, new_experiment

    initialise_or_create_database_at(rig.db.execute("PRAGMA database_list").fetchone()[2] + ".q")
    measurement = Measurement(new_experiment("cut", "horn"))
    measurement.register_custom_parameter("angle")
    measurement.register_custom_parameter("s21", setpoints=["angle"], paramtype="array")
    with redirect_stdout(None), measurement.run(write_in_background=False) as saver:
        began = now()
        for angle in ANGLES:
            rig.move(angle)
            saver.add_result(("angle", rig.angle), ("s21", rig.sweep()))
            saver.flush_data_to_database()
        return (now() - began) / POINTS


def bluesky(rig):
    from bluesky import RunEngine, plans

    class Done:
        done = success = True

        def add_callback(self, callback):
            callback(self)

        def exception(self, timeout=0):
            return None

    class Device:
        parent = None

        def __init__(self, name, value, shape):
            self.name, self.value, self.shape = name, value, shape

        def set(self, angle):
            rig.move(angle)
            return Done()

        def read(self):
            return {self.name: {"value": self.value(), "timestamp": time.time()}}

        def describe(self):
            kind = "array" if self.shape else "number"
            return {self.name: {"source": "bench", "dtype": kind, "shape": self.shape}}

    engine, times = RunEngine({}, context_managers=[]), []

    def keep(name, event):
        rig.commit(event["data"]["s21"])
        times.append(now())

    engine.subscribe(keep, "event")
    axis, analyzer = Device("angle", lambda: rig.angle, []), Device("s21", rig.sweep, [22])
    engine(plans.list_scan([analyzer], axis, list(ANGLES)))
    return (times[-1] - times[0]) / (POINTS - 1)


def per_point(addresses, files, sweep_time):
    with Bare(addresses, next(files)) as rig:
        rig.analyzer.query(f"SWEEP_TIME? {sweep_time}")
    peers = [bare, *(peer for peer in (qcodes, bluesky) if find_spec(peer.__name__))]
    times = {name: [] for name in ("bare", "Boresight", *(peer.__name__ for peer in peers))}
    for turn in range(TURNS):
        times["Boresight"].append(ours(addresses, next(files)).each)
        with Bare(addresses, next(files)) as rig:
            sent = rig.last_commands()
        for peer in peers if turn < 2 else peers[:1]:  # the frameworks are slow to set up
            with Bare(addresses, next(files)) as rig:
                times[peer.__name__].append(peer(rig))
                assert rig.last_commands() == sent, (rig.last_commands(), sent)
    least = {name: np.min(each, axis=0) for name, each in times.items()}
    print(f"Sweeps of {1e3 * sweep_time:g} ms")
    print(f"{'':10} ms a point  of bare   processor ms  of bare   (target: {TARGET} of bare)")
    for name, (wall, cpu) in least.items():
        ratios = least[name] / least["bare"]
        print(f"{name:10} {1e3 * wall:10.3f} {ratios[0]:8.2f} {1e3 * cpu:14.3f} {ratios[1]:8.2f}")


def long_run(addresses, file, points):
    timer = ours(addresses, file, points)
    began = now()
    count = len(boresight.open_run(file).readings("pattern"))
    reload = now() - began
    assert count == points
    print(
        f"{points:7,} points: {1e3 * timer.each[0]:.3f} ms each ({1e3 * timer.each[1]:.3f} of "
        f"processor), {timer.megabytes:.0f} MB resident at the last; reloaded in {reload[0]:.2f} s "
        f"({reload[1]:.2f} of processor)"
    )


def main(longest=100_000):
    processes = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder:
        files = (Path(folder, f"{number}.sqlite") for number in itertools.count())
        here, there = processes.Pipe()
        processes.Process(target=instruments, args=(folder, there), daemon=True).start()
        addresses = here.recv()
        for sweep_time in (0.002, 0.0):
            per_point(addresses, files, sweep_time)
        for points in (longest // 10, longest) if longest else ():
            process = processes.Process(target=long_run, args=(addresses, next(files), points))
            process.start()
            process.join()
        here.send("stop")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
