"""Export, from an outing that the first release recorded. Every later version must pass this."""
import shutil

import numpy as np
import pytest

from rig import PIT, ROOT
from rig.media import assert_decodes, ffmpeg, frame_numbers, probe, seconds_of_tone, segments, sound_of


@pytest.fixture
def outing(tmp_path):
    return shutil.copytree(ROOT / "tests/outings/format-1", tmp_path / "000001")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("name, codecs", [("out.mp4", ["h264", "aac"]), ("out: 100%.MKV", ["mpeg4", "mp3", "mp3"])])
def test_one_file_holds_every_frame_and_both_voices(paddock, outing, tmp_path, name, codecs):
    before = contents(outing)
    errors = paddock.run(PIT, "export", outing, tmp_path / name).stderr
    assert "100%" in errors and "warning" not in errors
    assert [stream["codec_name"] for stream in probe(tmp_path / name)["streams"]] == codecs
    assert frame_numbers(tmp_path / name) == frame_numbers(*segments(outing)) == list(range(60))
    assert seconds_of_tone(sound_of(tmp_path / name), 500) > 1
    assert seconds_of_tone(sound_of(tmp_path / name, len(codecs) - 2), 1500) > 0.5
    assert_decodes(tmp_path / name)
    assert contents(outing) == before


def test_a_time_range_is_exact_in_mp4_and_starts_at_a_key_frame_in_mkv(paddock, outing, tmp_path):
    numbers = {}
    for ending in "mp4", "mkv":
        paddock.run(PIT, "export", outing, tmp_path / f"out.{ending}", "--from", "0:01.7", "--to", 2.7)
        numbers[ending] = frame_numbers(tmp_path / f"out.{ending}")
    assert len(numbers["mp4"]) in (15, 16) and 20 < numbers["mp4"][0] < 28
    assert numbers["mkv"] == list(range(numbers["mkv"][0], numbers["mp4"][-1] + 1))
    assert 0 <= numbers["mp4"][0] - numbers["mkv"][0] <= 16


def test_a_damaged_outing_gives_all_that_can_be_read_with_a_note(paddock, outing, tmp_path):
    (outing / "manifest.json").unlink()
    cut = segments(outing)[1]
    cut.write_bytes(cut.read_bytes()[: cut.stat().st_size // 2])
    before = contents(outing)
    errors = paddock.run(PIT, "export", outing, tmp_path / "out.mp4").stderr
    assert "manifest.json is missing" in errors and f"{cut.name} is cut off" in errors
    numbers = frame_numbers(tmp_path / "out.mp4")
    assert 45 <= len(numbers) < 60 and numbers[-1] == 59
    assert contents(outing) == before


def test_what_cannot_be_done_is_refused_and_leaves_nothing(paddock, outing, tmp_path):
    before = contents(outing)
    for arguments, words in (((outing, tmp_path / "out.avi"), ".mp4, .mkv, .csv, .ld, .mat, .mcap"),
                             ((outing, segments(outing)[0]), "an outing's own file"),
                             ((outing, tmp_path / "no/out.mp4"), "cannot write"),
                             ((outing, tmp_path / "out.mp4", "--from", 99), "the outing runs from 0:00 to 0:04"),
                             ((tmp_path, tmp_path / "out.mp4"), "holds no outing")):
        assert words in paddock.run(PIT, "export", *arguments, status=1).stderr
    assert contents(outing) == before
    (outing / "manifest.json").write_text('{"format": 99}')
    for command in ("export", outing, tmp_path / "out.mp4"), ("review", outing):
        assert "outing format 99" in paddock.run(PIT, *command, status=1).stderr
    assert not list(tmp_path.glob("out*"))


def test_each_picture_keeps_its_shape_in_an_mp4_and_in_raw_output(paddock, tmp_path):
    square = "color=black:size={}:rate=10:duration={},drawbox=(iw-60)/2:(ih-60)/2:60:60:white:fill"
    (tmp_path / "all.h264").write_bytes(b"".join(
        ffmpeg("-f", "lavfi", "-i", square.format(size, seconds), "-f", "h264", "-")
        for size, seconds in (("160x120", 0.6), ("320x180", 1), ("90x160", 0.6), ("320x90", 0.6))))
    car = paddock.car("--camera", tmp_path / "all.h264", "--loop", "--record", tmp_path / "car")
    pit = paddock.pit("--copy", "none", "--video-out", tmp_path / "out.y4m")
    pit.wait_for_pictures(30)
    pit.stop()
    car.stop()
    paddock.run(PIT, "export", tmp_path / "car/000001", tmp_path / "out.mp4")
    for path in tmp_path / "out.mp4", tmp_path / "out.y4m":
        video = probe(path)["streams"][0]
        raw = ffmpeg("-i", path, "-vsync", 0, "-enc_time_base", "1:1000", "-pix_fmt", "gray", "-f", "rawvideo", "-")
        white = np.frombuffer(raw, np.uint8).reshape(-1, video["height"], video["width"]) > 128
        widths, heights = white.any(axis=1).sum(axis=1), white.any(axis=2).sum(axis=1)
        assert len(set(widths)) > 1 and np.abs(widths - heights).max() <= 2
