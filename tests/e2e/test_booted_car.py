"""A car that boots from its package under QEMU, on this machine's release of Debian."""
import json
import os
import platform
import re
import shutil

import pytest

from rig import wait_until
from rig.appliance import BootedCar, add_media_drivers, add_test_rig, make_root, package_for, run
from rig.guest import assert_colour_bars
from rig.media import segments

pytestmark = [pytest.mark.full, pytest.mark.root, pytest.mark.qemu]


@pytest.fixture(scope="module")
def car_root(tmp_path_factory):
    """It has the pit too, since a simulated radio reaches no further than its own machine."""
    root = tmp_path_factory.mktemp("car") / "root"
    target = platform.freedesktop_os_release()["VERSION_ID"] + "-amd64"
    make_root(root, target, package_for("car", target), package_for("pit", target), "systemd-sysv", "dbus",
              "linux-image-amd64", "initramfs-tools", "libcamera-tools", "libcamera-ipa", "busybox")
    add_media_drivers(root)
    shutil.copy(root / "etc/pitlink/car.toml", root / "as-installed.toml")
    yield root
    shutil.rmtree(root)


def make_image(root, folder, settings, *modules):
    installed = (root / "as-installed.toml").read_text()
    for name in "outings", "camera-controls.json":
        installed = installed.replace(f"/var/lib/pitlink/{name}", f"/media/pitlink/{name}")
    (root / "etc/pitlink/car.toml").write_text(
        installed.replace("#record_mount", "record_mount") + 'name = "Test"\ncamera_fps = 5\n' + settings)
    add_test_rig(root, *modules)
    run("mkfs.ext4", "-q", "-d", root, folder / "root.img", "3000M")
    return folder / "root.img"


def test_the_car_boots_records_and_comes_back_from_a_kill_a_hang_and_a_power_cut(paddock, car_root, tmp_path):
    image = make_image(car_root, tmp_path, 'camera_size = "640x360"\n',
                       "vivid n_devs=1 node_types=0x1 num_inputs=1 input_types=0")
    stick = tmp_path / "stick.img"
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


HOSTING = """camera_size = "320x240"
wifi_interface = "02:00:00:00:00:00"
wifi_mode = "host"
wifi_password = "pass word"
wifi_country = "DE"
can_bitrate = 500000
"""
LAPTOP_JOINS = r"""ip netns add pit
iw phy $(cat /sys/class/net/wlan1/phy80211/name) set netns name pit
wpa_passphrase pitlink 'pass word' >/run/laptop.conf
ip netns exec pit wpa_supplicant -B -i wlan1 -c /run/laptop.conf
printf '#!/bin/sh\n[ $1 != bound ] || ip address add $ip/$mask dev wlan1\n' >/dev/shm/lease; chmod +x /dev/shm/lease
ip netns exec pit busybox udhcpc -f -q -n -t 90 -T 1 -i wlan1 -s /dev/shm/lease"""
LAPTOP_WATCHES = ("ip netns exec pit pitlink-pit 10.74.60.1 --key /var/lib/pitlink/key --headless --seconds 10 "
                  "--mic none --speaker none --record none --stats - 2>/dev/null | tail -n 1")


def test_the_car_hosts_the_wifi_and_shows_a_ribbon_camera_to_a_pit_that_joins(paddock, car_root, tmp_path):
    image = make_image(car_root, tmp_path, HOSTING, "vimc", "mac80211_hwsim radios=2")
    run("mkfs.ext4", "-q", "-L", "PITLINK", tmp_path / "stick.img", "600M")
    car = BootedCar(car_root, image, tmp_path / "stick.img", paddock.port,
                    "-object", "can-bus,id=wire", "-device", "kvaser_pci,canbus=wire")

    def journal():
        return car.run("journalctl --no-pager -u 'pitlink*'")

    def watch():
        line = json.loads(car.run(LAPTOP_WATCHES))
        return line["video"]["pictures"] > 10 and line["car"]["recording"]["state"] == "ok" and line

    try:
        wait_until(lambda: re.search("camera: ribbon camera.* fps", journal()), 120, journal)
        assert "lease of 10.74.60." in "".join(map(car.run, LAPTOP_JOINS.splitlines())), journal()
        line = wait_until(watch, 120, journal)
        assert line["video"]["undecodable"] == 0 and "ribbon" in line["car"]["camera"]["detail"]
        assert line["car"]["wifi_dbm"] < 0 and line["car"]["can"]["state"] == "ok"
        assert "bitrate 500000" in car.run("ip -details link show can0")
        # The camera's controls go in the stick's top folder.
        assert car.run("stat -c %U /media/pitlink") == "pitlink\n"
        car.run("systemctl restart pitlink-wifi")
        wait_until(watch, 120, journal)
        car.run("pitlink-car report /run/report.tar.gz")
        report = car.run("tar -xzOf /run/report.tar.gz")
        assert "AP-ENABLED" in report and "vimc" in report and "pass word" not in report
    finally:
        car.cut_power()


