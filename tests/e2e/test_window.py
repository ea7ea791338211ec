"""The real window, worked by mouse and keyboard."""
import json
import os
import shutil
import signal
import time

import numpy as np
import pytest

from rig import CAR, PIT, ROOT, wait_until
from rig.desktop import HEIGHT, WIDTH, Desktop
from rig.laptop import Bus, PipeWire, held_up
from rig.media import frame_numbers, probe, read_wav, seconds_of_tone, segments, tone, write_wav
from rig.programs import Pit, Program, free_port
from rig.sensors import CIRCLE_LINE, DEMO_DBC, circling, sentence

NO_DEVICES = "--mic", "none", "--speaker", "none", "--record", "none"
START, SPEAK = (100, -60), (300, -60)
RED, AMBER, BLACK = (0xC4, 0x16, 0x1C), (0xA8, 0x54, 0x00), (0x14, 0x18, 0x1D)
RECEIVED_LIVE = 0x9D, 0xBB, 0xE3


@pytest.fixture
def desktop(paddock):
    desktop = Desktop(paddock.env)
    yield desktop
    desktop.close()


def open_window(paddock, desktop, *arguments):
    pit = paddock.pit(*arguments, window=True)
    desktop.wait_for_window("Pitlink")
    pit.wait_for(lambda line: line["applied"])
    return pit


def wait_for_applied(pit, **wanted):
    return pit.wait_for(lambda line: wanted.items() <= line["applied"]["settings"].items())


def shows(desktop, colour, pixels):
    """Whether the picture's area has that many pixels of the colour."""
    return (desktop.pixels()[60:-180, :900] == colour).all(axis=2).sum() > pixels


def test_start_and_every_setting_reach_the_car_and_are_remembered(paddock, desktop):
    paddock.car()
    pit = open_window(paddock, desktop)
    assert pit.stats[-1]["video"]["pictures"] == 0
    desktop.click(*START)
    pit.wait_for_pictures()
    desktop.keys("alt+r", "Down", "Down", "Down")
    desktop.enter("alt+f", "60")
    desktop.enter("alt+t", "900")
    desktop.keys("alt+w", "Down", "alt+2", "alt+p", "Home", "alt+v", "Down", "alt+d", "Down", "Down", "alt+e", "Left")
    desktop.keys("alt+m", "alt+n", "alt+g", "alt+l", "alt+k", "alt+1")
    wait_for_applied(pit, voice="opus", talk="voice", earpiece_percent=90, high_pass=False, denoise=False,
                     auto_gain=False, limiter=False, link_tones=False)
    wait_for_applied(pit, width=352, height=288, fps=60, bitrate_kbit=900, prefer="sharp", sample_rate=4000)
    pit.wait_for(lambda line: line["video"]["width"] == 352 and line["video"]["fps"] > 35)
    desktop.keys("alt+l", "Down")
    desktop.enter("alt+t", "17")
    assert wait_for_applied(pit, quantizer=17)
    pit.wait_for(lambda line: line["car"]["quantizer"] == 17)
    desktop.click(*START)
    wait_for_applied(pit, running=False)
    desktop.keys("alt+m", "Down")
    desktop.enter("alt+f", "0")
    before = wait_for_applied(pit, mode="snapshot", interval_s=0, fps=60)["video"]["pictures"]
    for taken in 1, 2:
        desktop.click(*START)
        line = pit.wait_for_pictures(1)
        assert pit.wait_for(lambda later: later["time_s"] > line["time_s"])["video"]["pictures"] == before + taken
    pit.stop()
    wait_for_applied(open_window(paddock, desktop), running=False, mode="snapshot", width=352, quantizer=17,
                     bitrate_kbit=900, sample_rate=4000, prefer="sharp", voice="opus", denoise=False, talk="voice")


