"""Radios that were measured from moving vehicles, several links at once, and a thin one."""
import json
import os
import runpy
import subprocess
import threading
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from bench import CLIP
from bench.video import SEEDS, middle
from rig import DATA, LINKS, TOOLS
from rig.media import read_wav, seconds_of_tone, tone, write_wav
from rig.programs import Paddock
from rig.thin import FAINT, SIGNALS, THIN, car_arguments, pit_arguments
from rig.track import SECOND_ADDRESS, glass, on_track, sleep_until, write_profile

Rows = Iterator[tuple]
EAST, WEST, MOBILE = (DATA / f"links/{name}.txt" for name in ("wifi-east", "wifi-west", "lte-att"))
HEADING = "live, of linked time", "of all time", "fps", "PSNR", "damaged"
# Each is a first link, and perhaps an option with a second.
CASES = ((LINKS / "lap.txt",), (LINKS / "hiccups.txt",), (EAST,), (WEST,), (MOBILE,), (EAST, "--also", WEST),
         (EAST, "--fallback", MOBILE))


def figures(runs: list[dict]) -> tuple:
    return (*(f"{middle(runs, lambda run: run[key])}{unit}" for key, unit in
              (("live_percent", "%"), ("always_percent", "%"), ("fps", ""), ("psnr_db", " dB"))),
            sum(run["damaged"] for run in runs))


def run_case(paddock: Paddock, case: tuple, seed: int, *more: str) -> dict:
    first, *second = case
    return glass(paddock, first, CLIP, pit=(*(second and (second[0], SECOND_ADDRESS)), *more), seed=seed,
                 also=second[1:])


def live_limit(path: Path) -> float:
    """Of a sender whose every frame is 3 kB, and which knows the link well enough never to queue."""
    profile = runpy.run_path(str(TOOLS / "tracklink"))["Profile"](path)
    ticks = np.arange(0, profile.ends[-1], 0.001)
    stretches = [profile.at(at + 1e-6)[0] for at in ticks]
    rates = np.array([stretch.mbit for stretch in stretches])
    carried, live = np.cumsum(rates * 125), np.zeros(len(ticks) + 300, bool)
    for taken in (np.arange(0, len(ticks) - 1, 1000 / 30)).astype(int):
        arrived = min(np.searchsorted(carried, carried[taken] + 3000), len(ticks) - 1)
        live[arrived + int(stretches[arrived].delay_ms):taken + 200] = True
    linked = np.ones(len(ticks), bool)
    for first, last in runpy.run_path(str(TOOLS / "glass"))["outages"]([profile], ticks):
        linked[first:last] = False
    linked[:200] = False
    return 100 * live[:len(ticks)][linked].mean()


def links(paddock: Paddock) -> Rows:
    yield "links", *HEADING, "limit"
    for case in CASES:
        name = " ".join(f"`{getattr(part, 'stem', part)}`" for part in case)
        limit = f"{live_limit(case[0]):.1f}%" if len(case) == 1 else ""
        yield name, *figures([run_case(paddock, case, seed) for seed in SEEDS]), limit
    yield from links_peers(paddock, heading=False)


def varied(path: Path, folder: Path, shift_s: float, scale: float) -> Path:
    """The trace from another start, with what was skipped at its end, and every rate scaled."""
    lines = [line.split() for line in path.read_text().splitlines() if not line.startswith("#")]
    kinds, rows = [line[0] for line in lines if len(line) == 1], [line for line in lines if len(line) > 1]
    first = int(np.searchsorted(np.cumsum([float(row[0]) for row in rows]), shift_s))
    scaled = [" ".join([seconds, f"{float(mbit) * scale:g}", *rest]) for seconds, mbit, *rest in rows]
    return write_profile(folder / f"{path.stem}-varied.txt", *kinds, *scaled[first:], *scaled[:first])


def links_varied(paddock: Paddock) -> Rows:
    yield "trace", *HEADING
    for path, shift_s, scale in (EAST, 31.0, 0.4), (WEST, 47.0, 0.5), (MOBILE, 20.0, 2.0), (MOBILE, 55.0, 0.6):
        profile = varied(path, paddock.folder, shift_s, scale)
        yield f"`{path.stem}` from {shift_s:.0f} s, times {scale}", *figures([glass(paddock, profile, CLIP)])


def links_h264(paddock: Paddock) -> Rows:
    yield "as H.264", *HEADING
    for path in EAST, WEST, MOBILE:
        yield f"`{path.stem}`", *figures([run_case(paddock, (path,), 1, "--codec", "h264")])


