"""What an outing means, as each front end tells it."""
import csv
import io
import json
from pathlib import Path

from rig import PIT, wait_until
from rig.browser import api, ask
from rig.programs import Paddock
from rig.sensors import DEMO_DBC

DEMO_TEXT = DEMO_DBC.read_text()
# The water's temperature comes out at half.
HALVED_TEXT = DEMO_TEXT.replace("Water : 0|16@1+ (0.1,0)", "Water : 0|16@1+ (0.05,0)")


def move_to_laptop(paddock: Paddock, name: str) -> Path:
    """Programs that start from now on have this home folder."""
    paddock.env["HOME"] = str(paddock.folder / name)
    return paddock.folder / name


def values_in(text: str, channel: str = "Health.Water") -> list[float]:
    return [float(row["value"]) for row in csv.DictReader(io.StringIO(text)) if row["channel"] == channel]


def exported(paddock: Paddock, outing: Path, *options: object) -> tuple[str, str]:
    """The CSV, and the account."""
    account = paddock.run(PIT, "export", outing, paddock.folder / "out.csv", *options).stderr
    return (paddock.folder / "out.csv").read_text(), account


def first_water(paddock: Paddock, outing: Path, *options: object) -> int:
    return round(values_in(exported(paddock, outing, *options)[0])[0])


def listed(url: str, title: str) -> str:
    """The outing's id on the page."""
    return wait_until(lambda: next((row["id"] for row in api(url, "outings")["outings"]
                                    if row["title"] == title and row["here"]), None))


def downloaded(url: str, outing: str, kind: str = ".csv") -> bytes:
    job = api(url, "export", {"outing": outing, "format": kind})["id"]
    progress = wait_until(lambda: (state := api(url, f"export?id={job}"))["ready"] or state["problem"])
    assert progress is True, progress
    return ask(url, f"api/download?id={job}").content


def recorded_layouts(outing: Path) -> list[dict]:
    """Those of the car that are whole, the oldest first."""
    texts = [path.read_text() for path in sorted(outing.glob("layout-*.json"))]
    return [json.loads(text) for text in texts if text.endswith("}\n")]
