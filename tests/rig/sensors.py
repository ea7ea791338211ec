"""Makes sensor logs, and reads them and their exports back."""
import csv
import functools
import math
import operator

from rig import PIT, ROOT

DEMO_LAYOUT = ROOT / "pit/data/demo/layout.json"
DEMO_DBC = ROOT / "pit/data/demo/demo.dbc"
FULL_BUS = 8000
CIRCLE_LINE = "48.5,9.2503,48.5,9.2507"


def sentence(fields):
    return f"${fields}*{functools.reduce(operator.xor, fields.encode()):02X}\r\n"


def circling(seconds, turns):
    """A fix on a circle of 37 m, which crosses CIRCLE_LINE at each whole turn."""
    north, east = 4830 + 0.02 * math.sin(math.tau * turns), 915 + 0.03 * math.cos(math.tau * turns)
    return sentence(f"GPRMC,{12 + seconds // 3600:.0f}{seconds // 60 % 60:02.0f}{seconds % 60:05.2f},A,"
                    f"{north:.5f},N,{east:011.5f},E,40,0,010126,,")


def write_full_bus(path, seconds):
    """What 1 Mbit/s carries: 8000 frames a second on 100 IDs, each holding its number."""
    path.write_text("".join(f"({number / FULL_BUS:.6f}) can0 {0x100 + number % 100:03X}#{number:016X}\n"
                            for number in range(int(seconds * FULL_BUS))))
    return path


def logged(outing, prefix=""):
    """The time, the bus and the frame of each line."""
    lines = [
        line.split() for path in sorted(outing.glob(f"{prefix}can-*.log")) for line in path.read_text().splitlines()]
    return [(float(stamp[1:-1]), bus, frame) for stamp, bus, frame in lines]


def numbers_in(outing, prefix=""):
    return [int(frame[4:], 16) for _, _, frame in logged(outing, prefix)]


def export(paddock, source, *arguments):
    paddock.run(PIT, "export", source, paddock.folder / "out.csv", *arguments)
    with open(paddock.folder / "out.csv", newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))
