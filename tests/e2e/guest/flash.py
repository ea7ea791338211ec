"""A dark YUV4MPEG2 picture with three flashes, and a CAN frame at the instant of each."""
import os
import socket
import struct
import time

bus = socket.socket(socket.AF_CAN, socket.SOCK_RAW, socket.CAN_RAW)
bus.bind(("vcan0",))
os.write(1, b"YUV4MPEG2 W64 H48 F30:1\n")
for number in range(100):
    flash = number % 30 == 29
    os.write(1, b"FRAME\n" + bytes([235 if flash else 16]) * 3072 + bytes([128]) * 1536)
    if flash:
        bus.send(struct.pack("=IB3x8s", 0x7FF, 1, b"\xff"))
    time.sleep(1 / 30)
