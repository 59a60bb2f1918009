"""What an open page costs a run, and how quickly its Stop button acts.

python benchmarks/operator_page.py      (needs playwright, and chromium on PATH)

A rehearsal runs flat out, so its time per point is all software, and any cost shows in full. On a
real range a point takes some hundred times longer.
"""

import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from playwright.sync_api import Page, sync_playwright

import boresight

TARGET, ROUNDS, POINTS = 1.10, 5, 3601
CAMPAIGN = """
antenna = { aperture = "0.06 m", band = ["9 GHz", "11 GHz"] }
range.length = "5 m"
axes.azimuth.limits = ["-180 deg", "180 deg"]
axes.azimuth.tolerance = "0.02 deg"
measure = { method = "pattern", step = "0.1 deg", points = 3 }
simulation.echo = false
"""


class Server:
    def __init__(self, address: str, folder: Path) -> None:
        self.address, self.database = address, folder / "results.sqlite"
        self._shown = self.call("campaign?file=campaign.toml")["fingerprint"]

    def call(self, route: str, **order: Any) -> Any:
        body = json.dumps(order).encode() if order else None
        request = urllib.request.Request(
            self.address + route, body, {"Content-Type": "application/json"}
        )
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request) as reply:
            return json.load(reply)

    def start(self, **options: Any) -> None:
        self.call("start", file="campaign.toml", fingerprint=self._shown, agree=True, **options)

    def wait(self, holds: Any, every: float) -> None:
        while not holds(self.call("state")):
            time.sleep(every)

    def time_per_point(self) -> float:
        """Timed by the run's own rows, so that the unwatched run is hardly looked at."""
        self.start()
        self.wait(lambda state: state["run"] and state["run"]["done"] > 10, 0.05)
        run = boresight.open_run(self.database)
        marks = []
        while (live := run.live()) and live.done < 0.95 * live.steps:
            marks.append((time.perf_counter(), live.done))
            time.sleep(0.25)
        self.wait(lambda state: not state["active"], 0.2)
        return 2 * statistics.linear_regression([m[1] for m in marks], [m[0] for m in marks]).slope


@contextmanager
def served() -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "campaign.toml").write_text(CAMPAIGN)
        command = [sys.executable, "-m", "boresight", "serve", folder, "--no-browser", "--json"]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        ) as process:
            assert process.stdout is not None
            try:
                yield Server(
                    json.loads(process.stdout.readline())["results"]["address"], Path(folder)
                )
            finally:
                process.terminate()


def stop_delay(server: Server, page: Page) -> float:
    """From the click, in a move of 30 s, until the store says that the bench was made safe."""
    server.start(speed=1)
    server.wait(lambda state: state["run"] and state["run"]["done"] >= 2, 0.05)
    time.sleep(1)
    began = time.perf_counter()
    page.evaluate("document.getElementById('stop').click()")
    while boresight.open_run(server.database).state == "running":
        time.sleep(0.005)
    delay = time.perf_counter() - began
    server.wait(lambda state: not state["active"], 0.1)
    return delay


def main() -> None:
    with served() as server, sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
        page, closed, opened = browser.new_page(), [], []
        for _ in range(ROUNDS):
            page.goto("about:blank")
            closed.append(server.time_per_point())
            page.goto(f"{server.address}#live")
            page.wait_for_selector("#growing svg")
            opened.append(server.time_per_point())
        slowest = max(stop_delay(server, page) for _ in range(ROUNDS))
    without, watched = statistics.median(closed), statistics.median(opened)
    verdict = "met" if watched / without <= TARGET else "MISSED"
    print(f"page closed  {1000 * without:.2f} ms a point (median of {ROUNDS} cuts of {POINTS})")
    print(f"page open    {1000 * watched:.2f} ms a point")
    print(f"ratio {watched / without:.2f}; the target of {TARGET:g} is {verdict}")
    print(f"Stop acts in {slowest:.2f} s at most; the target of 1 s is", end=" ")
    print("met" if slowest <= 1 else "MISSED")


if __name__ == "__main__":
    main()
