"""Makes CAN and GPS logs in each logger's format."""
import datetime
import struct
from collections.abc import Iterable
from pathlib import Path

import can

START = 1_782_900_000
CAN_FORMATS = "log", "asc", "blf", "trc", "csv"
TRC_HEAD = ";$FILEVERSION=2.1\n;$STARTTIME=46204.5\n;$COLUMNS=N,O,T,B,I,d,R,L,D\n"
SAVVYCAN_HEAD = "Time Stamp,ID,Extended,Dir,Bus,LEN,D1,D2,D3,D4,D5,D6,D7,D8\n"


def frame(seconds: float, number: int, data: bytes = b"", channel: int = 0, **flags: int) -> can.Message:
    return can.Message(timestamp=float(START + seconds), arbitration_id=number, is_extended_id=number > 0x7FF,
                       data=data, channel=channel, **flags)


def trc_line(number: int, message: can.Message) -> str:
    kind = "RR" if message.is_remote_frame else "FB" if message.bitrate_switch else "FD" if message.is_fd else "DT"
    return (f"{number:7} {(message.timestamp - START) * 1000:13.3f} {kind} {message.channel + 1} "
            f"{message.arbitration_id:0{8 if message.is_extended_id else 4}X} Rx - "
            f"{can.util.len2dlc(message.dlc)}    {message.data.hex(' ').upper()}\n")


def savvycan_line(_: int, message: can.Message) -> str:
    return (f"{round((message.timestamp - START) * 1e6)},{message.arbitration_id:08X},"
            f"{str(message.is_extended_id).lower()},Rx,{message.channel},{message.dlc},"
            f"{message.data.hex(',').upper()},\n")


def write_can_log(path: Path, messages: Iterable[can.Message]) -> Path:
    """In the format of its ending, by python-can where that has a full writer."""
    own = {".trc": (TRC_HEAD, trc_line), ".csv": (SAVVYCAN_HEAD, savvycan_line)}
    if path.suffix in own:
        head, line = own[path.suffix]
        with open(path, "w") as file:
            file.write(head)
            file.writelines(line(number, message) for number, message in enumerate(messages, 1))
    else:
        with can.Logger(path) as writer:
            for message in messages:
                writer.on_message_received(message)
    return path


def ubx(number: int, payload: bytes) -> bytes:
    """A message of the navigation class."""
    body = struct.pack("<BBH", 1, number, len(payload)) + payload
    first = second = 0
    for byte in body:
        first = (first + byte) % 256
        second = (second + first) % 256
    return b"\xb5\x62" + body + bytes([first, second])


def nav_pvt(seconds: float, latitude: float, longitude: float, speed_m_s: float = 10, fix: int = 3) -> bytes:
    """The second is rounded and its fraction signed, as a receiver has them."""
    time = datetime.datetime.fromtimestamp(START + round(seconds), datetime.timezone.utc)
    return ubx(7, struct.pack("<IH6BIi4B4i2I5i24x", 0, *time.timetuple()[:6], 7, 0,
                              round((seconds - round(seconds)) * 1e9), fix, fix > 0, 0, 14, round(longitude * 1e7),
                              round(latitude * 1e7), 0, 500_000, 0, 0, 0, 0, 0, round(speed_m_s * 1000), 9_000_000))
