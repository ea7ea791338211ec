import argparse
import contextlib
import os
import sys
import tempfile
from pathlib import Path

from bench import (cameras, formats, groups, growth, holes, instructions, links, page, priorities, radio, recording,
                   review, sensors, speak, speed, video, wifi)
from rig import DATA
from rig.programs import Paddock

SECTIONS = {section.__name__: section for section in (
    speed.clear, speed.shared, speed.webcam, speed.idle, instructions.instructions, growth.growth,
    video.memory, video.rates, video.lap, video.lap_loaded, video.profiles, priorities.priorities,
    recording.copy_rate, recording.disk_faults, recording.long_outing, radio.mouth_to_ear, radio.voice_lap,
    radio.noise, radio.audio_cpu, speak.speak_start, cameras.h264, cameras.h264_lap, cameras.cameras, cameras.viewers,
    sensors.sensors_lap, sensors.sensors_back, sensors.window, review.review_plots,
    wifi.wifi_return, holes.holes, formats.log_reading, formats.feeds, groups.group_cost,
    page.page_delay, page.page_lap, page.page_crowd, page.page_memory,
    links.links, links.links_varied, links.links_h264, links.links_peers, links.links_vanish, links.links_thin)}

parser = argparse.ArgumentParser(prog="scripts/bench")
parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
names = parser.parse_args().sections or list(SECTIONS)
if unknown := set(names) - set(SECTIONS):
    parser.error(f"no section {', '.join(unknown)}; there are {', '.join(SECTIONS)}")
if os.geteuid() != 0 or not DATA.is_dir():
    sys.exit(f"scripts/bench needs root, and the public test data in {DATA} (or PITLINK_DATA)")

for name in names:
    print(f"\n{name}\n")
    with tempfile.TemporaryDirectory() as folder, contextlib.closing(Paddock(Path(folder))) as paddock:
        for index, row in enumerate(SECTIONS[name](paddock)):
            print("| " + " | ".join(map(str, row)) + " |", flush=True)
            if index == 0:
                print("|---" * len(row) + "|")
