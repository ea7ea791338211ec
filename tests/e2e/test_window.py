"""The real window's live view, worked by mouse and keyboard."""
import signal

import numpy as np
import pytest

from rig import PIT, wait_until
from rig.desktop import HEIGHT, WIDTH
from rig.laptop import PipeWire
from rig.media import probe, read_wav, seconds_of_tone, tone, write_wav
from rig.programs import Pit
from rig.sensors import DEMO_DBC
from rig.window import NO_DEVICES, RED, count_of, open_window, wait_for_applied


def test_start_and_every_setting_reach_the_car_and_are_remembered(paddock, desktop, widgets):
    paddock.car()
    pit = open_window(paddock, desktop)
    assert pit.stats[-1]["video"]["pictures"] == 0
    widgets["Start"].click()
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
    widgets["Stop"].click()
    wait_for_applied(pit, running=False)
    desktop.keys("alt+m", "Down")
    desktop.enter("alt+f", "0")
    before = wait_for_applied(pit, mode="snapshot", interval_s=0, fps=60)["video"]["pictures"]
    for taken in 1, 2:
        widgets["Take\npicture"].click()
        line = pit.wait_for_pictures(1)
        assert pit.wait_for(lambda later: later["time_s"] > line["time_s"])["video"]["pictures"] == before + taken
    pit.stop()
    wait_for_applied(open_window(paddock, desktop), running=False, mode="snapshot", width=352, quantizer=17,
                     bitrate_kbit=900, sample_rate=4000, prefer="sharp", voice="opus", denoise=False, talk="voice")


def test_codec_camera_inset_and_a_dragged_region_reach_the_car(paddock, desktop, widgets):
    paddock.car("--camera", "demo", "--camera", "demo")
    pit = open_window(paddock, desktop, "--start")
    pit.wait_for_pictures()
    desktop.keys("alt+d", "Down", "p", "v")
    wait_for_applied(pit, codec="h264", camera=2, inset=1)
    pit.wait_for(lambda line: line["video"]["camera"] == 2 and line["video"]["inset_pictures"] > 10)
    widgets["Live picture"].drag((0.3, 0.3), (0.52, 0.5))
    desktop.keys("alt+3", "alt+a")
    region = wait_for_applied(pit, enhance_average=False)["applied"]["settings"]
    assert 200 < region["enhance_width"] < 260 and 250 < region["enhance_left"] < 330
    desktop.keys("x", "p")
    wait_for_applied(pit, enhance_width=0, inset=0)


def test_speak_works_while_held_and_lets_go_with_the_focus(paddock, desktop, widgets, tmp_path):
    paddock.car("--speaker", tmp_path / "earpiece.wav")
    pit = open_window(paddock, desktop, "--mic", write_wav(tmp_path / "engineer.wav", tone(1500)), "--loop")
    assert not read_wav(tmp_path / "earpiece.wav").any()
    widgets["Speak"].point()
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


def test_a_stale_picture_is_marked_and_the_live_keys_work(paddock, desktop, widgets, tmp_path):
    car = paddock.car("--record", tmp_path / "car", "--mic", "demo")
    pit = open_window(paddock, desktop, "--start", "--record", tmp_path / "pit")
    pit.wait_for_pictures(90)
    picture = widgets["Live picture"]
    wait_until(lambda: not picture.description and count_of(RED, picture) < 20_000)
    desktop.keys("m", "s", "r")
    widgets.wait_for_words("Replay picture", "REPLAY")
    heard = pit.stats[-1]["radio"]["driver_heard_ms"]
    pit.wait_for(lambda line: line["radio"]["driver_heard_ms"] > heard)
    desktop.keys("l")
    wait_until(lambda: not widgets.find("Replay picture"))
    saved = list((tmp_path / "home/Pictures/Pitlink").glob("*.jpg"))
    assert len(saved) == 1 and probe(saved[0])["streams"][0]["width"] == 640
    wait_until(lambda: '"mark"' in (tmp_path / "car/000001/events.jsonl").read_text())
    desktop.keys("F11")
    wait_until(lambda: desktop.size() == (WIDTH, HEIGHT))
    car.process.send_signal(signal.SIGSTOP)
    wait_until(lambda: count_of(RED, picture) > 20_000)
    car.process.send_signal(signal.SIGCONT)
    pit.wait_for_pictures()
    for running in False, True:
        desktop.keys("F5")
        wait_for_applied(pit, running=running)


def test_full_screen_says_that_the_car_is_not_recording(paddock, desktop, widgets):
    paddock.car("--camera-size", "320x180", "--record", paddock.key / "no folder")
    pit = open_window(paddock, desktop, "--start")
    desktop.keys("F11")
    pit.wait_for(lambda line: line["car"]["recording"]["state"] == "failed" and line["video"]["pictures"])
    wait_until(lambda: desktop.size() == (WIDTH, HEIGHT) and not widgets.find("Settings"))
    widgets.wait_for_words("Notices", "The car is not recording")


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
