"""CAN and GPS between the real programs."""
import json
import os
import threading

import numpy as np
import pytest

from rig import LINKS, PIT, wait_until
from rig.guest import in_guest, stats
from rig.media import ffmpeg, probe, read_wav, seconds_of_tone, segments
from rig.programs import Program, free_port
from rig.sensors import (CIRCLE_LINE, DEMO_DBC, DEMO_LAYOUT, FULL_BUS, circling, export, logged, numbers_in, sentence,
                         write_full_bus)
from rig.track import on_track


class Receiver:
    """A GPS receiver on a pseudo-terminal, which mixes in a binary message and a broken sentence."""

    def __init__(self, link):
        self.master, self.slave = os.openpty()
        os.set_blocking(self.master, False)
        link.unlink(missing_ok=True)
        link.symlink_to(os.ttyname(self.slave))
        self.stopping = threading.Event()
        self.thread = threading.Thread(target=self.speak, daemon=True)
        self.thread.start()

    def speak(self):
        for tick in range(6000):
            clock = f"12{tick // 600:02}{tick % 600 / 10:05.2f}"
            text = sentence(f"GNRMC,{clock},A,4830.0000,N,00915.0000,E,54.0,90.0,010770,,,A")
            os.write(self.master, text.encode() + (b"\xb5\x62\x01\x07$GNGGA,1*00\r\n" if tick % 5 == 0 else b""))
            if self.stopping.wait(0.1):
                return

    def unplug(self):
        self.stopping.set()
        self.thread.join()
        os.close(self.master)
        os.close(self.slave)


def test_a_serial_receiver_dates_the_outing_and_is_reopened(paddock, tmp_path):
    receiver = Receiver(tmp_path / "gps")
    paddock.car("--gps", tmp_path / "gps", "--record", tmp_path / "car")
    pit = paddock.pit("--record", tmp_path / "pit")
    line = pit.wait_for(lambda line: line["car"]["drops"].get("gps") and line["sensors"]["values"])
    assert line["sensors"]["values"]["GPS.Latitude"] == 48.5 and round(line["sensors"]["values"]["GPS.Speed"]) == 100
    receiver.unplug()
    before = pit.wait_for(lambda line: line["car"]["gps"]["state"] == "failed")["sensors"]["sentences"]
    receiver = Receiver(tmp_path / "gps")
    pit.wait_for(lambda line: line["sensors"]["sentences"] > before and line["car"]["gps"]["state"] == "ok")
    pit.stop()
    assert "2070-07-01T1" in paddock.fetch().stdout
    receiver.unplug()
    assert (tmp_path / "pit/Test/000001/gps-start.json").exists()


def test_gpsd_is_a_source(paddock, tmp_path):
    port, receiver = free_port(), Receiver(tmp_path / "gps")
    paddock.car("--gps", f"gpsd://127.0.0.1:{port}")
    pit = paddock.pit()
    pit.wait_for(lambda line: "cannot reach gpsd" in line["car"].get("gps", {}).get("detail", ""))
    os.chmod(tmp_path / "gps", 0o666)
    paddock.start(Program, ["gpsd", "-N", "-n", "-b", "-S", str(port), os.readlink(tmp_path / "gps")])
    pit.wait_for(lambda line: line["sensors"]["values"].get("GPS.Longitude") == 9.25)
    receiver.unplug()


def test_a_filter_spares_the_link_and_not_the_recording_and_an_alarm_sounds(paddock, tmp_path):
    (tmp_path / "layout.json").write_text(json.dumps({"format": 1, "tiles": [{"channel": "Health.Water", "high": 50}]}))
    car = paddock.car("--can", "demo", "--can-filter", "102", "--record", tmp_path / "car")
    pit = paddock.pit("--dbc", DEMO_DBC, "--layout", tmp_path / "layout.json", "--record", tmp_path / "pit",
                      "--speaker", tmp_path / "heard.wav")
    assert "°C" in pit.wait_for(lambda line: line["sensors"]["alarms"])["sensors"]["alarms"]["Health.Water"]
    wait_until(lambda: seconds_of_tone(read_wav(tmp_path / "heard.wav"), 2000) > 0.1)
    pit.stop()
    paddock.fetch()
    car.stop()
    outing = tmp_path / "pit/Test/000001"
    assert {frame[:3] for _, _, frame in logged(outing, "live-")} == {"102"}
    assert {frame[:3] for _, _, frame in logged(outing)} == {"100", "101", "102"}
    water = [row["time_s"] for row in export(paddock, outing, "--dbc", DEMO_DBC, "--signal", "Health.Water")]
    assert np.allclose(np.diff(np.array(water, float)), 0.1)
    assert paddock.run("log2asc", "-I", outing / "can-0001.log", "demo").stdout.count(" Rx ") > 100


@pytest.mark.root
@pytest.mark.parametrize("link, seconds", [("lap", 42), pytest.param("outage", 70, marks=pytest.mark.full)])
def test_a_full_bus_crosses_whole_and_in_order(paddock, tmp_path, link, seconds):
    (tmp_path / "outage.txt").write_text("4 24 0 1\n60 0 0 0\n100 24 0 1")
    log = write_full_bus(tmp_path / "bus.log", seconds)
    with on_track(paddock, LINKS / "lap.txt" if link == "lap" else tmp_path / "outage.txt"):
        paddock.car("--can", log)
        pit = paddock.pit("--record", tmp_path / "pit")
        line = pit.wait_for(lambda line: line["sensors"]["frames"] >= seconds * FULL_BUS, 150)
        pit.stop()
    assert line["sensors"]["gaps"] == 0 and line["link"]["connections"] > 1
    assert numbers_in(next((tmp_path / "pit/Test").iterdir()), "live-") == list(range(seconds * FULL_BUS))


