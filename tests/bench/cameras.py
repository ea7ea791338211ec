"""H.264, switching cameras, enhancement and RTSP viewers."""
import socket
import time
from statistics import median

from bench import CLIP
from bench.video import LAP_HEADING, SEEDS, lap_row
from rig import BIN, DATA, LINKS, fst
from rig.programs import Paddock
from rig.track import glass


def h264(paddock: Paddock):
    yield "`clear`, H.264", "fps", "damaged", "PSNR", "latency, median and 95%", "car CPU per frame", "sent as"
    for clip, size, kbit in (CLIP, "1280x720", 4000), (DATA / "video/street_1080p.264", "1920x1080", 6000):
        run = glass(paddock, LINKS / "clear.txt", clip, pit=("--codec", "h264", "--bitrate", kbit), size=size)
        yield (f"{size}, {kbit} kbit/s", run["fps"], run["damaged"], f"{run['psnr_db']} dB",
               "{:.0f}, {:.0f} ms".format(*run["latency_ms"]), f"{run['car_cpu_ms']} ms",
               "{width}x{height}, {kbit:.0f} kbit/s".format(**run["stats"][-2]["video"]))


def h264_lap(paddock: Paddock):
    yield LAP_HEADING
    yield lap_row("Pitlink, H.264", [glass(paddock, LINKS / "lap.txt", CLIP, pit=("--codec", "h264"), seed=seed)
                                     for seed in SEEDS])


def cameras(paddock: Paddock):
    yield "what", "result"
    yield "enhancing a whole 720p frame", paddock.run(BIN / "pitlink-picture-bench").stdout.strip() + " ms"
    paddock.car("--insecure", "--camera", CLIP, "--camera", CLIP, "--loop")
    pit = fst.Peer(socket.create_connection((paddock.host, paddock.port)), {})
    for codec in "mpeg4", "h264":
        times = []
        for camera in (1, 2) * 10:
            began = time.monotonic()
            pit.send(fst.SETTINGS, {"running": True, "camera": camera, "codec": codec})
            while pit.expect(fst.VIDEO)[31] != camera:
                pass
            times.append(1000 * (time.monotonic() - began))
            for _ in range(8):
                pit.expect(fst.VIDEO)
        yield f"switching 720p cameras, {codec}: median, worst", f"{median(times):.0f}, {max(times):.0f} ms"


def viewers(paddock: Paddock):
    yield "RTSP viewers", "the pit's latency, median and 95%", "received from the car"
    watch = (
        "(sleep 2; exec ffmpeg -nostdin -v quiet -rtsp_transport {} -i rtsp://127.0.0.1:8554/live -c copy -f null - "
        ">/dev/null) & ")
    ten = watch.format("udp") * 5 + watch.format("tcp") * 5 + "(sleep 4; kill -STOP $!) >/dev/null & "
    for name, before in ("none", ""), ("ten, one of them stalled", ten):
        runs = [
            glass(paddock, LINKS / "clear.txt", CLIP, pit=("--rtsp", "127.0.0.1:8554"), before_pit=before)
            for _ in SEEDS]
        assert all(run["stats"][6]["rtsp_viewers"] == (10 if before else 0) for run in runs)
        yield (name, "{:.1f}, {:.1f} ms".format(*(median(run["latency_ms"][at] for run in runs) for at in (0, 1))),
               f"{median(line['video']['kbit'] for run in runs for line in run['stats'][6:]):.0f} kbit/s")
