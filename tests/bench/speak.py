"""How soon Speak starts while the pit's disk is stalled. An outside car does the timing."""
import socket
import subprocess
import time

import numpy as np

from rig import fst
from rig.desktop import Desktop
from rig.programs import Paddock
from rig.stick import Stick

PRESSES = 12
STALL_S = 2


def listen_until(car: fst.Peer, end: float) -> float | None:
    """When the first voice came, if any did."""
    first = None
    while time.monotonic() < end:
        car.pump()
        while car.messages:
            packet_id, _, at_us = car.messages.popleft()
            if packet_id == fst.VOICE and first is None:
                first = at_us / 1e6
    return first


def delay_of_a_press(car: fst.Peer, keys: subprocess.Popen, paddock: Paddock, disk: Stick | None) -> float:
    def send(command: str) -> None:
        keys.stdin.write(command + "\n")
        keys.stdin.flush()

    if disk:
        paddock.run("fsfreeze", "-f", disk.path)
    thaw_at = time.monotonic() + STALL_S
    # D changes what pit.ini holds, which the window saves within a second.
    send("key d")
    listen_until(car, time.monotonic() + 1.2)
    pressed = time.monotonic()
    send("keydown --delay 0 space")
    first = listen_until(car, thaw_at)
    if disk:
        paddock.run("fsfreeze", "-u", disk.path)
    first = first or listen_until(car, time.monotonic() + 0.5)
    send("keyup space")
    listen_until(car, time.monotonic() + 0.5)
    return 1000 * (first - pressed)


def speak_start(paddock: Paddock):
    yield "from Space to the first voice at the car", "median", "worst"
    disk = Stick(paddock.folder, 100)
    disk.plug_in()
    paddock.env["HOME"] = str(disk.path)
    desktop = Desktop(paddock.env)
    try:
        with socket.create_server((paddock.host, paddock.port)) as listener:
            paddock.pit("--insecure", "--mic", "demo", "--voice", "opus", window=True)
            connection = listener.accept()[0]
        car = fst.Peer(connection, {"name": "Test"})
        listen_until(car, time.monotonic() + 3)
        with subprocess.Popen(["xdotool", "-"], stdin=subprocess.PIPE, text=True, env=paddock.env) as keys:
            for name, stalled in ("the disk answers", None), (f"the disk is stalled for {STALL_S} s", disk):
                delays = [delay_of_a_press(car, keys, paddock, stalled) for _ in range(PRESSES)]
                yield name, f"{np.median(delays):.0f} ms", f"{max(delays):.0f} ms"
    finally:
        disk.pull_out()
        desktop.close()
