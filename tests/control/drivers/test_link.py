"""The transport: stale replies, broken links, serial settings, and other VISA libraries."""

import threading
from contextlib import closing, contextmanager

import numpy as np
import pytest
import pyvisa
from hypothesis import given
from hypothesis import strategies as st
from pyvisa.constants import StatusCode

from boresight.control.clock import Clock, Controls, WatchfulClock
from boresight.control.drivers import Link, Scpi
from boresight.control.drivers.roles import Overload
from boresight.control.drivers.wire import VisaWire
from boresight.control.simulator.instruments.counterpart import HangUp
from boresight.control.simulator.server import Framer, serve
from boresight.core import InstrumentError
from boresight.planner.instrument import Instrument
from support.instruments import free_port, on_a_pty


class Scripted:
    """Answers *IDN?, and anything else by a function."""

    line_ends, instant = "\n", ""

    def __init__(self, answer):
        self.answer, self.heard, self.clients = answer, [], 0

    def greet(self):
        self.clients += 1
        return b""

    def respond(self, line):
        self.heard.append(line)
        return b"Maker,Model,1,1\n" if line == "*IDN?" else self.answer(line)


def link_to(resource, clock=None, **keys):
    instrument = Instrument(driver="any", resource=resource, **{"timeout": 10.0} | keys)
    return closing(Link("unit", instrument, lambda to: VisaWire(to, clock or Clock())))


@contextmanager
def talking_to(speaker, **keys):
    with serve(speaker) as port, link_to(f"TCPIP::127.0.0.1::{port}::SOCKET", **keys) as link:
        yield link


def test_a_reply_that_comes_after_its_time_is_not_taken_for_the_next():
    given_up = threading.Event()

    def answer(line):
        if line == "FIRST?":
            given_up.wait(10)
        return f"{line}\n".encode()

    with talking_to(Scripted(answer), timeout=0.5) as link:
        with pytest.raises(InstrumentError, match=r"unit at TCPIP.*no reply to FIRST\? in 0.5 s"):
            link.query("FIRST?")
        given_up.set()
        assert [link.query("SECOND?"), link.query("THIRD?")] == ["SECOND?", "THIRD?"]


def test_a_serial_port_regains_step_without_being_reopened():
    speaker = Scripted(lambda line: b"1.2" if line == "CUT?" else f"{line}\n".encode())
    answer = speaker.respond
    speaker.respond = lambda line: (
        (b"345\n" if speaker.heard[-1:] == ["CUT?"] else b"") + answer(line)
    )
    with on_a_pty(speaker) as port, link_to(f"ASRL{port}::INSTR", timeout=0.5) as link:
        Scpi(link)
        with pytest.raises(InstrumentError, match="no reply"):
            link.query("CUT?")
        opened = link._wire._resource
        assert link.query("NEXT?") == "NEXT?"
        assert link._wire._resource is opened


@pytest.mark.parametrize("abruptly", [True, False])
def test_a_dropped_link_is_opened_again(abruptly):
    def answer(line):
        if line == "DROP?":
            raise HangUp(abruptly)
        return b"1\r\n"

    with talking_to(speaker := Scripted(answer), timeout=0.3) as link:
        with pytest.raises(InstrumentError, match="Check that it is on"):
            link.query("DROP?")
        assert link.query("AGAIN?") == "1"
    assert speaker.clients == 2


def test_a_stop_goes_out_before_step_is_regained():
    with talking_to(speaker := Scripted(lambda line: b"" if line == "STOP" else b"x\n")) as link:
        scpi = Scpi(link)
        with pytest.raises(InstrumentError, match=r"reply to READ\? makes no sense \('x'\)"):
            scpi.number("READ?")
        link.write("STOP")
        link.query("NEXT?")
    assert speaker.heard == ["READ?", "STOP", "*IDN?", "NEXT?"]


def test_a_stop_ends_a_long_wait_and_leaves_nothing_stale():
    controls = Controls()

    def answer(line):
        controls.stop.set()
        return b"" if line == "SLOW?" else b"fresh\n"

    with talking_to(Scripted(answer), clock=WatchfulClock(Clock(), controls)) as link:
        with pytest.raises(KeyboardInterrupt):
            link.query("SLOW?", wait=3600)
        assert link.query("NEXT?") == "fresh"


def test_nothing_listening_is_a_fault_that_names_the_address():
    resource = f"TCPIP::127.0.0.1::{free_port()}::SOCKET"
    with link_to(resource) as link, pytest.raises(InstrumentError, match=f"unit at {resource}: "):
        link.query("*IDN?")


