"""Latency and CPU beside the ffmpeg command's, in the same run."""
import re
import shutil
import time

from bench import CLIP, SPEECH
from bench.video import middle, peer
from rig import BIN, LINKS
from rig.media import ffmpeg
from rig.programs import Paddock
from rig.track import glass

RUNS = 5
CLEAR = LINKS / "clear.txt"


def compare(pairs: list, *figures: tuple):
    """The two take turns, so that the machine's moods touch both."""
    yield f"median of {len(pairs)}, and range", "Pitlink", "ffmpeg", "ratio"
    for name, unit, figure in figures:
        ours, theirs = (middle(runs, figure) for runs in zip(*pairs))
        spreads = ("{} {} ({} to {})".format(middle(runs, figure), unit, min(map(figure, runs)), max(map(figure, runs)))
                   for runs in zip(*pairs))
        yield name, *spreads, f"{ours / theirs:.2f}" * (unit == "ms")
    yield "damaged, in all", *(sum(run["damaged"] for run in runs) for runs in zip(*pairs)), ""


def clear(paddock: Paddock):
    yield from compare([(glass(paddock, CLEAR, CLIP), peer(paddock, "ffmpeg", CLEAR)) for _ in range(RUNS)],
                       ("latency", "ms", lambda run: run["latency_ms"][0]),
                       ("car CPU per frame", "ms", lambda run: run["car_cpu_ms"]),
                       ("PSNR", "dB", lambda run: run["psnr_db"]), ("frame rate", "fps", lambda run: run["fps"]))


def clear_loaded(paddock: Paddock):
    voice, pairs = ("--mic", SPEECH, "--loop"), []
    paddock.env |= {"PEER_VOICE": str(SPEECH), "PEER_FOLDER": str(paddock.folder)}
    for _ in range(RUNS):
        shutil.rmtree(paddock.folder / "car", ignore_errors=True)
        car = *voice, "--speaker", paddock.folder / "ear.wav", "--record", paddock.folder / "car"
        pairs.append((glass(paddock, CLEAR, CLIP, car, (*voice, "--speak")), peer(paddock, "ffmpeg-all", CLEAR)))
    yield from compare(pairs, ("car CPU per frame, with recording and voice", "ms", lambda run: run["car_cpu_ms"]),
                       ("PSNR", "dB", lambda run: run["psnr_db"]), ("frame rate", "fps", lambda run: run["fps"]))


def idle(paddock: Paddock):
    yield "no pit, recording off", "share of a core"
    car = paddock.car("--camera-size", "720p", "--mic", SPEECH, "--loop", "--speaker", paddock.folder / "ear.wav",
                      "--can", "auto", "--gps", "auto")
    time.sleep(2)
    before = car.cpu_seconds()
    time.sleep(20)
    yield "720p30 demo camera, microphone and earpiece", f"{(car.cpu_seconds() - before) / 20:.2%}"


def instructions(paddock: Paddock):
    yield "size", "instructions per frame", "at 30 fps"
    frames = 60
    for size in "352x288", "640x480", "1280x720":
        raw = paddock.folder / f"{size}.yuv"
        ffmpeg("-i", CLIP, "-frames:v", frames, "-s", size, "-pix_fmt", "yuyv422", raw)
        result = paddock.run("valgrind", "--tool=callgrind", "--toggle-collect=*counted_work*",
                             f"--callgrind-out-file={raw}.out", BIN / "pitlink-frame-bench", raw, size)
        count = int(re.search(r"Collected : (\d+)", result.stderr)[1])
        yield size, f"{count / frames / 1e6:.1f} million", f"{int(result.stdout) * 8 * 30 / frames / 1000:.0f} kbit/s"
