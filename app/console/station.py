"""One bench and one folder: what may start now, and what is going on."""

import threading
import time
from collections.abc import Callable
from typing import Any

from boresight.console import watching
from boresight.console.hand import HandJob
from boresight.console.jobs import Job
from boresight.console.shelf import Shelf, fingerprint
from boresight.control import Run, resume, run
from boresight.core.errors import InputError

_LOOK_AROUND = 1.0  # seconds between searches for a run that another process has started


class Station:
    def __init__(self, shelf: Shelf) -> None:
        self.shelf = shelf
        self._job: Job | None = None
        self._watched: tuple[str, int] | None = None
        self._looked = 0.0
        self._opened: dict[tuple[str, int], Run] = {}
        self._starting = threading.Lock()
        self._stops = 0

    def start(self, file: str, shown: str, simulate: bool, agree: bool, speed: float) -> None:
        stops = self._stops
        campaign = self.shelf.campaign(file)
        if fingerprint(campaign) != shown:
            raise InputError("it has changed since it was shown. Pick it again, and look.", file)
        job = Job(campaign.name, simulate, self.shelf.database, agree)
        path = self.shelf.path(job.database)
        options: dict[str, Any] = {"operator": job, "controls": job.controls, "speed": speed}
        self._begin(job, lambda: run(campaign, path, simulate=simulate, **options), stops)

    def resume(self, database: str, number: int, speed: float) -> None:
        stops = self._stops
        stored = self.shelf.run(database, number)
        job = Job(stored.title, stored.simulated, database)
        options: dict[str, Any] = {"operator": job, "controls": job.controls, "speed": speed}
        options["as_stored"] = not self.shelf.holds_files_of(stored)
        self._begin(job, lambda: resume(stored.database, number, **options), stops)

    def take(self, file: str, simulate: bool) -> None:
        stops = self._stops
        job = HandJob(self.shelf.campaign(file), simulate)
        self._begin(job, job.hold, stops)

    def _begin(self, job: Job, work: Callable[[], object], stops: int) -> None:
        with self._starting:
            if self._job is not None and self._job.active:
                cure = "Release the axes" if isinstance(self._job, HandJob) else "Stop it"
                raise InputError(f'the bench is busy with "{self._job.title}". {cure} first.')
            self._job, self._watched = job, None
            if stops == self._stops:  # Stop may have been pressed while the file was being read
                job.start(work)

    @property
    def job(self) -> Job:
        if self._job is None or not self._job.active:
            raise InputError("nothing is running from this page.")
        return self._job

    @property
    def hand(self) -> HandJob:
        if not isinstance(job := self.job, HandJob):
            raise InputError("a campaign is running. Stop it before you move by hand.")
        return job

    def stop_own(self) -> None:
        """Returns at once, so that it can be called with nothing ahead of it."""
        self._stops += 1
        if self._job is not None:
            self._job.stop()

    def stop_watched(self) -> None:
        """Ask the run on view to stop, if it is another process's."""
        if self._watched is not None:
            self.opened(*self._watched).ask_to_stop()

    def close(self) -> None:
        if self._job is not None:
            self._job.close()

    def opened(self, database: str, number: int) -> Run:
        """A run as it stands now. It is kept while its state holds, with its parsed campaign."""
        fresh, known = self.shelf.run(database, number), self._opened.get((database, number))
        if known != fresh:
            self._opened = {(database, number): fresh}
        return known if known is not None and known == fresh else fresh

    def state(self) -> dict[str, Any]:
        job = self._job
        if (job is None or not job.active) and time.monotonic() > self._looked + _LOOK_AROUND:
            self._looked = time.monotonic()
            for database, stored in self.shelf.runs():
                if stored.state == "running" and stored.live() is not None:
                    self._watched = (database, stored.id)
                    break
        if self._watched is not None:
            stored = self.opened(*self._watched)
            state = {"title": stored.title, "simulated": stored.simulated, "own": False}
            described = self._describe(*self._watched)
            return state | {"active": described["state"] in ("running", "paused"), "run": described}
        if job is None:
            return {"active": False}
        return job.state() | {"run": job.run and self._describe(job.database, job.run)}

    def _describe(self, database: str, number: int) -> dict[str, Any]:
        where = {"database": database, "number": number}
        return where | watching.progress(self.opened(database, number))
