"""Several cameras, H.264 and contrast enhancement, between the real programs."""
import socket
import struct
import subprocess

import numpy as np
import pytest

from rig import PIT, fst
from rig.media import NumberedCamera, assert_readable, ffmpeg, frame_numbers, probe, segments


def still(path, colour, size="320x180"):
    ffmpeg("-f", "lavfi", "-i", f"color={colour}:size={size}:rate=30:duration=2", path)
    return path


def colours(path):
    """The strongest of red, green and blue in each frame, with repeats left out."""
    raw = ffmpeg("-i", path, "-vsync", 0, "-enc_time_base", "1:1000", "-vf", "scale=2:2", "-pix_fmt", "rgb24", "-f",
                 "rawvideo", "-")
    letters = ["rgb"[index] for index in np.frombuffer(raw, np.uint8).reshape(-1, 12)[:, :3].argmax(axis=1)]
    return "".join(letter for at, letter in enumerate(letters) if at == 0 or letter != letters[at - 1])


def test_four_cameras_are_all_recorded_copied_and_exported(paddock, tmp_path):
    cameras = [
        word for colour in ("red", "green", "blue") for word in ("--camera", still(tmp_path / f"{colour}.y4m", colour))]
    car = paddock.car(*cameras, "--camera", "demo", "--loop", "--record", tmp_path / "car",
                      *"--camera-rotate 0 --camera-rotate 0 --camera-rotate 90".split())
    pit = paddock.pit("--camera", 2, "--inset", 3, "--video-out", tmp_path / "out.y4m", "--record", tmp_path / "pit")
    line = pit.wait_for(lambda line: line["video"]["inset_pictures"] > 15)
    pit.stop()
    paddock.fetch()
    car.stop()
    assert [camera["state"] for camera in line["car"]["cameras"]] == ["ok"] * 4
    assert colours(tmp_path / "out.y4m") == "g"
    outing = tmp_path / "pit/Test/000001"
    assert [colours(outing / name) for name in ("cam1-0001.mkv", "cam2-0001.mkv", "live-cam3-0001.mkv")] == list("rgb")
    assert (outing / "cam4-0001.mkv").exists()
    assert_readable(outing)
    paddock.run(PIT, "export", outing, tmp_path / "side.mp4", "--camera", 3)
    assert colours(tmp_path / "side.mp4") == "b" and probe(tmp_path / "side.mp4")["streams"][0]["width"] == 180


@pytest.mark.parametrize("encode", ["own", "live"])
def test_a_switch_brings_a_key_frame_of_the_other_camera_and_harms_no_recording(paddock, tmp_path, encode):
    car = paddock.car("--insecure", "--camera", still(tmp_path / "r.y4m", "red"), "--camera",
                      still(tmp_path / "b.y4m", "blue"), "--loop", "--record", tmp_path / "car", "--record-encode",
                      encode)
    with socket.create_connection((paddock.host, paddock.port)) as connection:
        pit = fst.Peer(connection, {})
        for camera, codec, number in (1, "mpeg4", 1), (2, "mpeg4", 1), (1, "h264", 5), (2, "h264", 5):
            pit.send(fst.SETTINGS, {"running": True, "camera": camera, "codec": codec})
            while (frame := pit.expect(fst.VIDEO))[31] != camera:
                pass
            assert struct.unpack_from("BB", frame, 1) == (number, 1)
            for _ in range(10):
                pit.expect(fst.VIDEO)
        pit.send(fst.SETTINGS, {"running": True, "camera": 4})
        while not (applied := pit.expect_json(fst.APPLIED))["note"]:
            pass
    assert applied["settings"]["camera"] == 1 and "no camera after number 2" in applied["note"]
    car.stop()
    assert_readable(tmp_path / "car")
    for camera, colour in (1, "r"), (2, "b"):
        assert {colours(path) for path in (tmp_path / "car").rglob(f"cam{camera}-*")} == {colour}


def test_h264_is_shown_recorded_and_exported(paddock, tmp_path):
    car = paddock.car("--camera", "-", stdin=subprocess.PIPE)
    NumberedCamera(car.process.stdin)
    pit = paddock.pit("--codec", "h264", "--record", tmp_path / "pit", "--video-out", tmp_path / "out.y4m")
    line = pit.wait_for_pictures(50)
    pit.stop()
    assert line["video"]["undecodable"] == 0 and "264" in line["car"]["encoder"]
    outing = next((tmp_path / "pit/Test").iterdir())
    assert_readable(outing)
    video = probe(segments(outing, "live-")[0])["streams"][0]
    assert (video["profile"], video["has_b_frames"], video["color_range"], video["color_space"]) == (
        "High", 0, "tv", "smpte170m")
    recorded = frame_numbers(*segments(outing, "live-"))
    assert len(recorded) > 40 and set(recorded) <= set(range(recorded[0], 1000)) and recorded == sorted(set(recorded))
    for name in "out.mkv", "out.mp4":
        paddock.run(PIT, "export", outing, tmp_path / name)
        assert frame_numbers(tmp_path / name) == recorded


def test_enhancement_is_live_only(paddock, tmp_path):
    ffmpeg("-f", "lavfi", "-i", "color=size=320x192:duration=1,geq=lum='40+20*gte(X,160)':cb=128:cr=128",
           tmp_path / "dark.y4m")
    car = paddock.car("--camera", tmp_path / "dark.y4m", "--loop", "--record", tmp_path / "car", "--record-encode",
                      "live")
    pit = paddock.pit("--enhance", "0,50,100,50", "--video-out", tmp_path / "out.y4m")
    pit.wait_for_pictures(20)
    pit.stop()
    car.stop()

    def quarters(path):
        return np.frombuffer(ffmpeg("-i", path, "-vsync", 0, "-enc_time_base", "1:1000", "-vf", "scale=2:2:flags=area",
                                    "-f", "rawvideo", "-"), np.uint8).reshape(-1, 6)[:, :4].astype(int)

    assert np.abs(quarters(tmp_path / "out.y4m")[-1] - [40, 60, 16, 235]).max() <= 3
    assert all(np.abs(quarters(path) - [40, 60, 40, 60]).max() <= 3 for path in segments(tmp_path / "car/000001"))
