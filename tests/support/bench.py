"""A virtual range that outlives the runs on it, as a real one does."""

import math
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from unittest import mock

import numpy as np

import boresight
from boresight.control import jogging, running
from boresight.control.clock import VirtualClock
from boresight.control.operator import Agreeable
from boresight.control.rehearsal import rehearse
from support.campaigns import campaign, write

DATABASE = "results.sqlite"
SMALL = """
[antenna]
aperture = "0.06 m"
frequency = "10 GHz"

[range]
length = "8 m"
"""
QUIET = "[simulation]\nnoise = false\necho = false\n"
AZIMUTH = '[axes.azimuth]\nlimits = ["-180 deg", "180 deg"]\n'
ELEVATION = '[axes.elevation]\nlimits = ["-30 deg", "90 deg"]\n'


def cut(start=-40, stop=40, step=10, more=""):
    return (
        f'[[measure]]\nmethod = "pattern"\nstart = "{start} deg"\nstop = "{stop} deg"\n'
        f'step = "{step} deg"\n{more}\n'
    )


class Person(Agreeable):
    """Does on the range what is asked, remembers all that is said, and acts after given steps."""

    def __init__(self, world=None, after=None):
        self.world, self.after = world, after or {}
        self.asked, self.told = [], []

    def ask(self, question):
        self.asked.append(question.text)
        if self.world:
            self.world.arrange(question.setup)
        return "done"

    def progress(self, done, entry, remaining):
        self.after.pop(done, lambda: None)()

    def warn(self, text):
        self.told.append(text)

    note = warn


def ctrl_c():
    raise KeyboardInterrupt


class Range:
    def __init__(self, text, rehearsal):
        self.world, self.instruments = rehearsal.world, rehearsal.instruments
        listed = "".join(
            f'[instruments.{name}]\ndriver = "{each.driver}"\nresource = "{each.resource}"\n'
            f'timeout = "{min(each.timeout, 5)} s"\n'
            + "".join(f"paths.{path} = {{ A = {at['A']} }}\n" for path, at in each.paths.items())
            for name, each in self.instruments.items()
        )
        write(listed, "bench.toml")
        self.file = write(f'include = "bench.toml"\n{text}')
        self.person = Person(self.world)

    @property
    def campaign(self):
        return boresight.Campaign.read(self.file)

    def run(self, after=None, **options):
        self.person.after = after or {}
        return running.run(self.campaign, DATABASE, operator=self.person, **options)

    def resume(self, **options):
        return running.resume(DATABASE, operator=self.person, **options)

    def jog(self, **options):
        return jogging.jog(self.campaign, operator=self.person, **options)

    def degrees(self, axis="azimuth"):
        return math.degrees(self.world.position()[axis])

    def trail(self, *axes):
        """A list that gains the axes' true positions, in degrees, at each moment from now on."""
        seen, clock, sleep = [], self.world.clock, self.world.clock.sleep

        def watched(seconds):
            for time_ in np.linspace(clock.now(), clock.now() + max(seconds, 0), 4):
                seen.append([math.degrees(self.world.position(time_)[axis]) for axis in axes])
            sleep(seconds)

        clock.sleep = watched
        return seen

    @property
    def radiating(self):
        port = int(self.instruments["analyzer"].resource.split("::")[2])
        with socket.create_connection(("127.0.0.1", port)) as wire:
            wire.sendall(b"OUTP?\n")
            return bool(int(wire.recv(20)))

    @property
    def safe(self):
        now = self.world.clock.now()
        return not self.radiating and not any(a.moving(now) for a in self.world.axes.values())


@contextmanager
def standing(text, faults=None, speed=math.inf):
    """Boresight takes it for a real range, except that it shares its clock."""
    steps = boresight.schedule(campaign(text))
    clock = VirtualClock(steps.campaign.start.timestamp(), speed)
    with (
        rehearse(steps, clock, faults=faults) as rehearsal,
        mock.patch.object(running, "Clock", lambda: clock),
        mock.patch.object(jogging, "Clock", lambda: clock),
    ):
        yield Range(text, rehearsal)


def query(sql, database=DATABASE):
    with closing(sqlite3.connect(database)) as db, db:
        return db.execute(sql).fetchall()


def record(database=DATABASE):
    """All that a run measured."""
    return query("SELECT step, part, label, commanded, state, data FROM readings", database)


def start(*words, **options):
    """The command line, in a process of its own."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.Popen([sys.executable, "-m", "boresight", *words], **pipes | options)


def await_readings(process, count, database=DATABASE):
    """Return once another program can see that many."""
    deadline = time.monotonic() + 120
    while process.poll() is None and time.monotonic() < deadline:
        try:
            with closing(sqlite3.connect(f"file:{database}?mode=ro", uri=True)) as db:
                if db.execute("SELECT count(*) FROM readings").fetchone()[0] >= count:
                    return
        except sqlite3.OperationalError:  # it has not been made yet
            pass
        time.sleep(0.02)
    process.kill()
    raise AssertionError(process.communicate()[0])
