"""Puts a paddock's cars and pits on the two sides of an emulated radio link."""
import contextlib
import json
import subprocess
import time

from rig import TOOLS

SECOND_ADDRESS = "198.51.100.1"


def more_links(profiles):
    return [word for profile in profiles for word in ("--also", profile)]


def write_profile(path, *rows):
    path.write_text("\n".join(rows))
    return path


@contextlib.contextmanager
def on_track(paddock, profile, lead=2, seed=1, also=()):
    """Yields the time on time.monotonic() at which the profile starts. `also` are the profiles of more links."""
    tell = 'echo "$CAR|$PIT|$CAR_ADDR|$TRACKLINK_START"; cat'
    command = [TOOLS / "tracklink", profile, *more_links(also), "--lead", str(lead), "--seed", str(seed), "--",
               "sh", "-c", tell]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as link:
        car, pit, paddock.host, start = link.stdout.readline().split("|")
        paddock.car_prefix, paddock.pit_prefix = car.split(), pit.split()
        yield float(start)


def sleep_until(moment):
    """For following a radio profile, which runs by the clock."""
    time.sleep(max(moment - time.monotonic(), 0))


def glass(paddock, profile, clip, car=(), pit=(), seed=1, size="1280x720", lead=5, before_pit="", also=()):
    """Measures from outside. Adds the pit's statistics to the result."""
    def command(program, words, *more):
        words = [*map(str, words), *more]
        for option in "--mic", "--speaker", "--record":
            words += [] if option in words else [option, "none"]
        return " ".join([str(program), *words, "--key", str(paddock.key), f"2>>{paddock.folder}/glass.log"])

    stats = paddock.folder / "glass.jsonl"
    sender = command(paddock.car_program, car, "--config /dev/null --name Test --listen :7460 --camera -")
    receiver = command(paddock.pit_program, pit, f"$CAR_ADDR --headless --size {size} --video-out - --stats {stats}")
    result = json.loads(
        paddock.run(TOOLS / "tracklink", profile, *more_links(also), "--seed", seed, "--lead", lead, "--",
                    TOOLS / "glass", clip, "--size", size, "--car", sender, "--pit", before_pit + receiver).stdout)
    return {**result, "stats": [json.loads(line) for line in stats.read_text().split("\n")[:-1]]}
