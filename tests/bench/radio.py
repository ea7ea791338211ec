"""The radio. Mouth and ear are the two channels of one PulseAudio null sink, and so share a clock."""
import contextlib
import os
import runpy
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from bench import CLIP
from rig import BIN, CACHE, DATA, LINKS, TOOLS, wait_until
from rig.media import ffmpeg, sound_of, write_wav
from rig.programs import Program
from rig.track import on_track, sleep_until

RATE = 16000
ENGINE, WIND = DATA / "noise/two_stroke_chainsaw_1-116765-A.ogg", DATA / "noise/wind.ogg"


def speech(seconds, pause):
    """The four sentences in turn at 48 kHz, each after a pause."""
    sentences = [sound_of(path) for path in sorted((DATA / "speech").glob("*.wav"))]
    return np.resize(np.concatenate([[*np.zeros(int(pause * 48000)), *sentence] for sentence in sentences]),
                     seconds * 48000)


def noise(paddock):
    yield "what", "result"
    pink = np.frombuffer(ffmpeg("-f", "lavfi", "-i", "anoisesrc=color=pink:seed=1:d=40", "-f", "f32le", "-"), "f4")
    paths = [paddock.folder / name for name in ("speech", "engine", "wind", "pink")]
    for path, signal in zip(paths, (speech(40, 1.5), sound_of(ENGINE), sound_of(WIND), pink)):
        np.resize(signal, 40 * 48000).astype("f4").tofile(path)
    for line in paddock.run(BIN / "pitlink-sound-bench", *paths).stdout.splitlines():
        yield line.split("|")


def pulseaudio():
    """The command. Debian's package would replace pipewire-alsa, so it is unpacked instead of installed."""
    if shutil.which("pulseaudio"):
        return ["pulseaudio"]
    # The server works only with the client library of its own version.
    version = subprocess.check_output(["dpkg-query", "-W", "-f", "${Version}\\n", "libpulse0"], text=True).split()[0]
    root = CACHE / "pitlink" / f"pulseaudio-{version}"
    if not root.is_dir():
        root.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=root.parent) as folder:
            subprocess.run(["apt-get", "download", "-qq", "-o", "APT::Sandbox::User=root", f"pulseaudio={version}",
                            "libtdb1", "libltdl7"], cwd=folder, check=True)
            for package in list(Path(folder).glob("*.deb")):
                subprocess.run(["dpkg", "-x", package, f"{folder}/root"], check=True)
            Path(folder, "root").rename(root)
    modules = next(root.rglob("module-null-sink.so")).parent
    libraries = os.pathsep.join({str(library.parent) for library in root.rglob("lib*.so*")})
    return ["env", f"LD_LIBRARY_PATH={libraries}", root / "usr/bin/pulseaudio", f"--dl-search-path={modules}"]


@contextlib.contextmanager
def sound_server(paddock):
    paddock.env["PULSE_SERVER"] = f"unix:{paddock.folder}/pulse"
    one_channel = "channels=1 channel_map=mono remix=no master_channel_map"
    modules = (f"native-protocol-unix auth-anonymous=1 socket={paddock.folder}/pulse",
               "null-sink sink_name=both rate=48000 norewinds=1",
               f"remap-sink sink_name=mouth master=both {one_channel}=front-left",
               f"remap-sink sink_name=ear master=both {one_channel}=front-right",
               f"remap-source source_name=mic master=both.monitor {one_channel}=front-left")
    server = paddock.start(Program, [*pulseaudio(), "-n", "--exit-idle-time=-1", "--use-pid-file=no",
                                     *(f"--load=module-{module}" for module in modules)])
    wait_until(lambda: b"mic" in subprocess.run(["pactl", "list", "short", "sources"], env=paddock.env,
                                                capture_output=True).stdout, explain=lambda: server.log)
    yield
    server.stop()


def speak(paddock, seconds):
    """Returns the time of the recording's start, what the mouth said and what the ear heard."""
    wav = write_wav(paddock.folder / "said.wav", speech(seconds, 0))
    with open(paddock.folder / "both.raw", "wb") as raw:
        listener = paddock.start(Program, ["parec", "-d", "both.monitor", "--format=float32le", f"--rate={RATE}",
                                           "--latency-msec=10"], stdout=raw)
        paddock.run("paplay", "-d", "mouth", "--latency-msec=100", wav)
        time.sleep(0.4)
        listener.stop()
    both = np.fromfile(paddock.folder / "both.raw", "f4").reshape(-1, 2)
    return time.monotonic() - len(both) / RATE, both[:, 0], both[:, 1]


def match(mouth, ear, seconds, reach):
    """For each loud piece of speech: its time, and the delay and likeness of its best match in the ear."""
    size, lags = int(seconds * RATE), int(reach * RATE)
    for start in range(0, len(mouth) - size - lags, size):
        piece, window = mouth[start:start + size], ear[start:start + size + lags]
        if piece.std() > 0.02:
            energy = np.convolve(window.astype("f8") ** 2, np.ones(size), "valid")
            likeness = np.abs(np.correlate(window, piece)) / np.sqrt((energy + 1e-4) * (piece @ piece))
            yield start / RATE, likeness.argmax() / RATE, likeness.max()


