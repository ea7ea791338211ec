"""What a full CAN bus and fifty plots cost the picture, and how soon values are current after an outage."""
import contextlib
import json
import runpy
import time
from statistics import median

from bench import CLIP
from bench.video import LAP_HEADING, SEEDS, lap_row
from rig import LINKS, TOOLS
from rig.desktop import Desktop
from rig.programs import Paddock
from rig.sensors import write_full_bus
from rig.track import glass, on_track, sleep_until


def describe(paddock: Paddock, tiles: list) -> tuple:
    """A DBC file for the full bus, and a layout."""
    (paddock.folder / "bus.dbc").write_text("".join(
        f'BO_ {0x100 + index} M{index}: 8 X\n SG_ Number : 7|64@0+ (1,0) [0|0] "" X\n'
        f' SG_ Saw : 56|8@1+ (1,0) [0|0] "" X\n' + ' SG_ Cell : 48|8@1+ (1,0) [0|0] "" X\n' * (index < 50)
        for index in range(100)))
    (paddock.folder / "layout.json").write_text(json.dumps({"format": 1, "dbc": [{"file": "bus.dbc"}], "tiles": tiles}))
    return "--layout", paddock.folder / "layout.json"


def sensors_lap(paddock: Paddock):
    yield LAP_HEADING
    bus = "--can", write_full_bus(paddock.folder / "bus.log", 50)
    yield lap_row("Pitlink with a full 1 Mbit/s bus",
                  [glass(paddock, LINKS / "lap.txt", CLIP, bus, seed=seed) for seed in SEEDS])


def sensors_back(paddock: Paddock):
    """Each outage has a signal that passes its limit just before the link returns, so the alarm's log line tells."""
    yield "outage, with video and a full bus", "current values are back after"
    link = paddock.folder / "link.txt"
    link.write_text((LINKS / "lap.txt").read_text() + "60 0 0 0\n3 11 1 3\n")
    outages, length = [], 0
    for stretch in runpy.run_path(str(TOOLS / "tracklink"))["read_profile"](link):
        length += stretch.seconds
        outages += [(stretch.seconds, length)] * (stretch.mbit == 0)
    bus = write_full_bus(paddock.folder / "bus.log", length + 2)
    tiles = [{"channel": f"M{index}.Number", "high": (end - 0.3) * 8000} for index, (_, end) in enumerate(outages)]
    with on_track(paddock, link) as start:
        pit = paddock.pit(*describe(paddock, tiles))
        sleep_until(start)
        paddock.car("--can", bus, "--camera", CLIP, "--loop")
        for index, (seconds, end) in enumerate(outages):
            sleep_until(start + end)
            pit.wait_for_log(f"alarm: M{index}.")
            yield f"{seconds:g} s", f"{time.monotonic() - start - end:.2f} s"


def window(paddock: Paddock):
    yield "beside a 720p30 picture", "from decoded to painted", "the picture's age on arrival"
    paddock.car("--can", write_full_bus(paddock.folder / "bus.log", 10), "--loop", "--camera", CLIP, "--gps", "demo")
    with contextlib.closing(Desktop(paddock.env)):
        tiles = [{"channel": "M*.Saw"}, {"channel": "M*.Cell"},
                 *({"channel": f"M{index}.Saw", "plot": True} for index in range(50))]
        for name, shown, second in (("nothing", [], False), ("50 plots and 150 bars", tiles, False),
                                    ("those in a second window too", tiles, True)):
            layout = describe(paddock, shown)
            settings = paddock.folder / "home/.config/pitlink"
            settings.mkdir(parents=True, exist_ok=True)
            (settings / "window.json").write_text(json.dumps({"format": 1, "second_window": second}))
            pit = paddock.pit("--start", *layout, window=True)
            pit.wait_for(lambda line: line["time_s"] > 20)
            pit.stop()
            delays = [line["video"]["delay_ms"] for line in pit.stats[5:-1]]
            yield (name, f"{median(delay['display'] for delay in delays):.1f} ms",
                   f"{median(sum(delay.values()) - delay['display'] for delay in delays):.1f} ms")
