"""A conversation that was saved is a test. Any file put in transcripts/ is replayed."""

import io
import json
from math import radians
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boresight.control.clock import VirtualClock
from boresight.control.drivers import open_device
from boresight.control.drivers.replay import replay
from boresight.control.drivers.transcript import Recorder
from boresight.control.simulator.instruments.faults import Faults
from boresight.core import InputError, StorageError
from boresight.planner import Campaign
from boresight.planner.instrument import Instrument
from support import campaigns
from support.endurance import endure
from support.instruments import BUILT_IN, rigged

SAVED = sorted((Path(__file__).parent / "transcripts").glob("*.jsonl"))
HAMLIB = Path(__file__).parent / "transcripts" / "hamlib-dummy-rotator.jsonl"
RECORD = 'transcript = "wire.jsonl"'


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.stem)
def test_a_saved_transcript(path):
    played = replay(path)
    assert played.difference is None
    assert played.calls == path.read_text().count('{"call"')


@pytest.mark.parametrize("driver", BUILT_IN)
def test_every_driver_replays_its_own_work_and_its_recovery(driver):
    faults = Faults(3, timeout=0.1)
    with rigged(driver, RECORD, faults) as made:
        endure(made, faults, ["garbled"])
    text = Path("wire.jsonl").read_text()
    assert replay("wire.jsonl") == ((driver,), text.count('{"call"'), None)
    assert "127.0.0.1" not in text


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"P 1.5000', '"P 2.5000', "the driver sends 'P 1.5000"),
        ('"received": "1.50', '"received": "1.60', "position ends in"),
        ('{"sent": "S\\n"}\n', "", "the driver sends 'S"),
    ],
)
def test_a_difference_is_placed_and_gives_status_1(cli, old, new, words):
    text = HAMLIB.read_text()
    campaigns.write(text.replace(old, new), "changed.jsonl")
    results = cli("replay changed.jsonl --json", status=1).json["results"]
    assert results["difference"].startswith("line ") and words in results["difference"]


def test_sessions_are_added_even_after_a_line_that_a_kill_tore():
    Path("wire.jsonl").write_text(HAMLIB.read_text()[:-12])
    with rigged("grbl", RECORD) as made:
        made.device.identify()
    assert replay("wire.jsonl")[::2] == (("rotctld", "grbl"), None)


def test_a_file_saved_by_a_windows_editor_replays():
    Path("mailed.jsonl").write_text(HAMLIB.read_text(), "utf-8-sig", newline="\r\n")
    assert replay("mailed.jsonl") == replay(HAMLIB)


def test_the_file_lies_beside_the_campaign_and_no_other_file_is_touched():
    text = '[instruments.unit]\ndriver = "rotctld"\ntranscript = "campaign.toml"'
    path = campaigns.write(text, "site/campaign.toml")
    instrument = Campaign.read(path).instruments["unit"]
    with pytest.raises(InputError, match="is not a transcript"):
        open_device("unit", instrument, VirtualClock()).__enter__()
    assert path.read_text() == text


def test_a_full_disk_ends_the_work_but_not_the_stop(rig):
    class Full(io.StringIO):
        name = "wire.jsonl"

        def write(self, text):
            raise OSError(28, "No space left on device")

    made = rig("rotctld")
    made.start(azimuth=radians(90))
    Recorder(Full(), Instrument(driver="rotctld"), {}, made.clock).watch(made.device)
    with pytest.raises(StorageError, match="Free some space"):
        made.device.position()
    made.device.make_safe()
    made.clock.sleep(60)
    assert made.truth() == 0


_VALUES = st.recursive(
    st.none() | st.integers(-2, 2) | st.text("ab\n€", max_size=2),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.just("a"), inner),
    max_leaves=3,
)


@given(st.data())
def test_a_damaged_file_gives_a_verdict_or_an_input_error(data):
    events = [json.loads(line) for line in HAMLIB.read_text().splitlines()]
    event = data.draw(st.sampled_from(events))
    event[data.draw(st.sampled_from(list(event)))] = data.draw(_VALUES)
    campaigns.write("".join(json.dumps(each) + "\n" for each in events), "damaged.jsonl")
    try:
        assert replay("damaged.jsonl").drivers == ("rotctld",)
    except InputError as error:
        assert error.place[0] == "damaged.jsonl"


@pytest.mark.parametrize("text", ["", "[antenna]", '{"call": "identify"}\n'])
def test_another_kind_of_file_is_refused(cli, text):
    campaigns.write(text, "other.jsonl")
    assert "other.jsonl" in cli("replay other.jsonl", status=2).stderr