def test_codec_camera_inset_and_a_dragged_region_reach_the_car(paddock, desktop):
    paddock.car("--camera", "demo", "--camera", "demo")
    pit = open_window(paddock, desktop, "--start")
    pit.wait_for_pictures()
    desktop.keys("alt+d", "Down", "p", "v")
    wait_for_applied(pit, codec="h264", camera=2, inset=1)
    pit.wait_for(lambda line: line["video"]["camera"] == 2 and line["video"]["inset_pictures"] > 10)
    desktop.point(300, 200)
    desktop.do("mousedown", 1, "mousemove_relative", 200, 100, "sleep", 0.1, "mouseup", 1)
    desktop.keys("alt+3", "alt+a")
    region = wait_for_applied(pit, enhance_average=False)["applied"]["settings"]
    assert 200 < region["enhance_width"] < 260 and 250 < region["enhance_left"] < 330
    desktop.keys("x", "p")
    wait_for_applied(pit, enhance_width=0, inset=0)


def test_speak_works_while_held_and_lets_go_with_the_focus(paddock, desktop, tmp_path):
    paddock.car("--speaker", tmp_path / "earpiece.wav")
    pit = open_window(paddock, desktop, "--mic", write_wav(tmp_path / "engineer.wav", tone(1500)), "--loop")
    assert not read_wav(tmp_path / "earpiece.wav").any()
    desktop.point(*SPEAK)
    for call, (down, up) in enumerate(((("mousedown", 1), ("mouseup", 1)), (("keydown", "space"), ("keyup", "space")))):
        before = seconds_of_tone(read_wav(tmp_path / "earpiece.wav"), 1500)
        desktop.do(*down)
        wait_until(lambda: seconds_of_tone(read_wav(tmp_path / "earpiece.wav"), 1500) > before + 1.2)
        desktop.do(*up)
        line = pit.wait_for(lambda line: not line["radio"]["speaking"] and line["radio"]["call"] != "on_its_way")
        assert line["car"]["call"] == call + 1, "a held key repeats, but it is one call"
    desktop.do("keydown", "space")
    pit.wait_for(lambda line: line["radio"]["speaking"])
    desktop.do("getactivewindow", "windowminimize")
    pit.wait_for(lambda line: not line["radio"]["speaking"])


def test_the_last_call_the_radio_check_the_volume_and_the_devices(paddock, desktop, tmp_path):
    paddock.car("--mic", write_wav(tmp_path / "driver.wav", [*tone(0, 3), *tone(500, 0.6), *tone(0, 0.5)]))
    pit = open_window(paddock, desktop, "--speaker", tmp_path / "heard.wav", "--mic", "demo", "--denoise", "off")
    pit.wait_for(lambda line: line["car"]["microphone"]["state"] == "off")
    once = read_wav(tmp_path / "heard.wav")
    assert 0.4 < seconds_of_tone(once, 500) < 0.8
    desktop.keys("alt+2", "alt+u", *["Left"] * 5, "a", "c")
    assert 10 < pit.wait_for(lambda line: line["radio"]["check_ms"])["radio"]["check_ms"] < 1500
    wait_until(lambda: seconds_of_tone(read_wav(tmp_path / "heard.wav")[len(once):], 500) > 0.25)
    desktop.keys("alt+i", "Up")
    pit.wait_for(lambda line: line["radio"]["microphone"]["state"] == "off")
    assert np.abs(read_wav(tmp_path / "heard.wav")[len(once):]).max() < 0.5 * np.abs(once).max() + 0.15


def test_a_stale_picture_is_marked_and_the_live_keys_work(paddock, desktop, tmp_path):
    car = paddock.car("--record", tmp_path / "car", "--mic", "demo")
    pit = open_window(paddock, desktop, "--start", "--record", tmp_path / "pit")
    pit.wait_for_pictures(90)
    wait_until(lambda: not shows(desktop, RED, 20_000))
    desktop.keys("m", "s", "r")
    wait_until(lambda: shows(desktop, AMBER, 2000))
    heard = pit.stats[-1]["radio"]["driver_heard_ms"]
    pit.wait_for(lambda line: line["radio"]["driver_heard_ms"] > heard)
    desktop.keys("l")
    wait_until(lambda: not shows(desktop, AMBER, 2000))
    saved = list((tmp_path / "home/Pictures/Pitlink").glob("*.jpg"))
    assert len(saved) == 1 and probe(saved[0])["streams"][0]["width"] == 640
    wait_until(lambda: '"mark"' in (tmp_path / "car/000001/events.jsonl").read_text())
    desktop.keys("F11")
    wait_until(lambda: desktop.size() == (WIDTH, HEIGHT))
    car.process.send_signal(signal.SIGSTOP)
    wait_until(lambda: shows(desktop, RED, 20_000))
    car.process.send_signal(signal.SIGCONT)
    desktop.keys("F5")
    wait_until(lambda: segments(tmp_path / "pit/Test/000001"))


