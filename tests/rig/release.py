"""The programs of an earlier release, built from this repository's history and then kept."""
import os
import shutil
import subprocess
from pathlib import Path

from rig import CACHE, ROOT

COMMIT = "33792e4"  # 0.1.0
FOLDER = CACHE / "pitlink" / f"release-{COMMIT}"


def build_release() -> Path:
    """Returns the folder of its programs."""
    programs = FOLDER / "build/bin"
    if (FOLDER / "built").exists():
        return programs
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir(parents=True)
    sources = subprocess.run(["git", "-C", ROOT, "archive", COMMIT], check=True, capture_output=True).stdout
    subprocess.run(["tar", "-x", "-C", FOLDER], input=sources, check=True)
    # These flags let it compile against the FFmpeg of Debian 13, with its sources unchanged.
    subprocess.run(["cmake", "-S", FOLDER, "-B", FOLDER / "build", "-G", "Ninja", "-DCMAKE_CXX_FLAGS=-w -fpermissive"],
                   check=True)
    subprocess.run(["cmake", "--build", FOLDER / "build", "--parallel", str(os.cpu_count())], check=True)
    (FOLDER / "built").touch()
    return programs
