"""The page in Chromium: its delay, its return after an outage, a crowd of viewers, and its memory."""
import contextlib
import os
import signal
import subprocess
import threading
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from bench import CLIP
from rig import LINKS, wait_until
from rig.browser import Browser, ask, serving_pit
from rig.holes import outages_in
from rig.media import ffmpeg
from rig.network import LAN_ADDRESS, inside, ip, own_network
from rig.programs import Paddock, Pit
from rig.sensors import DEMO_LAYOUT
from rig.track import on_track, sleep_until

Rows = Iterator[tuple]
SMALL_FRAME_BYTES = len("FRAME\n") + 640 * 360 * 3 // 2


def start_car(paddock: Paddock, size: str = "640x360"):
    clip = paddock.folder / f"{size}.y4m"
    if not clip.exists():
        ffmpeg("-i", CLIP, "-r", 30, "-s", size, clip)
    return paddock.car("--camera", clip, "--camera-size", size, "--loop", "--mic", "demo", "--can", "demo", "--gps",
                       "demo")


def start_pit(paddock: Paddock, *arguments: object, host: str = LAN_ADDRESS, **popen: object) -> tuple[Pit, str]:
    return serving_pit(paddock, "--layout", DEMO_LAYOUT, *arguments, host=host, **popen)[:2]


def monotonic_of(wall_ms: float) -> float:
    return wall_ms / 1000 - (time.time() - time.monotonic())


def processes_of(browser: Browser) -> list[int]:
    found = [browser.driver.service.process.pid]
    for pid in found:
        for task in Path(f"/proc/{pid}/task").glob("*/children"):
            found += map(int, task.read_text().split())
    return found[1:]


def page_delay(paddock: Paddock) -> Rows:
    yield "640x360 at 30 fps", "from arrival in the pit to presentation, median and 95%", "shown"
    with own_network(), contextlib.closing(Browser(paddock.folder)) as browser:
        start_car(paddock)
        for name, codec, hidden in (("H.264, passed through", "h264", ""), ("MPEG-4, encoded as H.264", "mpeg4", ""),
                                    ("MPEG-4, encoded as VP8", "mpeg4", "video/H264")):
            pit, watch = start_pit(paddock, "--codec", codec)
            browser.before_each_page(f"probe.hiddenCodec = '{hidden}'")
            browser.open(watch).wait_for_pictures(30)
            pit.wait_for(lambda line: line["web"]["passed_through"] == (codec == "h264"))
            browser.run("probe.shown = []")
            time.sleep(15)
            shown = browser.run("return probe.shown")
            before_pit = median(sum(line["video"]["delay_ms"][stage] for stage in ("capture", "encode", "network"))
                                for line in pit.stats[-15:])
            # A frame's RTP time is its time of capture on the pit's clock.
            delays = sorted((monotonic_of(at) * 90_000 - captured) % 2**32 / 90 - before_pit for at, captured in shown)
            yield name, f"{median(delays):.0f}, {delays[len(delays) * 19 // 20]:.0f} ms", f"{len(shown) / 15:.0f} fps"
            pit.stop()


def page_lap(paddock: Paddock) -> Rows:
    yield "on `lap`", "from the pit's first picture after each outage to the page showing it as live"
    lap = LINKS / "lap.txt"
    for codec in "mpeg4", "h264":
        with on_track(paddock, lap, lead=10) as start, inside(paddock.pit_prefix[-1]):
            ip("route", "add", "default", "via", "192.0.2.254")
            car = start_car(paddock)
            pit, watch = start_pit(paddock, "--codec", codec, "--size", "640x360", "--video-out", "-", host="192.0.2.2",
                                   stdout=subprocess.PIPE)
            came = []

            def note_pictures(out=pit.process.stdout, came=came):
                out.readline()
                while out.read(SMALL_FRAME_BYTES):
                    came.append(time.monotonic())

            threading.Thread(target=note_pictures, daemon=True).start()
            with contextlib.closing(Browser(paddock.folder)) as browser:
                browser.open(watch)
                ends = [start + end for _, end in outages_in(lap, laps=1)]
                sleep_until(ends[-1] + 3)
                live = [monotonic_of(at) for at, stale in browser.run("return probe.marks") if not stale]
            waits = [next(at for at in live if at > end) - next(at for at in came if at > end) for end in ends]
            yield codec, ", ".join(f"{wait:.2f}" for wait in waits) + " s"
            pit.stop()
            car.stop()


