"""A virtual screen with a window manager, a mouse and a keyboard."""
import os
import subprocess

import numpy as np

from rig import wait_until
from rig.media import ffmpeg

WIDTH, HEIGHT = 1366, 768
# X11's numbers for the keys that have these characters on a US keyboard.
KEY_CODES = {character: first + place for first, row in ((10, "1234567890"), (24, "qwertyuiop"), (38, "asdfghjkl"),
                                                         (52, "zxcvbnm")) for place, character in enumerate(row)}


class Desktop:
    def __init__(self, env, size=(WIDTH, HEIGHT)):
        reading, writing = os.pipe()
        self.server = subprocess.Popen(["Xvfb", "-displayfd", str(writing), "-screen", "0", "%dx%dx24" % size,
                                        "-nolisten", "tcp", "-noreset"], pass_fds=[writing], stderr=subprocess.DEVNULL)
        os.close(writing)
        with open(reading) as told:
            env["DISPLAY"] = ":" + told.readline().strip()
        for name in "WAYLAND_DISPLAY", "QT_QPA_PLATFORM":
            env.pop(name, None)
        self.env = env
        self.manager = subprocess.Popen(["openbox"], env=env, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        wait_until(lambda: self.do("get_num_desktops"))

    def do(self, *words):
        command = ["xdotool", *map(str, words)]
        return subprocess.run(command, env=self.env, capture_output=True, text=True).stdout.strip()

    def wait_for_window(self, title, seconds=30):
        wait_until(lambda: self.do("getactivewindow", "getwindowname") == title, seconds)

    def size(self):
        return tuple(map(int, self.do("getactivewindow", "getwindowgeometry").split()[-1].split("x")))

    def keys(self, *names):
        self.do("key", "--delay", 40, *names)

    def use_layout(self, name):
        # The server takes on the layout of whichever keyboard was used last.
        self.keys("shift")
        subprocess.run(["setxkbmap", name], env=self.env, check=True)

    def places(self, *names):
        """Presses the keys that have these names on a US keyboard, whatever the layout."""
        self.keys(*(name[:-1] + str(KEY_CODES[name[-1]]) for name in names))

    def enter(self, shortcut, text):
        self.keys(shortcut, "ctrl+a")
        self.type_line(text)

    def type_line(self, text):
        self.do("type", text)
        self.keys("Return")

    def grab(self, *output):
        return ffmpeg("-f", "x11grab", "-draw_mouse", 0, "-window_id", self.do("getactivewindow"), "-i",
                      self.env["DISPLAY"], "-frames:v", 1, "-y", *output)

    def pixels(self, box=None):
        """Of the active window, or of this left, top, width and height on the screen."""
        raw = "-pix_fmt", "rgb24", "-f", "rawvideo", "-"
        if not box:
            return np.frombuffer(self.grab(*raw), np.uint8).reshape(*reversed(self.size()), 3)
        left, top, width, height = box
        return np.frombuffer(ffmpeg("-f", "x11grab", "-draw_mouse", 0, "-video_size", f"{width}x{height}", "-i",
                                    f"{self.env['DISPLAY']}+{left},{top}", "-frames:v", 1, *raw),
                             np.uint8).reshape(height, width, 3)

    def close(self):
        for process in self.manager, self.server:
            process.terminate()
            process.wait()
