"""What another process can learn of a run that is going on, and how it can stop it.

Three small files lie beside the database while it runs: a lock, its state, and any plea to stop.
"""

import json
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

from boresight.control.clock import Controls
from boresight.control.locks import hold, is_held
from boresight.core.errors import InputError, StorageError
from boresight.core.files import write_file

_BEAT = 0.2  # seconds


@dataclass(frozen=True)
class Live:
    """`done` of `steps` are behind it, and `remaining` seconds ahead. Positions are in SI units."""

    done: int = 0
    steps: int = 0
    remaining: float = 0.0
    measurement: str = ""
    position: Mapping[str, float] = field(default_factory=dict)
    question: str | None = None
    paused: bool = False


class Beacon:
    def __init__(self, database: Path, run: int) -> None:
        real = database.resolve()
        self._lock, self._state, self._stop = (
            real.with_name(f"{real.name}-run{run}.{ending}") for ending in ("lock", "live", "stop")
        )
        self._refusal = InputError(
            f"run {run} is still going on in another process. Stop that first.", str(database)
        )

    def read(self) -> Live | None:
        """None if no process has the run."""
        if not is_held(self._lock):
            return None
        try:
            return Live(**json.loads(self._state.read_bytes()))
        except (OSError, ValueError, TypeError):  # it has only just begun
            return Live()

    def ask_to_stop(self) -> bool:
        if alive := is_held(self._lock):
            write_file(self._stop, "", overwrite=True)
        return alive

    @contextmanager
    def claimed(self) -> Iterator[None]:
        """While this process has the run."""
        held = False
        try:
            with hold(self._lock, self._refusal):
                held = True
                _remove(self._state, self._stop)
                yield
        finally:
            if held:
                _remove(self._state, self._stop, self._lock)

    @contextmanager
    def showing(self, state: Callable[[], Live], controls: Controls) -> Iterator[None]:
        """Keep the state fresh and heed a plea to stop, even while the run is blocked."""
        ended = threading.Event()

        def beat() -> None:
            shown = None
            while not ended.wait(_BEAT):
                if self._stop.exists():
                    controls.stop.set()
                if (now := state()) != shown:
                    with suppress(StorageError):  # Windows refuses while somebody reads it
                        write_file(self._state, json.dumps(asdict(now)), overwrite=True)
                        shown = now

        thread = threading.Thread(target=beat, daemon=True)
        thread.start()
        try:
            yield
        finally:
            ended.set()
            thread.join()


def _remove(*paths: Path) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()
