"""Runs scripts on a real kernel's virtual devices, under QEMU, and judges its camera's test picture."""
import json
import os
import subprocess

import numpy as np

from rig import BIN, ROOT, TOOLS
from rig.media import ffmpeg

# White, yellow, cyan, green, magenta, red, blue and black, at 75%.
BARS = 191 * np.array([(1, 1, 1), (1, 1, 0), (0, 1, 1), (0, 1, 0), (1, 0, 1), (1, 0, 0), (0, 0, 1), (0, 0, 0)])


def in_guest(folder, script, modules, qemu=""):
    """Runs one of the scripts in e2e/guest, which leave their results in the folder."""
    command = f"export PATH={BIN}:$PATH; bash {ROOT}/tests/e2e/guest/{script}"
    result = subprocess.run([TOOLS / "devicevm", command], cwd=folder, capture_output=True, text=True,
                            env={**os.environ, "VM_MODULES": modules, "VM_QEMU": qemu, "VM_TIMEOUT": "600"})
    logs = "".join(f"\n{path.name}:\n{path.read_text()[-1500:]}" for path in sorted(folder.glob("*.log")))
    assert result.returncode == 0, result.stdout + result.stderr + logs


def bars_in(path):
    raw = ffmpeg("-i", path, "-frames:v", 1, "-vf", "scale=80:8:flags=area", "-pix_fmt", "rgb24", "-f", "rawvideo", "-")
    return np.frombuffer(raw, np.uint8).reshape(8, 80, 3)[6, 5::10].astype(int)


def assert_colour_bars(path, bars=BARS):
    assert np.abs(bars_in(path) - bars).max() <= 8, (path, bars_in(path))


def stats(path):
    return [json.loads(line) for line in path.read_text().split("\n")[:-1]]
