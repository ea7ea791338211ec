"""The page in real browsers, on a network of the test's own."""
import json
import os
import re
import shutil
import signal
import subprocess
from urllib.parse import urlsplit

import numpy as np
import pytest
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

from rig import CAR, ROOT, wait_until
from rig.browser import Browser, api, serving_pit
from rig.desktop import Desktop
from rig.media import probe, read_wav, seconds_of_tone, tone, write_wav
from rig.network import LAN_ADDRESS, blocked, own_network
from rig.programs import Pit, Program
from rig.sensors import CIRCLE_LINE, circling
from rig.window import stored_outing

pytestmark = pytest.mark.root
DEMO = ROOT / "pit/data/demo"
MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture(autouse=True)
def network():
    with own_network():
        yield


@pytest.fixture
def browser(network, tmp_path):
    # A browser's noise suppression would take a steady tone for noise.
    speech = write_wav(tmp_path / "engineer.wav", np.concatenate([tone(700, 0.3), tone(0, 0.1)] * 5))
    browser = Browser(tmp_path, f"--use-file-for-fake-audio-capture={speech}")
    yield browser
    errors = browser.errors()
    browser.close()
    assert errors == []


def start(paddock, *arguments, **options):
    return serving_pit(paddock, "--fps", 15, *arguments, host=LAN_ADDRESS, **options)


def test_a_watcher_sees_hears_and_is_told_of_every_kind_of_outage(paddock, browser, tmp_path):
    car = paddock.car("--name", MARKUP, "--mic", write_wav(tmp_path / "driver.wav", tone(1200)), "--loop")
    pit, watch, _ = start(paddock, "--denoise", "off")
    browser.open(watch).wait_for_pictures()
    assert browser.run("return probe.pictureContrast()") > 100
    assert (browser.call()["codec"], browser.call()["protocol"]) == ("video/H264", "udp")
    wait_until(lambda: abs(browser.run("return probe.loudestHertz()") - 1200) < 30)
    assert browser.text("#title") == MARKUP and browser.text("#link") == "LINK UP"
    assert "Microphone" in browser.text("#health") and "Speak" not in browser.text()
    wait_until(lambda: re.fullmatch(r"[1-9]\d* ms", browser.text("#age")))
    pit.wait_for(lambda line: line["web"]["viewers"] == 1)

    car.process.send_signal(signal.SIGSTOP)
    browser.wait_for_text("#link", "LINK LOST")
    browser.wait_for_text("#headline", "NOT LIVE")
    car.process.send_signal(signal.SIGCONT)
    browser.wait_for_pictures()

    with blocked("to", LAN_ADDRESS):
        browser.wait_for_text("#reason", "This device has lost the pit")
        assert "NOT LIVE" in browser.text("#headline") and browser.text("#link") == "NO PIT"
    browser.wait_for_pictures()

    browser.driver.execute_cdp_cmd("Page.setWebLifecycleState", {"state": "frozen"})
    pit.wait_for(lambda line: line["web"]["viewers"] == 0)
    browser.driver.execute_cdp_cmd("Page.setWebLifecycleState", {"state": "active"})
    browser.driver.execute_cdp_cmd("Emulation.setFocusEmulationEnabled", {"enabled": True})
    browser.wait_for_pictures()

    pit.stop()
    browser.wait_for_text("#link", "NO PIT")
    again, same_watch, _ = start(paddock, port=urlsplit(watch).port)
    assert same_watch == watch
    browser.wait_for_pictures()
    assert all(watch.split("/")[3] not in program.log for program in (pit, again))


def test_h264_passes_through_and_no_viewer_costs_the_car_a_key_frame(paddock, browser, tmp_path):
    paddock.car()
    pit, watch, _ = start(paddock, "--codec", "h264", "--record", tmp_path / "pit")
    pit.wait_for_pictures()
    for _ in range(4):
        browser.open(watch).wait_for_pictures(3)
    pit.wait_for(lambda line: line["web"]["passed_through"] == 1)
    browser.wait_for_pictures()
    assert browser.run("return probe.pictureContrast()") > 100
    api(pit.stats[-1]["web"]["engineer_url"], "settings", {"codec": "mpeg4"})
    pit.wait_for(lambda line: line["web"]["passed_through"] == 0)
    browser.wait_for_pictures()
    pit.stop()
    first = min((tmp_path / "pit").glob("Test/*/live-cam1-*"))
    listing = paddock.run("ffprobe", "-v", "error", "-select_streams", "v", "-show_packets", "-of", "json", first)
    keys = [float(packet["pts_time"]) for packet in json.loads(listing.stdout)["packets"] if "K" in packet["flags"]]
    # The first second may bring one more, for the pit's own recording.
    later = [at for at in keys if at > keys[0] + 1]
    assert later and min(np.diff([keys[0], *later])) > 3.9


