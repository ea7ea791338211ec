"""How the cost of a group grows with its members."""
import time

from rig import PIT
from rig.programs import Paddock

ROUNDS = 1000
PER_FRAME = 4


def group_cost(paddock: Paddock):
    yield "cells", f"`min` over them, {ROUNDS} times each", "for a million samples"
    for cells in 100, 1000, 4000:
        frames = range(cells // PER_FRAME)
        (paddock.folder / "a.dbc").write_text("".join(f"BO_ {frame + 1} M{frame}: 8 B\n" + "".join(
            f' SG_ V{place} : {16 * place}|16@1+ (0.001,0) [0|0] "V" B\n' for place in range(PER_FRAME))
            for frame in frames))
        (paddock.folder / "a.log").write_text("".join(
            f"({turn / 10 + frame / 20_000:.6f}) can0 {frame + 1:03X}#{f'{turn % 256:02X}0C' * PER_FRAME}\n"
            for turn in range(ROUNDS) for frame in frames))
        seconds = []
        for _ in range(3):
            began = time.monotonic()
            paddock.run(PIT, "export", paddock.folder / "a.log", paddock.folder / "a.csv", "--dbc",
                        paddock.folder / "a.dbc", "--math", "Low=min(M*.V*)", "--signal", "Low")
            seconds.append(time.monotonic() - began)
        yield cells, f"{min(seconds):.2f} s", f"{min(seconds) * 1e6 / cells / ROUNDS:.2f} s"
