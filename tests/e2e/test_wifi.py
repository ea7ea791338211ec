"""The car's three Wi-Fi modes, on the kernel's simulated radios."""
import re

import pytest

from rig import CAR
from rig.guest import in_guest, stats


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wifi")
    in_guest(folder, "wifi.sh", "mac80211_hwsim radios=3")
    return folder


def car_reports(path):
    return [line["car"] for line in stats(path) if line["car"]]


def channels_per_scan(path):
    return [len(found.split()) for found in re.findall(r"scan finished: ([\d ]+)", path.read_text())]


@pytest.mark.qemu
class TestOnSimulatedRadios:
    def test_the_wifi_is_set_up_and_the_car_is_found_over_it(self, results):
        assert re.fullmatch(r"10\.74\.60\.1:7460 +new +#5  FST <b>05\n", (results / "cars.txt").read_text())
        assert "country DE" in (results / "country.txt").read_text()
        assert (results / "retrans.txt").read_text() == "100\n1000\n"
        assert (results / "bystander-before.txt").read_text() == (results / "bystander-after.txt").read_text()
        assert "ok   Wi-Fi: wlan0 is at 10.74.60.1" in (results / "check.txt").read_text()
        assert "pass word" not in (results / "wifi.log").read_text()

    @pytest.mark.parametrize("mode", ["adhoc", "joined", "hosted"])
    def test_each_mode_has_a_signal_strength_and_no_power_saving(self, results, mode):
        first = next(report for report in car_reports(results / f"{mode}.jsonl") if "wifi_dbm" in report)
        assert -100 < first["wifi_dbm"] < 0 and "wifi_power_saving" not in first

    def test_power_saving_that_comes_back_is_reported(self, results):
        assert any(report.get("wifi_power_saving") for report in car_reports(results / "joined.jsonl"))
        assert "power saving is on" in (results / "car.log").read_text()

    def test_a_radio_that_founds_its_own_cell_moves_to_the_laptops(self, results):
        assert re.search("chose the cell 02:11:22:33:44:55.*in the cell 02:50:49:54:4c:4b",
                         (results / "stray.log").read_text(), re.S)

    @pytest.mark.parametrize("events", ["scans.txt", "laptop-scans.txt"])
    def test_out_of_range_a_station_scans_few_channels(self, results, events):
        assert max(channels_per_scan(results / events)[-5:]) <= 3

    def test_a_laptop_joins_the_car_with_wpa2_and_keeps_its_way_to_the_internet(self, results):
        assert re.search(r"RSN:.*CCMP.*suites: PSK", (results / "laptop.txt").read_text(), re.S)
        lease = dict(re.findall(r"(?m)^(\w+)=(.*)", (results / "lease.txt").read_text()))
        assert lease["ip"].startswith("10.74.60.") and not {"router", "dns"} & lease.keys()
        assert (results / "left-behind.txt").read_text() == ""

    def test_devices_says_how_to_name_each_adapter(self, results):
        listing = (results / "devices.txt").read_text()
        assert "02:00:00:00:00:00  on USB, now wlan0" in listing and "02:00:00:00:02:00  built in" in listing

    @pytest.mark.parametrize("end", ["car", "pit"])
    def test_packets_go_in_the_video_queue(self, results, end):
        # The first table gives the packets received and sent for each priority. Video's is 4.
        table = (results / f"{end}-queues.txt").read_text().split("MSDU:")[1]
        assert int(re.search(r"(?m)^\s+4\s+\d+\s+(\d+)", table)[1]) >= 3


def test_hosting_without_a_password_is_refused_but_the_car_runs(paddock):
    hosting = "--wifi-interface", "wlan77", "--wifi-mode", "host"
    assert "needs a wifi_password" in paddock.run(CAR, "wifi", "--config", "/dev/null", *hosting, status=1).stderr
    paddock.car(*hosting)
    paddock.pit().wait_for_pictures()


@pytest.mark.parametrize("options, words", [
    ((), 'for an open cell, set wifi_mode = "adhoc"'),
    (("--wifi-mode", "adhoc", "--wifi-password", "pass word"), "cannot use wifi_password")])
def test_an_open_cell_is_made_only_by_name_and_never_beside_a_password(paddock, options, words):
    job = CAR, "wifi", "--config", "/dev/null", "--wifi-interface", "wlan77"
    assert words in paddock.run(*job, *options, status=1).stderr
