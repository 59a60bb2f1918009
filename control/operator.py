"""The person at the range, as a run sees them."""

import threading
from concurrent.futures import Future, wait

from boresight.control.clock import Controls
from boresight.core.errors import InputError
from boresight.planner.scheduling import Schedule
from boresight.planner.steps import Ask, Entry


class Operator:
    """Override what you need; this one cannot answer questions."""

    def ask(self, question: Ask) -> str:
        """Return, with any remark for the log, once the thing is done.

        It is called in a thread of its own, so that a stop need not wait for the answer.
        """
        raise InputError(
            f'nobody is there to do this: "{question.text}" '
            "Run from a terminal or, for a rehearsal, add --yes."
        )

    def planned(self, schedule: Schedule) -> None:
        """This is about to be run or resumed. No instrument has been touched."""

    def begun(self, run: int) -> None:
        """The instruments have answered, and the run has this number in its database."""

    def progress(self, done: int, entry: Entry, remaining: float) -> None:
        """`done` steps are behind, the last being `entry`; `remaining` seconds are left."""

    def note(self, text: str) -> None:
        """The run is waiting, or has dealt with something by itself."""

    def warn(self, text: str) -> None:
        """Something needs attention at once."""


class Agreeable(Operator):
    """Says at once that everything is done."""

    def ask(self, question: Ask) -> str:
        return "done by the virtual range"


def answer(operator: Operator, question: Ask, controls: Controls) -> str:
    """The operator's answer, unless a stop comes first."""
    reply: Future[str] = Future()

    def ask() -> None:
        try:
            reply.set_result(operator.ask(question))
        except BaseException as error:
            reply.set_exception(error)

    threading.Thread(target=ask, daemon=True).start()
    while not wait([reply], timeout=0.05).done:
        controls.check()
    controls.check()  # a question that a stop ended was not answered
    return reply.result()
