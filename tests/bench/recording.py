"""Recording: the copy's speed, disk faults, and review of a long outing."""
import json
import os
import shutil
import sys
import time

from bench import CLIP
from rig import BIN, LINKS, wait_until
from rig.media import ffmpeg, segments
from rig.programs import Program
from rig.stick import Stick
from rig.track import on_track

SERVE = "import socket,sys; socket.create_server(('',7000)).accept()[0].sendall(open(sys.argv[1],'rb').read())"
TAKE = """import socket,sys,time
time.sleep(0.5); began = time.monotonic(); link = socket.create_connection((sys.argv[1], 7000))
while link.recv(1 << 20): pass
print(time.monotonic() - began)"""


def copy_rate(paddock):
    yield "link", "plain TCP", "Pitlink's copy", "share"
    outing = paddock.folder / "car/000001"
    outing.mkdir(parents=True)
    (outing / "manifest.json").write_text('{"format":1,"id":"01"}')
    for name, megabytes in ("clear", 30), ("slow", 2):
        (outing / "events.jsonl").write_bytes(os.urandom(megabytes * 1_000_000))
        shutil.rmtree(paddock.folder / "pit", ignore_errors=True)
        with on_track(paddock, LINKS / f"{name}.txt"):
            paddock.start(Program, [*paddock.car_prefix, sys.executable, "-c", SERVE, outing / "events.jsonl"])
            plain = float(paddock.run(*paddock.pit_prefix, sys.executable, "-c", TAKE, paddock.host).stdout)
            paddock.car("--record", outing.parent, "--camera", "none")
            began = time.monotonic()
            paddock.fetch("--all")
            ours = time.monotonic() - began
        rates = [f"{megabytes * 8 / seconds:.2f} Mbit/s" for seconds in (plain, ours)]
        yield f"`{name}`", *rates, f"{plain / ours:.0%}"


def disk_faults(paddock):
    yield "disk", "known in the pit after"
    stick = Stick(paddock.folder, 400)
    stick.plug_in()
    paddock.car("--record", stick.path / "outings")
    pit = paddock.pit()
    pit.wait_for(lambda line: line["car"]["recording"]["state"] == "ok")
    try:
        for name, fault, words in (("full", lambda: stick.fill(1), "is full"),
                                   ("pulled out", stick.pull_out, "no disk is mounted"),
                                   ("put in read-only", lambda: stick.plug_in("ro"), "read-only")):
            began = time.monotonic()
            fault()
            pit.wait_for_log(words)
            yield name, f"{time.monotonic() - began:.1f} s"
    finally:
        stick.pull_out()


def long_outing(paddock):
    yield "outing", "opening", "seek, median", "seek, worst", "step back, worst"
    outing = paddock.folder / "car/000001"
    car = paddock.car("--camera", CLIP, "--loop", "--mic", "demo", "--record", outing.parent)
    wait_until(lambda: len(segments(outing)) > 1, 90)
    car.stop()
    # One real minute stands for all: only the start in its tags differs.
    minute = segments(outing)[0].rename(paddock.folder / "minute.mkv")
    for index in range(60):
        ffmpeg("-i", minute, "-map", 0, "-c", "copy", "-metadata", f"PITLINK_START_MS={index * 61_000}", "-y",
               outing / f"cam1-{index + 1:04}.mkv")
    figures = json.loads(paddock.run(BIN / "pitlink-seek-bench", outing).stdout)
    yield "an hour of 720p30", *(f"{figures[name]:.0f} ms" for name in ("open", "median", "worst", "step"))
