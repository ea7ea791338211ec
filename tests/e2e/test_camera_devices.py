"""Pixel formats, grabbers, controls, the display, libcamera and an encoder, on a real kernel under QEMU."""
import json
import subprocess

import numpy as np
import pytest

from rig import TOOLS
from rig.guest import BARS, assert_colour_bars, bars_in, in_guest
from rig.media import ffmpeg, first_picture, probe

pytestmark = pytest.mark.qemu
BAYER = "BA81", "GBRG", "GRBG", "RGGB", "BG10", "GB10", "BA10", "RG10"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cameras")
    in_guest(folder, "cameras.sh",
             "vivid n_devs=2 node_types=0x1,0x1 num_inputs=4,1 input_types=0xe4,0 multiplanar=1,2;vfb vfb_enable=1")
    return folder


def test_every_raw_format_gives_the_same_bars(results):
    pictures = sorted(results.glob("format-*.mkv"))
    assert len(pictures) == 32
    for path in pictures:
        if path.stem.endswith(BAYER):
            assert_colour_bars(path, BARS * np.clip(bars_in(path)[0].mean() / 191, 0.95, 1.15))
        else:
            assert_colour_bars(path, (BARS @ [0.2126, 0.7152, 0.0722])[:, None] if "GREY" in path.stem else BARS)


def test_reading_works_like_streaming_and_a_camera_can_hang_upside_down(results):
    assert_colour_bars(results / "read.mkv")
    assert_colour_bars(results / "turned.mkv", BARS[::-1])


@pytest.mark.parametrize("name, height, rate", [("tv-pal", 576, "25/1"), ("tv-ntsc-one", 240, "30000/1001")])
def test_a_grabber_gives_its_standards_lines_and_rate_at_four_to_three(results, name, height, rate):
    video = probe(results / f"{name}.mkv")["streams"][0]
    assert (video["height"], video["avg_frame_rate"], video["display_aspect_ratio"]) == (height, rate, "4:3")
    assert_colour_bars(results / f"{name}.mkv")


def test_inputs_are_listed_and_a_wrong_one_is_named_with_them(results):
    assert "inputs: Webcam 0, TV 0, S-Video 0, HDMI 0" in (results / "devices.txt").read_text().replace(" 000-", " ")
    assert '"Scart"' in (results / "input.log").read_text() and "S-Video" in (results / "input.log").read_text()


def test_a_grabber_without_a_signal_is_not_ok_and_follows_the_one_that_comes(results):
    lines = [line.split(" ", 1)[1] for line in (results / "signal.log").read_text().splitlines() if "camera:" in line]
    assert lines[0].startswith("warning: camera: /dev/video0 has no signal at its input S-Video")
    assert lines[1:-1] and all(line.endswith("720x480 at 2 fps") for line in lines[1:-1])
    assert lines[-1].startswith("warning: camera: /dev/video0 has no steady signal")


@pytest.mark.parametrize("depth", [16, 24, 32])
def test_the_display_shows_the_bars_between_black_borders(results, depth):
    raw = np.fromfile(results / f"screen-{depth}.raw", np.uint8).reshape(150, 216, depth // 8).astype(int)
    if depth == 16:
        words = raw[..., 0] + 256 * raw[..., 1]
        raw = np.stack([words % 32 * 8, words // 32 % 64 * 4, words // 2048 * 8], axis=2)
    assert np.abs(raw[110, 12:200:25, :3] - BARS).max() <= 10
    assert not raw[:18, :, :3].any() and not raw[132:, :, :3].any() and not raw[:, 200:].any()


def test_controls_reach_the_pit_and_persist_and_one_camera_fails_alone(results):
    controls = json.loads((results / "controls.json").read_text())["cameras"][0]["controls"]
    assert {"Brightness", "Gain, Automatic", "Menu"} <= {control["name"] for control in controls}
    assert (results / "first_camera_lines").read_text() == "1\n"
    print("both cameras were back after", np.diff(np.loadtxt(results / "back_between"))[0].round(2), "s")


@pytest.fixture(scope="module")
def media_results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ribbon")
    subprocess.run([TOOLS / "mediamodules"], check=True)
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=650x362:rate=2:duration=3", "-f", "rawvideo", folder / "pictures.yuv")
    in_guest(folder, "ribbon.sh", "vimc")
    return folder


@pytest.mark.root
def test_a_ribbon_camera_is_listed_in_place_of_its_nodes_and_chosen(media_results):
    listed = (media_results / "devices.txt").read_text()
    assert "ribbon:1  platform/vimc.0 Sensor B" in listed and "/dev/video" not in listed
    assert "install libcamera-tools" in (media_results / "without.log").read_text()
    assert probe(media_results / "ribbon.mkv")["streams"][0]["avg_frame_rate"] == "5/1"
    # The middle of each bar, below the text that the sensor draws.
    bars = np.s_[170, 20::40]
    direct = np.fromfile(media_results / "direct.rgb", np.uint8).reshape(-1, 180, 324, 3)[-1][bars]
    assert len(np.unique(direct, axis=0)) == 8
    assert np.abs(first_picture(media_results / "ribbon.mkv", 324, 180)[bars] - direct).max() <= 10


@pytest.mark.root
@pytest.mark.parametrize("planes", [0, 1])
def test_each_picture_goes_through_a_real_encoders_queues(media_results, planes):
    given, decoded = (np.fromfile(media_results / name, np.uint8).reshape(6, -1).astype(int)
                      for name in ("pictures.yuv", f"decoded-{planes}.yuv"))
    assert np.abs(decoded - given).mean(axis=1).max() < 2 < np.abs(given[1:] - given[:-1]).mean(axis=1).min()
