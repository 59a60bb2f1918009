"""A progress bar for a computation, shown only once it has taken a while."""

import time
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

_PATIENCE = 0.5  # seconds


class LateBar:
    """A watcher for `core.progress`. It follows the outermost of nested loops."""

    def __init__(self) -> None:
        self._words: str | None = None
        self._began = 0.0
        self._bar: Progress | None = None

    def __call__(self, words: str, done: int, total: int) -> None:
        if self._words is None:
            self._words, self._began = words, time.monotonic()
        if words != self._words:
            return
        if done == total:
            self.close()
        elif self._bar is not None:
            self._bar.update(self._bar.task_ids[0], completed=done)
        elif time.monotonic() - self._began > _PATIENCE:
            from rich.console import Console
            from rich.markup import escape
            from rich.progress import Progress

            console = Console(stderr=True)
            self._bar = Progress(console=console, transient=True, disable=not console.is_terminal)
            self._bar.add_task(escape(words), total=total, completed=done)
            self._bar.start()

    def close(self) -> None:
        if self._bar is not None:
            self._bar.stop()
        self._words, self._bar = None, None
