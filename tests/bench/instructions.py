"""The instructions that a frame takes on each kind of processor, counted under qemu-user."""
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path

from bench import CLIP
from rig import BIN, ROOT
from rig.media import ffmpeg
from rig.programs import Paddock

PROCESSORS = {
    # QEMU would count each byte of `rep movsb`, which the C library uses where it finds ERMS.
    "amd64": ("qemu-x86_64", "-cpu", "Haswell,-erms"),
    "arm64": ("qemu-aarch64", "-cpu", "cortex-a72"),
    # The Core Duo, like the VIA C7, has SSE3 and no SSSE3.
    "i386": ("qemu-i386", "-cpu", "coreduo")}
CAMERAS = ("yuyv", "352x288"), ("yuyv", "640x480"), ("yuyv", "1280x720"), ("mjpeg", "1280x720")
WRITTEN_AS = {"yuyv": ("-pix_fmt", "yuyv422", "-c:v", "rawvideo"),
              "mjpeg": ("-pix_fmt", "yuvj422p", "-c:v", "mjpeg", "-q", 3)}
FRAMES = 60


def program_for(processor: str) -> Path:
    if processor == "amd64":
        return BIN / "pitlink-frame-bench"
    subprocess.run([ROOT / "scripts/cross", processor, "pitlink-frame-bench"], stdout=subprocess.DEVNULL, check=True)
    return ROOT / "build" / processor / "bin/pitlink-frame-bench"


def count(paddock: Paddock, processor: str, *command: object) -> int:
    # On one core the encoder makes one slice, whatever this machine has.
    emulator = *PROCESSORS[processor], "-plugin", BIN / "instruction-counter.so"
    result = paddock.run("taskset", "-c", 0, *emulator, *command)
    return int(re.search(r"instructions: (\d+)", result.stderr)[1])


def instructions(paddock: Paddock) -> Iterator[tuple]:
    programs = {processor: program_for(processor) for processor in PROCESSORS}
    yield "million instructions a frame", *PROCESSORS
    for pixels, size in CAMERAS:
        folder = paddock.folder / f"{pixels}-{size}"
        folder.mkdir()
        ffmpeg("-i", CLIP, "-frames:v", 1 + FRAMES, "-s", size, *WRITTEN_AS[pixels], "-f", "image2", folder / "%03d")
        row = [f"{size}, {pixels.upper()}"]
        for processor, program in programs.items():
            first, whole = (count(paddock, processor, program, folder, pixels, size, n) for n in (1, 1 + FRAMES))
            row.append(f"{(whole - first) / FRAMES / 1e6:.1f}")
        yield tuple(row)
