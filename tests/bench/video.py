"""Live video, measured from outside with glass."""
import json
import shutil
from statistics import median

from bench import CLIP, SPEECH
from rig import DATA, LINKS, TOOLS, wait_until
from rig.media import ffmpeg
from rig.track import glass

SEEDS = 1, 2, 3
LAP_HEADING = "sender", "live", "worst recovery", "PSNR", "latency, 95%", "damaged"


def peer(paddock, name, profile, kbit=4000, clip=CLIP):
    return json.loads(paddock.run(TOOLS / "peers", name, profile, clip, kbit).stdout)


def middle(runs, figure):
    return median(map(figure, runs))


def lap_row(name, runs):
    return (name, f"{middle(runs, lambda run: run['live_percent'])}%",
            f"{middle(runs, lambda run: max(run['recovery_ms'])) / 1000:.2f} s",
            f"{middle(runs, lambda run: run['psnr_db'])} dB",
            f"{middle(runs, lambda run: run['latency_ms'][1]):.0f} ms", sum(run["damaged"] for run in runs))


def rates(paddock):
    yield "quantiser", "frames", "Pitlink, kbit/s", "2010 system, kbit/s"
    clip, pipe = paddock.folder / "foreman.y4m", paddock.folder / "camera"
    ffmpeg("-r", 30, "-i", DATA / "video/foreman_cif_intra.264", clip)
    paddock.run("mkfifo", pipe)
    for quantizer, published in (5, 1143), (10, 473), (15, 291), (20, 215):
        car = paddock.car("--camera", pipe)
        pit = paddock.pit("--quantizer", quantizer)
        pit.wait_for(lambda line: line["applied"]["settings"]["running"])
        ffmpeg("-re", "-i", clip, "-f", "yuv4mpegpipe", "-y", pipe)
        received = pit.wait_for(lambda line: line["car"]["camera"]["state"] == "off")["video"]
        pit.stop()
        car.stop()
        yield quantizer, received["pictures"], round(received["bytes"] * 8 / 10 / 1000), published


def lap(paddock):
    yield LAP_HEADING
    link = LINKS / "lap.txt"
    for name, words, kbit in (("rtp", "GStreamer RTP", 4000), ("srt", "SRT", 4000), ("srt", "SRT", 1000),
                              ("ffmpeg", "ffmpeg over TCP", 4000)):
        yield lap_row(f"{words}, {kbit} kbit/s", [peer(paddock, name, link, kbit)])
    yield lap_row("Pitlink", [glass(paddock, link, CLIP, seed=seed) for seed in SEEDS])
    cubic = "--congestion", "cubic"
    yield lap_row("Pitlink on cubic", [glass(paddock, link, CLIP, cubic, cubic, seed) for seed in SEEDS])


def lap_loaded(paddock):
    yield *LAP_HEADING, "copied"
    folder, voice = paddock.folder, ("--mic", SPEECH, "--loop")
    car = *voice, "--speaker", folder / "car.wav", "--record", folder / "car"
    pit = *voice, "--speaker", folder / "pit.wav", "--record", folder / "pit", "--speak", "--duplex"
    for name, scope in ("with both voices and both recordings", "none"), ("and copying all the time", "today"):
        runs, copied = [], []
        for seed in SEEDS:
            shutil.rmtree(folder / "pit", ignore_errors=True)
            runs.append(glass(paddock, LINKS / "lap.txt", CLIP, car, (*pit, "--copy", scope), seed))
            copied.append(sum(path.stat().st_size for path in (folder / "pit").rglob("cam*")))
        yield *lap_row(name, runs), f"{median(copied) / 1e6:.0f} MB"


def memory(paddock):
    yield "car", "peak resident memory"
    folder = paddock.folder
    ffmpeg("-i", CLIP, "-r", 30, folder / "clip.y4m")
    car = paddock.car("--camera", folder / "clip.y4m", "--loop", "--mic", "demo", "--speaker", folder / "car.wav",
                      "--record", folder / "car", "--segment-seconds", 10, "--can", "demo", "--gps", "demo")
    pit = paddock.pit("--mic", "demo", "--speak", "--record", folder / "pit", "--enhance", "0,0,100,100")
    wait_until(lambda: len(pit.stats) >= 30, 60)
    yield "720p30 live and recorded, enhanced, both voices, CAN, GPS, copying", f"{car.resident_mb():.0f} MB"


def profiles(paddock):
    yield "link", "live", "worst recovery", "fps", "PSNR", "latency, median and 95%", "damaged", "connections"
    shaking = paddock.folder / "shaking.y4m"
    ffmpeg("-i", CLIP, "-vf", "scale=1400:788,crop=1280:720:60+40*sin(n*1.9):34+30*sin(n*2.7)", shaking)
    names = "outages", "flapping", "slow", "crawl", "lossy", "lossy_down", "lossy_up", "mobile"
    for label, name, clip in *((f"`{name}`", name, CLIP) for name in names), ("`lap`, shaking", "lap", shaking):
        run = glass(paddock, LINKS / f"{name}.txt", clip)
        recovery = f"{max(run['recovery_ms']) / 1000:.2f} s" if run["recovery_ms"] else ""
        yield (label, f"{run['live_percent']}%", recovery,
               run["fps"], f"{run['psnr_db']} dB", "{:.0f}, {:.0f} ms".format(*run["latency_ms"]), run["damaged"],
               run["stats"][-1]["link"]["connections"])
