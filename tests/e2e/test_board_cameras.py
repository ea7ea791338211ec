"""Webcams with faults, and a Raspberry Pi's image processors, ribbon cameras and encoder, on stand-ins."""
import os
import signal
import socket
import subprocess

import numpy as np
import pytest

from rig import CAR, fst, wait_until
from rig.board import Board
from rig.media import NumberedCamera, ffmpeg, first_picture, frame_numbers, frame_times, probe, segments

pytestmark = pytest.mark.root
VIDEO_OUTPUT, IO_MC = 0x2, 0x20000000


@pytest.fixture
def board(paddock):
    return Board(paddock)


def record(paddock, frames, *arguments):
    """Returns the pit's last statistics, and the car's first segment."""
    car = paddock.car("--camera", "auto", "--record", paddock.folder / "car", *arguments)
    line = paddock.pit("--copy", "none").wait_for_pictures(frames)
    car.stop()
    return line, segments(paddock.folder / "car/000001")[0]


@pytest.mark.parametrize("camera, fps", [({"rates": 60}, 20), ({"rates": "30,15"}, 20),
                                         ({"rates": 15, "real_fps": 45}, 15)])
def test_a_camera_that_lacks_the_rate_is_thinned_to_it(paddock, board, camera, fps):
    board.plug("video0", frame=board.jpeg, **camera)
    _, segment = record(paddock, 50, "--camera-fps", fps)
    times = frame_times(segment)[20:]
    assert probe(segment)["streams"][0]["avg_frame_rate"] == f"{fps}/1"
    # The middle of many spans, since a busy machine leaves gaps.
    assert np.median(6 / (times[6:] - times[:-6])) == pytest.approx(fps, rel=0.12)


def test_frames_without_an_end_marker_show_and_stamps_that_step_back_do_no_harm(paddock, board):
    board.jpeg.write_bytes(board.jpeg.read_bytes()[:-2])
    board.plug("video0", frame=board.jpeg, rates=15, back_ms=1500, back_from=10)
    line, segment = record(paddock, 40)
    assert (np.diff(frame_times(segment)) < 0.003).sum() < 4 and line["video"]["age_ms"] < 1000


@pytest.mark.parametrize("layout", ["yuvj422p", "yuvj420p", "yuvj444p"])
@pytest.mark.parametrize("size", ["320x240", "80x60"])
def test_a_webcams_colours_are_right_at_its_own_size_and_a_smaller_one(paddock, board, tmp_path, layout, size):
    ffmpeg("-y", "-f", "lavfi", "-i", "smptebars=size=320x240", "-frames:v", 1, "-q", 2, "-pix_fmt", layout, board.jpeg)
    board.plug("video0", frame=board.jpeg)
    paddock.car("--camera", "auto")
    pit = paddock.pit("--size", size, "--fps", 10, "--quantizer", 2, "--video-out", tmp_path / "out.y4m")
    line = pit.wait_for_pictures()
    pit.stop()
    assert "{width}x{height}".format(**line["video"]) == size
    ffmpeg("-i", board.jpeg, "-pix_fmt", "yuv420p", tmp_path / "right.y4m")
    seen, right = (first_picture(tmp_path / name, 20, 15) for name in ("out.y4m", "right.y4m"))
    assert np.abs(seen - right).mean() < 3


def test_image_processors_are_never_listed_or_tried(paddock, board):
    board.plug("video1", driver="bcm2835-isp")
    board.plug("video2", driver="pispbe")
    board.plug("video3", driver="unheard-of", whole_abilities=VIDEO_OUTPUT)
    board.plug("video4", driver="rp1-cfe", abilities=IO_MC)
    board.plug("video5", kind="encoder")
    board.plug("video8", frame=board.jpeg)
    listed = paddock.run(*paddock.car_prefix, CAR, "devices").stdout
    assert listed.count("/dev/video") == 1 and "/dev/video8" in listed
    car = paddock.car("--camera", "auto")
    car.wait_for_log("camera: /dev/video8")
    board.unplug("video8")
    car.wait_for_log("no camera found")
    board.plug("video9", frame=board.jpeg)
    car.wait_for_log("camera: /dev/video9")
    assert not any(board.notes(f"video{number}") for number in range(1, 6))


