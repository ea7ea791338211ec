import os
import re
import subprocess

import pytest

from rig import CAR, PIT, ROOT


@pytest.mark.parametrize("command, words", [
    ([CAR, "--camra", "demo"], "--camra"),
    ([CAR, "--listen", "host:99999"], "--listen: .* port from 1 to 65535"),
    ([CAR, "--camera", "missing.mp4"], "--camera: there is no file"),
    ([CAR, "--mic", "missing.wav"], "--mic: cannot open missing.wav"),
    ([CAR, "--speaker", "out.mp3"], "--speaker: must be auto, none, an ALSA device or a .wav file"),
    ([CAR, "--key", "k", "--insecure"], "--key excludes --insecure"),
    ([CAR, "--config", "missing.toml"], "cannot open missing.toml"),
    ([PIT, "--fps", "0"], "--fps: must be a number from 0.2 to 60"),
    ([PIT, "--fps", "nan"], "--fps: must be a number"),
    ([PIT, "--size", "big"], "--size: must be WxH"),
    ([PIT, "--mode", "film"], "--mode: must be video or snapshot"),
    ([PIT, "--sample-rate", "44000"], "--sample-rate: must be 4000, 8000, "),
    ([PIT, "--bitrate", "900", "--quantizer", "5"], "--bitrate excludes --quantizer"),
    ([PIT, "--key", "missing"], "--key: cannot open missing"),
    ([PIT, "export", "x", "y.mp4", "--from", "soon"], "--from: must be seconds"),
])
def test_a_wrong_option_is_named_with_what_is_accepted(paddock, command, words):
    assert re.search(words, paddock.run(*command, status=2).stderr)


def test_a_wrong_config_key_is_named_with_its_line(paddock, tmp_path):
    (tmp_path / "car.toml").write_text('name = "x"\nrecrd = "y"\n')
    assert "car.toml:2: recrd: unknown key" in paddock.run(CAR, "--config", tmp_path / "car.toml", status=2).stderr


def test_the_pairing_code_is_the_same_each_time(paddock):
    code = paddock.run(CAR, "key").stdout
    assert re.fullmatch(r"(\w{4}-){6}\w{4}\n", code) and paddock.run(CAR, "key").stdout == code


def test_a_port_in_use_is_an_error_and_leaves_no_outing(paddock, tmp_path):
    paddock.car()
    result = paddock.run(CAR, "--listen", paddock.address, "--record", tmp_path / "car", status=1)
    assert "another pitlink-car" in result.stderr and not (tmp_path / "car").exists()


def test_the_car_starts_before_its_address_exists(paddock):
    paddock.car("--listen", f"192.0.2.77:{paddock.port}").stop()


def test_a_pit_that_reaches_no_car_fails(paddock):
    pit = paddock.pit("--seconds", 0.3)
    assert pit.process.wait() == 1 and "did not reach the car" in pit.log


def test_a_window_without_a_display_points_to_headless(paddock):
    for name in "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM":
        paddock.env.pop(name, None)
    assert "--headless" in paddock.run(PIT, status=1).stderr


@pytest.mark.parametrize("command, page", [([CAR], "configuration"), ([PIT], "pit"), ([PIT, "fetch"], "pit"),
                                           ([PIT, "export"], "pit")])
def test_the_manual_covers_every_option(paddock, command, page):
    manual = (ROOT / f"docs/{page}.md").read_text().replace("_", "-")
    for option in set(re.findall(r"^  --([a-z0-9-]+)",
                                 paddock.run(*command, "--help").stdout, re.M)) - {"version", "help-all"}:
        assert re.search(f"(`|--){option}\\b", manual), option


def test_the_demo_runs_without_a_display():
    env = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    output = subprocess.run([ROOT / "scripts/demo"], env=env, capture_output=True, text=True, check=True).stdout
    assert int(re.search(r"received (\d+) pictures", output)[1]) > 50
    assert os.path.exists(re.search(r"The car's recording is in (.*)", output)[1] + "/cam1-0001.mkv")


def test_a_pairing_code_in_the_wrong_place_is_not_repeated(paddock):
    code = paddock.key.read_text().strip()
    for command in (CAR, "--key", code), (PIT, "--headless", "--key", code), (PIT, "--headless", code):
        complaint = paddock.run(*command, status=2).stderr
        assert "this is a pairing code" in complaint and code[:9] not in complaint
