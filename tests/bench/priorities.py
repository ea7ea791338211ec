"""How long voice and control take while pictures fill the radio. An outside client does the timing."""
import json
import socket
import struct
import sys
import time

import numpy as np

from bench import CLIP
from rig import ROOT, fst
from rig.track import on_track

SECONDS = 40


def priorities(paddock):
    yield "2 Mbit/s radio", "pictures", "voice, 99%", "within 100 ms", "control there and back, 99%", "within 100 ms"
    for loss in 0, 1:
        link = paddock.folder / "link.txt"
        link.write_text(f"0.01 50 0 0\n600 2 {loss} 5")
        with on_track(paddock, link, lead=4) as start:
            paddock.car("--insecure", "--camera", CLIP, "--loop", "--mic", "demo")
            paddock.env["PYTHONPATH"] = str(ROOT / "tests")
            timed = paddock.run(*paddock.pit_prefix, sys.executable, "-m", __name__, paddock.host, paddock.port, start)
        kbit, *series = json.loads(timed.stdout)
        yield f"{loss}% loss", f"{kbit:.0f} kbit/s", *(text for delays in series for text in (
            f"{np.percentile(delays, 99):.0f} ms", f"{100 * np.mean(np.array(delays) <= 100):.1f}%"))


def measure(host, port, start):
    """Both hosts read one clock. The voice's least age on the fast, idle link at first is its coding delay."""
    connection = socket.create_connection((host, port))
    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    car = fst.Peer(connection, {})
    idle, voice, control, asked, picture_bytes = [], [], [], {}, 0
    while (now := time.monotonic()) < start + SECONDS:
        if now > start and len(asked) < (now - start) * 4:
            asked[len(asked)] = fst.microseconds()
            car.send(fst.SETTINGS, {"running": True, "quantizer": 4, "shot": len(asked) - 1})
        car.pump()
        while car.messages:
            packet_id, data, at = car.messages.popleft()
            if packet_id == fst.VOICE:
                (voice if now > start else idle).append((at - struct.unpack_from(">Q", data, 4)[0]) / 1000)
            elif packet_id == fst.APPLIED and now > start:
                control.append((at - asked[json.loads(data)["settings"]["shot"]]) / 1000)
            picture_bytes += len(data) * (packet_id == fst.VIDEO)
    return picture_bytes / 125 / SECONDS, [age - min(idle) for age in voice], control


if __name__ == "__main__":
    print(json.dumps(measure(sys.argv[1], int(sys.argv[2]), float(sys.argv[3]))))
