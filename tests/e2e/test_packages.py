"""The packages in clean roots, a car that boots, an install from a clone, and the boards' processors."""
import os
import re
import shutil
import subprocess

import pytest

from rig import ROOT, wait_until
from rig.appliance import BootedCar, add_test_rig, make_root
from rig.desktop import Desktop
from rig.guest import assert_colour_bars
from rig.media import segments
from rig.programs import Program

pytestmark = [pytest.mark.full, pytest.mark.root, pytest.mark.qemu]


def run(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, (result.stdout + result.stderr)[-3000:]
    return result.stdout


@pytest.fixture(scope="module")
def packages():
    run(ROOT / "scripts/package")
    return {name: next((ROOT / "build/packages").glob(f"pitlink-{name}_*.deb")) for name in ("car", "pit")}


@pytest.fixture(scope="module")
def car_root(packages, tmp_path_factory):
    root = tmp_path_factory.mktemp("car") / "root"
    make_root(root, packages["car"], "systemd-sysv", "linux-image-amd64", "initramfs-tools", "dbus")
    yield root
    shutil.rmtree(root)


def test_the_car_boots_records_and_comes_back_from_a_kill_a_hang_and_a_power_cut(paddock, car_root, tmp_path):
    config = car_root / "etc/pitlink/car.toml"
    config.write_text(config.read_text().replace("/var/lib/pitlink/outings", "/media/pitlink/outings").replace(
        "#record_mount", "record_mount") + 'name = "Test"\ncamera_size = "640x360"\ncamera_fps = 5\n')
    add_test_rig(car_root)
    image, stick = tmp_path / "root.img", tmp_path / "stick.img"
    run("mkfs.ext4", "-q", "-d", car_root, image, "2500M")
    run("mkfs.vfat", "-F32", "-n", "PITLINK", "-C", stick, "600000")
    paddock.key.write_text((car_root / "var/lib/pitlink/key").read_text())
    pit = paddock.pit("--record", tmp_path / "pit")

    def wait_for_outing(number):
        wanted = {"state": "ok", "detail": f"/media/pitlink/outings/{number:06}"}
        pit.wait_for(lambda line: line["car"]["recording"] == wanted and line["link"]["state"] == "up", 120)
        pit.wait_for_pictures(10)

    car = BootedCar(car_root, image, stick, paddock.port)
    try:
        wait_for_outing(1)
        assert car.run("findmnt -no OPTIONS /").startswith("ro,")
        assert car.run("stat -c %U /proc/$(systemctl show -P MainPID pitlink-car)") == "pitlink\n"
        assert car.run("systemctl is-failed pitlink-wifi pitlink-stick") == "inactive\nactive\n"
        exposure = car.run("systemd-analyze --no-pager security pitlink-car | tail -n 1")
        print(exposure)
        assert float(re.search(r": ([\d.]+)", exposure)[1]) <= 3
        for number, signal in (2, "KILL"), (3, "STOP"):
            car.run(f"systemctl kill -s {signal} pitlink-car")
            wait_for_outing(number)
        assert "Watchdog timeout" in car.run("journalctl --no-pager -u pitlink-car")
        car.cut_power()
        car = BootedCar(car_root, image, stick, paddock.port)
        wait_for_outing(4)
        pit.wait_for(lambda line: line["copy"]["whole"], 120)
        car.run("""printf 'nmae = 1' >/run/wrong.toml; mount --bind /run/wrong.toml /etc/pitlink/car.toml""")
        car.run("systemctl restart pitlink-car")
        wait_until(
            lambda: "/etc/pitlink/car.toml:1: nmae: unknown key" in car.run("journalctl --no-pager -u pitlink-car"))
    finally:
        car.cut_power()
    for number in 1, 2, 3:
        assert_colour_bars(max(segments(tmp_path / f"pit/Test/{number:06}"), key=os.path.getsize))


def test_the_car_needs_no_qt_and_upgrading_and_removing_keep_what_is_the_teams(packages, car_root):
    assert "qt" not in run("chroot", car_root, "dpkg-query", "-W").lower()
    assert (car_root / "usr/share/man/man1/pitlink-car.1.gz").exists()
    assert (car_root / "usr/share/bash-completion/completions/pitlink-car").exists()
    kept = [car_root / name for name in ("var/lib/pitlink/outing.mkv", "var/lib/pitlink/key", "etc/pitlink/car.toml")]
    kept[0].write_text("footage")
    kept[2].write_text(kept[2].read_text() + "# ours\n")
    before = [path.read_bytes() for path in kept]
    shutil.copy(packages["car"], car_root / "next.deb")
    for action, count in (("-i", "/next.deb"), 3), (("-r", "pitlink-car"), 3), (("-P", "pitlink-car"), 1):
        run("chroot", car_root, "dpkg", *action)
        assert [path.read_bytes() for path in kept if path.exists()] == before[:count]


def test_the_pit_shows_serves_and_exports_in_a_clean_root(paddock, packages, tmp_path):
    root = tmp_path / "root"
    make_root(root, packages["pit"])
    shutil.copy(paddock.key, root / "key")
    paddock.car("--gps", "demo")
    desktop = Desktop(paddock.env)
    try:
        pit = paddock.start(Program, [
            "chroot", root, "pitlink-pit", paddock.address, "--key", "/key", "--start", "--mic", "none", "--speaker",
            "none", "--record", "/pit", "--rtsp", f"127.0.0.1:{paddock.port + 1}"])
        desktop.wait_for_window("Pitlink")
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
        pit.stop()
        assert line["video"]["undecodable"] == 0 and line["car"]["recording"]["state"] == "ok"