def test_a_picture_comes_without_h264_without_udp_and_without_webrtc(paddock, browser):
    paddock.car()
    _, watch, _ = start(paddock, "--codec", "h264")
    with blocked("ipproto", "udp"):
        browser.open(watch).wait_for_pictures()
        assert browser.call()["protocol"] == "tcp"
    browser.before_each_page("probe.hiddenCodec = 'video/H264'")
    browser.open(watch).wait_for_pictures()
    assert browser.call()["codec"] == "video/VP8" and browser.run("return probe.pictureContrast()") > 100
    browser.before_each_page("delete window.RTCPeerConnection")
    browser.open(watch).wait_for_pictures()
    assert browser.run("return probe.pictureContrast()") > 100 and "No sound" in browser.text("#tag")


def test_the_engineer_pairs_starts_speaks_and_sets_up_from_a_phone(paddock, browser, tmp_path):
    earpiece = tmp_path / "earpiece.wav"
    paddock.car("--speaker", earpiece, "--can", "demo", "--gps", "demo", "--camera-fps", 15)
    pit = paddock.start(Pit, [paddock.pit_program, "--headless", "--web", f"{LAN_ADDRESS}:7480", "--mic", "none",
                              "--speaker", "none", "--record", tmp_path / "pit"])
    web = wait_until(lambda: pit.stats)[0]["web"]
    browser.resize(390, 844, touch=True)
    browser.open(web["engineer_url"]).click("#pair-now")
    browser.find("#car-address").send_keys(paddock.address, Keys.ENTER)
    browser.wait_for_text("#car .problem", "enter the code")
    code = re.search(r"(\w{4}-){6}\w{4}", paddock.run(CAR, "key", "--key", paddock.key).stdout)[0]
    browser.find("#car-code").send_keys(code, Keys.ENTER)
    browser.wait_for_pictures()

    browser.click("#start")
    browser.wait_for_text("#headline", "STOPPED")
    browser.wait_for_text("#start", "Start")
    browser.click("#start", "#open-menu", "#open-settings")
    browser.find("[name=fps]").send_keys(Keys.CONTROL, "a", Keys.NULL, "99", Keys.TAB)
    browser.wait_for_text("#settings .problem", "Frames a second: must be")
    browser.find("[name=fps]").send_keys(Keys.CONTROL, "a", Keys.NULL, "10", Keys.TAB)
    pit.wait_for(lambda line: line["applied"]["settings"]["fps"] == 10 and line["applied"]["settings"]["running"])
    browser.click("#settings .close", "#mark")
    browser.wait_for_text("#toast", "Marked at")

    browser.click("#open-menu")
    browser.find("#own-name").send_keys(MARKUP, Keys.ESCAPE)
    ActionChains(browser.driver).key_down(Keys.SPACE).perform()
    wait_until(lambda: seconds_of_tone(read_wav(earpiece), 700) > 0.4, explain=browser.text)
    assert api(web["watch_url"], "state")["talker"] == MARKUP
    browser.wait_for_text("#talker", MARKUP)
    ActionChains(browser.driver).key_up(Keys.SPACE).perform()
    browser.wait_for_text("#call", "Last call reached the car")

    dbc = tmp_path / "team.dbc"
    dbc.write_text((DEMO / "demo.dbc").read_text().replace('"rpm"', f'"{MARKUP}"'))
    browser.click("#open-menu", "#open-dbc")
    browser.find("#dbc-upload").send_keys(str(dbc))
    browser.wait_for_text("#dbc-files", "team.dbc")
    browser.click("#dbc .close", "#open-signals")
    browser.find("#search").send_keys("engine.speed", Keys.ENTER)
    browser.find("#chosen [placeholder=Above]").send_keys("10", Keys.TAB)
    browser.click("#signal-choice .close")
    browser.wait_for_text("#alarms", "Engine.Speed")
    assert MARKUP in browser.text("#tiles") and browser.run("return document.images.length") == 0

    browser.click("#draw-line")
    for offset in -30, 30:
        ActionChains(browser.driver).move_to_element_with_offset(browser.find("#map"), offset, 0).click().perform()
    browser.find("#laps")
    assert browser.run("return document.documentElement.scrollWidth") == 390

    pit.stop()
    again = paddock.start(Pit, pit.process.args[:-2])
    assert again.wait_for_pictures()["applied"]["settings"]["fps"] == 10
    assert "Engine.Speed" in again.wait_for(lambda line: line["sensors"]["alarms"])["sensors"]["alarms"]


