"""How fast logs are read, and what the feeds cost on a full bus."""
import os
import shutil
import struct
import subprocess
import sys
from pathlib import Path
from statistics import median

import can

from rig import PIT
from rig.logs import CAN_FORMATS, frame, write_can_log
from rig.programs import Paddock
from rig.sensors import FULL_BUS, write_full_bus
from rig.servers import Influx, Mosquitto

FRAMES = int(os.environ.get("PITLINK_BENCH_FRAMES", 10_000_000))
COUNT_FRAMES = "import can, sys; print(sum(1 for _ in can.LogReader(sys.argv[1])))"


def measure(paddock: Paddock, *command: object) -> tuple[float, float, str]:
    """Seconds of CPU, megabytes, and all that it said."""
    figures = paddock.folder / "figures"
    said = subprocess.run(["/usr/bin/time", "-o", figures, "-f", "%U %S %M", *map(str, command)], env=paddock.env,
                          check=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True).stdout
    user, system, kilobytes = map(float, figures.read_text().split())
    return user + system, kilobytes / 1000, said


def long_log(folder: Path, ending: str) -> Path:
    """A hundred copies of one stretch, since python-can takes minutes to write this many frames."""
    part = write_can_log(folder / f"part.{ending}", (
        frame(number / FULL_BUS, 0x100 + number % 100, struct.pack("<II", number, number * 2654435761 % 2 ** 32))
        for number in range(FRAMES // 100)))
    with open(part, "rb") as source, open(folder / f"long.{ending}", "wb") as log:
        for copy in range(100):
            source.seek(can.io.blf.FILE_HEADER_SIZE if copy and ending == "blf" else 0)
            shutil.copyfileobj(source, log)
    return Path(log.name)


def log_reading(paddock: Paddock):
    """Pitlink reads every frame and exports one ID of the hundred. python-can only counts them."""
    yield f"{FRAMES} frames", "Pitlink", "memory", f"python-can {can.__version__}", "times as fast"
    dbc = paddock.folder / "one.dbc"
    dbc.write_text('BO_ 256 M: 8 X\n SG_ Number : 0|32@1+ (1,0) [0|0] "" X\n')
    for ending in CAN_FORMATS:
        log = long_log(paddock.folder, ending)
        seconds, megabytes, said = measure(paddock, PIT, "export", log, paddock.folder / "out.csv", "--dbc", dbc)
        assert f": {FRAMES} frames" in said, said
        theirs = "does not read it", ""
        if ending != "csv":
            python_seconds, _, count = measure(paddock, sys.executable, "-c", COUNT_FRAMES, log)
            assert int(count) == FRAMES
            theirs = f"{python_seconds:.1f} s", f"{python_seconds / seconds:.1f}"
        log.unlink()
        yield said.split(" as ")[1].split(":")[0], f"{seconds:.1f} s", f"{megabytes:.0f} MB", *theirs


def feeds(paddock: Paddock):
    yield "four signals to a frame", "samples a second", "behind, median and most", "the pit's CPU", "memory"
    dbc = paddock.folder / "bus.dbc"
    dbc.write_text("".join(f"BO_ {0x100 + index} M{index}: 8 X\n" + "".join(
        f' SG_ S{place} : {16 * place}|16@1+ (0.1,0) [0|0] "" X\n' for place in range(4)) for index in range(100)))
    bus = write_full_bus(paddock.folder / "bus.log", 25)
    broker, database = Mosquitto(paddock), Influx(paddock)
    broker.subscribe()
    for name, options in ("no feed", ()), ("MQTT", ("--mqtt", broker.url)), ("InfluxDB", ("--influx", database.url)):
        pit = paddock.pit("--dbc", dbc, "--record", paddock.folder / name, *options)
        car = paddock.car("--can", bus)
        pit.wait_for(lambda line: line["time_s"] > 22)
        cost = f"{100 * pit.cpu_seconds() / pit.stats[-1]['time_s']:.0f}%", f"{pit.resident_mb():.0f} MB"
        lines = pit.stats[5:]
        pit.stop()
        car.stop()
        states = [feed for line in lines for feed in line["feeds"].values()]
        if not states:
            yield name, "", "", *cost
            continue
        rate = (states[-1]["samples"] - states[0]["samples"]) / (lines[-1]["time_s"] - lines[0]["time_s"])
        behind = [state["behind_ms"] for state in states]
        yield name, f"{rate:.0f}", f"{median(behind):.0f} and {max(behind):.0f} ms", *cost
