"""Pixel formats, grabbers, two cameras, controls and the display, on a real kernel under QEMU."""
import json

import numpy as np
import pytest

from rig.guest import BARS, assert_colour_bars, bars_in, in_guest
from rig.media import probe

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
