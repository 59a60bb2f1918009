"""The page in a real browser. Set BORESIGHT_SCREENSHOTS to a folder to see what it showed."""

import os
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

import boresight
from support import peers
from support.campaigns import write
from support.console import SLOW_CUT

playwright = peers.module("playwright.sync_api")
expect = playwright.expect
expect.set_options(timeout=60_000)

MARKUP = "<img src=x onerror='window.struck=1'><b>Horn</b>"


@pytest.fixture(scope="module")
def browser():
    chromium = os.environ.get("BORESIGHT_CHROMIUM") or peers.program("chromium", "chromium")
    with playwright.sync_playwright() as driver:
        flags = ["--disable-gpu", "--disable-quic"]
        launched = driver.chromium.launch(executable_path=chromium, args=flags)
        yield launched
        launched.close()


@pytest.fixture
def page(browser):
    context = browser.new_context(viewport={"width": 1280, "height": 800})
    context.set_default_timeout(60_000)
    faults, fetched = [], []
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("request", lambda request: fetched.append(request.url))
    yield context.new_page()
    context.close()
    assert faults == []
    assert all(url.startswith(("http://127.0.0.1:", "data:", "blob:")) for url in fetched)


def look(page, name):
    if folder := os.environ.get("BORESIGHT_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{name}.png")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def events():
    return [row["kind"] for row in boresight.open_run("range/results.sqlite").rows("events")]


def steps_done():
    return boresight.open_run("range/results.sqlite").progress()["pattern"][0]


def test_start_answer_pause_continue_stop_and_report(client, page):
    # Each point takes a second of the test's time, so the run cannot end before it is stopped.
    write(SLOW_CUT.replace('180 deg"]', '180 deg"]\nsettle = "10 s"'), "range/campaign.toml")
    page.goto(client.address)
    press(page, "campaign.toml")
    expect(page.locator("#chosen-facts")).to_contain_text("The range will do. It takes about")
    expect(page.locator("#plan img").first).to_be_visible()
    look(page, "plan")
    page.mouse.wheel(0, 5000)
    expect(page.locator("#stop")).to_be_in_viewport()
    press(page, "Rehearse")
    expect(page.locator("#question-text")).to_contain_text("Mount Horn")
    look(page, "question")

    page.goto("about:blank")  # as good as closing the tab
    page.goto(f"{client.address}#live")
    press(page, "Done")
    expect(page.locator("#growing")).to_contain_text("Along azimuth")
    press(page, "Pause")
    expect(page.locator("#status")).to_contain_text("Paused")
    look(page, "live")
    client.until(lambda state: "paused" in events())
    held = steps_done()
    page.wait_for_timeout(1500)
    assert steps_done() == held
    press(page, "Continue")
    client.until(lambda state: steps_done() > held)
    press(page, "Stop")
    expect(page.locator("#readouts")).to_contain_text("interrupted")
    with page.expect_popup() as opened:
        page.get_by_role("link", name="Open the report").click()
    expect(opened.value.locator("body")).to_contain_text("This run did not finish")


def test_markup_in_a_name_stays_text_and_runs_are_compared(client, page):
    text = SLOW_CUT.replace('"Horn"', f'"{MARKUP}"').replace("2 deg", "4 deg")
    file = write(text + f'name = "{MARKUP}"', "range/campaign.toml")
    boresight.run(boresight.Campaign.read(file), "range/results.sqlite", simulate=True)
    page.goto(client.address)
    press(page, "campaign.toml")
    expect(page.locator("#chosen-title")).to_have_text(MARKUP)
    page.locator("#speed").select_option("")
    press(page, "Rehearse")
    expect(page.locator("#question-text")).to_contain_text(MARKUP)
    press(page, "Done")
    expect(page.locator("#live-report")).to_be_visible()
    expect(page.locator("#live-title")).to_have_text(MARKUP)
    expect(page.locator("#beside")).to_contain_text("Below the highest")
    look(page, "finished")
    page.get_by_role("link", name="Runs").click()
    for number in (1, 2):
        page.get_by_label(f"Tick run {number}").check()
    press(page, "Compare the two ticked")
    expect(page.locator("#comparison")).to_contain_text("Half-power beamwidth")
    look(page, "runs")
    assert page.evaluate("window.struck") is None
    assert page.locator("img[src=x]").count() == 0


def test_jog_and_peak_up(client, page):
    write(SLOW_CUT.replace('180 deg"]', '180 deg"]\nspeed = "60 deg/s"'), "range/campaign.toml")
    page.goto(f"{client.address}#hand")
    expect(page.locator("#bench")).to_have_value("campaign.toml")
    press(page, "Take the virtual axes")
    page.get_by_label("Step of azimuth").fill("8 deg")
    press(page, "Raise azimuth")
    expect(page.locator("#at-azimuth")).to_have_text("8°")
    press(page, "Peak up")
    expect(page.locator("#levels")).to_contain_text("Signal")
    state = client.until(lambda state: not state["hand"]["doing"])
    look(page, "hand")
    assert float(state["hand"]["axes"][0]["position"][:-1]) == pytest.approx(0, abs=0.3)


def test_another_site_in_the_same_browser_moves_nothing(client, page):
    """Not even one that has somehow learnt the token."""
    Path("site").mkdir()
    site = ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory="site")
    )
    threading.Thread(target=site.serve_forever, daemon=True).start()
    with site:
        page.goto(f"http://127.0.0.1:{site.server_port}/")
        site.shutdown()
    page.evaluate(
        """async ([url, order]) => {
            const request = { method: "POST", body: JSON.stringify(order) };
            const headers = { "Content-Type": "application/json" };
            await fetch(url, { ...request, mode: "no-cors" }).catch(() => {});
            await fetch(url, { ...request, headers }).catch(() => {});
        }""",
        [f"{client.address}start", client.order_to_start()],
    )
    assert client.get("state") == {"active": False}
