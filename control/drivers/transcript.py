"""A record of all that a driver was asked to do, and of every byte that passed, for replaying.

A transcript has one JSON object a line. Each session begins with one that names the driver.
"""

import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import asdict, is_dataclass
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from boresight.control.clock import Clock
from boresight.control.drivers.roles import Device
from boresight.control.drivers.wire import Framing, Medium, Silence, Wire, WireError
from boresight.core.errors import InputError, StorageError
from boresight.core.version import VERSION
from boresight.planner.equipment import Axis
from boresight.planner.instrument import Connection, Instrument

FORMAT = 1
OPENING = '{"transcript":'
CALLS = (
    *("identify", "make_safe", "state", "configure", "acquire", "attenuate", "select"),
    *("limits", "start_move", "position", "moving", "set_speed"),
    *("knows_position", "home", "assume"),
)


def as_json(value: Any) -> Any:
    """Complex numbers become pairs, and infinities words."""
    if is_dataclass(value) and not isinstance(value, type):
        value = asdict(value)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: as_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    if isinstance(value, complex):
        return [value.real, value.imag]
    return str(value) if isinstance(value, float) and not np.isfinite(value) else value


@contextmanager
def appending(path: Path) -> Iterator[TextIO]:
    """A transcript, opened for one more session. A file that holds anything else is left alone."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("a+", encoding="latin-1", newline="\n")
    except OSError as error:
        raise StorageError(
            f"cannot write it ({(error.strerror or '').lower()}). Choose another place.", str(path)
        ) from error
    try:
        file.seek(0)
        if (start := file.read(len(OPENING))) not in ("", OPENING):
            raise InputError("it exists, and is not a transcript. Choose another name.", str(path))
        file.write("\n" if start else "")  # a kill may have left half a line
        yield file
    finally:
        with suppress(OSError):
            file.close()


class Recorder(Clock):
    """It is also the driver's clock, since what a driver does next can depend on the time."""

    def __init__(
        self, file: TextIO, instrument: Instrument, channels: Mapping[str, Axis], clock: Clock
    ) -> None:
        self._file, self._clock = file, clock
        self._in_a_call = self._broken = False
        own = instrument.model_fields_set - Connection.model_fields.keys() - {"generator"}
        self.note(
            transcript=FORMAT,
            boresight=VERSION,
            # No address, so that the file can be passed on.
            instrument={key: getattr(instrument, key) for key in ("driver", *sorted(own))},
            serial=instrument.resource.upper().startswith("ASRL"),
            axes={
                channel: {"limits": axis.limits, "linear": axis.linear, "speed": axis.speed}
                for channel, axis in channels.items()
            },
        )

    def note(self, **event: Any) -> None:
        try:
            self._file.write(json.dumps(as_json(event)) + "\n")
            self._file.flush()
        except (OSError, ValueError):
            # A full disk must not keep a stop from being sent. It is reported at the next call.
            self._broken = True

    def now(self) -> float:
        self.note(now=(now := self._clock.now()))
        return now

    def sleep(self, seconds: float) -> None:
        self._clock.sleep(seconds)

    def watch(self, device: Device) -> None:
        """Record the calls that are made of a driver from outside."""
        for name in CALLS:
            if callable(method := getattr(device, name, None)):
                setattr(device, name, self._watched(name, method))

    def _watched(self, name: str, method: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **named: Any) -> Any:
            if self._in_a_call:
                return method(*arguments, **named)
            if self._broken and name != "make_safe":
                raise StorageError(
                    "cannot write to it. Free some space, or remove `transcript`.", self._file.name
                )
            self._in_a_call = True
            self.note(call=name, arguments=[*arguments, *named.values()])
            try:
                self.note(returned=(result := method(*arguments, **named)))
            except BaseException as error:
                self.note(raised=type(error).__name__)
                raise
            finally:
                self._in_a_call = False
            return result

        return call


class RecordedWire:
    def __init__(self, wire: Wire, recorder: Recorder) -> None:
        self._wire, self._note = wire, recorder.note

    def open(self, framing: Framing) -> Medium:
        with self._failures():
            self._note(opened=(medium := self._wire.open(framing)))
        return medium

    def send(self, data: bytes) -> None:
        self._note(sent=data.decode("latin-1"))
        with self._failures("unsent"):
            self._wire.send(data)

    def receive(self, count: int | None, timeout: float, wait: float = 0.0) -> bytes:
        with self._failures():
            self._note(
                received=(data := self._wire.receive(count, timeout, wait)).decode("latin-1")
            )
        return data

    def close(self) -> None:
        self._wire.close()

    @contextmanager
    def _failures(self, kind: str = "failed") -> Iterator[None]:
        try:
            yield
        except WireError as error:
            self._note(**{kind: "silence" if isinstance(error, Silence) else "broken"})
            raise
