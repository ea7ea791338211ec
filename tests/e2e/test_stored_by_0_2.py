"""What release 0.2.0 stored opens whole, and gets today's layout once."""
import gzip
import json
import shutil
import ssl
import subprocess
from urllib.parse import urlsplit

import pytest

from rig import PIT, ROOT, wait_until
from rig.browser import api, serving_pit
from rig.media import probe
from rig.outings import HALVED_TEXT, exported, first_water, listed, move_to_laptop
from rig.servers import Mosquitto
from rig.window import open_review

STORED = ROOT / "tests/stored/0.2.0"


@pytest.fixture
def stored(tmp_path):
    config = shutil.copytree(STORED / "config", tmp_path / "home/.config/pitlink")
    other = config / "layouts/CON.json"
    other.write_text(other.read_text().replace("/home/team", str(tmp_path / "home")))
    return shutil.copytree(STORED, tmp_path / "stored")


@pytest.mark.parametrize("end, path", [("car", "car/000001"), ("pit", "pit/FST 05/000001")])
def test_an_outing_keeps_the_values_and_laps_that_it_had(paddock, stored, tmp_path, end, path):
    wanted = gzip.decompress((STORED / f"{end}.csv.gz").read_bytes()).decode().replace("\r\n", "\n")
    for _ in range(2):
        text, account = exported(paddock, stored / path)
        assert text == wanted and "was not recorded with the outing" in account
        assert paddock.run(PIT, "laps", stored / path).stdout == (STORED / "laps.txt").read_text()
        move_to_laptop(paddock, "blank")
    paddock.run(PIT, "export", stored / path, tmp_path / "video.mkv")
    assert float(probe(tmp_path / "video.mkv", "-show_entries", "format=duration")["format"]["duration"]) > 16
    assert all((stored / path / file.name).read_bytes() == file.read_bytes() for file in (STORED / path).iterdir())


def test_a_pit_box_keeps_its_addresses_and_pins_each_cars_layout_before_any_change(paddock, stored, tmp_path):
    script = f'. "{stored}/pit-box.conf"; echo "$PITLINK_OPTIONS"'
    options = subprocess.check_output(["sh", "-c", script], text=True).replace("/media/stick/outings", f"{stored}/pit")
    _, watch, engineer = serving_pit(paddock, *options.split())
    api(engineer, "dbc?name=car.dbc", HALVED_TEXT.encode())
    web = STORED / "config/web"
    assert (web / "watch-token").read_text().strip() in watch
    assert (web / "engineer-token").read_text().strip() in engineer
    address = urlsplit(engineer)
    assert ssl.get_server_certificate((address.hostname, address.port)) in (web / "certificate.pem").read_text()

    outing = api(watch, f"outing?id={listed(watch, 'FST 05, outing 1')}")
    assert (outing["driver"], outing["notes"], outing["marks"][0]["text"]) == ("Ana", "Soft springs", "Kerb")
    wait_until(lambda: len(list(stored.glob("pit/*/*/pinned-layout.json"))) == 2)
    assert json.loads((stored / "pit/FST 05/000001/notes.json").read_text())["driver"] == "Ana"
    assert (tmp_path / "home/.config/pitlink/dbc/car.dbc").read_bytes() == (STORED / "config/dbc/car.dbc").read_bytes()
    move_to_laptop(paddock, "blank")
    assert [first_water(paddock, stored / "pit" / car / "000001") for car in ("FST 05", "CON_")] == [92, 46]


def test_a_fed_outing_keeps_its_stamps(paddock, stored):
    outing = stored / "pit/FST 05/000001"
    broker = Mosquitto(paddock)
    broker.subscribe()
    paddock.run(PIT, "export", outing, broker.url)
    started = json.loads((outing / "feed-mqtt.json").read_text())["started_us"] / 1e6
    first_frame = float((outing / "live-can-0001.log").read_text()[1:].split(")")[0])
    wait_until(lambda: any(row["time"] == pytest.approx(started + first_frame, abs=2e-6) for _, row in broker.rows()))


def test_the_car_takes_its_config_and_completes_a_copy_from_its_fills(paddock, stored):
    paddock.key = stored / "key"
    paddock.car("--config", stored / "car.toml", "--name", "FST 05", "--record", stored / "car")
    paddock.fetch("--outing", 1, "--record", stored / "pit")
    copy = stored / "pit/FST 05/000001"
    assert all((copy / file.name).read_bytes() == file.read_bytes() for file in (stored / "car/000001").iterdir())
    assert not list(copy.glob("fill-*"))


def test_the_window_has_its_pages_tracks_and_notes(paddock, desktop, widgets, stored):
    open_review(paddock, desktop, stored / "pit/FST 05")
    wait_until(lambda: any("Ana" in cell and "best 0:07.00" in cell for cell in widgets["Outing list"].cells))
    assert desktop.pixels().mean() < 100, "it is dark"
    widgets.choose("View", "Debrief")
    widgets["Map"].click()
    widgets.choose("Track", "Track at 48.5000, 9.2503, best 0:07.00")
