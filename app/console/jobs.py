"""What the page has the bench doing. A job has a thread of its own, and outlives any tab."""

import logging
import threading
from collections.abc import Callable
from typing import Any

from boresight.control import Controls, Operator
from boresight.core.errors import BoresightError, InputError
from boresight.planner.steps import Ask, Entry

_log = logging.getLogger(__name__)


class Job(Operator):
    """The operator of one run, who is at the page. With `agree`, questions answer themselves."""

    def __init__(self, title: str, simulated: bool, database: str, agree: bool = False) -> None:
        self.title, self.simulated, self.database = title, simulated, database
        self.controls = Controls()
        self.run: int | None = None
        self.fault = ""
        self.warnings: list[str] = []
        self._agree = agree and simulated
        self._question: tuple[int, Ask] | None = None
        self._asked = 0
        self._note = ""
        self._answer = ""
        self._answered = threading.Event()
        self._thread: threading.Thread | None = None

    def start(self, work: Callable[[], object]) -> None:
        def guarded() -> None:
            try:
                work()
            except KeyboardInterrupt:
                pass  # the stop button
            except BoresightError as error:
                self.fault = str(error)
            except Exception as error:
                _log.exception("A job failed")
                self.fault = f"Boresight has a fault of its own ({error!r}). See its terminal."
            finally:
                self.withdraw()

        self._thread = threading.Thread(target=guarded, name="bench")
        self._thread.start()

    @property
    def active(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def stop(self) -> None:
        self.controls.stop.set()

    def close(self) -> None:
        """Stop, and wait until the bench is safe."""
        self.stop()
        if self._thread is not None:
            self._thread.join()

    def answer(self, number: int, remark: str) -> None:
        """`number` keeps a double click from confirming a question that nobody has read."""
        if self._question is None or self._question[0] != number:
            raise InputError("that question has been answered already.")
        self._question, self._answer = None, remark.strip() or "done"
        self._answered.set()

    def ask(self, question: Ask) -> str:
        if self._agree:
            return "done by the virtual range"
        self._answered.clear()
        self._asked += 1
        self._question = (self._asked, question)
        self._answered.wait()
        return self._answer

    def withdraw(self) -> None:
        """Take down a question that a stop has overtaken."""
        self._question = None
        self._answered.set()

    def begun(self, run: int) -> None:
        self.run = run

    def note(self, text: str) -> None:
        self._note = text

    def progress(self, done: int, entry: Entry, remaining: float) -> None:
        self._note = ""

    def warn(self, text: str) -> None:
        self.warnings.append(text)

    def state(self) -> dict[str, Any]:
        question = self._question
        return {
            "title": self.title,
            "simulated": self.simulated,
            "active": self.active,
            "own": True,
            "paused": self.controls.pause.is_set(),
            "stopping": self.active and self.controls.stop.is_set(),
            "question": question and {"number": question[0], "text": question[1].text},
            "fault": self.fault,
            "warnings": [*self.warnings[-5:], *filter(None, [self._note])],
        }