def test_the_pairing_code_is_taken_once(paddock, desktop):
    paddock.car()
    command = [PIT, *NO_DEVICES]
    pit = paddock.start(Pit, command)
    desktop.wait_for_window("Connect to a car")
    desktop.do("type", paddock.address)
    code = paddock.key.read_text().strip()
    desktop.enter("alt+p", code[:-1])
    assert desktop.do("getactivewindow", "getwindowname") == "Connect to a car"
    desktop.enter("alt+p", code.lower().replace("-", " "))
    pit.wait_for_link("up")
    pit.stop()
    paddock.start(Pit, command).wait_for_link("up")


def test_two_cars_are_heard_and_only_the_chosen_one_is_spoken_to(paddock, desktop, tmp_path):
    second = f"127.0.0.1:{free_port()}"
    paddock.car("--name", "One", "--speaker", tmp_path / "one.wav")
    paddock.car("--name", "Two", "--speaker", tmp_path / "two.wav", "--listen", second, "--loop",
                "--mic", write_wav(tmp_path / "driver.wav", tone(500)))
    pit = open_window(paddock, desktop, "--start", "--mic", write_wav(tmp_path / "engineer.wav", tone(1500)), "--loop",
                      "--speaker", tmp_path / "heard.wav", "--denoise", "off", "--record", tmp_path / "pit")
    desktop.keys("alt+c")
    desktop.wait_for_window("Connect to a car")
    desktop.keys("alt+a", "ctrl+a")
    desktop.do("type", second)
    desktop.keys("alt+s")
    desktop.wait_for_window("Pitlink")
    wait_until(lambda: seconds_of_tone(read_wav(tmp_path / "heard.wav"), 500) > 0.5)

    def heard(name):
        return seconds_of_tone(read_wav(tmp_path / f"{name}.wav"), 1500)

    desktop.do("keydown", "space")
    wait_until(lambda: heard("one") > 0.5)
    desktop.click(100, 130)
    pit.wait_for(lambda line: line["link"]["car_name"] == "Two" and line["video"]["width"] == 640)
    desktop.do("keyup", "space")
    before = heard("one")
    assert heard("two") == 0
    desktop.do("keydown", "space")
    wait_until(lambda: heard("two") > 0.5)
    assert heard("one") == before and {path.name for path in (tmp_path / "pit").iterdir()} == {"One", "Two"}


def test_signals_are_chosen_alarmed_and_saved_and_the_line_is_set_on_the_map(paddock, desktop, tmp_path):
    paddock.car("--can", "demo", "--gps", "demo")
    pit = open_window(paddock, desktop, "--start", "--dbc", DEMO_DBC)
    desktop.keys("g")
    desktop.wait_for_window("Signals")
    desktop.do("type", "wat")
    desktop.keys("alt+p")
    saved = tmp_path / "home/.config/pitlink/layout.json"
    wait_until(lambda: saved.exists() and json.loads(saved.read_text())["tiles"])
    desktop.click(-60, 148)
    desktop.do("type", "50,5")
    desktop.keys("Return")
    pit.wait_for(lambda line: "Health.Water" in line["sensors"]["alarms"])
    desktop.keys("Escape")
    desktop.wait_for_window("Pitlink")
    wait_until(lambda: shows(desktop, RED, 15_000))
    desktop.point(700, 100)
    desktop.do("mousedown", 1, "mousemove_relative", 200, 10, "sleep", 0.1, "mouseup", 1)
    wait_until(lambda: "line" in json.loads(saved.read_text()))
    pit.stop()
    assert json.loads(saved.read_text())["tiles"] == [{"channel": "Health.Water", "plot": True, "high": 50.5}]
    open_window(paddock, desktop).wait_for(lambda line: line["sensors"]["alarms"])


