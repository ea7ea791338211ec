"""The packages in clean roots, an install from a clone, and the boards' processors."""
import shutil

import pytest

from rig import ROOT, wait_until
from rig.appliance import make_root, package_for, run
from rig.desktop import Desktop
from rig.media import segments
from rig.programs import Program

pytestmark = [pytest.mark.full, pytest.mark.root, pytest.mark.qemu]
TARGETS = "12-amd64", "13-amd64", "12-arm64", "13-arm64", "12-i386"


@pytest.fixture(scope="module", params=TARGETS)
def target(request):
    return request.param


@pytest.fixture(scope="module")
def car_root(target, tmp_path_factory):
    root = tmp_path_factory.mktemp("car") / "root"
    make_root(root, target, package_for("car", target))
    yield root
    shutil.rmtree(root)


def test_the_car_runs_in_a_clean_root(paddock, car_root):
    paddock.key = car_root / "var/lib/pitlink/key"
    paddock.start(Program, [
        "chroot", "--userspec=pitlink", car_root, "pitlink-car", "--listen", paddock.address, "--announce", "false",
        "--camera", "demo", "--camera-size", "320x180", "--camera-fps", "5", "--mic", "demo", "--speaker", "none"])
    line = paddock.pit().wait_for(lambda line: line["video"]["pictures"] > 15, 120)
    assert line["video"]["undecodable"] == 0 and line["car"]["recording"]["state"] == "ok"


def test_the_car_needs_no_qt_and_upgrading_and_removing_keep_what_is_the_teams(target, car_root):
    assert "qt" not in run("chroot", car_root, "dpkg-query", "-W").lower()
    assert (car_root / "usr/share/man/man1/pitlink-car.1.gz").exists()
    assert (car_root / "usr/share/bash-completion/completions/pitlink-car").exists()
    kept = [car_root / name for name in ("var/lib/pitlink/outing.mkv", "var/lib/pitlink/key", "etc/pitlink/car.toml")]
    assert '\nrecord_encode = "auto"\n' in kept[2].read_text()
    kept[0].write_text("footage")
    kept[2].write_text(kept[2].read_text() + "# ours\n")
    before = [path.read_bytes() for path in kept]
    shutil.copy(package_for("car", target), car_root / "next.deb")
    for action, count in (("-i", "/next.deb"), 3), (("-r", "pitlink-car"), 3), (("-P", "pitlink-car"), 1):
        run("chroot", car_root, "dpkg", *action)
        assert [path.read_bytes() for path in kept if path.exists()] == before[:count]


@pytest.mark.parametrize("laptop", TARGETS[:4])
def test_the_pit_shows_serves_and_exports_in_a_clean_root(paddock, laptop, tmp_path):
    root = tmp_path / "root"
    make_root(root, laptop, package_for("pit", laptop))
    shutil.copy(paddock.key, root / "key")
    paddock.car("--gps", "demo", "--camera-fps", 5)
    desktop = Desktop(paddock.env)
    try:
        pit = paddock.start(Program, [
            "chroot", root, "pitlink-pit", paddock.address, "--key", "/key", "--start", "--mic", "none", "--speaker",
            "none", "--record", "/pit", "--rtsp", f"127.0.0.1:{paddock.port + 1}"])
        # Emulated, GStreamer takes half a minute to list its plug-ins.
        desktop.wait_for_window("Pitlink", 120)
        wait_until(lambda: list(root.glob("pit/Test/*/live-cam1-*")), explain=lambda: pit.log)
        assert "mpeg4" in paddock.run("ffprobe", f"rtsp://127.0.0.1:{paddock.port + 1}/live").stderr
        pit.stop()
    finally:
        desktop.close()
    outing = next(root.glob("pit/Test/*")).relative_to(root)
    run("chroot", root, "pitlink-pit", "export", outing, "/out.mp4", "--overlay")
    for name in ("applications/pitlink-pit.desktop", "icons/hicolor/scalable/apps/pitlink-pit.svg",
                 "man/man1/pitlink-pit.1.gz"):
        assert (root / "usr/share" / name).exists()
    shutil.rmtree(root)


@pytest.mark.parametrize("debian", ["12", "13"])
def test_the_demo_runs_in_a_clean_root(debian):
    assert "The car's recording is in" in run(ROOT / "scripts/in-root", f"{debian}-amd64", "scripts/demo")


def test_a_clone_installs_with_cmake(tmp_path):
    clone, prefix = tmp_path / "clone", tmp_path / "prefix"
    run("git", "clone", "-q", f"file://{ROOT}", clone)
    run(clone / "scripts/build", f"-DCMAKE_INSTALL_PREFIX={prefix}")
    run("cmake", "--install", clone / "build")
    shutil.rmtree(clone)
    for name in "pitlink-car", "pitlink-pit":
        assert run(prefix / "bin" / name, "--version").startswith(name + " ")
    assert f"ExecStart={prefix}/bin/pitlink-car\n" in (prefix / "lib/systemd/system/pitlink-car.service").read_text()


# The Core Duo, like the VIA C7, has SSE3 and no SSSE3.
@pytest.mark.parametrize("arch, emulator", [("i386", ["qemu-i386", "-cpu", "coreduo"]), ("arm64", ["qemu-aarch64"])])
def test_another_processor_passes_the_tests_and_streams_to_this_one(paddock, tmp_path, arch, emulator):
    run(ROOT / "scripts/cross", arch)
    built = ROOT / "build" / arch / "bin"
    print(run(*emulator, built / "pitlink-tests", "--gtest_brief=1", cwd=ROOT).splitlines()[-1])
    paddock.start(Program, [
        *emulator, built / "pitlink-car", "--config", "/dev/null", "--key", paddock.key, "--listen", paddock.address,
        "--camera", "demo", "--camera-size", "640x360", "--camera-fps", "5", "--mic", "demo", "--speaker", "none",
        "--can", "demo", "--gps", "demo", "--record", tmp_path / "car"])
    for codec in "mpeg4", "h264":
        pit = paddock.pit("--codec", codec, "--enhance", "0,0,50,50", "--sample-rate", 8000)
        line = pit.wait_for(lambda line: line["video"]["pictures"] > 15 and line["sensors"]["frames"] > 100, 90)
        # Emulated, the recorder can be so slow to begin that it reports a stalled disk for a moment.
        pit.wait_for(lambda line: line["car"]["recording"]["state"] == "ok" and segments(tmp_path / "car/000001"))
        pit.stop()
        assert line["video"]["undecodable"] == 0
