"""Holes in the pit's copy: how soon they are filled, what a power cut leaves, and what that costs the live picture."""
import shutil
import time

from bench import CLIP
from rig import LINKS
from rig.holes import largest_holes, outages_in, steady_inputs
from rig.media import ffmpeg
from rig.track import glass, on_track

LAP = LINKS / "lap.txt"
CUT_AFTER_S = 15


def two_laps_and_a_cut(paddock):
    folder, outages = paddock.folder, outages_in(LAP, laps=2)
    ffmpeg("-i", CLIP, "-r", 30, folder / "clip.y4m")
    safe_at = []
    with on_track(paddock, LAP, lead=5) as start:
        car = paddock.car("--camera", folder / "clip.y4m", "--record", folder / "car", *steady_inputs(folder))
        pit = paddock.pit("--record", folder / "pit")
        lines = 0
        while (at := time.monotonic() - start) < outages[-1][1] + CUT_AFTER_S:
            time.sleep(0.1)
            stats = pit.stats
            if len(stats) > lines and stats[-1]["copy"]["no_holes"]:
                safe_at.append(at)
            lines = len(stats)
        car.kill()
        pit.stop()
    for began, ended in outages:
        filled = next((f"{at - ended:.0f} s" for at in safe_at if at > ended), "never")
        yield f"from the end of the {ended - began:.1f} s outage at {began:.0f} s to \"no holes\"", filled
    for ending in "mp4", "mkv":
        holes = largest_holes(paddock, folder / "pit/Test/000001", ending)
        yield (f"largest hole in picture, voice and data after a cut {CUT_AFTER_S} s later, in {holes.length:.0f} s of "
               f".{ending} and .csv", f"{holes.picture:.2f}, {holes.voice:.2f}, {holes.data:.2f} s")


def holes(paddock):
    yield "on `lap`, at 720p30", "measured"
    yield from two_laps_and_a_cut(paddock)
    folder = paddock.folder
    for name, scope in ("without copying", "none"), ("while filling holes", "today"):
        for end in "car", "pit":
            shutil.rmtree(folder / end)
        run = glass(paddock, LAP, CLIP, ("--record", folder / "car", *steady_inputs(folder)),
                    ("--record", folder / "pit", "--copy", scope))
        yield f"live share, and median and 95% latency, {name}", "{}%, {:.0f}, {:.0f} ms".format(
            run["live_percent"], *run["latency_ms"])
