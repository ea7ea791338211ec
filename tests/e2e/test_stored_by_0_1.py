"""What release 0.1.0 stored opens whole, and is not harmed by being opened."""
import gzip
import json
import shutil

import pytest

from rig import CAR, PIT, ROOT
from rig.desktop import Desktop
from rig.guest import in_guest
from rig.media import probe
from rig.programs import Pit

STORED = ROOT / "tests/stored/0.1.0"


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(STORED, tmp_path / "stored")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def seconds_in(video):
    return float(probe(video, "-show_entries", "format=duration")["format"]["duration"])


@pytest.mark.parametrize("end", ["car", "pit"])
def test_an_outing_exports_every_reading_and_its_whole_length(paddock, stored, tmp_path, end):
    outing = stored / end / "000001"
    paddock.run(PIT, "export", outing, tmp_path / "data.csv", "--dbc", stored / "demo.dbc")
    assert (tmp_path / "data.csv").read_bytes() == gzip.decompress((stored / f"{end}.csv.gz").read_bytes())
    for name in "video.mkv", "video.mp4":
        paddock.run(PIT, "export", outing, tmp_path / name)
        assert seconds_in(tmp_path / name) > 4
    assert contents(outing) == contents(STORED / end / "000001")


def test_the_car_takes_its_config_and_key_and_completes_the_pits_copy(paddock, stored):
    code = (stored / "key").read_text()
    assert paddock.run(CAR, "key", "--config", stored / "car.toml").stdout == code
    paddock.key = stored / "key"
    paddock.car("--config", stored / "car.toml", "--name", "FST 05", "--record", stored / "car")
    pit = paddock.pit()
    assert pit.wait_for_pictures()["link"]["car_number"] == 5
    pit.stop()

    copy = shutil.copytree(stored / "pit", stored / "laptop/FST 05") / "000001"
    paddock.fetch("--outing", 1, "--record", stored / "laptop")
    assert contents(STORED / "car/000001").items() <= contents(copy).items()


def test_the_window_opens_with_its_car_key_settings_and_layout(paddock, stored, tmp_path):
    config = shutil.copytree(stored / "config", tmp_path / "home/.config/pitlink")
    (config / "cars/127.0.0.1_7461.key").rename(config / f"cars/127.0.0.1_{paddock.port}.key")
    for name, old, new in ("pit.ini", "7461", paddock.port), ("layout.json", "/home/team", stored):
        (config / name).write_text((config / name).read_text().replace(old, str(new)))
    layout = json.loads((config / "layout.json").read_text())
    paddock.car("--key", stored / "key", "--can", "demo")
    desktop = Desktop(paddock.env)
    try:
        pit = paddock.start(Pit, [PIT, "--mic", "none", "--speaker", "none", "--record", "none"])
        line = pit.wait_for(lambda line: "Health.Water" in line["sensors"]["alarms"])
        pit.stop()
    finally:
        desktop.close()
    remembered = dict(width=352, height=288, fps=10, bitrate_kbit=900, prefer="sharp", voice="opus", denoise=False,
                      earpiece_percent=90)
    assert remembered.items() <= line["applied"]["settings"].items()
    assert json.loads((config / "layout.json").read_text()) == layout


@pytest.mark.qemu
def test_the_cameras_controls_come_back_from_a_stick_that_mounts_late(paddock, tmp_path):
    (tmp_path / "stick").mkdir()
    shutil.copy(STORED / "camera-controls.json", tmp_path / "stick")
    paddock.run("mkfs.ext4", "-q", "-d", tmp_path / "stick", tmp_path / "stick.img", "8M")
    in_guest(tmp_path, "stored_controls.sh",
             "virtio_blk;crc32c_generic;ext4;vivid n_devs=2 node_types=0x1,0x1 num_inputs=1,1 input_types=0,0",
             "-drive file=stick.img,format=raw,if=virtio")
