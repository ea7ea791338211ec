"""RTSP viewers and relays, with ffmpeg and GStreamer on loopback."""
import signal
import subprocess

import numpy as np
import pytest

from rig import PIT, wait_until
from rig.media import NumberedCamera, frame_numbers, frame_times, probe, seconds_of_tone, sound_of, tone, write_wav
from rig.programs import Program, free_port
from rig.relay import TlsRelay, ask_for_login, certificate, forward_to


def numbered_car(paddock, *arguments):
    car = paddock.car("--camera", "-", *arguments, stdin=subprocess.PIPE)
    NumberedCamera(car.process.stdin)
    return car


def watch(paddock, url, path, transport="tcp", seconds=3):
    return paddock.start(Program, ["ffmpeg", "-v", "error", "-rtsp_transport", transport, "-analyzeduration", "500000",
                                   "-i", url, "-t", str(seconds), "-c", "copy", "-y", path])


@pytest.mark.parametrize("codec, voice", [("mpeg4", "mp3"), ("h264", "opus")])
def test_late_viewers_get_picture_and_voice_over_udp_and_tcp(paddock, tmp_path, codec, voice):
    numbered_car(paddock, "--mic", write_wav(tmp_path / "driver.wav", tone(500)), "--loop")
    address = f"127.0.0.1:{free_port()}"
    pit = paddock.pit("--rtsp", address, "--codec", codec, "--voice", voice, "--denoise", "off", "--bitrate", 1000)
    pit.wait_for_pictures(20)
    viewers = {tmp_path / f"{way}.mkv": watch(paddock, f"rtsp://{address}/live", tmp_path / f"{way}.mkv", way)
               for way in ("udp", "tcp")}
    # rtspsrc ends with an error when its first packet is of a stream that leads nowhere.
    gstreamer = paddock.start(Program, [
        "gst-launch-1.0", "-q", "rtspsrc", f"location=rtsp://{address}/live", "latency=200", "name=pit",
        *"pit. ! application/x-rtp,media=audio ! fakesink async=false".split(),
        *"pit. ! application/x-rtp,media=video ! decodebin ! jpegenc ! multifilesink".split(),
        f"location={tmp_path}/gst-%04d.jpg"])
    wait_until((tmp_path / "gst-0045.jpg").exists, explain=lambda: gstreamer.log)
    gstreamer.process.send_signal(signal.SIGINT)
    (tmp_path / "gst.mjpeg").write_bytes(b"".join(path.read_bytes() for path in sorted(tmp_path.glob("gst-*"))[:45]))
    assert len(set(frame_numbers(tmp_path / "gst.mjpeg"))) >= 40
    for path, viewer in viewers.items():
        assert viewer.process.wait(30) == 0, viewer.log
        # Until ffmpeg has decoded a frame of it, it calls all MPEG sound mp2.
        assert [stream["codec_name"].replace("mp2", "mp3") for stream in probe(path)["streams"]] == [codec, voice]
        numbers = frame_numbers(path, torn=True)
        assert len(set(numbers)) > 50 and numbers == sorted(numbers)
        assert seconds_of_tone(sound_of(path), 500) > 1.5
    pit.wait_for(lambda line: line["rtsp_viewers"] == 0)
    pit.stop()


def test_viewers_outlast_an_outage_a_new_size_and_a_stalled_neighbour(paddock, tmp_path):
    car = paddock.car()
    address = f"127.0.0.1:{free_port()}"
    pit = paddock.pit("--rtsp", address, "--quantizer", 2)
    pit.wait_for_pictures()
    stalled, viewer = (watch(paddock, f"rtsp://{address}/live", tmp_path / name, seconds=600)
                       for name in ("a.mkv", "b.ts"))
    wait_until((tmp_path / "a.mkv").exists)
    wait_until((tmp_path / "b.ts").exists)
    stalled.process.send_signal(signal.SIGSTOP)
    car.kill()
    pit.wait_for_link("lost")
    paddock.car("--camera-size", "720p")
    pit.wait_for(lambda line: line["video"]["width"] == 1280)
    pit.wait_for_pictures(60)
    assert viewer.process.poll() is None
    viewer.process.terminate()
    viewer.process.wait(30)
    frames = subprocess.run(["ffprobe", "-v", "quiet", "-show_entries", "frame=width", "-of", "csv", tmp_path / "b.ts"],
                            capture_output=True, text=True).stdout
    assert frames.count("640") > 5 and frames.count("1280") > 45
    pit.stop()


@pytest.mark.parametrize("slow", [("--fps", 0.2), ("--fps", 0.2, "--codec", "h264"), ("--mode", "snapshot")])
def test_a_viewer_can_join_however_few_pictures_come(paddock, tmp_path, slow):
    paddock.car()
    address = f"127.0.0.1:{free_port()}"
    paddock.pit("--rtsp", address, "--size", "160x90", *slow).wait_for(lambda line: line["video"]["width"] == 160)
    viewer = watch(paddock, f"rtsp://{address}/live", tmp_path / "out.mkv", seconds=1.5)
    assert viewer.process.wait(30) == 0, viewer.log
    assert probe(tmp_path / "out.mkv")["streams"][0]["width"] == 160 and len(frame_times(tmp_path / "out.mkv")) > 5