def test_review_jumps_to_a_lap_and_shows_another_beside_it(paddock, desktop, tmp_path):
    outing = shutil.copytree(ROOT / "tests/outings/format-1", tmp_path / "000001")
    # Laps of 0.6 s that start 0.3 s into the outing, which has 15 frames a second.
    (outing / "gps-0001.nmea").write_text("".join(
        sentence(f"PPLKT,{tick / 50:.6f}") + circling(tick / 50, tick / 30 - 0.5) for tick in range(100)))
    paddock.start(Program, [PIT, "review", outing, "--speaker", "none", "--line", CIRCLE_LINE])
    desktop.wait_for_window("Pitlink")
    wait_until(lambda: desktop.keys("Home", "j") or shown_frame(desktop, 10, 672) not in (0, 65535))
    first = shown_frame(desktop, 10, 672)
    desktop.keys("j", "c")
    wait_until(lambda: (shown_frame(desktop, 10, 488), shown_frame(desktop, 495, 973)) == (first + 9, first),
               explain=lambda: (first, shown_frame(desktop, 10, 488), shown_frame(desktop, 495, 973)))


def test_the_second_pit_takes_over_with_its_button(paddock, desktop):
    paddock.car()
    first = paddock.pit("--name", "Wall")
    first.wait_for_pictures()
    second = paddock.pit("--name", "Truck", "--start", window=True)
    desktop.wait_for_window("Pitlink")
    second.wait_for_link("busy")
    desktop.keys("alt+o")
    second.wait_for_pictures()
    first.wait_for_link("busy")


def test_an_older_outing_is_fetched_from_the_list(paddock, desktop, tmp_path):
    old = shutil.copytree(ROOT / "tests/outings/format-1", tmp_path / "car/000001")
    (old / "manifest.json").write_text(json.dumps({"format": 1, "id": "01", "started": "2020-01-01T00:00:00Z"}))
    (tmp_path / "car/held-by-pit.txt").write_text("000001 01")
    paddock.car("--record", tmp_path / "car")
    pit = open_window(paddock, desktop, "--record", tmp_path / "pit")
    desktop.keys("F2")
    pit.wait_for(lambda line: line["copy"]["whole"])
    pit.wait_for(lambda line: line["copy"]["whole"])
    desktop.click(-150, 150)
    desktop.keys("alt+f")
    wait_until(lambda: len(segments(tmp_path / "pit/Test/000001")) == len(segments(old)))


def shown_frame(desktop, left=10, right=-302):
    """The number in the bars along the top of a picture that spans these columns."""
    area = desktop.pixels()[60:-150, left:right]
    row = area[np.argmax((area[:, 5] != BLACK).any(axis=1)) + 55, :, 1]
    return int((row[((np.arange(16) + 0.5) * len(row) / 16).astype(int)] > 128) @ (1 << np.arange(16)))


def test_review_steps_scrubs_plays_with_sound_and_exports(paddock, desktop, tmp_path):
    stick = tmp_path / "stick"
    shutil.copytree(ROOT / "tests/outings/format-1", stick / "pitlink/000001")
    paddock.start(Program, [PIT, "review", stick, "--speaker", tmp_path / "heard.wav"])
    desktop.wait_for_window("Pitlink")
    for keys, frame in (("End",), 59), (("Left", "Left", "Left"), 56), (("Right",), 57), (("Home",), 0):
        desktop.keys(*keys)
        wait_until(lambda: shown_frame(desktop) == frame, explain=lambda: shown_frame(desktop))
    desktop.keys("space")
    wait_until(lambda: shown_frame(desktop) == 59)
    assert seconds_of_tone(read_wav(tmp_path / "heard.wav"), 500) > 1
    desktop.keys("End")
    desktop.click(494, -110)
    middle = wait_until(lambda: 25 < (frame := shown_frame(desktop)) < 35 and frame)
    desktop.keys("i", "e")
    desktop.wait_for_window("Export")
    desktop.enter("alt+n", str(tmp_path / "part.mp4"))
    wait_until((tmp_path / "part.mp4").exists)
    assert frame_numbers(tmp_path / "part.mp4") == list(range(middle, 60))


