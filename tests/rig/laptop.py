"""What a laptop has around the pit: a lid, a message bus and a sound server, all private to one test."""
import contextlib
import json
import signal
import struct
import sys
import time
from pathlib import Path

from rig import wait_until
from rig.programs import Program

HERE = Path(__file__).parent

BUS_CONFIG = """<busconfig><listen>{address}</listen><policy context="default">
<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>"""


@contextlib.contextmanager
def held_up(program):
    """The program does not run meanwhile, as on a machine with too much to do."""
    program.process.send_signal(signal.SIGSTOP)
    yield
    program.process.send_signal(signal.SIGCONT)


class Lid:
    """For the pits that are started after it."""

    def __init__(self, paddock):
        self.file = paddock.folder / "slept"
        self.file.write_bytes(bytes(8))
        library = paddock.folder / "closed_lid.so"
        paddock.run("gcc", "-shared", "-fPIC", "-o", library, HERE / "closed_lid.c")
        paddock.pit_prefix = ["env", f"LD_PRELOAD={library}", f"SLEPT={self.file}"]

    def close_for(self, pit, seconds):
        with held_up(pit), open(self.file, "r+b") as file:
            wait_until(lambda: "\nState:\tT" in Path(f"/proc/{pit.process.pid}/status").read_text())
            time.sleep(seconds)
            file.write(struct.pack("q", int(seconds * 1e9)))


class Bus:
    """Serves as both the session's bus and the system's."""

    def __init__(self, paddock):
        self.paddock = paddock
        self.address = f"unix:path={paddock.folder}/bus"
        self.file = paddock.folder / "held.json"
        (paddock.folder / "bus.conf").write_text(BUS_CONFIG.format(address=self.address))
        self.daemon = paddock.start(Program, ["dbus-daemon", "--nofork", f"--config-file={paddock.folder}/bus.conf"])
        wait_until((paddock.folder / "bus").exists, explain=lambda: self.daemon.log)
        paddock.env.update(DBUS_SESSION_BUS_ADDRESS=self.address, DBUS_SYSTEM_BUS_ADDRESS=self.address)

    def start_services(self):
        self.file.unlink(missing_ok=True)
        services = self.paddock.start(Program, [sys.executable, HERE / "awake_services.py", self.address, self.file])
        wait_until(self.file.exists, explain=lambda: services.log)
        return services

    def wait_for_held(self, *wanted):
        wait_until(lambda: json.loads(self.file.read_text()) == sorted(wanted), explain=self.file.read_text)


class PipeWire:
    """The real server without hardware, on a machine whose ALSA default is a bare card."""

    def __init__(self, paddock, pulse=True):
        self.paddock = paddock
        runtime = paddock.folder / "run"
        runtime.mkdir(mode=0o700)
        Bus(paddock)
        paddock.env["XDG_RUNTIME_DIR"] = str(runtime)
        paddock.env.pop("PULSE_SERVER", None)
        home = Path(paddock.env["HOME"])
        (home / ".asoundrc").parent.mkdir(exist_ok=True)
        (home / ".asoundrc").write_text("pcm.!default { type hw card Absent }\n")
        paddock.start(Program, ["pipewire"])
        wait_until((runtime / "pipewire-0").exists)
        self.start_session_manager(home / ".config/wireplumber")
        if pulse:
            paddock.start(Program, ["pipewire-pulse"])
            wait_until((runtime / "pulse/native").exists)

    def start_session_manager(self, config):
        """It leaves this machine's own devices alone. Versions 0.4 and 0.5 are told so differently."""
        for name, text in {
            "main.lua.d/80-no-devices.lua": "alsa_monitor.enable = function() end\n"
                                            "v4l2_monitor.enable = function() end\n"
                                            "libcamera_monitor.enable = function() end\n",
            "bluetooth.lua.d/90-enable-all.lua": "",
            "wireplumber.conf.d/no-devices.conf": "wireplumber.profiles = { main = { hardware.audio = disabled\n"
                                                  "hardware.bluetooth = disabled hardware.video-capture = disabled } }",
        }.items():
            (config / name).parent.mkdir(parents=True)
            (config / name).write_text(text)
        self.paddock.start(Program, ["wireplumber"])

    def plug_in(self, name, kind="Audio/Sink", priority=1):
        self.paddock.run("pw-cli", "create-node", "adapter", json.dumps({
            "factory.name": "support.null-audio-sink", "node.name": name, "node.description": f"The {name}",
            "media.class": kind, "audio.position": "MONO", "object.linger": True, "priority.session": priority}))
        wait_until(lambda: f'"{name}"' in self.paddock.run("pw-cli", "list-objects", "Node").stdout)

    def record(self, speaker):
        """Returns the file that fills with what this speaker plays."""
        path = self.paddock.folder / f"{len(self.paddock.programs)}.wav"
        self.paddock.start(Program, ["pw-record", "--target", speaker, "-P", "{stream.capture.sink=true}", "--rate",
                                     "48000", "--channels", "1", "--format", "s16", path])
        return path

    def peers_of(self, name):
        """The ports that are linked to this device."""
        lines = self.paddock.run("pw-link", "--links").stdout.splitlines()
        return [after for line, after in zip(lines, lines[1:]) if line.startswith(name + ":")]