def test_pictures_go_on_through_an_outage_so_that_players_do_not_hold_the_sound_back(paddock, tmp_path):
    car = paddock.car()
    address = f"127.0.0.1:{free_port()}"
    pit = paddock.pit("--rtsp", address, "--size", "160x90")
    pit.wait_for_pictures()
    viewer = watch(paddock, f"rtsp://{address}/live", tmp_path / "out.mkv", seconds=4)
    wait_until((tmp_path / "out.mkv").exists)
    car.kill()
    assert viewer.process.wait(30) == 0, viewer.log
    times = frame_times(tmp_path / "out.mkv")
    assert times[-1] > 3 and np.diff(times).max() < 1.5 and len(set(times)) == len(times)


def test_a_password_keeps_others_out_and_out_of_the_log(paddock):
    paddock.car()
    address = f"127.0.0.1:{free_port()}"
    pit = paddock.pit("--rtsp", address, "--rtsp-password", "box-box")
    pit.wait_for_pictures()
    for who in "", "team:wrong@":
        assert "401" in paddock.run("ffprobe", f"rtsp://{who}{address}/live", status=1).stderr
    assert "mpeg4" in paddock.run("ffprobe", f"rtsp://team:box-box@{address}/live").stderr
    assert "box-box" not in pit.log
    second = PIT, paddock.address, "--headless", "--key", paddock.key, "--rtsp", address
    assert "cannot listen" in paddock.run(*second, status=1).stderr


@pytest.mark.parametrize("url, listening", [("rtmp://127.0.0.1:{}/live/secret", ["-listen", "1"]),
                                            ("srt://127.0.0.1:{}?streamid=secret", ["-mode", "listener"])])
def test_publishing_waits_for_the_relay_and_reconnects(paddock, tmp_path, url, listening):
    url = url.format(free_port())
    numbered_car(paddock, "--mic", write_wav(tmp_path / "driver.wav", tone(500)), "--loop")
    pit = paddock.pit("--publish", url, "--denoise", "off")
    for path in tmp_path / "first.mkv", tmp_path / "second.mkv":
        pit.wait_for(lambda line: line["publishing"]["state"] == "failed")
        paddock.run("ffmpeg", "-analyzeduration", 500_000, *listening, "-i", url, "-t", 1.5, "-c", "copy", path)
        assert [stream["codec_name"] for stream in probe(path)["streams"]] == ["h264", "aac"]
        assert len(set(frame_numbers(path))) > 20 and seconds_of_tone(sound_of(path), 500) > 0.8
    pit.stop()
    assert "secret" not in pit.log + pit.stats_path.read_text()


@pytest.mark.parametrize("name, trusted, words", [("IP:127.0.0.1", False, "--publish-ca"),
                                                  ("DNS:other.test", True, "for another name")])
def test_a_relay_with_the_wrong_certificate_hears_nothing(paddock, tmp_path, name, trusted, words):
    pem = certificate(tmp_path / "relay.pem", name)
    relay = TlsRelay((pem, lambda *_: None))
    paddock.car()
    pit = paddock.pit("--publish", f"rtmps://127.0.0.1:{relay.port}/live/secret", *["--publish-ca", pem] * trusted)
    pit.wait_for(lambda line: relay.heard and words in line["publishing"]["detail"])
    assert not any(relay.heard) and "secret" not in pit.log


def test_the_certificate_is_checked_again_when_the_relay_asks_for_a_login(paddock, tmp_path):
    own, other = (certificate(tmp_path / name, "IP:127.0.0.1") for name in ("own.pem", "other.pem"))
    relay = TlsRelay((own, ask_for_login), (other, lambda *_: None))
    paddock.car()
    pit = paddock.pit("--publish", f"rtmps://team:secret@127.0.0.1:{relay.port}/live/key", "--publish-ca", own)
    wait_until(lambda: len(relay.heard) > 1 and "publish:" in pit.log, explain=lambda: pit.log)
    assert relay.heard[:2] == [True, False] and "cannot trust" in pit.log.split("publish:")[1]


def test_a_private_certificate_is_trusted_when_it_is_named(paddock, tmp_path):
    pem, port = certificate(tmp_path / "a 100% relay.pem", "DNS:localhost"), free_port()
    relay = TlsRelay((pem, forward_to(port)))
    numbered_car(paddock)
    paddock.pit("--publish", f"rtmps://localhost:{relay.port}/live/secret", "--publish-ca", pem)
    paddock.run("ffmpeg", "-analyzeduration", 500_000, "-listen", 1, "-i", f"rtmp://127.0.0.1:{port}/live/secret", "-t",
                1, "-c", "copy", tmp_path / "out.mkv")
    assert len(set(frame_numbers(tmp_path / "out.mkv"))) > 5