def oil_pressure(paddock, bars):
    """Starts a car that reads these ten times a second. Returns the pit's arguments for an alarm below 2."""
    log, layout = paddock.folder / "oil.log", paddock.folder / "layout.json"
    log.write_text("".join(f"({tick / 10:.6f}) can0 100#{bar:02X}\n" for tick, bar in enumerate(bars)))
    (paddock.folder / "oil.dbc").write_text('BO_ 256 Health: 1 X\n SG_ Oil : 0|8@1+ (1,0) [0|255] "bar" X\n')
    layout.write_text(json.dumps({"format": 1, "dbc": [{"file": "oil.dbc"}],
                                  "tiles": [{"channel": "Health.Oil", "low": 2}]}))
    paddock.car("--can", log, "--record", paddock.folder / "car", "--camera-size", "320x180")
    return "--layout", layout, "--record", paddock.folder / "pit"


def notice_shows(desktop, colour):
    """The lower left of the picture holds nothing else of these colours, in any view."""
    return (desktop.pixels()[380:-165, :200] == colour).all(axis=2).sum() > 1500


def test_a_reading_from_long_ago_is_history_and_no_alarm(paddock, desktop, tmp_path):
    arguments = oil_pressure(paddock, [1, 0, 1] + [4] * 900)
    time.sleep(4)
    pit = open_window(paddock, desktop, *arguments, "--start")
    past, = pit.wait_for(lambda line: line["sensors"]["past_alarms"])["sensors"]["past_alarms"]
    assert (past["channel"], past["value"]) == ("Health.Oil", "0 bar") and past["at_s"] < 2
    wait_until(lambda: notice_shows(desktop, AMBER))
    desktop.keys("q")
    wait_until(lambda: not notice_shows(desktop, AMBER))
    pit.stop()
    assert not any(line["sensors"]["alarms"] for line in pit.stats)
    events = map(json.loads, (tmp_path / "pit/Test/000001/live-events.jsonl").read_text().splitlines())
    alarm, = (event for event in events if event["event"] == "alarm")
    assert (alarm["channel"], alarm["value"]) == ("Health.Oil", "0 bar")
    assert abs(alarm["at_ms"] / 1000 - past["at_s"]) < 0.002


def test_an_alarm_shows_in_every_view_and_a_replay_has_its_own_values(paddock, desktop, tmp_path):
    arguments = oil_pressure(paddock, [4] * 90 + [0] * 900)
    pit = open_window(paddock, desktop, *arguments, "--start", "--speaker", tmp_path / "heard.wav")

    def gauge_is_red():
        return (desktop.pixels()[55:130, 670:950] == RED).all(axis=2).sum() > 3000

    pit.wait_for(lambda line: line["sensors"]["alarms"])
    wait_until(lambda: notice_shows(desktop, RED) and gauge_is_red())
    desktop.keys("r")
    wait_until(lambda: shows(desktop, AMBER, 2000) and notice_shows(desktop, RED) and not gauge_is_red())
    desktop.keys("F2")
    wait_until(lambda: (desktop.pixels()[-270:, :300] == RECEIVED_LIVE).all(axis=2).any())
    wait_until(lambda: notice_shows(desktop, RED))

    def beeps_within(seconds):
        start = len(read_wav(tmp_path / "heard.wav"))
        wait_until(lambda: len(read_wav(tmp_path / "heard.wav")) > start + seconds * 48000)
        return seconds_of_tone(read_wav(tmp_path / "heard.wav")[start:], 2000) > 0

    assert seconds_of_tone(read_wav(tmp_path / "heard.wav"), 2000) > 0
    desktop.keys("q")
    wait_until(lambda: not beeps_within(2))
    assert notice_shows(desktop, RED)


def test_full_screen_says_that_the_car_is_not_recording(paddock, desktop):
    paddock.car("--camera-size", "320x180", "--record", paddock.key / "no folder")
    pit = open_window(paddock, desktop, "--start")
    desktop.keys("F11")
    pit.wait_for(lambda line: line["car"]["recording"]["state"] == "failed" and line["video"]["pictures"])
    wait_until(lambda: desktop.size() == (WIDTH, HEIGHT) and notice_shows(desktop, RED))


@pytest.mark.full
def test_a_call_that_was_heard_stays_so_when_the_car_restarts(paddock, desktop):
    car = paddock.car("--camera", "none")
    pit = open_window(paddock, desktop, "--mic", "demo")
    desktop.do("keydown", "space", "sleep", 1, "keyup", "space")
    before = pit.wait_for(lambda line: line["radio"]["call"] in ("heard", "partly"))["radio"]
    car.stop()
    paddock.car("--camera", "none")
    after = pit.wait_for(lambda line: line["car"]["call"] == 0 and line["link"]["state"] == "up")["radio"]
    assert (after["call"], after["call_heard_percent"]) == (before["call"], before["call_heard_percent"])


