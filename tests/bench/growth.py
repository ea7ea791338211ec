"""Time and memory at the usual size, and at ten times that."""
import json
import time
from pathlib import Path

from rig import BIN, PIT, wait_until
from rig.media import ffmpeg
from rig.programs import Paddock
from rig.sensors import CIRCLE_LINE, circling, sentence


def cost(paddock: Paddock, *arguments: object) -> str:
    seconds, kilobytes = paddock.run("time", "-f", "%e %M", PIT, *arguments).stderr.split()[-2:]
    return f"{float(seconds):.2f} s, {int(kilobytes) / 1000:.0f} MB"


def write_dbc(path: Path, messages: int) -> Path:
    signals = "".join(f' SG_ Signal_number_{byte} : {byte * 8}|8@1+ (0.5,-40) [0|0] "km/h" ECU\n' for byte in range(8))
    path.write_text("".join(f'BO_ {1 << 31 | index} Message_{index}: 8 ECU\n{signals}' for index in range(messages)))
    return path


def write_outing(outing: Path, minutes: int) -> Path:
    """Small pictures, 100 CAN frames a second, and a lap of GPS each minute."""
    outing.mkdir(parents=True)
    (outing / "manifest.json").write_text('{"format":1,"id":"01"}')
    ffmpeg("-f", "lavfi", "-i", "testsrc2=size=320x180:rate=30", "-f", "lavfi", "-i", "sine=r=48000", "-t", 60,
           "-map", 0, "-map", 1, "-map", 1, "-c:v", "mpeg4", "-g", 30, "-bsf:v", "dump_extra", "-c:a", "mp3",
           "-write_crc32", 0, "-metadata", "PITLINK_START_MS=STARTSAT", outing / "minute.mkv")
    minute = (outing / "minute.mkv").read_bytes()
    for index in range(minutes):
        start = index * 60
        (outing / f"cam1-{index + 1:04}.mkv").write_bytes(minute.replace(b"STARTSAT", b"%08d" % (start * 1000)))
        (outing / f"can-{index + 1:04}.log").write_text("".join(
            f"({start + tick / 100:.6f}) can0 {tick % 10:08X}#{tick:016X}\n" for tick in range(6000)))
        (outing / f"gps-{index + 1:04}.nmea").write_text("".join(
            sentence(f"PPLKT,{start + tick / 10:.6f}") + circling(start + tick / 10, tick / 600 - 0.5)
            for tick in range(600)))
    return outing


def outing_costs(paddock: Paddock, scale: int) -> dict:
    folder, minutes = paddock.folder / str(scale), 30 * scale
    outing, dbc = write_outing(folder / "long/000001", minutes), write_dbc(folder / "small.dbc", 10)
    seeking = json.loads(paddock.run(BIN / "pitlink-seek-bench", outing).stdout)
    last = "--from", (minutes - 1) * 60, "--dbc", dbc
    large = outing / "can-0001.log", folder / "dbc.csv", "--dbc", write_dbc(folder / "large.dbc", 1550 * scale)
    return {"opening an outing of 30 minutes": f"{seeking['open']:.0f} ms",
            "seeking in it, median": f"{seeking['median']:.0f} ms",
            "its laps": cost(paddock, "laps", outing, "--line", CIRCLE_LINE),
            "all of it as CSV": cost(paddock, "export", outing, folder / "all.csv", "--dbc", dbc),
            "its last minute as CSV": cost(paddock, "export", outing, folder / "last.csv", *last),
            "that as MP4, with overlay": cost(paddock, "export", outing, folder / "last.mp4", "--overlay", *last),
            "a minute's CAN with a DBC of 0.8 MB": cost(paddock, "export", *large)}


def stick_costs(paddock: Paddock, scale: int) -> dict:
    stick, count = paddock.folder / f"{scale}/stick", 100 * scale
    for number in range(1, count + 1):
        (outing := stick / f"{number:06}").mkdir(parents=True)
        (outing / "manifest.json").write_text(f'{{"format":1,"id":"{number:x}"}}')
        for segment in range(1, 21):
            (outing / f"cam1-{segment:04}.mkv").hardlink_to(stick.parent / "long/000001/minute.mkv")
    began = time.monotonic()
    car = paddock.car("--record", stick, "--camera-size", "720p")
    first = stick / f"{count + 1:06}/cam1-0001.mkv"
    wait_until(lambda: first.exists() and first.stat().st_size > 10_000)
    recorded = time.monotonic() - began
    listing = cost(paddock, "fetch", paddock.address, "--list", "--key", paddock.key, "--record", stick.parent / "pit")
    costs = {"from start to a frame on a stick of 100 outings": f"{recorded:.2f} s, {car.resident_mb():.0f} MB",
             "listing them in the pit": listing}
    car.stop()
    return costs


def growth(paddock: Paddock):
    yield "time and peak memory", "usual", "ten times that"
    usual, large = (outing_costs(paddock, scale) | stick_costs(paddock, scale) for scale in (1, 10))
    for name in usual:
        yield name, usual[name], large[name]
