import io
import json
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import boresight
from boresight.console.server import serving
from support.campaigns import write
from support.console import SLOW_CUT, Client


def steps_done(state):
    return (state.get("run") or {}).get("done", 0)


def test_it_listens_on_the_loopback_address_with_a_new_token_each_time(client):
    with serving(Path("range")) as again:
        assert again.startswith("http://127.0.0.1:")
        assert Client(again).path != client.path
        assert len(client.path) > 30


def test_an_order_without_the_token_or_from_elsewhere_moves_nothing(client):
    order, start = json.dumps(client.order_to_start()), f"{client.path}start"
    port = client.host.rpartition(":")[2]
    for path, headers in [
        ("/start", {}),
        (f"{client.path[:-2]}/start", {}),
        ("/%C3%A9/start", {}),
        (start, {"Origin": "http://example.invalid"}),
        (start, {"Origin": "http://127.0.0.1:1"}),
        (start, {"Origin": "null"}),
        (start, {"Host": f"example.invalid:{port}"}),
        (start, {"Content-Type": "text/plain"}),
    ]:
        assert client.request("POST", path, order, **headers)[0] == 403
    assert client.request("GET", f"{start}?file=campaign.toml")[0] in (404, 405)
    assert client.request("GET", "/state")[0] == 403
    assert client.get("state") == {"active": False}
    assert not Path("range/results.sqlite").exists()
    assert client.request("POST", start, order, Origin=f"http://{client.host}")[0] == 200
    client.until(steps_done)


def test_nothing_outside_the_folder_is_read(client):
    outside = write(SLOW_CUT, "outside.toml").resolve()
    write('include = "../outside.toml"', "range/includes.toml")
    write(SLOW_CUT + '[standard]\ngain = "../gains.csv"', "range/names.toml")
    Path("range/linked.toml").symlink_to(outside)
    for file in ("../outside.toml", outside, "includes.toml", "names.toml", "linked.toml"):
        assert "outside the folder" in client.get("campaign", 400, file=file)["error"]
    assert "outside" in client.get("report", 400, database="../other.sqlite", run=1)["error"]
    assert "linked.toml" not in client.get("campaigns")["files"]
    assert client.request("GET", f"{client.path}..%2Fguard.py")[0] == 404


def test_a_campaign_that_changed_since_it_was_shown_is_not_started(client):
    order = client.order_to_start()
    write(SLOW_CUT.replace('"90 deg"', '"170 deg"'), "range/campaign.toml")
    assert "changed since it was shown" in client.post("start", 400, **order)["error"]


def test_a_question_is_answered_once_and_one_job_has_the_bench(client):
    order = client.order_to_start(agree=False, speed=1)
    client.post("start", **order)
    number = client.until(lambda state: state["question"])["question"]["number"]
    assert "busy" in client.post("start", 400, **order)["error"]
    assert (
        "campaign is running" in client.post("move", 400, axis="azimuth", amount="1 deg")["error"]
    )
    client.post("answer", question=number, remark="new cable")
    client.post("answer", 400, question=number)
    client.until(lambda state: steps_done(state) >= 2)
    answers = boresight.open_run("range/results.sqlite").rows("answers")
    assert [row["answer"] for row in answers] == ["new cable"]


def test_stop_ends_a_long_move_part_way_and_the_run_can_be_resumed(client):
    client.post("start", **client.order_to_start(speed=1))
    client.until(lambda state: steps_done(state) >= 2)  # next is the turn to -90°
    client.post("stop")
    state = client.until(lambda state: not state["active"])
    assert (state["run"]["state"], state["run"]["done"]) == ("interrupted", 2)
    client.post("resume", database="results.sqlite", run=1)
    while (state := client.until(lambda s: s["question"] or not s["active"]))["active"]:
        client.post("answer", question=state["question"]["number"])
    assert (state["fault"], state["run"]["state"]) == ("", "finished")
    points = client.get("trace", database="results.sqlite", run=1, measurement="pattern")["points"]
    assert max(points, key=lambda point: point["value"])["at"]["azimuth"] == 0
    archive = zipfile.ZipFile(io.BytesIO(client.get("export", database="results.sqlite", run=1)))
    assert {"report.html", "run1-simulated-results.csv"} <= set(archive.namelist())


def test_ending_the_server_stops_its_run():
    write(SLOW_CUT)
    with serving(Path()) as address:
        client = Client(address)
        client.post("start", **client.order_to_start(speed=1))
        client.until(steps_done)
    assert boresight.open_run("results.sqlite").state == "interrupted"


def test_a_run_from_the_command_line_is_watched_and_stopped(client):
    command = "-m boresight run campaign.toml --sim --yes --speed 1 --db night.sqlite"
    with subprocess.Popen(
        [sys.executable, *command.split()], cwd="range", stdout=subprocess.DEVNULL
    ) as process:
        try:
            state = client.until(steps_done)
            assert (state["own"], state["run"]["database"]) == (False, "night.sqlite")
            client.post("stop")
            assert process.wait(30) == 130
        finally:
            process.kill()
    assert client.until(lambda state: not state["active"])["run"]["state"] == "interrupted"


def azimuth(state):
    return float(state["hand"]["axes"][0]["position"].removesuffix("°"))


def at_rest(state):
    return not state["hand"]["doing"]


def test_by_hand_the_limits_hold_and_stop_leaves_the_axis_where_it_is(client):
    client.post("take", file="campaign.toml", simulate=True)
    client.until(at_rest)
    assert "no unit" in client.post("move", 400, axis="azimuth", amount="12")["error"]
    client.post("move", axis="azimuth", amount="200 deg")
    state = client.until(at_rest)
    assert ("limits" in state["fault"], azimuth(state)) == (True, 0)
    client.post("move", axis="azimuth", amount="170 deg")
    client.until(lambda state: azimuth(state) > 0.5)
    client.post("stop")
    stopped = azimuth(client.until(at_rest))
    client.post("move", axis="azimuth", amount="0.5 deg", sign=-1)
    assert stopped < 100
    assert azimuth(client.until(at_rest)) == pytest.approx(stopped - 0.5, abs=1.5)
    client.post("release")
    assert not client.get("state")["active"]
