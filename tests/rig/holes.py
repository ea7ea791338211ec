"""Measures the holes in what the pit exports, for a car whose microphone and bus are never silent."""
import collections

import numpy as np

from rig import PIT
from rig.media import ffmpeg, probe, sound_of, tone, write_wav
from rig.sensors import DEMO_DBC, export

Holes = collections.namedtuple("Holes", "picture voice data length")


def steady_inputs(folder):
    """The car's arguments."""
    return "--mic", write_wav(folder / "driver.wav", tone(500)), "--loop", "--can", "demo"


def outages_in(profile, laps=1):
    """From and to, in seconds."""
    lines = [line.split() for line in profile.read_text().splitlines() if line.strip() and not line.startswith("#")]
    outages, at = [], 0
    for seconds, rate, *_ in lines * laps:
        if float(rate) == 0:
            outages.append((at, at + float(seconds)))
        at += float(seconds)
    return outages


def times_in(path, stream):
    packets = probe(path, "-select_streams", stream, "-show_packets")["packets"]
    return sorted(float(packet["pts_time"]) for packet in packets)


def largest_holes(paddock, outing, ending="mkv"):
    """In seconds. Every picture must decode."""
    path = paddock.folder / f"holes.{ending}"
    paddock.run(PIT, "export", outing, path)
    ffmpeg("-i", path, "-an", "-fps_mode", "passthrough", "-enc_time_base", "1:1000", "-f", "null", "-")
    pictures, packets = times_in(path, "v"), times_in(path, "a:0")
    # Decoding closes the gaps between packets, and a gap that was recorded is silence: both count.
    sound = sound_of(path)
    heard = np.flatnonzero(np.abs(sound[: len(sound) // 480 * 480]).reshape(-1, 480).max(axis=1) > 0.003) / 100
    readings = [float(next(iter(row.values()))) for row in export(paddock, outing, "--dbc", DEMO_DBC)]
    return Holes(np.diff(pictures).max(), max(np.diff(packets).max(), np.diff(heard).max()), np.diff(readings).max(),
                 min(times[-1] - times[0] for times in (pictures, heard, readings)))
