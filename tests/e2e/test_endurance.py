"""What only shows with time: leaks, drift and wrapping counters."""
import contextlib
import os
import random
import select
import socket
import struct
import threading
from statistics import median

import pytest

from rig import LINKS, SANITIZED, fst, wait_until
from rig.board import Board
from rig.browser import Browser, serving_pit
from rig.desktop import Desktop
from rig.media import assert_readable, frame_numbers, probe, segments
from rig.network import inside, ip
from rig.programs import Program, free_port
from rig.sensors import DEMO_LAYOUT, numbers_in, write_full_bus
from rig.servers import Influx, Mosquitto
from rig.track import on_track, sleep_until

LAP_SECONDS, LAPS = 42, 43


def assert_no_growth(before, after, megabytes):
    """A connection that is being dialled, or a file that is being copied, holds a few descriptors."""
    assert after.threads <= before.threads and after.descriptors <= before.descriptors + 3, (before, after)
    assert SANITIZED or after.megabytes < before.megabytes + megabytes, (before, after)


@pytest.mark.full
@pytest.mark.root
@pytest.mark.alone
def test_an_endurance_run_ends_as_it_began(paddock, tmp_path):
    (tmp_path / "run.txt").write_text((LINKS / "lap.txt").read_text() * LAPS + "900 24 0 1")
    # It covers the second of each lap's three outages.
    (tmp_path / "second.txt").write_text("25 0 0 0\n9 11 1 3\n8 0 0 0\n" * LAPS + "900 0 0 0")
    viewers = f"127.0.0.1:{free_port()}"
    with (on_track(paddock, tmp_path / "run.txt", lead=20, also=[tmp_path / "second.txt"]) as start,
          contextlib.closing(Desktop(paddock.env)), inside(paddock.pit_prefix[-1]),
          contextlib.closing(Browser(tmp_path)) as browser):
        # Chromium makes no call without a default route.
        ip("route", "add", "default", "via", "192.0.2.254")
        broker, database = Mosquitto(paddock), Influx(paddock)
        car = paddock.car("--listen", f":{paddock.port}", "--camera-size", "720p", "--mic", "demo", "--speaker",
                          tmp_path / "car.wav", "--can", "demo", "--gps", "demo", "--record", tmp_path / "car",
                          "--record-encode", "auto")
        pit, watch, _ = serving_pit(
            paddock, "--start", "--mic", "demo", "--speak", "--duplex", "--speaker", tmp_path / "pit.wav", "--enhance",
            "0,0,50,50", "--layout", DEMO_LAYOUT, "--rtsp", viewers, "--record", tmp_path / "pit", "--mqtt", broker.url,
            "--influx", database.url, host="192.0.2.2", window=True)
        pit.wait_for_pictures()
        paddock.start(Program, ["ffmpeg", "-i", f"rtsp://{viewers}/live", "-c", "copy", "-f", "null", "-"])
        browser.open(watch).wait_for_pictures()
        laps = []
        for lap in range(LAPS):
            # Near the end of each lap's first stretch, where the link is clear.
            sleep_until(start + lap * LAP_SECONDS + 5.5)
            ages = [sum(line["video"]["delay_ms"].values()) for line in pit.stats[-3:]]
            laps.append((car.footprint(), pit.footprint(), round(median(ages), 1)))
            print(lap, *laps[-1])
        sleep_until(start + LAPS * LAP_SECONDS)
        browser.wait_for_pictures()
        last = pit.wait_for(lambda line: all(feed["behind_ms"] < 2000 for feed in line["feeds"].values()))
        assert len(last["feeds"]) == 2 and last["links"][1]["bytes"] > LAPS * 100_000
        pit.stop()
        paddock.fetch()
        car.stop()
    early, late = laps[5:10], laps[-5:]
    for end in 0, 1:
        assert_no_growth(max(lap[end] for lap in early), min(lap[end] for lap in late), 8)
    assert median(lap[2] for lap in late) < 1.25 * median(lap[2] for lap in early) + 5

    original, copy = tmp_path / "car/000001", tmp_path / "pit/Test/000001"
    assert len(segments(copy)) >= 30
    for pattern in "cam1-*", "can-*", "gps-*.nmea", "snapshot-*":
        copied = sorted(copy.glob(pattern))
        assert copied and len(copied) >= len(list(original.glob(pattern))) - 2
        assert all(path.read_bytes() == (original / path.name).read_bytes() for path in copied)
    for pattern in "can-*", "gps-*.nmea":
        live = b"".join(path.read_bytes() for path in sorted(copy.glob("live-" + pattern)))
        assert b"".join(path.read_bytes() for path in sorted(original.glob(pattern))).startswith(live)
        assert len(list(copy.glob("live-" + pattern))) >= 30
    assert pit.stats[-1]["sensors"]["gaps"] == pit.stats[-1]["video"]["undecodable"] == 0
    print(pit.stats[-1]["sensors"]["frames"], "frames,", pit.stats[-1]["link"]["connections"], "connections")


def cut_again_and_again(server, car, enough, cut_between):
    """Passes each of the pit's connections on, and cuts it at a random byte until that is enough."""
    dice = random.Random(1)
    while server.fileno() >= 0:
        with contextlib.suppress(OSError), server.accept()[0] as pit, socket.create_connection(car) as onward:
            allowed = dice.randrange(*cut_between)
            while allowed > 0:
                source = select.select([pit, onward], [], [])[0][0]
                if not (data := source.recv(allowed)):
                    break
                (onward if source is pit else pit).sendall(data)
                allowed = 65536 if enough.is_set() else allowed - len(data)


