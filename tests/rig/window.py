"""Opens the real window, and reads what it shows."""
import shutil
from pathlib import Path

import numpy as np

from rig import PIT, ROOT, wait_until
from rig.desktop import Desktop
from rig.programs import Paddock, Pit, Program
from rig.widgets import Widget

NO_DEVICES = "--mic", "none", "--speaker", "none", "--record", "none"
RED, AMBER = (0xC4, 0x16, 0x1C), (0xA8, 0x54, 0x00)


def open_window(paddock: Paddock, desktop: Desktop, *arguments: object) -> Pit:
    pit = paddock.pit(*arguments, window=True)
    desktop.wait_for_window("Pitlink")
    pit.wait_for(lambda line: line["applied"])
    return pit


def open_review(paddock: Paddock, desktop: Desktop, folder: Path, *arguments: object) -> Program:
    speaker = () if "--speaker" in arguments else ("--speaker", "none")
    pit = paddock.start(Program, [PIT, "review", folder, *speaker, *arguments])
    desktop.wait_for_window("Pitlink")
    return pit


def stored_outing(folder: Path) -> Path:
    """Four seconds at 15 frames a second, each with its number in bars along the top."""
    return shutil.copytree(ROOT / "tests/outings/format-1", folder)


def wait_for_applied(pit: Pit, **wanted: object) -> dict:
    return pit.wait_for(lambda line: wanted.items() <= line["applied"]["settings"].items())


def answer(desktop: Desktop, question: str, key: str) -> None:
    desktop.wait_for_window(question)
    desktop.keys(key)
    wait_until(lambda: desktop.do("getactivewindow", "getwindowname") != question)


def count_of(colour: tuple[int, int, int], widget: Widget) -> int:
    return int((widget.pixels() == colour).all(axis=2).sum())


def shown_frame(view: Widget) -> int:
    """The number in the bars of the stored outing's picture."""
    pixels = view.pixels()
    height, width, _ = pixels.shape
    wide = min(width, 2 * height)
    row = pixels[round((height - wide / 2) / 2 + wide / 32), :, 1]
    # Six bars hold its sixty numbers, and stay clear of the tag in the corner.
    places = (width - wide) / 2 + (np.arange(6) + 0.5) * wide / 16
    return int((row[places.astype(int)] > 128) @ (1 << np.arange(6)))