def heard_in_time(mouth, ear):
    """For each loud 60 ms of speech: its time, and whether the ear has the like within 250 ms.

    Spectra are compared, since filters turn the phase and codecs replace a hiss by another hiss.
    """
    hop, window, piece, reach = RATE // 200, RATE // 25, 12, 50

    def spectra(sound):
        frames = np.lib.stride_tricks.sliding_window_view(sound, window)[::hop] * np.hanning(window)
        return np.abs(np.fft.rfft(frames))[:, 8:280] ** 0.5

    said, heard = spectra(mouth), spectra(ear)
    for start in range(0, len(said) - piece - reach, piece):
        middle = start * hop + window // 2
        if mouth[middle:middle + piece * hop].std() > 0.02:
            wanted = said[start:start + piece].ravel()
            yield (middle + piece * hop / 2) / RATE, any(
                np.corrcoef(wanted, found.ravel())[0, 1] > 0.8 and found.mean() > wanted.mean() / 3
                for found in (heard[start + lag:start + lag + piece] for lag in range(reach + 1)) if found.any())


def radio_on_track(paddock, codec, speaker):
    ends = {"driver": (), "engineer": ()}
    for end in ends:
        ends[end] = ("--mic", "pulse:mic") if end == speaker else ("--speaker", "pulse:ear", "--mic", "demo")
    car = paddock.car("--camera", CLIP, "--loop", *ends["driver"])
    pit = paddock.pit("--voice", codec, "--speak", "--duplex", "--link-tones", "off", *ends["engineer"])
    pit.wait_for_pictures()
    return car, pit


def mouth_to_ear(paddock):
    yield "path", "median delay", "above `arecord \\| aplay`"

    def delay_ms():
        _, mouth, ear = speak(paddock, 14)
        return 1000 * np.median([delay for _, delay, likeness in match(mouth, ear, 0.25, 0.4) if likeness > 0.5])

    with sound_server(paddock):
        same = "-q -t raw -f S16_LE -r 48000 --period-time 10000"
        recorder = paddock.start(Program, f"arecord {same} -D pulse:mic".split(), stdout=subprocess.PIPE)
        player = paddock.start(Program, f"aplay {same} --buffer-time 20000 -D pulse:ear".split(),
                               stdin=recorder.process.stdout)
        time.sleep(3)
        base = delay_ms()
        recorder.kill()
        player.kill()
        yield "`arecord \\| aplay`", f"{base:.0f} ms", ""
        for codec, speaker in [(codec, speaker) for codec in ("mp3", "opus") for speaker in ("driver", "engineer")]:
            with on_track(paddock, LINKS / "clear.txt"):
                radio_on_track(paddock, codec, speaker)
                delay = delay_ms()
            yield f"{codec}, from the {speaker}", f"{delay:.0f} ms", f"{delay - base:.0f} ms"


def voice_lap(paddock):
    yield "with video and the other voice on", "heard within 250 ms", "control: in outages", "control: 0.3 s later"
    tracklink = runpy.run_path(str(TOOLS / "tracklink"))
    lap = tracklink["read_profile"](LINKS / "lap.txt")
    with sound_server(paddock):
        for codec, speaker in [(codec, speaker) for codec in ("mp3", "opus") for speaker in ("driver", "engineer")]:
            with on_track(paddock, LINKS / "lap.txt", lead=4) as start:
                radio_on_track(paddock, codec, speaker)
                sleep_until(start)
                began, mouth, ear = speak(paddock, 42)

            def share(late, linked):
                return np.mean([heard for at, heard in heard_in_time(mouth, np.roll(ear, int(late * RATE)))
                                if (tracklink["stretch_at"](lap, began + at - start).mbit > 0) == linked])
            shares = share(0, True), share(0, False), share(0.3, True)
            yield f"{codec}, from the {speaker}", *(f"{value:.1%}" for value in shares)


def audio_cpu(paddock):
    yield "car with no camera: two microphones, all clean-up, both voices, recording", "share of a core"
    microphones = np.stack([speech(20, 1), np.resize(sound_of(ENGINE), 20 * 48000) / 4], axis=1) @ [[1, 0.05], [1, 1]]
    wav = write_wav(paddock.folder / "two.wav", microphones)
    for codec in "mp3", "opus":
        car = paddock.car("--camera", "none", "--mic", wav, "--loop", "--mic-reference", "right",
                          "--speaker", paddock.folder / "ear.wav", "--record", paddock.folder / "car")
        pit = paddock.pit("--voice", codec, "--mic", wav, "--loop", "--speak")
        pit.wait_for(lambda line: True)
        before = car.cpu_seconds()
        time.sleep(15)
        yield codec, f"{(car.cpu_seconds() - before) / 15:.1%}"
        pit.stop()
        car.stop()