BOX_STARTS = """for folder in /tmp /var/tmp /var/lib/pitlink-pit; do mount -t tmpfs none $folder; done
sed "s/wlan0/02:00:00:00:00:00/; s/PASSWORD=''/PASSWORD='pass word'/" /etc/pitlink/pit-box.conf >/run/box.conf
mount --bind /run/box.conf /etc/pitlink/pit-box.conf; chown pitlink-pit: /var/lib/pitlink-pit
systemctl start pitlink-pit pitlink-hotspot"""


def test_a_pit_box_hosts_the_wifi_is_paired_from_its_page_and_serves_a_phone(paddock, car_root, tmp_path):
    image = make_image(car_root, tmp_path, 'camera = "demo"\ncamera_size = "320x180"\n', "mac80211_hwsim radios=2")
    run("mkfs.ext4", "-q", "-L", "PITLINK", tmp_path / "stick.img", "600M")
    box = BootedCar(car_root, image, tmp_path / "stick.img", paddock.port)

    def journal():
        return box.run("journalctl --no-pager -u 'pitlink*'")

    def fetch(prefix, url, content=None):
        post = f"--post-data '{json.dumps(content)}'" if content else ""
        return box.run(f"{prefix} busybox wget -q -O - {post} '{url}'; echo")

    try:
        assert box.run("systemctl is-enabled pitlink-pit pitlink-hotspot") == "disabled\ndisabled\n"
        for line in BOX_STARTS.splitlines():
            box.run(line)
        wait_until(lambda: "there is no car yet" in journal() and "AP-ENABLED" in journal(), 180, journal)
        assert "lease of 10.74.60." in "".join(map(box.run, LAPTOP_JOINS.splitlines())), journal()
        watch, engineer = re.findall(r"http\S+", box.run("runuser -u pitlink-pit pitlink-pit web"))
        assert watch.startswith("http://10.74.60.2:7480/")
        # This wget has no TLS, which the box asks only of other machines.
        engineer = engineer.replace("https://10.74.60.2", "http://127.0.0.1")
        code = (car_root / "var/lib/pitlink/key").read_text().strip()
        pairing = {"address": "127.0.0.1", "code": code}
        wait_until(lambda: fetch("", engineer + "api/car", pairing) == "{}\n", 60, journal)
        wait_until(lambda: "320x180" in fetch("ip netns exec pit", watch + "api/state"), 120, journal)
        outing = json.loads(fetch("ip netns exec pit", watch + "api/outings"))["outings"][0]["id"]
        job = json.loads(fetch("ip netns exec pit", watch + "api/export", {"outing": outing, "format": ".mkv"}))["id"]
        wait_until(lambda: '"ready":true' in fetch("ip netns exec pit", f"{watch}api/export?id={job}"), 60, journal)

        box.run("systemctl kill -s KILL pitlink-pit")
        wait_until(lambda: journal().count("link up with") == 2, 120, journal)
        wait_until(lambda: "320x180" in fetch("ip netns exec pit", watch + "api/state"), 120, journal)
        exposure = box.run("systemd-analyze --no-pager security pitlink-pit | tail -n 1")
        print(exposure)
        assert float(re.search(r": ([\d.]+)", exposure)[1]) <= 3
        assert watch.split("/")[3] not in journal() and "pass word" not in journal()
    finally:
        box.cut_power()
