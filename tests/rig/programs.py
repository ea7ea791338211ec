"""Starts the real programs, each with a home folder of its own, and watches them."""
import collections
import json
import os
import socket
import subprocess
from pathlib import Path

from rig import CAR, PIT, wait_until

Footprint = collections.namedtuple("Footprint", "threads descriptors megabytes")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def with_defaults(arguments, **defaults):
    words = [str(word) for word in arguments]
    for name, value in defaults.items():
        if f"--{name}" not in words and not (name == "key" and "--insecure" in words) and value is not None:
            words += [f"--{name}", str(value)]
    return words


class Program:
    def __init__(self, command, log, **popen):
        self.log_path = log
        with open(log, "wb") as errors:
            self.process = subprocess.Popen(command, stderr=errors, **{"stdin": subprocess.DEVNULL, **popen})

    @property
    def log(self):
        return self.log_path.read_text(errors="replace")

    def wait_for_log(self, words):
        wait_until(lambda: words in self.log, explain=lambda: self.log)

    def stop(self):
        self.process.terminate()
        assert self.process.wait(30) == 0, self.log

    def kill(self):
        self.process.kill()
        self.process.wait()

    def status(self, name):
        with open(f"/proc/{self.process.pid}/status") as status:
            return next(int(line.split()[1]) for line in status if line.startswith(name))

    def resident_mb(self):
        return self.status("VmHWM") / 1000

    def footprint(self):
        """Memory is what it has allocated. The kernel may take back the libraries' pages, which would hide a leak."""
        return Footprint(self.status("Threads"), len(os.listdir(f"/proc/{self.process.pid}/fd")),
                         (self.status("RssAnon") + self.status("VmSwap")) // 1000)

    def sleeps(self, thread):
        """How often the thread of this name has waited for something."""
        texts = (task.read_text() for task in Path(f"/proc/{self.process.pid}/task").glob("*/status"))
        status = next(text for text in texts if text.startswith(f"Name:\t{thread}\n"))
        return int(status.split("\nvoluntary_ctxt_switches:")[1].split()[0])

    def cpu_seconds(self):
        tasks = Path(f"/proc/{self.process.pid}/task").glob("*/schedstat")
        return sum(int(task.read_text().split()[0]) for task in tasks) / 1e9


class Pit(Program):
    def __init__(self, command, log, **popen):
        self.stats_path = log.with_suffix(".jsonl")
        super().__init__([*command, "--stats", str(self.stats_path)], log, **popen)

    @property
    def stats(self):
        lines = self.stats_path.read_text().split("\n")[:-1] if self.stats_path.exists() else []
        return [json.loads(line) for line in lines]

    def wait_for(self, condition, seconds=30, between=lambda: None):
        """The first line of statistics from now on that meets the condition."""
        seen = len(self.stats)

        def first():
            between()
            return next((line for line in self.stats[seen:] if line["car"] and condition(line)), None)
        return wait_until(first, seconds, lambda: f"{self.stats[-1:]}\n{self.log}")

    def wait_for_link(self, state):
        return wait_until(lambda: [line for line in self.stats[-1:] if line["link"]["state"] == state],
                          explain=lambda: self.log)[0]

    def wait_for_pictures(self, count=5):
        before = self.stats[-1]["video"]["pictures"] if self.stats else 0
        return self.wait_for(lambda line: line["video"]["pictures"] >= before + count)


class Paddock:
    """Cars and pits that share a key and a port. Devices and recording are off unless asked for."""

    def __init__(self, folder):
        self.folder = folder
        self.key = folder / "key"
        self.port = free_port()
        self.host = "127.0.0.1"
        self.car_prefix, self.pit_prefix = [], []
        self.car_program, self.pit_program = CAR, PIT
        self.programs = []
        self.env = {name: value for name, value in os.environ.items() if not name.startswith("XDG_")}
        self.env["HOME"] = str(folder / "home")
        # Nothing is announced on this machine's real network, or looked for there.
        self.env["DBUS_SYSTEM_BUS_ADDRESS"] = f"unix:path={folder}/no-bus"
        self.env["DBUS_SESSION_BUS_ADDRESS"] = self.env["DBUS_SYSTEM_BUS_ADDRESS"]
        self.run(CAR, "key", "--key", self.key)

    @property
    def address(self):
        return f"{self.host}:{self.port}"

    def run(self, *command, status=0):
        result = subprocess.run([str(word) for word in command], capture_output=True, text=True, env=self.env,
                                timeout=300, stdin=subprocess.DEVNULL)
        assert result.returncode == status, result.stderr
        return result

    def start(self, kind, command, **popen):
        program = kind(command, self.folder / f"{len(self.programs)}.log", env=self.env, **popen)
        self.programs.append(program)
        return program

    def car(self, *arguments, **popen):
        words = with_defaults(arguments, config="/dev/null", name="Test", key=self.key, listen=self.address,
                              camera="demo", can="none", gps="none", mic="none", speaker="none", record="none",
                              **{"camera-size": "640x360"})
        car = self.start(Program, [*self.car_prefix, self.car_program, *words], **popen)
        car.wait_for_log("listening on")
        return car

    def pit(self, *arguments, window=False, **popen):
        words = with_defaults(arguments, key=self.key, mic="none", speaker="none", record="none")
        mode = [] if window else ["--headless"]
        return self.start(Pit, [*self.pit_prefix, self.pit_program, self.address, *mode, *words], **popen)

    def fetch(self, *arguments, status=0):
        words = with_defaults(arguments, key=self.key, record=self.folder / "pit")
        return self.run(*self.pit_prefix, self.pit_program, "fetch", self.address, *words, status=status)

    def close(self):
        for program in self.programs:
            program.kill()
