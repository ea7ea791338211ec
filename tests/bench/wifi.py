"""Joining the Wi-Fi again, on the kernel's simulated radios."""
from statistics import median

from rig.guest import in_guest

MODES = {"adhoc": "`adhoc`", "join": "`join`", "host": "`host`",
         "host-unaided": "`host`, where the pit may not talk to the laptop's wpa_supplicant"}


def wifi_return(paddock):
    yield "mode", "picture back, median", "worst"
    in_guest(paddock.folder, "wifi_return.sh", "mac80211_hwsim radios=2")
    for name, words in MODES.items():
        pairs = (map(float, line.split()) for line in (paddock.folder / f"{name}.txt").read_text().splitlines())
        seconds = [back - began for began, back in pairs]
        yield words, f"{median(seconds):.2f} s", f"{max(seconds):.2f} s"
