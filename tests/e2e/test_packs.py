"""Packs, as Pitlink and other programs make them."""
import shutil
import zipfile

from rig import PIT, ROOT
from rig.outings import exported
from rig.sensors import DEMO_DBC

STORED = ROOT / "tests/stored/0.2.0"


def test_a_pack_has_each_outing_with_its_fills_and_notes(paddock, tmp_path):
    outings = shutil.copytree(STORED / "pit", tmp_path / "pit")
    (outings / "FST 05/000001/cam1-0001.mkv.part").write_text("unfinished")
    pack = tmp_path / "day.ZIP"
    assert "packed 2 outings" in paddock.run(PIT, "pack", outings, outings / "CON_/000001", pack).stderr
    with zipfile.ZipFile(pack) as archive:
        packed = {name: archive.read(name) for name in archive.namelist()}
    assert packed == {str(path.relative_to(STORED / "pit")).replace("1.notes", "1/notes"): path.read_bytes()
                      for path in (STORED / "pit").rglob("*") if path.is_file()}
    assert "name one of the 2 outings" in paddock.run(PIT, "export", pack, tmp_path / "a.csv", status=1).stderr
    assert (exported(paddock, pack / "FST 05/000001", "--dbc", DEMO_DBC)[0]
            == exported(paddock, outings / "FST 05/000001", "--dbc", DEMO_DBC)[0])


def test_a_pack_that_is_written_again_keeps_what_only_it_has(paddock, tmp_path):
    outings = shutil.copytree(STORED / "pit", tmp_path / "pit")
    paddock.run(PIT, "pack", outings, outings / "day.zip")
    shutil.rmtree(outings / "CON_")
    assert "packed 2 outings" in paddock.run(PIT, "pack", outings, outings / "day.zip").stderr


def test_a_folder_that_somebody_has_zipped_opens_and_nothing_leaves_its_place(paddock, tmp_path):
    outing = STORED / "car/000001"
    wanted = exported(paddock, shutil.copytree(outing, tmp_path / "copy"), "--dbc", DEMO_DBC)[0]
    for number, folder in enumerate(["", "Día 1/000001/", "../../../../../out/", f"{tmp_path}/out/"]):
        with zipfile.ZipFile(tmp_path / f"{number}.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("__MACOSX/000001/._manifest.json", "")
            for path in outing.iterdir():
                archive.writestr(folder + path.name, path.read_bytes())
        assert exported(paddock, tmp_path / f"{number}.zip", "--dbc", DEMO_DBC)[0] == wanted
    assert {path.relative_to(tmp_path).parts[:5] for path in tmp_path.rglob("can-0001.log")} == {
        ("copy", "can-0001.log"), ("home", ".local", "share", "pitlink", "packs")}


def test_what_is_no_pack_is_explained_and_leaves_no_file(paddock, tmp_path):
    outing = shutil.copytree(STORED / "car/000001", tmp_path / "000001")
    paddock.run(PIT, "pack", outing, tmp_path / "whole.zip")
    whole = (tmp_path / "whole.zip").read_bytes()
    (tmp_path / "cut.zip").write_bytes(whole[:len(whole) // 2])
    (tmp_path / "flipped.zip").write_bytes(whole[:5000] + bytes([whole[5000] ^ 1]) + whole[5001:])
    with zipfile.ZipFile(tmp_path / "other.zip", "w") as archive:
        archive.writestr("photo.jpg", "")
    for name, words in ("cut", "is damaged"), ("flipped", "is damaged"), ("other", "holds no outing"):
        assert words in paddock.run(PIT, "export", tmp_path / f"{name}.zip", tmp_path / "x.mkv", status=1).stderr
    assert "ends in .zip" in paddock.run(PIT, "pack", outing, tmp_path / "x.tar", status=2).stderr
    assert "is no outing" in paddock.run(PIT, "pack", DEMO_DBC, tmp_path / "x.zip", status=1).stderr
    assert not list(tmp_path.glob("x.*")) and not list(tmp_path.glob("home/**/*.mkv"))