def test_each_viewer_has_their_own_signals_with_history_and_reviews_an_outing(paddock, browser, tmp_path):
    shutil.copytree(DEMO, tmp_path / "demo")
    (tmp_path / "laps.nmea").write_text("".join(circling(step / 10, step / 40 - 0.2) for step in range(600)))
    paddock.car("--can", "demo", "--gps", tmp_path / "laps.nmea", "--mic", "demo")
    pit, watch, engineer = start(paddock, "--layout", tmp_path / "demo/layout.json", "--line", CIRCLE_LINE,
                                 "--record", tmp_path / "pit")
    pit.wait_for(lambda line: line["sensors"]["lap"]["last_s"])
    api(engineer, "command", {"do": "mark"})
    late = api(watch, 'state?tiles=[{"channel":"GPS.Heading","plot":true}]')["data"]["gauges"][0]
    assert sum(column is not None for column in late["columns"]) > 25

    browser.open(watch).wait_for_text("#lap-best", "0:04.0")
    assert "Health.Oil" in browser.text("#tiles")
    ActionChains(browser.driver).send_keys("g").perform()
    browser.click("[aria-label='Remove Health.Oil']")
    browser.find("#search").send_keys("heading", Keys.ENTER)
    browser.click("[aria-label='Plot GPS.Heading']")
    browser.open(watch).wait_for_text("#tiles .plot", "GPS.Heading")
    assert "Health.Oil" not in browser.text("#tiles")
    assert "Health.Oil" in [gauge["channel"] for gauge in api(watch, "state")["data"]["gauges"]]

    browser.click("#show-outings", "#outings button")
    browser.wait_for_text("#moments", "Lap 1")
    assert "Mark" in browser.text("#moments")
    browser.wait_for_pictures()
    assert browser.text("#tag") == "REVIEW"
    browser.find("#download-part").send_keys("Lap 1")
    for label, ending in ("MP4", "mp4"), ("CSV, a row", "csv"):
        browser.find("#download-format").send_keys(label)
        browser.click("#download")
        wait_until(lambda: list(browser.downloads.glob(f"Test-outing-*-lap-1.{ending}")), explain=browser.text)
        wait_until(browser.find("#download").is_enabled)
    assert float(probe(next(browser.downloads.glob("*.mp4")))["format"]["duration"]) == pytest.approx(4, abs=0.3)
    assert "Engine.Speed" in next(browser.downloads.glob("*.csv")).read_text()
    browser.click("#show-live")
    browser.wait_for_pictures()
    assert browser.text("#tag") == ""


def test_the_page_shows_the_workbenchs_bars_labels_sectors_and_notes_as_text(paddock, browser, tmp_path):
    (tmp_path / "pack.dbc").write_text("BO_ 256 BMS: 3 ECU\n" + "".join(
        f' SG_ Cell{cell + 1} : {8 * cell}|8@1+ (0.1,0) [0|5] "V" ECU\n' for cell in range(3)))
    (tmp_path / "pack.log").write_text("".join(f"({tick / 10:.6f}) can0 100#281D26\n" for tick in range(600)))
    (tmp_path / "laps.nmea").write_text("".join(circling(step / 10, step / 40 - 0.2) for step in range(600)))
    (tmp_path / "layout.json").write_text(json.dumps({
        "format": 1, "dbc": [{"file": "pack.dbc"}], "line": CIRCLE_LINE, "sectors": ["48.5,9.2493,48.5,9.2497"],
        "tiles": [{"channel": "BMS.Cell*", "label": MARKUP}]}))
    paddock.car("--can", tmp_path / "pack.log", "--gps", tmp_path / "laps.nmea")
    pit, watch, engineer = start(paddock, "--layout", tmp_path / "layout.json", "--record", tmp_path / "pit")

    browser.open(watch).wait_for_text("#tiles .bars", "Lowest Cell2 2.9, highest Cell1 4.0")
    assert MARKUP in browser.text("#tiles .bars")
    api(engineer, "limits", {"channel": "BMS.Cell*", "low": 3, "high": None})
    browser.wait_for_text("#tiles .bars.alarm", "2.9 to 4.0")
    wait_until(lambda: MARKUP in browser.text("#alarms"))
    assert api(watch, "state")["data"]["gauges"][0]["bars"] == [[4, "accent"], [2.9, "bad"], [3.8, "accent"]]

    pit.wait_for(lambda line: line["sensors"]["lap"]["last_s"])
    wait_until(lambda: api(watch, "outing?id=" + api(watch, "outings")["outings"][0]["id"])["laps"])
    notes = next((tmp_path / "pit/Test").glob("0*")).with_suffix(".notes.json")
    notes.write_text(json.dumps({"format": 1, "driver": "<b>Ana</b>", "notes": MARKUP,
                                 "marks": [{"at_us": 2_000_000, "text": "<i>early apex</i>"}]}))
    browser.click("#show-outings")
    browser.wait_for_text("#outings", "<b>Ana</b>")
    browser.click("#outings button")
    browser.wait_for_text("#moments", "<i>early apex</i>")
    assert "2.00 · 2.00" in browser.text("#moments")
    assert browser.text("#review-notes") == MARKUP

    notes.write_text("{")
    assert api(watch, "outing?id=" + api(watch, "outings")["outings"][0]["id"])["laps"]


