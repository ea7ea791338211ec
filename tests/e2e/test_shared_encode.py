"""One encode for the recording and the pit, and recordings that a hardware encoder or the camera makes."""
import subprocess
from statistics import median

import pytest

from rig.board import Board
from rig.media import NumberedCamera, assert_readable, ffmpeg, frame_numbers, probe, segments
from rig.track import on_track, write_profile


def numbered_car(paddock, *arguments):
    car = paddock.car("--camera", "-", "--record", paddock.folder / "car", *arguments, stdin=subprocess.PIPE)
    return car, NumberedCamera(car.process.stdin)


def assert_all_is_recorded(paddock, car, camera, codec="mpeg4"):
    count = camera.stop()
    car.process.stdin.close()
    car.wait_for_log("has ended")
    car.stop()
    recorded = segments(paddock.folder / "car/000001")
    assert frame_numbers(*recorded) == list(range(count))
    streams = [probe(path)["streams"][0] for path in recorded]
    assert {(stream["codec_name"], stream["width"]) for stream in streams} == {(codec, 320)}
    assert_readable(paddock.folder / "car")


def packets_in(paths):
    """The checksum of each coded picture."""
    return [packet["data_hash"] for path in paths
            for packet in probe(path, "-select_streams", "v", "-show_packets", "-show_data_hash", "md5")["packets"]]


def shows_recording(line):
    return line["car"].get("shows_recording", False)


def test_the_pit_gets_the_recordings_own_frames_unless_it_asks_for_others(paddock, tmp_path):
    car, camera = numbered_car(paddock, "--record-encode", "shared")
    pit = paddock.pit("--record", tmp_path / "pit", "--copy", "none")
    assert pit.wait_for(shows_recording)["car"]["record_encode"] == "shared"
    assert pit.wait_for_pictures(40)["video"]["undecodable"] == 0
    pit.stop()
    for other in ("--size", "160x96"), ("--bitrate", 200), ("--codec", "h264"):
        pit = paddock.pit(*other)
        assert not shows_recording(pit.wait_for_pictures(40))
        pit.stop()
    assert_all_is_recorded(paddock, car, camera)
    received = packets_in(segments(tmp_path / "pit/Test/000001", "live-"))
    assert len(set(received) & set(packets_in(segments(tmp_path / "car/000001")))) >= 10


@pytest.mark.root
def test_a_smaller_picture_stands_in_on_a_slow_link_and_the_recording_loses_nothing(paddock, tmp_path):
    profile = write_profile(tmp_path / "link.txt", "5 24 0 1", "4 0.6 0 2", "1 0 0 0", "60 24 0 1")
    with on_track(paddock, profile):
        car, camera = numbered_car(paddock, "--record-encode", "shared")
        pit = paddock.pit("--video-out", tmp_path / "seen.y4m")
        pit.wait_for(shows_recording)
        pit.wait_for(lambda line: not shows_recording(line) and line["video"]["width"] == 160)
        pit.wait_for(lambda line: line["link"]["connections"] > 1 and shows_recording(line))
        line = pit.wait_for(lambda line: line["video"]["width"] == 320)
        pit.stop()
        assert_all_is_recorded(paddock, car, camera)
    seen = frame_numbers(tmp_path / "seen.y4m")
    assert line["video"]["undecodable"] == 0 and seen == sorted(set(seen))


@pytest.mark.root
def test_a_sharp_stand_in_keeps_the_size_at_a_quarter_of_the_rate(paddock, tmp_path):
    profile = write_profile(tmp_path / "link.txt", "5 24 0 1", "60 1.5 0 2")
    with on_track(paddock, profile):
        numbered_car(paddock, "--record-encode", "shared")
        pit = paddock.pit("--prefer", "sharp")
        pit.wait_for(shows_recording)
        pit.wait_for(lambda line: not shows_recording(line))
        first = len(pit.stats)
        pit.wait_for(lambda line: len(pit.stats) > first + 6)
    standing_in = [line["video"] for line in pit.stats[first:] if not shows_recording(line)]
    assert {video["width"] for video in standing_in} == {320}
    assert 5 < median(video["fps"] for video in standing_in) < 9


@pytest.mark.root
def test_a_hardware_encoder_makes_the_one_encode(paddock):
    board = Board(paddock)
    board.plug("video11", kind="encoder")
    car, camera = numbered_car(paddock, "--record-encode", "shared", "--record-codec", "h264")
    pit = paddock.pit("--codec", "h264")
    assert pit.wait_for(shows_recording)["car"]["encoder"] == "h264_v4l2m2m"
    assert pit.wait_for_pictures(30)["video"]["undecodable"] == 0
    assert_all_is_recorded(paddock, car, camera, "h264")


@pytest.mark.root
def test_auto_shares_once_the_recording_falls_behind(paddock):
    board = Board(paddock)
    board.plug("video11", kind="encoder", takes_ms=40)
    car, _ = numbered_car(paddock, "--record-encode", "auto", "--record-codec", "h264")
    paddock.pit().wait_for(lambda line: line["car"]["record_encode"] == "shared")
    assert "the board is busy" in car.log


def test_auto_encodes_twice_on_a_board_with_room(paddock):
    paddock.car("--camera-size", "160x96", "--camera-fps", 2, "--record", paddock.folder / "car", "--record-encode",
                "auto")
    line = paddock.pit().wait_for_pictures(4)
    assert line["car"]["record_encode"] == "own" and not shows_recording(line)


@pytest.mark.root
@pytest.mark.parametrize("turned, codec", [(0, "h264"), (180, "mpeg4")])
def test_a_cameras_own_h264_is_recorded_as_it_comes_unless_it_has_to_be_turned(paddock, tmp_path, turned, codec):
    frames = tmp_path / "frames"
    frames.mkdir()
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=320x240:rate=15", "-frames:v", 15, "-pix_fmt", "yuv420p", "-c:v",
           "libx264", "-bf", 0, "-colorspace", "bt709", "-f", "image2", frames / "%02d.h264")
    Board(paddock).plug("video0", frame=frames, h264=1, rates=15)
    car = paddock.car("--camera", "auto", "--camera-rotate", turned, "--record", tmp_path / "car", "--record-encode",
                      "shared", "--record-codec", "camera")
    pit = paddock.pit("--codec", codec)
    line = pit.wait_for(shows_recording)
    assert line["car"]["encoder"] == ("mpeg4" if turned else "the camera's own")
    assert pit.wait_for_pictures(20)["video"]["undecodable"] == 0
    car.stop()
    first = segments(tmp_path / "car/000001")[0]
    assert probe(first)["streams"][0]["codec_name"] == codec
    # Matroska's MatrixCoefficients: 1 is BT.709, and 6 is BT.601.
    assert b"\x55\xb1\x81" + bytes([6 if turned else 1]) in first.read_bytes()[:1000]
    if not turned:
        (tmp_path / "all.h264").write_bytes(b"".join(path.read_bytes() for path in sorted(frames.iterdir())))
        pixels = "-vsync", 0, "-enc_time_base", "1:1000", "-frames:v", 15, "-f", "rawvideo", "-"
        assert ffmpeg("-i", first, *pixels) == ffmpeg("-i", tmp_path / "all.h264", *pixels)