def test_a_text_field_gets_the_space_bar_and_f9_still_speaks(paddock, desktop, tmp_path):
    paddock.car("--camera", "none")
    pit = open_window(paddock, desktop, "--mic", "demo", "--dbc", DEMO_DBC)
    desktop.keys("g")
    desktop.wait_for_window("Signals")
    desktop.do("type", "--delay", 100, "wat hea")
    desktop.keys("Return")
    saved = tmp_path / "home/.config/pitlink/layout.json"
    wait_until(lambda: saved.exists() and "Health.Water" in saved.read_text())
    assert pit.wait_for(lambda line: True)["radio"]["call"] == "none"
    for leave, title in ((), "Signals"), (("Escape",), "Pitlink"), (("alt+c",), "Connect to a car"):
        desktop.keys(*leave)
        desktop.wait_for_window(title)
        desktop.do("keydown", "F9")
        pit.wait_for(lambda line: line["radio"]["speaking"])
        desktop.do("keyup", "F9")
        pit.wait_for(lambda line: not line["radio"]["speaking"])


@pytest.mark.parametrize("layout", ["gr", pytest.param("ru", marks=pytest.mark.full)])
def test_keys_work_on_a_layout_without_latin_letters(paddock, desktop, tmp_path, layout):
    paddock.car("--camera", "demo", "--camera", "demo", "--camera-size", "320x180")
    desktop.use_layout(layout)
    pit = paddock.start(Pit, [PIT, paddock.address, *NO_DEVICES, "--start"])
    desktop.wait_for_window("Connect to a car")
    desktop.places(*paddock.key.read_text().strip().lower().replace("-", ""))
    desktop.keys("Return")
    desktop.wait_for_window("Pitlink")
    pit.wait_for_pictures(45)
    desktop.places("v", "s", "alt+f", "ctrl+a", "7")
    desktop.keys("Return")
    wait_for_applied(pit, camera=2, fps=7)
    assert list((tmp_path / "home/Pictures/Pitlink").glob("*.jpg"))


def test_a_wrong_code_saves_nothing_and_drops_nobody(paddock, desktop, tmp_path):
    second = f"127.0.0.1:{free_port()}"
    cars = [paddock.car("--camera", "none"), paddock.car("--camera", "none", "--listen", second)]
    pit = open_window(paddock, desktop, "--second", second)
    cars[1].wait_for_log("in control")
    paddock.run(CAR, "key", "--key", tmp_path / "other")
    desktop.keys("alt+c")
    desktop.wait_for_window("Connect to a car")
    desktop.enter("alt+p", (tmp_path / "other").read_text().strip())
    cars[0].wait_for_log("wrong key")
    pit.wait_for(lambda line: line["link"]["state"] == "up")
    keys = tmp_path / "home/.config/pitlink/cars"
    assert not keys.exists()
    desktop.enter("alt+p", paddock.key.read_text().strip())
    desktop.wait_for_window("Pitlink")
    assert [path.read_text() for path in keys.iterdir()] == [paddock.key.read_text()]
    pit.wait_for(lambda line: line["link"]["state"] == "up")
    assert all(car.log.count("in control") == 1 and "has left" not in car.log for car in cars)


@pytest.mark.full
def test_a_code_for_a_car_that_is_off_is_saved_when_the_car_answers(paddock, desktop, tmp_path):
    pit = paddock.start(Pit, [PIT, paddock.address, *NO_DEVICES])
    desktop.wait_for_window("Connect to a car")
    desktop.enter("alt+p", paddock.key.read_text().strip())
    wait_until(lambda: (desktop.pixels() == AMBER).all(axis=2).any())
    assert not (tmp_path / "home/.config/pitlink/cars").exists()
    paddock.car("--camera", "none")
    pit.wait_for_link("up")


def answer(desktop, question, key):
    desktop.wait_for_window(question)
    desktop.keys(key)
    wait_until(lambda: desktop.do("getactivewindow", "getwindowname") != question)