@pytest.mark.parametrize("layout, problem", [('{"format": 1, "dbc": [{"file": "gone.dbc"}]}', "gone.dbc"),
                                             ('{"format": 1,}', "layout.json.unread")])
def test_a_pit_box_starts_with_a_remembered_layout_that_is_faulty_and_says_so(paddock, tmp_path, layout, problem):
    config = tmp_path / "home/.config/pitlink"
    config.mkdir(parents=True)
    (config / "layout.json").write_text(layout)
    (config / "pit.ini").write_text(remembered := "[car]\naddress=one:7460\nsecond=two:7460\n")
    paddock.car()
    pit, _, engineer = start(paddock)
    pit.wait_for_pictures()
    assert problem in json.dumps(api(engineer, "layout"))
    assert (config / "pit.ini").read_text() == remembered


def test_data_files_download_over_https_and_over_http_the_page_says_to_keep_them(paddock, browser, tmp_path):
    outing = stored_outing(tmp_path / "pit/Car/000001")
    (outing / "can-0001.log").write_text("".join(f"({tick / 10:.6f}) can0 100#0A00\n" for tick in range(40)))
    _, watch, _ = start(paddock, "--dbc", DEMO / "demo.dbc", "--math", "Load=Engine.Speed * Health.Oil",
                        "--record", tmp_path / "pit")

    def download(ending):
        Select(browser.find("#download-format")).select_by_value(ending)
        browser.click("#download")
        browser.wait_for_text("#download-notes", "Could not compute Load: found no sample of Health.Oil")

    browser.open(watch.replace("http:", "https:")).click("#show-outings", "#outings button")
    for ending, mark in (".ld", b"\x40\0\0\0"), (".mat", b"MATLAB"), (".mcap", b"\x89MCAP"):
        download(ending)
        file, = wait_until(lambda: [file for file in browser.downloads.glob("*" + ending) if file.stat().st_size])
        assert file.read_bytes().startswith(mark) and "Keep" not in browser.text("#download-notes")

    browser.open(watch).click("#show-outings", "#outings button")
    download(".ld")
    assert "choose Keep" in browser.text("#download-notes")


def test_the_share_button_shows_a_code_that_leads_to_the_page(paddock, tmp_path):
    paddock.car("--camera-fps", 5)
    desktop = Desktop(paddock.env)
    try:
        pit = paddock.pit("--start", window=True)
        desktop.wait_for_window("Pitlink")
        assert pit.wait_for_pictures(1)["web"] is None
        desktop.keys("w")
        desktop.wait_for_window("Share")

        def scanned():
            desktop.grab(tmp_path / "share.png")
            return subprocess.run(["zbarimg", "-q", "--raw", "--nodbus", tmp_path / "share.png"], capture_output=True,
                                  text=True).stdout.strip()

        url = wait_until(scanned)
        assert url.startswith(f"http://{LAN_ADDRESS}:7480/") and api(url, "state")["title"] == "Test"
        desktop.keys("Escape")
        web = pit.wait_for(lambda line: line["web"])["web"]
        api(web["engineer_url"], "command", {"do": "stop"})
        pit.wait_for(lambda line: not line["applied"]["settings"]["running"])
        desktop.wait_for_window("Pitlink")
        desktop.keys("F5")
        pit.wait_for(lambda line: line["applied"]["settings"]["running"])
        pit.stop()
    finally:
        desktop.close()


@pytest.mark.full
@pytest.mark.alone
def test_firefox_plays_the_picture(paddock, tmp_path):
    paddock.car()
    _, watch, _ = start(paddock)
    desktop = Desktop(paddock.env)
    (tmp_path / "profile").mkdir()
    try:
        firefox = paddock.start(Program, ["firefox-esr", "--kiosk", "--profile", tmp_path / "profile", watch],
                                start_new_session=True)
        wait_until(lambda: "Test" in desktop.do("getactivewindow", "getwindowname"), 90, lambda: firefox.log)

        def picture():
            return desktop.pixels()[150:450, 100:700].astype(int)

        # A picture that is not live would be grey, and would stand still.
        wait_until(lambda: np.ptp(picture(), axis=2).mean() > 20 and np.abs(picture() - picture()).mean() > 1, 60)
        sockets = paddock.run("ss", "-uapn").stdout
        assert "pitlink-pit" in sockets and "firefox" in sockets
        desktop.grab(tmp_path / "firefox.png")
        os.killpg(firefox.process.pid, signal.SIGKILL)
    finally:
        desktop.close()
