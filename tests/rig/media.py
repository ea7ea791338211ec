"""Makes test pictures and sound, and reads results back with ffmpeg."""
import json
import subprocess
import threading
import time
import wave

import numpy as np

BITS = 16


def ffmpeg(*arguments, torn=False):
    """Returns the output. Any message at all is a failure, unless the input may be torn."""
    result = subprocess.run(["ffmpeg", "-nostdin", "-v", "error", *map(str, arguments)], capture_output=True)
    assert result.returncode == 0 and (torn or not result.stderr), (arguments, result.stderr.decode())
    return result.stdout


def probe(path, *arguments):
    result = subprocess.run(["ffprobe", "-v", "error", "-of", "json", "-show_streams", "-show_format", *arguments,
                             str(path)], capture_output=True)
    assert result.returncode == 0 and not result.stderr, (path, result.stderr.decode())
    return json.loads(result.stdout)


# On a busy machine, frames come in bursts, from a pipe or a camera. ffmpeg would round their times to the nominal
# rate, and then complain of its own rounding.
AS_STAMPED = "-enc_time_base:v", "1:1000"


def assert_decodes(path):
    ffmpeg("-i", path, "-map", "0", *AS_STAMPED, "-f", "null", "-")


def assert_readable(folder):
    files = sorted([*folder.rglob("*.mkv"), *folder.rglob("*.jpg")])
    assert files
    for path in files:
        probe(path)
        assert_decodes(path)


def segments(outing, prefix=""):
    return sorted(outing.glob(f"{prefix}cam1-*.mkv"))


def is_sealed(path):
    """Also true of an empty segment that repair has just removed."""
    try:
        with open(path, "rb") as file:
            head = file.read(64)
    except FileNotFoundError:
        return True
    return len(head) == 64 and b"\x01\xff\xff\xff\xff\xff\xff\xff" not in head


def frame_numbers(*paths, torn=False):
    """The numbers that NumberedCamera painted, in the order of the files."""
    numbers = []
    for path in paths:
        if path.suffix != ".mkv" or b"V_MPEG4" in path.read_bytes()[:1024]:
            raw = ffmpeg("-i", path, "-vsync", "0", "-enc_time_base", "1:1000", "-vf",
                         f"crop=iw:ih/8:0:0,scale={BITS}:1:flags=area", "-pix_fmt", "gray", "-f", "rawvideo", "-",
                         torn=torn)
            numbers += ((np.frombuffer(raw, np.uint8).reshape(-1, BITS) > 128) @ (1 << np.arange(BITS))).tolist()
    return numbers


def sound_of(path, track=0):
    return np.frombuffer(ffmpeg("-i", path, "-map", f"0:a:{track}", "-ac", "1", "-ar", "48000", "-f", "f32le", "-"),
                         np.float32)


def write_wav(path, samples, rate=48000):
    samples = np.asarray(samples)
    with wave.open(str(path), "wb") as file:
        file.setparams((1 if samples.ndim == 1 else samples.shape[1], 2, rate, 0, "NONE", ""))
        file.writeframes((np.clip(samples, -1, 1) * 32767).astype("<i2").tobytes())
    return path


def read_wav(path):
    """Works on a file that is still being written."""
    data = path.read_bytes()[44:] if path.exists() else b""
    return np.frombuffer(data[: len(data) // 2 * 2], "<i2") / 32768


def tone(hertz, seconds=1, level=0.4):
    return level * np.sin(2 * np.pi * hertz * np.arange(int(seconds * 48000)) / 48000)


def seconds_of_tone(samples, hertz, least=0.03):
    """How long that tone is the loudest thing in the sound, in steps of 20 ms."""
    blocks = samples[: len(samples) // 960 * 960].reshape(-1, 960)
    spectra = np.abs(np.fft.rfft(blocks)) / 480
    return 0.02 * int(((np.abs(spectra.argmax(axis=1) * 50 - hertz) <= 50) & (spectra.max(axis=1) > least)).sum())


class NumberedCamera:
    """Feeds moving noise as YUV4MPEG2, with each frame's number in bars along the top."""

    def __init__(self, *pipes, width=320, height=192, fps=30, on_frame=lambda number: None):
        self.sent_at = []
        self.stopping = threading.Event()
        self.thread = threading.Thread(target=self.feed, args=(pipes, width, height, fps, on_frame), daemon=True)
        self.thread.start()

    def feed(self, pipes, width, height, fps, on_frame):
        dice = np.random.default_rng(1)
        scene = np.kron(dice.integers(60, 180, (height // 4, width // 4), np.uint8), np.ones((4, 4), np.uint8))
        chroma = bytes([128]) * (width * height // 2)
        data = f"YUV4MPEG2 W{width} H{height} F{fps}:1 Ip A1:1 C420jpeg\n".encode()
        due = time.monotonic()
        while not self.stopping.wait(max(due - time.monotonic(), 0)):
            number = len(self.sent_at)
            luma = np.roll(scene, number * 3, axis=1) + dice.integers(0, 24, scene.shape, np.uint8)
            luma[: height // 4] = np.repeat(32 + 192 * (number >> np.arange(BITS) & 1), width // BITS)
            data += b"FRAME\n" + luma.tobytes() + chroma
            try:
                for pipe in pipes:
                    pipe.write(data)
                    pipe.flush()
            except BrokenPipeError:
                return
            self.sent_at.append(time.monotonic())
            on_frame(number)
            # Like a camera, it does not make up for lost time with a burst.
            data, due = b"", max(due + 1 / fps, time.monotonic())

    def stop(self):
        """Returns how many frames went out."""
        self.stopping.set()
        self.thread.join()
        return len(self.sent_at)


def frame_times(path):
    """In seconds. Works on a file that is still being written."""
    result = subprocess.run(["ffprobe", "-v", "quiet", "-select_streams", "v", "-show_entries", "packet=pts_time",
                             "-of", "default=nw=1:nk=1", path], capture_output=True, text=True)
    return np.sort([float(word) for word in result.stdout.split()])


def first_picture(path, width, height):
    """As RGB, stretched to that size."""
    raw = ffmpeg("-i", path, "-frames:v", 1, "-vf", f"scale={width}:{height}:flags=area", "-pix_fmt", "rgb24", "-f",
                 "rawvideo", "-")
    return np.frombuffer(raw, np.uint8).reshape(height, width, 3).astype(int)