@pytest.mark.full
def test_past_the_cars_memory_its_recording_fills_the_gap(paddock, tmp_path):
    frames = 300_000
    (tmp_path / "bus.log").write_text("".join(f"({number / 15_000:.6f}) can0 100##1{number:016X}{'00' * 56}\n"
                                              for number in range(frames)))
    (tmp_path / "a.dbc").write_text('BO_ 256 M: 64 X\n SG_ N : 7|64@0+ (1,0) [0|0] "" X\n')
    car = paddock.car("--can", tmp_path / "bus.log", "--camera", "none", "--record", tmp_path / "car")
    car.wait_for_log("has ended")
    pit = paddock.pit("--record", tmp_path / "pit", "--copy", "none")
    pit.wait_for(lambda line: line["sensors"]["frames"] > 1000 and line["sensors"]["log_behind_ms"] == 0)
    pit.stop()
    outing = tmp_path / "pit/Test/000001"
    assert 150_000 < len(logged(outing, "live-")) < frames and car.resident_mb() < 100
    paddock.fetch()
    assert [int(row["value"]) for row in export(paddock, outing, "--dbc", tmp_path / "a.dbc")] == list(range(frames))


def test_laps_are_timed_live_and_one_is_exported_with_an_overlay(paddock, tmp_path):
    (tmp_path / "gps.nmea").write_text("".join(circling(tick / 10, tick / 20 - 0.2) for tick in range(50)))
    ffmpeg("-f", "lavfi", "-i", "color=gray:size=640x360:duration=1", tmp_path / "grey.y4m")
    line = "--line", CIRCLE_LINE
    car = paddock.car("--gps", tmp_path / "gps.nmea", "--can", "demo", "--camera", tmp_path / "grey.y4m", "--loop",
                      "--record", tmp_path / "car")
    first = paddock.pit(*line, "--record", tmp_path / "pit")
    first.wait_for(lambda line: line["sensors"]["lap"]["number"] >= 2)
    first.kill()
    lap = paddock.pit(*line, "--record",
                      tmp_path / "pit").wait_for(lambda line: line["sensors"]["lap"]["number"] >= 3)["sensors"]["lap"]
    car.stop()
    assert abs(lap["best_s"] - 2) < 0.01
    outing = tmp_path / "car/000001"
    assert paddock.run(PIT, "laps", outing, *line).stdout.startswith("1 2.000\n2 2.000\n")
    paddock.run(PIT, "export", outing, tmp_path / "lap.mp4", "--lap", 2, "--overlay", *line, "--dbc", DEMO_DBC,
                "--signal", "Engine.Speed")
    frames = np.frombuffer(ffmpeg("-i", tmp_path / "lap.mp4", "-vsync", 0, "-pix_fmt", "gray", "-f", "rawvideo", "-"),
                           np.uint8).reshape(-1, 2, 180, 2, 320).astype(int)
    assert 49 <= len(frames) <= 52
    assert ((np.abs(frames[5] - frames[40]) > 80).sum(axis=(1, 3)) > [[30, 30], [10, -1]]).all()
    assert ((frames[20] > 200).sum(axis=(1, 3)) > 100).all()
    assert "no lap 9" in paddock.run(PIT, "export", outing, tmp_path / "x.mp4", "--lap", 9, *line, status=1).stderr


def test_the_demo_drives_over_its_own_line(paddock, tmp_path):
    paddock.car("--can", "demo", "--gps", "demo")
    sensors = paddock.pit("--layout",
                          DEMO_LAYOUT).wait_for(lambda line: line["sensors"]["lap"]["number"] == 1)["sensors"]
    assert 20 < sensors["values"]["Chassis.Speed"] < 130 and not sensors["alarms"]


@pytest.mark.qemu
def test_the_kernels_buses_are_read_never_written_and_line_up_with_the_picture(paddock, tmp_path):
    in_guest(tmp_path, "can.sh", "vcan")
    assert "vcan0" in (tmp_path / "devices.txt").read_text()
    outing = tmp_path / "car/000001"
    frames = logged(outing)
    assert [line[1:] for line in frames[:5]] == [
        ("vcan0", "123#DEADBEEF"), ("vcan1", "1ABCDEF0#11"), ("vcan0", "200##1" + "AB" * 16), ("vcan0", "300#R"),
        ("vcan1", "400#02")]
    assert int((tmp_path / "frames_on_vcan0").read_text()) == sum(bus == "vcan0" for _, bus, _ in frames)
    assert "vcan1 is down" in (tmp_path / "car.log").read_text()
    assert stats(tmp_path / "pit.jsonl")[-1]["sensors"]["frames"] >= 5

    flashes = [at for at, _, frame in frames if frame == "7FF#FF"]
    segment = max(segments(outing), key=lambda path: path.stat().st_size)
    video = probe(segment, "-select_streams", "v", "-show_packets")
    times = np.array([float(packet["pts_time"]) for packet in video["packets"]])
    levels = np.frombuffer(
        ffmpeg("-i", segment, "-vsync", 0, "-enc_time_base", "1:1000", "-vf", "scale=1:1", "-pix_fmt", "gray", "-f",
               "rawvideo", "-"), np.uint8)
    apart = times[levels > 128] + int(video["format"]["tags"]["PITLINK_START_MS"]) / 1000 - flashes
    print("the flashes lie", (apart * 1000).round(1), "ms after their CAN frames")
    assert len(apart) == 3 and np.median(np.abs(apart)) < 1 / 30
