"""Files and pipes as the car's camera."""
import os
import struct

import numpy as np
import pytest

from rig import wait_until
from rig.media import NumberedCamera, ffmpeg, first_picture, frame_times, probe, segments

CORNERS = "color=black:size=192x96:rate=10:duration=0.5,drawbox=0:0:96:48:red:fill,drawbox=96:0:96:48:lime:fill"


def play(paddock, path, *arguments):
    """The segments that the car records of it."""
    car = paddock.car("--camera", path, "--record", paddock.folder / "car", *arguments)
    car.wait_for_log("has ended")
    car.stop()
    return segments(paddock.folder / "car/000001")


def shape_of(path):
    video = probe(path)["streams"][0]
    across, down = map(int, video.get("sample_aspect_ratio", "1:1").split(":"))
    return video["width"] * across / down / video["height"]


@pytest.mark.parametrize("a, b, c, d", [(0, 1, -1, 0), (0, -1, 1, 0), (-1, 0, 0, -1), (-1, 0, 0, 1), (1, 0, 0, -1),
                                        (0, 1, 1, 0)])
def test_a_phones_clip_is_turned_as_ffmpeg_turns_it(paddock, tmp_path, a, b, c, d):
    clip = tmp_path / "clip.mp4"
    ffmpeg("-f", "lavfi", "-i", CORNERS, clip)
    data = bytearray(clip.read_bytes())
    struct.pack_into(">5i", data, data.index(b"tkhd") + 44, a << 16, b << 16, 0, c << 16, d << 16)
    clip.write_bytes(data)
    recorded, = play(paddock, clip)
    assert shape_of(recorded) == (2 if a else 0.5)
    assert np.abs(first_picture(recorded, 2, 2) - first_picture(clip, 2, 2)).max() < 30


def test_the_containers_proportions_count_and_a_cover_does_not(paddock, tmp_path):
    ffmpeg("-f", "lavfi", "-i", CORNERS, tmp_path / "plain.mp4")
    ffmpeg("-f", "lavfi", "-i", "color=blue:size=600x600", "-frames:v", 1, tmp_path / "cover.png")
    ffmpeg("-i", tmp_path / "plain.mp4", "-c", "copy", "-aspect", "4:3", "-disposition", 0, "-attach",
           tmp_path / "cover.png", "-metadata:s:t", "mimetype=image/png", tmp_path / "clip.mkv")
    recorded, = play(paddock, tmp_path / "clip.mkv")
    assert shape_of(recorded) == pytest.approx(4 / 3) and len(frame_times(recorded)) == 5


@pytest.mark.parametrize("name, fields, rows", [("a.y4m", "blend", 96), ("a.ts", "one", 48)])
def test_an_interlaced_clip_has_no_combs(paddock, tmp_path, name, fields, rows):
    ffmpeg("-f", "lavfi", "-i", "color=size=128x96:duration=0.3,geq=lum='50+150*mod(Y,2)':cb=128:cr=128,setfield=tff",
           *(["-flags", "+ildct+ilme", "-q", 2] if name == "a.ts" else ["-field_order", "tt"]), tmp_path / name)
    recorded, = play(paddock, tmp_path / name, "--camera-fields", fields)
    assert probe(recorded)["streams"][0]["height"] == rows and shape_of(recorded) == pytest.approx(4 / 3)
    assert np.ptp(first_picture(recorded, 4, rows)) < 20


def test_uneven_times_are_kept_and_a_new_size_is_announced(paddock, tmp_path):
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=160x90:rate=100:duration=1.5,select='not(mod(n,40))+not(mod(n-7,40))'",
           "-vsync", 0, "-bf", 0, tmp_path / "first.ts")
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=128x96:rate=10:duration=0.5", "-bf", 0, tmp_path / "second.ts")
    (tmp_path / "both.ts").write_bytes((tmp_path / "first.ts").read_bytes() + (tmp_path / "second.ts").read_bytes())
    first, second = play(paddock, tmp_path / "both.ts")
    assert np.diff(frame_times(first))[2:6] == pytest.approx([0.07, 0.33, 0.07, 0.33], abs=0.003)
    assert shape_of(second) == pytest.approx(4 / 3) and "both.ts, 128x96" in paddock.programs[0].log


@pytest.mark.parametrize("arguments, frames", [((), 60), (("--camera-fps", 20), 20)])
def test_a_file_keeps_its_rate_unless_one_is_configured(paddock, tmp_path, arguments, frames):
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=160x90:rate=60:duration=1", tmp_path / "fast.mp4")
    recorded, = play(paddock, tmp_path / "fast.mp4", *arguments)
    assert 0.8 * frames <= len(frame_times(recorded)) <= frames + 1


def test_a_file_plays_when_it_appears_and_again_when_it_is_replaced(paddock, tmp_path):
    car = paddock.car("--camera", tmp_path / "clip.mp4")
    car.wait_for_log("there is no file")
    for count, size in enumerate(("160x90", "128x96"), 1):
        ffmpeg("-f", "lavfi", "-i", f"testsrc2=size={size}:duration=0.2", tmp_path / "new.mp4")
        (tmp_path / "new.mp4").rename(tmp_path / "clip.mp4")
        wait_until(lambda: size in car.log and car.log.count("has ended") == count, explain=lambda: car.log)


def test_a_pipe_takes_one_writer_after_another(paddock, tmp_path):
    path = tmp_path / "pipe"
    paddock.car("--camera", path)
    pit = paddock.pit()

    def shows(width):
        with open(path, "wb", buffering=0) as pipe:
            camera = NumberedCamera(pipe, width=width, height=96)
            pit.wait_for(lambda line: line["video"]["width"] == width and line["car"]["camera"]["state"] == "ok")
            camera.stop()
            if width == 128:
                pit.wait_for(lambda line: "has stopped giving" in line["car"]["camera"]["detail"])
            pipe.write(b"FRAME\ncut short")
        pit.wait_for(lambda line: "has ended" in line["car"]["camera"]["detail"])

    os.mkfifo(path)
    shows(160)
    shows(128)
    path.unlink()
    os.mkfifo(path)
    shows(192)