def test_an_export_asks_before_it_replaces_a_file_or_is_cut_short(paddock, desktop, tmp_path):
    outing = shutil.copytree(ROOT / "tests/outings/format-1", tmp_path / "000001")
    earlier = tmp_path / "lap3 1.10.13.mp4"
    earlier.write_text("earlier")
    # The export waits at its draft until somebody reads that.
    os.mkfifo(f"{earlier}.part")
    pit = paddock.start(Program, [PIT, "review", outing, "--speaker", "none"])
    desktop.wait_for_window("Pitlink")
    window = desktop.do("getactivewindow")
    desktop.keys("e")
    for key in "Return", "alt+y":
        desktop.wait_for_window("Export")
        desktop.enter("alt+n", str(tmp_path / "lap3 1.10.13"))
        answer(desktop, "Replace the file?", key)
    wait_until(lambda: desktop.do("search", "--name", "Exporting"))
    for key in "Escape", "alt+y":
        assert pit.process.poll() is None
        desktop.do("windowactivate", "--sync", window)
        desktop.keys("alt+F4")
        answer(desktop, "Close Pitlink?", key)
    with open(f"{earlier}.part", "rb") as draft:
        draft.read()
    assert pit.process.wait(30) == 0 and earlier.read_text() == "earlier"


@pytest.mark.full
def test_closing_asks_during_a_copy_and_not_otherwise(paddock, desktop, tmp_path):
    old = shutil.copytree(ROOT / "tests/outings/format-1", tmp_path / "car/000001")
    for number in range(1, 11):
        with open(old / f"can-{number:04}.log", "wb") as log:
            log.truncate(40_000_000)
    car = paddock.car("--record", tmp_path / "car", "--camera", "none")
    pit = open_window(paddock, desktop, "--record", tmp_path / "pit", "--copy", "all")
    pit.wait_for(lambda line: line["copy"]["bytes_left"] > 0)
    with held_up(car):
        desktop.keys("alt+F4")
        answer(desktop, "Close Pitlink?", "Return")
    pit.wait_for_link("up")
    pit.stop()
    pit = open_window(paddock, desktop)
    desktop.keys("alt+F4")
    assert pit.process.wait(30) == 0


def test_the_screen_stays_awake_while_a_car_is_connected(paddock, desktop):
    everything = "gnome 12", "screen saver", "power", "logind idle:sleep block"
    bus = Bus(paddock)
    services = bus.start_services()
    pit = paddock.pit(window=True)
    pit.wait_for_link("searching")
    bus.wait_for_held()
    car = paddock.car("--camera", "none")
    bus.wait_for_held(*everything)
    with held_up(car):
        pit.wait_for_link("lost")
        services.kill()
        bus.start_services()
        bus.wait_for_held(*everything)
    wait_until(lambda: int(paddock.run("xprintidle").stdout) < 2000, 8)
    pit.wait_for_link("up")
    car.stop()
    bus.wait_for_held()


def test_a_headset_of_the_sound_server_is_chosen_and_remembered(paddock, desktop, tmp_path):
    server = PipeWire(paddock)
    server.plug_in("speaker", priority=2000)
    paddock.car("--camera", "none", "--mic", write_wav(tmp_path / "driver.wav", tone(500)), "--loop")
    pit = open_window(paddock, desktop, "--speaker", "auto", "--denoise", "off")
    desktop.keys("alt+2")
    wait_until(lambda: server.peers_of("speaker"))
    headset, microphone = "bluez_output.00_11_22.1", "bluez_input.00:11:22"
    server.plug_in(headset)
    server.plug_in(microphone, "Audio/Source/Virtual")
    heard = server.record(headset)
    desktop.keys("alt+s", "Down", "Down", "alt+i", "Up")
    wait_until(lambda: seconds_of_tone(read_wav(heard), 500) > 0.5, explain=lambda: pit.log)
    wait_until(lambda: server.peers_of(microphone) and not server.peers_of("speaker"), explain=lambda: pit.log)
    pit.stop()
    pit = paddock.start(Pit, [PIT, "--key", paddock.key, "--record", "none"])
    pit.wait_for(lambda line: headset in line["radio"]["speaker"]["detail"] and
                 microphone in line["radio"]["microphone"]["detail"] and line["radio"]["microphone"]["state"] == "ok")