@contextlib.contextmanager
def cutting(paddock, cut_between):
    """Pits that start in here go through cut_again_and_again. Gives the event that ends the cuts."""
    car, enough = (paddock.host, paddock.port), threading.Event()
    with socket.create_server((paddock.host, 0)) as server:
        paddock.port = server.getsockname()[1]
        threading.Thread(target=cut_again_and_again, args=(server, car, enough, cut_between), daemon=True).start()
        yield enough


@pytest.mark.parametrize("times", [50, pytest.param(1000, marks=pytest.mark.full)])
def test_reconnections_leak_nothing_and_lose_no_sensor_frame(paddock, tmp_path, times):
    car = paddock.car("--can", write_full_bus(tmp_path / "bus.log", 2), "--mic", "demo")
    with cutting(paddock, (1500, 12_000)) as enough:
        pit = paddock.pit("--record", tmp_path / "pit")
        pit.wait_for(lambda line: line["link"]["connections"] >= 10 and line["recording"]["state"] == "ok")
        before = car.footprint(), pit.footprint()
        pit.wait_for(lambda line: line["link"]["connections"] >= times, 600)
        enough.set()
        pit.wait_for(lambda line: line["video"]["fps"] > 10 and line["sensors"]["frames"] == 16_000)
        print(before, after := (car.footprint(), pit.footprint()))
        pit.stop()
    for end in 0, 1:
        assert_no_growth(before[end], after[end], 15)
    assert numbers_in(next((tmp_path / "pit/Test").iterdir()), "live-") == list(range(16_000))


@pytest.mark.root
def test_a_frame_that_is_being_encoded_as_the_link_resumes_is_not_sent(paddock):
    Board(paddock).plug("video11", kind="encoder", takes_ms=120)
    paddock.car()
    with cutting(paddock, (10_000, 30_000)):
        pit = paddock.pit("--codec", "h264")
        line = pit.wait_for(lambda line: line["link"]["connections"] >= 20, 60)
        pit.stop()
    assert line["video"]["pictures"] > 10 and line["video"]["undecodable"] == 0


def random_settings(dice):
    width, height = dice.choice([(0, 0), (32, 32), (2 * dice.randrange(16, 400), 2 * dice.randrange(16, 300))])
    switches = "high_pass", "denoise", "auto_gain", "limiter", "enhance_average"
    return {
        "running": dice.random() < 0.9,
        "mode": dice.choice(["video"] * 4 + ["snapshot"]),
        "interval_s": 0.1,
        "width": width,
        "height": height,
        "fps": dice.choice([5, 12.5, 30, 60]),
        "codec": dice.choice(["mpeg4", "h264"]),
        "bitrate_kbit": dice.choice([50, 800, 50_000]),
        "quantizer": dice.choice([0, 0, 8, 31]),
        "prefer": dice.choice(["smooth", "sharp"]),
        "camera": dice.randint(1, 2),
        "inset": dice.randint(0, 2),
        **{f"enhance_{side}": dice.choice([0, 1, 333, 500])
           for side in ("left", "top", "width", "height")}, "voice": dice.choice(["mp3", "opus"]),
        "sample_rate": dice.choice([4000, 8000, 11025, 22050, 44100, 48000]),
        "talk": dice.choice(["car", "open", "voice", "button"]),
        **{name: dice.random() < 0.5
           for name in switches}}


@pytest.mark.parametrize("times", [60, pytest.param(1000, marks=pytest.mark.full)])
def test_random_settings_all_take_effect_and_leak_nothing(paddock, tmp_path, times):
    car = paddock.car("--insecure", "--camera", "demo", "--camera", "demo", "--mic", "demo", "--record",
                      tmp_path / "car", "--record-encode", "auto")
    peer, dice, footprints = fst.Peer(socket.create_connection((paddock.host, paddock.port)), {}), random.Random(2), []
    for turn in range(times):
        settings = random_settings(dice)
        peer.send(fst.SETTINGS, {**settings, "shot": turn + 1})
        applied = wait_until(lambda:
                             (answer := peer.expect_json(fst.APPLIED))["settings"]["shot"] == turn + 1 and answer)
        assert not applied["refused"]
        if settings["running"]:
            video = settings["mode"] == "video"
            wanted = {"mpeg4": 1, "h264": 5}[settings["codec"]] if video else 2, settings["camera"]
            wait_until(lambda: struct.unpack_from("xB29xB", peer.expect(fst.VIDEO if video else fst.IMAGE)) == wanted)
        footprints.append(car.footprint())
    early, late = footprints[:times // 2], footprints[times // 2:]
    print(max(early), max(late))
    assert_no_growth(max(early), min(late), 15)
    car.stop()
    assert "stuck" not in car.log and "cannot" not in car.log
    assert_readable(tmp_path / "car/000001")


@pytest.mark.root
@pytest.mark.parametrize("bits", [31, 32])
def test_the_cars_clock_passes_the_end_of_32_bit_milliseconds(paddock, tmp_path, bits):
    paddock.car_prefix = ["unshare", "--time", "--monotonic", str(int(2 ** bits / 1000 - fst.microseconds() / 1e6) - 2)]
    car = paddock.car("--mic", "demo", "--can", "demo", "--record", tmp_path / "car")
    assert os.readlink(f"/proc/{car.process.pid}/ns/time") != os.readlink("/proc/self/ns/time")
    line = paddock.pit().wait_for(lambda line: line["time_s"] >= 5)
    car.stop()
    assert 0 <= line["video"]["age_ms"] < 2000 and 0 <= line["sensors"]["age_ms"] < 2000
    assert line["video"]["undecodable"] == 0 and line["radio"]["driver_heard_ms"] > 3000
    assert 4 < float(probe(segments(tmp_path / "car/000001")[0])["format"]["duration"]) < 30
    assert len(frame_numbers(*segments(tmp_path / "car/000001"))) > 60
