"""Latency and CPU beside the ffmpeg command's, in the same run."""
import shutil
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from bench import CLIP, SPEECH
from bench.video import SEEDS, peer
from rig import DATA, LINKS
from rig.board import Board
from rig.media import ffmpeg, frame_times, probe, segments
from rig.programs import Paddock
from rig.track import glass

RUNS = 5
CLEAR = LINKS / "clear.txt"
SECOND_CLIP = DATA / "video/highway_540p_solidWhiteRight.mp4"
LATENCY = "latency", "ms", lambda run: run["latency_ms"][0]
CPU = "car CPU per frame", "ms", lambda run: run["car_cpu_ms"]
PSNR = "PSNR", "dB", lambda run: run["psnr_db"]
FPS = "frame rate", "fps", lambda run: run["fps"]


def compare(pairs: list, names: tuple[str, str], *figures: tuple) -> Iterator[tuple]:
    """The two take turns, so that the machine's moods touch both."""
    yield f"median of {len(pairs)}, and range", *names, "ratio"
    for name, unit, figure in figures:
        ours, theirs = (sorted(map(figure, runs)) for runs in zip(*pairs))
        spreads = (f"{median(values)} {unit} ({values[0]} to {values[-1]})" for values in (ours, theirs))
        yield name, *spreads, f"{median(ours) / median(theirs):.2f}" * (unit == "ms")
    yield "damaged, in all", *(sum(run["damaged"] for run in runs) for runs in zip(*pairs)), ""


def clear(paddock: Paddock) -> Iterator[tuple]:
    for clip in CLIP, SECOND_CLIP:
        pairs = [(glass(paddock, CLEAR, clip), peer(paddock, "ffmpeg", CLEAR, clip=clip)) for _ in range(RUNS)]
        yield from compare(pairs, (f"Pitlink, {clip.stem}", "ffmpeg"), LATENCY, CPU, PSNR, FPS)


def recorded_run(paddock: Paddock, profile: Path, encode: str, seed: int) -> dict:
    """With both voices. Adds how many frames were recorded at full size, and how many were not."""
    folder, voice = paddock.folder / "car", ("--mic", SPEECH, "--loop")
    shutil.rmtree(folder, ignore_errors=True)
    car = *voice, "--speaker", paddock.folder / "ear.wav", "--record", folder, "--record-encode", encode
    run = glass(paddock, profile, CLIP, car, (*voice, "--speak"), seed)
    recorded = segments(folder / "000001")
    full = [path for path in recorded if probe(path)["streams"][0].get("width") == 1280]
    smaller = sum(len(frame_times(path)) for path in recorded if path not in full)
    return {**run, "recorded": sum(len(frame_times(path)) for path in full),
            "lacking": run["stats"][-1]["car"]["drops"]["recording"] + smaller}


def shared(paddock: Paddock) -> Iterator[tuple]:
    for profile in CLEAR, LINKS / "lap.txt":
        pairs = [tuple(recorded_run(paddock, profile, encode, seed) for encode in ("shared", "own")) for seed in SEEDS]
        yield from compare(pairs, (f"`shared` on `{profile.stem}`", "`own`"), CPU, LATENCY, PSNR,
                           ("live", "%", lambda run: run["live_percent"]),
                           ("recorded at full size", "frames", lambda run: run["recorded"]),
                           ("dropped or recorded smaller", "frames", lambda run: run["lacking"]))


def webcam(paddock: Paddock) -> Iterator[tuple]:
    """The whole car on a stand-in for a 720p30 webcam, whose MJPEG is 4:2:2."""
    yield "an MJPEG webcam", "car CPU per camera frame"
    frames = paddock.folder / "frames"
    frames.mkdir()
    ffmpeg("-i", CLIP, "-pix_fmt", "yuvj422p", "-q", 3, frames / "%04d.jpg")
    Board(paddock).plug("video0", frame=frames, width=1280, height=720)
    recording = "--record", paddock.folder / "car", "--record-encode"
    for name, in_car, in_pit in (("live", (), ()), ("live at 640x360", (), ("--size", "640x360")),
                                 ("live at 10 fps", (), ("--fps", 10)), ("live and `own`", (*recording, "own"), ()),
                                 ("live and `shared`", (*recording, "shared"), ())):
        car = paddock.car("--camera", "auto", "--camera-size", "720p", *in_car)
        pit = paddock.pit("--copy", "none", *in_pit)
        pit.wait_for(lambda line: line["time_s"] > 3)
        before = car.cpu_seconds()
        time.sleep(10)
        yield name, f"{(car.cpu_seconds() - before) * 1000 / 300:.1f} ms"
        pit.stop()
        car.stop()


def idle(paddock: Paddock):
    yield "no pit, recording off", "share of a core"
    car = paddock.car("--camera-size", "720p", "--mic", SPEECH, "--loop", "--speaker", paddock.folder / "ear.wav",
                      "--can", "auto", "--gps", "auto")
    time.sleep(2)
    before = car.cpu_seconds()
    time.sleep(20)
    yield "720p30 demo camera, microphone and earpiece", f"{(car.cpu_seconds() - before) / 20:.2%}"
