"""What the end-to-end tests and the benchmarks share."""
import os
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("PITLINK_BIN", ROOT / "build/bin"))
CAR, PIT = str(BIN / "pitlink-car"), str(BIN / "pitlink-pit")
# A sanitizer's own memory hides the program's.
SANITIZED = "ASAN_OPTIONS" in os.environ
TOOLS = ROOT / "tests/tools"
LINKS = ROOT / "tests/links"
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"))
DATA = Path(os.environ.get("PITLINK_DATA", ROOT.parent / "shared/data"))


def wait_until(condition, seconds=30, explain=lambda: ""):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting\n{explain()}"
        time.sleep(0.02)
    return value