@contextlib.contextmanager
def crowd_at(paddock: Paddock, watch: str) -> Iterator[Browser]:
    """Nineteen viewers in one browser, and one over TCP whose browser is then stopped dead."""
    with contextlib.closing(Browser(paddock.folder)) as many, contextlib.closing(Browser(paddock.folder)) as one:
        for browser, names, tcp_only in (many, range(19), False), (one, ["stalled"], True):
            browser.before_each_page(Path(__file__).with_name("page_crowd.js").read_text())
            browser.open(watch + "base.css")
            for name in names:
                browser.run("return addViewer(...arguments)", name, tcp_only)
            wait_until(lambda: min(browser.run("return packetsOfCrowd()")) > 100)
        # A real viewer has a processor of their own.
        for pid in processes_of(many):
            for task in os.listdir(f"/proc/{pid}/task"):
                os.sched_setscheduler(int(task), os.SCHED_IDLE, os.sched_param(0))
        stopped = processes_of(one)
        for pid in stopped:
            os.kill(pid, signal.SIGSTOP)
        try:
            yield many
        finally:
            for pid in stopped:
                os.kill(pid, signal.SIGCONT)


def page_crowd(paddock: Paddock) -> Rows:
    yield "720p30 with voice and data", "viewers", "from capture to decoded in the pit", "the pit's memory", "its CPU"

    def measure(pit: Pit, watch: str) -> tuple:
        cpu, began = pit.cpu_seconds(), time.monotonic()
        while time.monotonic() < began + 15:
            # So that the pit keeps the stalled viewer's call.
            ask(watch, "api/state?viewer=stalled" if pit.stats[-1]["web"]["viewers"] else "")
            time.sleep(1)
        delay = median(sum(filter(None, line["video"]["delay_ms"].values())) for line in pit.stats[-14:])
        return (pit.stats[-1]["web"]["viewers"], f"{delay:.1f} ms", f"{pit.status('VmRSS') // 1000} MB",
                f"{(pit.cpu_seconds() - cpu) / (time.monotonic() - began):.0%}")

    with own_network():
        start_car(paddock, "1280x720")
        pit, watch = start_pit(paddock)
        pit.wait_for_pictures(60)
        yield "alone", *measure(pit, watch)
        with crowd_at(paddock, watch) as browser:
            before = browser.run("return packetsOfCrowd()")
            row = measure(pit, watch)
            fewest = min(after - was for was, after in zip(before, browser.run("return packetsOfCrowd()")))
        yield f"one stalled; each other got at least {fewest} packets", *row


def page_memory(paddock: Paddock) -> Rows:
    yield "minute", "script heap after a collection", "nodes", "listeners", "Chromium, resident", "the pit, resident"
    with own_network(), contextlib.closing(Browser(paddock.folder)) as browser:
        start_car(paddock, "320x180")
        pit, watch = start_pit(paddock, "--fps", 15)
        browser.resize(390, 844)
        browser.open(watch).wait_for_pictures()
        browser.driver.execute_cdp_cmd("Performance.enable", {})
        began = time.monotonic()
        for minute in 2, 10, 20, 30:
            sleep_until(began + 60 * minute)
            browser.wait_for_pictures()
            browser.run("probe.shown = []; probe.marks = []")
            browser.driver.execute_cdp_cmd("HeapProfiler.collectGarbage", {})
            metrics = browser.driver.execute_cdp_cmd("Performance.getMetrics", {})["metrics"]
            figures = {metric["name"]: metric["value"] for metric in metrics}
            kilobytes = sum(int(line.split()[1]) for pid in processes_of(browser)
                            for line in Path(f"/proc/{pid}/status").read_text().splitlines() if "RssAnon" in line)
            yield (minute, f"{figures['JSHeapUsedSize'] / 1e6:.1f} MB", figures["Nodes"], figures["JSEventListeners"],
                   f"{kilobytes // 1000} MB", f"{pit.status('VmRSS') // 1000} MB")