def test_ribbon_cameras_come_after_a_webcam_at_the_rate_that_was_asked_for(paddock, board, tmp_path):
    board.plug("v4l-subdev0")
    board.plug("video0", frame=board.jpeg)
    listed = paddock.run(*paddock.car_prefix, CAR, "devices").stdout
    assert [line.split()[0] for line in listed.splitlines() if "/base/" in line] == ["ribbon:1", "ribbon:2"]
    car = paddock.car("--camera", "auto", "--camera", "ribbon:1", "--camera", "auto", "--camera-size", "336x200",
                      "--camera-fps", 10, "--record", tmp_path / "car")
    line = paddock.pit("--camera", 3).wait_for(lambda line: line["video"]["pictures"] > 5 and all(
        camera["state"] == "ok" for camera in line["car"]["cameras"]))
    car.stop()
    for camera, name in zip(line["car"]["cameras"], ("/dev/video0", "imx219", "imx708")):
        assert name in camera["detail"]
    assert [note.split()[1] for note in board.notes("cam")] == ["100000"] * 2
    picture = first_picture(tmp_path / "car/000001/cam3-0001.mkv", 8, 4)
    assert np.abs(picture[:, :3] - (255, 0, 0)).max() < 12 and np.abs(picture[:, 5:] - (0, 0, 255)).max() < 12


def is_running(pid):
    try:
        with open(f"/proc/{pid}/stat") as facts:
            return facts.read().split()[2] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def test_libcameras_program_is_started_again_and_never_outlives_the_car(paddock, board):
    (board.folder / "loose").touch()
    car = paddock.car("--camera", "ribbon:2")
    car.wait_for_log("has stopped: Failed to start streaming: Remote I/O error")
    (board.folder / "loose").unlink()
    for count, fault in enumerate((signal.SIGKILL, signal.SIGSTOP, None), 1):
        wait_until(lambda: car.log.count("info: camera: ribbon") == count, explain=lambda: car.log)
        if fault:
            os.kill(int(board.notes("cam")[-1].split()[0]), fault)
    car.kill()
    wait_until(lambda: not any(is_running(note.split()[0]) for note in board.notes("cam")))


def numbered_car(paddock):
    car = paddock.car("--insecure", "--camera", "-", stdin=subprocess.PIPE)
    NumberedCamera(car.process.stdin, width=208, height=120)
    return car


@pytest.mark.parametrize("ignores_key", [0, 1])
def test_the_hardware_encoder_follows_the_bitrate_without_reopening(paddock, board, tmp_path, ignores_key):
    board.plug("video11", kind="encoder", ignores_key=ignores_key)
    numbered_car(paddock)
    with socket.create_connection((paddock.host, paddock.port)) as connection:
        pit = fst.Peer(connection, {})
        # At this size, the car has no smaller one to go to.
        for kbit in 600, 200:
            pit.send(fst.SETTINGS, {"running": True, "codec": "h264", "bitrate_kbit": kbit})
            for _ in range(20):
                pit.expect(fst.VIDEO)
        notes = board.notes("video11")
        rates = [int(note.split()[1]) for note in notes if note != "start"]
        assert notes.count("start") == 1 and max(rates) > 400_000 and rates[-1] < 300_000
    pit = paddock.pit("--insecure", "--codec", "h264", "--bitrate", 600, "--video-out", tmp_path / "out.y4m")
    line = pit.wait_for_pictures(20)
    pit.stop()
    assert line["car"]["encoder"] == "h264_v4l2m2m" and line["video"]["undecodable"] == 0
    assert (line["video"]["width"], line["video"]["height"]) == (208, 120)
    numbers = frame_numbers(tmp_path / "out.y4m")
    assert numbers == sorted(set(numbers)) and numbers[-1] < 2000
    assert np.ptp(first_picture(tmp_path / "out.y4m", 8, 8), axis=2).max() < 8


def test_the_pit_is_told_the_quantiser_that_the_hardware_really_used(paddock, board):
    board.plug("video11", kind="encoder")
    numbered_car(paddock)
    pit = paddock.pit("--insecure", "--codec", "h264", "--quantizer", 31)
    # The stand-in has no controls for the QP, and so spends its whole bitrate.
    line = pit.wait_for(lambda line: line["video"]["pictures"] > 30 and line["car"]["encoder"] == "h264_v4l2m2m")
    assert line["car"]["quantizer"] < 10


def test_a_hardware_encoder_that_hangs_gives_way_to_x264(paddock, board):
    board.plug("video11", kind="encoder", hangs_after=5)
    numbered_car(paddock)
    pit = paddock.pit("--insecure", "--codec", "h264")
    line = pit.wait_for(lambda line: line["video"]["pictures"] > 20 and "libx264" in line["car"]["encoder"])
    assert "holds pictures back" in line["car"]["encoder"] and line["video"]["undecodable"] == 0


def test_a_size_that_the_hardware_refuses_costs_it_only_that_size(paddock, board):
    board.plug("video11", kind="encoder", widest=200)
    numbered_car(paddock)
    for size, encoder in ("208x120", "libx264 (the V4L2 encoder cannot do 208x120)"), ("104x60", "h264_v4l2m2m"):
        pit = paddock.pit("--insecure", "--codec", "h264", "--size", size)
        pit.wait_for(lambda line: line["car"]["encoder"] == encoder)
        pit.stop()
