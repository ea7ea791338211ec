"""How soon review shows a long outing's plots, and how fast they follow the mouse."""
import contextlib
import json
import shutil
import time
from pathlib import Path
from statistics import median
from typing import Iterator

from rig import wait_until
from rig.desktop import Desktop
from rig.programs import Paddock, Program
from rig.sensors import CIRCLE_LINE, circling, sentence
from rig.widgets import Widgets
from rig.window import open_review, stored_outing

MESSAGES, RATE = 20, 100
SPIKE = 60_000


def write_outing(folder: Path, minutes: int) -> None:
    """2000 frames a second, with four signals in each, and laps of a minute. M0.S0 has one spike near the end."""
    stored_outing(folder)
    second = "".join(f"(@.{number * 500:06}) can0 {0x100 + number % MESSAGES:03X}#{f'{number // 20:02X}00' * 4}\n"
                     for number in range(MESSAGES * RATE))
    for minute in range(minutes):
        text = "".join(second.replace("@", f"{60 * minute + within:010}") for within in range(60))
        if minute == minutes - 1:
            text = text.replace("#0000", "#" + SPIKE.to_bytes(2, "little").hex(), 1)
        (folder / f"can-{minute + 1:04}.log").write_text(text)
    (folder / "gps-0001.nmea").write_text("".join(
        sentence(f"PPLKT,{tick / 10:.6f}") + circling(tick / 10, tick / 600 - 0.1) for tick in range(600 * minutes)))


def write_layout(folder: Path) -> Path:
    """Forty channels on show, and eight of them in four large plots."""
    (folder / "bus.dbc").write_text("".join(
        f"BO_ {0x100 + message} M{message}: 8 X\n" +
        "".join(f' SG_ S{signal} : {16 * signal}|16@1+ (1,0) [0|0] "" X\n' for signal in range(4))
        for message in range(MESSAGES)))
    (folder / "layout.json").write_text(json.dumps({
        "format": 1, "dbc": [{"file": "bus.dbc"}], "line": CIRCLE_LINE,
        "tiles": [{"channel": f"M{message}.S{signal}"} for message in range(MESSAGES) for signal in (0, 1)],
        "charts": {"plots": [[f"M{plot}.S0", f"M{plot + 4}.S1"] for plot in range(4)]}}))
    return folder / "layout.json"


def window_cpu_seconds(pit: Program) -> float:
    return int(Path(f"/proc/{pit.process.pid}/task/{pit.process.pid}/schedstat").read_text().split()[0]) / 1e9


def time_moves(pit: Program, desktop: Desktop, widgets: Widgets) -> list[float]:
    """The window's processor time from each turn of the wheel until it has long been painted."""
    axis, costs = widgets["Axis"], []
    widgets["Plot 1"].point()
    for button in [4] * 8 + [6, 7] * 4 + [5] * 7:
        before, began = axis.description, window_cpu_seconds(pit)
        desktop.do("click", button)
        wait_until(lambda: axis.description != before)
        time.sleep(0.1)
        costs.append(1000 * (window_cpu_seconds(pit) - began))
    return costs


def review_plots(paddock: Paddock) -> Iterator[tuple]:
    yield "outing", "first plots", "all read", "zoom or pan: median, worst", "most memory"
    layout = write_layout(paddock.folder)
    with contextlib.closing(Desktop(paddock.env, (1920, 1080))) as desktop, \
            contextlib.closing(Widgets(desktop, paddock.folder)) as widgets:
        for minutes in 30, 300:
            write_outing(paddock.folder / "000001", minutes)
            began = time.monotonic()
            pit = open_review(paddock, desktop, paddock.folder / "000001", "--layout", layout)
            widgets.wait_for_words("Plot 1", "min 0")
            first = time.monotonic() - began
            wait_until(lambda: time.sleep(0.1) or f"max {SPIKE}" in widgets.words("Plot 1"), 600)
            whole = time.monotonic() - began
            desktop.keys("F11")
            wait_until(lambda: desktop.size() == (1920, 1080))
            time.sleep(1)
            costs = time_moves(pit, desktop, widgets)
            yield (f"{minutes} min", f"{first:.1f} s", f"{whole:.1f} s",
                   f"{median(costs):.0f} ms, {max(costs):.0f} ms", f"{pit.resident_mb():.0f} MB")
            pit.stop()
            shutil.rmtree(paddock.folder / "000001")
