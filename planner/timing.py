"""`[schedule]`: when a campaign starts, how often it repeats, and the hours that it may use."""

from datetime import time
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from boresight.core import fields
from boresight.core.document import KeyProblem, Section
from boresight.core.errors import InputError

DAY = 86400.0


def _time_of_day(typed: Any) -> float:
    """Seconds after midnight UTC."""
    try:
        read = typed if isinstance(typed, time) else time.fromisoformat(typed)
    except (TypeError, ValueError):
        raise InputError('expected a time of day, like "22:00" in UTC or "22:00+02:00".') from None
    ahead = read.utcoffset()
    seconds = 3600 * read.hour + 60 * read.minute + read.second
    return (seconds - (ahead.total_seconds() if ahead else 0)) % DAY


TimeOfDay = Annotated[float, PlainValidator(_time_of_day, json_schema_input_type=str)]


class Timing(Section):
    """When the campaign runs, and in what order."""

    start: fields.Instant | None = None
    """Nothing is measured before this. The first questions are asked at once."""
    repeat: Annotated[int, Field(ge=1, le=10_000)] = 1
    """How many times the measurements are made."""
    every: Annotated[fields.Duration, fields.POSITIVE] | None = None
    """From the start of one round to the start of the next. Without it they follow at once."""
    windows: tuple[tuple[TimeOfDay, TimeOfDay], ...] = ()
    """The hours of each day in which readings may be taken: [["22:00", "06:00"]]."""
    order: Literal["shortest", "written"] = "shortest"
    """Whether measurements and positions may be reordered to save travel and questions."""

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.every and self.repeat == 1:
            raise KeyProblem("repeat", "every needs it. Say how many rounds, like repeat = 12.")
        if any(opens == closes for opens, closes in self.windows):
            raise KeyProblem("windows", "one closes as it opens. To use the whole day, remove it.")
        return self

    def opening(self, now: float, duration: float) -> float | None:
        """The first time from `now` at which `duration` seconds fit in the windows, if ever."""
        if not self.windows:
            return now
        today = now - now % DAY
        spans = sorted(
            (day + opens, day + opens + (closes - opens) % DAY)
            for day in (today - DAY, today, today + DAY, today + 2 * DAY)
            for opens, closes in self.windows
        )
        begin = end = spans[0][0]
        for opens, closes in spans:
            begin, end = (opens, closes) if opens > end else (begin, max(end, closes))
            if max(begin, now) + duration <= end:
                return max(begin, now)
        return None
