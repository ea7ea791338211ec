"""Picture and radio between the real programs, on loopback."""
import socket
import subprocess

import pytest

from rig import CAR, DATA, SANITIZED, fst, wait_until
from rig.media import (NumberedCamera, assert_readable, ffmpeg, frame_numbers, probe, read_wav, seconds_of_tone,
                       segments, sound_of, tone, write_wav)


def test_frames_from_standard_input_come_out_in_order_at_the_size_asked_for(paddock, tmp_path):
    car = paddock.car("--camera", "-", stdin=subprocess.PIPE)
    NumberedCamera(car.process.stdin)
    pit = paddock.pit("--size", "qcif", "--video-out", tmp_path / "out.y4m")
    line = pit.wait_for_pictures(40)
    pit.stop()
    numbers = frame_numbers(tmp_path / "out.y4m")
    assert len(numbers) >= 30 and numbers == sorted(set(numbers))
    assert (line["video"]["width"], line["video"]["undecodable"]) == (176, 0)
    assert probe(tmp_path / "out.y4m")["streams"][0]["display_aspect_ratio"] == "5:3"


@pytest.mark.parametrize("codec", ["mp3", "opus"])
def test_both_voices_cross_and_both_ends_record_everything(paddock, tmp_path, codec):
    car = paddock.car("--mic", write_wav(tmp_path / "driver.wav", tone(500)), "--loop", "--record", tmp_path / "car",
                      "--speaker", tmp_path / "earpiece.wav")
    pit = paddock.pit("--mic", write_wav(tmp_path / "engineer.wav", tone(1500, 3)), "--speak", "--duplex",
                      "--voice", codec, "--denoise", "off",
                      "--speaker", tmp_path / "loudspeaker.wav", "--record", tmp_path / "pit", "--copy", "none")
    pit.wait_for(lambda line: line["radio"]["call"] in ("heard", "partly") and line["radio"]["call_heard_percent"] > 80)
    pit.stop()
    car.stop()
    assert seconds_of_tone(read_wav(tmp_path / "earpiece.wav"), 1500) > 2
    assert seconds_of_tone(read_wav(tmp_path / "loudspeaker.wav"), 500) > 2
    for recorded in segments(tmp_path / "car/000001"), segments(tmp_path / "pit/Test/000001", "live-"):
        segment = max(recorded, key=lambda path: path.stat().st_size)
        assert seconds_of_tone(sound_of(segment, 0), 500) > 2
        assert seconds_of_tone(sound_of(segment, 1), 1500) > 2
        assert_readable(segment.parent)
    assert "pit_call" in (tmp_path / "car/000001/events.jsonl").read_text()


def test_the_driver_is_not_played_while_the_engineer_speaks(paddock, tmp_path):
    paddock.car("--mic", write_wav(tmp_path / "driver.wav", tone(500)), "--loop")
    pit = paddock.pit("--mic", "demo", "--speak", "--speaker", tmp_path / "loudspeaker.wav")
    pit.wait_for(lambda line: line["radio"]["driver_heard_ms"] > 500)
    assert not read_wav(tmp_path / "loudspeaker.wav").any()


def test_snapshots_are_jpegs_that_both_ends_keep(paddock, tmp_path):
    car = paddock.car("--record", tmp_path / "car", "--snapshot-seconds", 0)
    pit = paddock.pit("--mode", "snapshot", "--interval", 0.2, "--size", "cif", "--record", tmp_path / "pit")
    pit.wait_for_pictures(4)
    pit.stop()
    car.stop()
    received = sorted((tmp_path / "pit/Test/000001").glob("live-snapshot-*.jpg"))
    assert len(received) >= 4 and probe(received[0])["streams"][0]["width"] == 352
    assert received[0].read_bytes() == (tmp_path / "car/000001" / received[0].name.removeprefix("live-")).read_bytes()


def test_the_pit_is_told_what_was_really_applied(paddock):
    paddock.car()
    line = paddock.pit("--size", "3840x2160", "--fps", 60).wait_for(lambda line: line["video"]["width"] == 1920)
    assert (line["applied"]["settings"]["height"], line["applied"]["settings"]["fps"]) == (1080, 30)
    assert "1920x1080 at 30 fps" in line["applied"]["note"]


def test_missing_devices_show_in_the_pit_and_leave_the_rest_running(paddock):
    car = paddock.car("--camera", "/dev/video77", "--mic", "demo", "--speaker", "hw:Nothing")
    line = paddock.pit().wait_for(lambda line: line["radio"]["driver_heard_ms"] > 1500)
    assert line["car"]["camera"]["state"] == line["car"]["speaker"]["state"] == "failed"
    assert "/dev/video77" in line["car"]["camera"]["detail"]
    assert car.log.count("/dev/video77") == 1


def test_input_that_is_no_video_is_explained(paddock):
    car = paddock.car("--camera", "-", stdin=subprocess.PIPE)
    car.process.stdin.write(b"RIFF\n")
    car.process.stdin.flush()
    paddock.pit().wait_for(lambda line: "not YUV4MPEG2" in line["car"]["camera"]["detail"])
    car.stop()