def links_peers(paddock: Paddock, heading: bool = True) -> Rows:
    if heading:
        yield "sender, on `wifi-west`", *HEADING
    for name, size, kbit in ("webrtc", "640x360", 2000), ("srt", "1280x720", 1000), ("srt", "1280x720", 4000):
        result = subprocess.run([TOOLS / "peers", name, WEST, CLIP, str(kbit)], env={**os.environ, "SIZE": size},
                                capture_output=True, check=True)
        yield f"{name} on `wifi-west`, {size}, {kbit} kbit/s", *figures([json.loads(result.stdout)])
    yield "Pitlink on `wifi-west`, 640x360, 2000 kbit/s", *figures(
        [glass(paddock, WEST, CLIP, pit=("--bitrate", 2000), size="640x360")])


def longest_silence(path: Path, hertz: int) -> float:
    """In steps of 5 ms, from the first of the tone on."""
    sound = read_wav(path)
    steps = sound[:len(sound) // 240 * 240].reshape(-1, 240)
    loud = np.flatnonzero(steps.std(axis=1) > 0.1)[200:]
    assert seconds_of_tone(sound, hertz) > 1
    return (np.diff(loud).max() - 1) * 0.005


def links_vanish(paddock: Paddock) -> Rows:
    yield "the link in use vanishes, and the other is", "longest pause of the picture", "of the driver", "of the pit"
    folder, paddock.port = paddock.folder, 7460
    first = write_profile(folder / "first.txt", *("2.013 24 0 1", "1 0 0 0", "2 24 0 1") * 4)
    for name, option, rows in (("Wi-Fi", "--also", ("4.013 24 0 2", "0.5 0 0 0", "0.5 24 0 2") * 4),
                               ("mobile", "--fallback", ("mobile", "60 5 0 20"))):
        with on_track(paddock, first, also=[write_profile(folder / "second.txt", *rows)]) as start:
            voices = [("--mic", write_wav(folder / f"{hertz}.wav", tone(hertz)), "--loop", "--speaker",
                       folder / f"{end}.wav") for end, hertz in (("car", 1200), ("pit", 700))]
            car = paddock.car("--listen", ":7460", *voices[0])
            pit = paddock.pit(option, SECOND_ADDRESS, *voices[1], "--speak", "--duplex", "--denoise", "off", "--size",
                              "640x360", "--video-out", "-", stdout=subprocess.PIPE)
            came = []

            def note_pictures(out=pit.process.stdout, came=came):
                out.readline()
                while out.read(len("FRAME\n") + 640 * 360 * 3 // 2):
                    came.append(time.monotonic())

            threading.Thread(target=note_pictures, daemon=True).start()
            sleep_until(start + 19)
            pit.stop()
            car.kill()
        pauses = np.diff([at for at in came if at > start]).max(), *(
            longest_silence(folder / f"{end}.wav", hertz) for end, hertz in (("pit", 1200), ("car", 700)))
        yield name, *(f"{1000 * pause:.0f} ms" for pause in pauses)


def links_thin(paddock: Paddock) -> Rows:
    yield "40 kbit/s, 50 ms each way", "age of the oldest of twenty signals, median and worst", "voice heard"
    folder, paddock.port = paddock.folder, 7460
    speaking = "--mic", write_wav(folder / "call.wav", tone(700)), "--loop", "--speak"
    for name, words, heard, hertz in (("the driver speaks", (), "heard.wav", 1200),
                                      ("the engineer speaks", speaking, "earpiece.wav", 700)):
        with on_track(paddock, write_profile(folder / "thin.txt", f"60 {THIN}")):
            car = paddock.car(*car_arguments(folder))
            pit = paddock.pit(*pit_arguments(folder), *words)
            pit.wait_for(lambda line: line["time_s"] > 8)
            ages = []
            while len(ages) < 25:
                sensors = pit.wait_for(lambda line: True)["sensors"]
                values = [sensors["values"][signal] for signal in SIGNALS]
                ages.append(sensors["age_ms"] + 1000 * (max(values) - min(values)))
            share = seconds_of_tone(read_wav(folder / heard)[-20 * 48000:], hertz, FAINT) / 20
            pit.stop()
            car.kill()
        yield name, f"{np.median(ages):.0f}, {max(ages):.0f} ms", f"{share:.0%}"
