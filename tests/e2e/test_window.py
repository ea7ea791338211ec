"""The real window, worked by mouse and keyboard."""
import json
import shutil
import signal

import numpy as np
import pytest

from rig import PIT, ROOT, wait_until
from rig.desktop import HEIGHT, WIDTH, Desktop
from rig.media import frame_numbers, probe, read_wav, seconds_of_tone, segments, tone, write_wav
from rig.programs import Pit, Program, free_port
from rig.sensors import CIRCLE_LINE, DEMO_DBC, circling, sentence

START, SPEAK = (100, -60), (300, -60)
RED, AMBER, BLACK = (0xC4, 0x16, 0x1C), (0xA8, 0x54, 0x00), (0x14, 0x18, 0x1D)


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
    desktop.keys("alt+r", "Down", "Down")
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
    command = [PIT, "--mic", "none", "--speaker", "none", "--record", "none"]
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