def test_a_wrong_key_gets_nothing_and_is_told_why(paddock, tmp_path):
    car = paddock.car()
    paddock.run(CAR, "key", "--key", tmp_path / "other")
    for arguments, words in (("--key", tmp_path / "other"), "different key"), (("--insecure",), "needs its key"):
        pit = paddock.pit(*arguments, "--seconds", 1)
        assert pit.process.wait() == 1 and words in pit.log
        assert pit.stats[-1]["video"]["pictures"] == 0 and pit.stats[-1]["car"] is None
    assert "in control" not in car.log
    assert paddock.key.read_text().strip() not in car.log


def test_a_pit_with_a_key_does_not_fall_back_to_an_insecure_car(paddock):
    paddock.car("--insecure")
    pit = paddock.pit("--seconds", 1)
    assert pit.process.wait() == 1 and "--insecure" in pit.log


def test_a_restarted_car_gets_the_settings_again_and_outlives_its_pits(paddock):
    car = paddock.car()
    pit = paddock.pit("--size", "qcif", "--fps", 10)
    pit.wait_for_pictures()
    car.kill()
    pit.wait_for_link("lost")
    car = paddock.car()
    line = pit.wait_for_pictures()
    assert (line["video"]["width"], line["applied"]["settings"]["fps"]) == (176, 10)
    pit.kill()
    assert paddock.pit("--name", "another").wait_for_pictures()["video"]["width"] == 640
    car.stop()


def test_a_second_pit_is_told_who_is_connected_and_may_take_over(paddock):
    paddock.car()
    first = paddock.pit("--name", "Wall")
    first.wait_for_pictures()
    waiting = paddock.pit("--name", "Truck")
    assert '"Wall"' in waiting.wait_for_link("busy")["link"]["detail"]
    assert first.wait_for_pictures()["link"]["state"] == "up" and waiting.stats[-1]["video"]["pictures"] == 0
    waiting.kill()
    second = paddock.pit("--name", "Truck", "--take-over")
    second.wait_for_pictures()
    assert '"Truck"' in first.wait_for_link("busy")["link"]["detail"]
    second.stop()
    first.wait_for_pictures()


@pytest.mark.parametrize("security", [(), ("--insecure",)])
def test_strangers_neither_disturb_the_pit_nor_keep_it_out(paddock, security):
    car = paddock.car(*security)
    pit = paddock.pit(*security)
    pit.wait_for_pictures()
    junk = [b"", b"\x16\x03\x01\x40\x00\x01", b"GET / HTTP/1.1\r\n\r\n", bytes(range(256)) * 20,
            fst.packet(0, fst.GREETING, b" " * 255)]
    strangers = [socket.create_connection((paddock.host, paddock.port)) for _ in range(500)]
    for index, stranger in enumerate(strangers[-200:]):
        stranger.sendall(junk[index % len(junk)])
    line = pit.wait_for_pictures(20)
    assert line["video"]["undecodable"] == 0 and car.log.count("in control") == 1
    pit.kill()
    paddock.pit(*security).wait_for_pictures()
    assert SANITIZED or car.resident_mb() < 100
    for stranger in strangers:
        stranger.close()


def test_a_reader_that_stalls_or_leaves_does_not_stop_the_pit(paddock):
    paddock.car()
    for leaves in False, True:
        pit = paddock.pit("--video-out", "-", stdout=subprocess.PIPE)
        if leaves:
            pit.process.stdout.close()
        pit.wait_for_pictures(20)
        pit.stop()


def test_a_file_plays_once_in_real_time_and_the_car_goes_on(paddock, tmp_path):
    ffmpeg("-f", "lavfi", "-i", "testsrc=size=161x121:rate=20:duration=1", "-c:v", "mjpeg", tmp_path / "clip.avi")
    car = paddock.car("--camera", tmp_path / "clip.avi", "--record", tmp_path / "car")
    car.wait_for_log("has ended")
    paddock.pit().wait_for(lambda line: line["car"]["camera"]["state"] == "off")
    car.stop()
    packets = probe(segments(tmp_path / "car/000001")[0], "-select_streams", "v", "-show_packets")["packets"]
    assert len(packets) == 20 and float(packets[-1]["pts_time"]) - float(packets[0]["pts_time"]) > 0.9


@pytest.mark.data
def test_a_jpeg_without_huffman_tables_shows_and_is_saved_complete(paddock, tmp_path):
    car = paddock.car("--camera", DATA / "mjpeg/no_dht.jpg", "--loop", "--record", tmp_path / "car")
    assert paddock.pit().wait_for_pictures()["video"]["width"] == 960
    snapshot = wait_until(lambda: next((tmp_path / "car").rglob("*.jpg"), None))
    car.stop()
    assert b"\xff\xc4" in snapshot.read_bytes()