@pytest.mark.parametrize(
    "keys",
    [{"resource": "ASRLabsent::INSTR"}, {"resource": "ASRLabsent::INSTR", "backend": "@none"}],
)
def test_a_port_or_backend_that_does_not_exist_is_a_fault(keys):
    with link_to(**keys) as link, pytest.raises(InstrumentError, match="cannot be opened"):
        link.query("*IDN?")


def test_serial_settings_reach_the_port():
    termios = pytest.importorskip("termios")
    keys = {"baud_rate": 19200, "stop_bits": 2, "flow_control": "xon_xoff", "reply_end": "CR"}
    speaker = Scripted(lambda line: b"7\r")
    with on_a_pty(speaker) as port, link_to(f"ASRL{port}::INSTR", **keys) as link:
        assert link.number("READ?") == 7
        with open(port, "rb", buffering=0) as other:  # noqa: PTH123
            inputs, _, control, _, speed, *_ = termios.tcgetattr(other)
    assert speed == termios.B19200
    assert control & termios.CSTOPB and inputs & termios.IXON


def test_a_reply_may_end_in_a_null():
    with talking_to(Scripted(lambda line: b" 12.5\0"), reply_end="NUL") as link:
        assert link.number("CP") == 12.5


def test_a_bus_is_cleared_after_a_fault_and_ends_its_own_messages(monkeypatch):
    """As over GPIB, where no terminator need come. PyVISA-py has no such bus on loopback."""
    done, replies = [], [b"what", b"2.5"]

    class Bus(pyvisa.resources.GPIBInstrument):
        session = read_termination = timeout = visalib = None

        def __init__(self, backend):
            self.visalib = self
            done.append(backend)

        def open_resource(self, name, open_timeout):
            return self

        def ignore_warning(self, code):
            return closing(self)

        def read(self, session, size):
            return replies.pop(0), StatusCode.success

        def clear(self):
            done.append("clear")

        write_raw = staticmethod(done.append)
        close = __del__ = lambda self: None

    monkeypatch.setattr(pyvisa, "ResourceManager", Bus)
    with link_to("GPIB0::8::INSTR", backend="@ivi") as link:
        with pytest.raises(InstrumentError):
            link.number("CP?")
        assert link.number("CP?") == 2.5
    assert done == ["@ivi", "clear", b"CP?\n"] * 2


@pytest.fixture(scope="module")
def echo():
    """Gives a SCPI conversation whose next reply is whatever is passed."""
    speaker = Scripted(None)
    with talking_to(speaker, timeout=0.3) as link:

        def replying(reply):
            speaker.answer = lambda line: reply
            return Scpi(link)

        yield replying


@given(st.lists(st.floats(-1e30, 1e30), min_size=1, max_size=30))
def test_a_block_arrives_whole_whatever_bytes_it_holds(echo, values):
    payload = np.array([*values, np.frombuffer(b"\n" * 8)[0]], "<f8").tobytes()
    scpi = echo(b"#6%06d%s\n" % (len(payload), payload))
    assert scpi.doubles("DATA?", len(values) + 1).tobytes() == payload


@pytest.mark.parametrize(
    "reply",
    [b"#0" + bytes(8) + b"\n", b"#14abcd\n", b"#18" + bytes(9) + b"\n", b"#9999999999\n", b"1,2\n"],
)
def test_a_block_of_the_wrong_shape_is_refused(echo, reply):
    with pytest.raises(InstrumentError):
        echo(reply).doubles("DATA?", 1)


@pytest.mark.parametrize("reply", ["+9.90000000E+37", "-9.9E37", "9.91E37", "9.89999993E37"])
def test_overload_values_are_not_numbers(echo, reply):
    with pytest.raises(Overload):
        echo(f"{reply}\n".encode()).number("READ?")


@pytest.mark.parametrize("reply", ["", "nan", "inf", "1_0", "1.5 V", "1,5", "\xfe1"])
def test_what_is_not_a_finite_number_is_refused(echo, reply):
    with pytest.raises(InstrumentError):
        echo(f"{reply}\n".encode("latin-1")).number("READ?")


@given(st.lists(st.text("G1 X?\r", max_size=9), max_size=6), st.data())
def test_lines_are_found_however_the_stream_is_cut(lines, data):
    speaker = Scripted(None)
    speaker.instant = "?"
    stream = "".join(f"{line}\n" for line in lines).encode()
    cut = data.draw(st.integers(0, len(stream)))
    framer = Framer(speaker)
    heard = [*framer.feed(stream[:cut]), *framer.feed(stream[cut:])]
    expected = [[*"?" * line.count("?"), line.replace("?", "").strip()] for line in lines]
    assert heard == [word for words in expected for word in words]
