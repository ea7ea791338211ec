"""A car and a pit that have a thin link to live on: twenty signals, each in a frame of its own."""
from pathlib import Path

from rig.media import tone, write_wav

THIN = "0.04 0 50"
# At 6 kbit/s, Opus sometimes takes a steady tone for a hiss, and gives it at a fifth of its level.
FAINT = 0.005
SIGNALS = [f"Frame{number}.Clock" for number in range(20)]


def car_arguments(folder: Path) -> tuple:
    """Forty frames at 50 Hz. Each holds the log's time in hundredths of a second."""
    (folder / "bus.log").write_text("".join(
        f"({step / 50 + number / 1e4:.6f}) can0 {0x100 + number:03X}#{2 * step:04X}0000FFFFFFFF\n"
        for step in range(50 * 120) for number in range(40)))
    return ("--listen", ":7460", "--can", folder / "bus.log", "--gps", "demo", "--speaker", folder / "earpiece.wav",
            "--mic", write_wav(folder / "driver.wav", tone(1200)), "--loop")


def pit_arguments(folder: Path) -> tuple:
    (folder / "bus.dbc").write_text("".join(
        f'BO_ {0x100 + number} Frame{number}: 8 Car\n SG_ Clock : 7|16@0+ (0.01,0) [0|0] "s" Pit\n'
        for number in range(40)))
    return ("--dbc", folder / "bus.dbc", *(word for name in SIGNALS for word in ("--signal", name)),
            "--denoise", "off", "--speaker", folder / "heard.wav")
