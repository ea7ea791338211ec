"""Inside the guest: a steering wheel with one button, which follows the 1s and 0s on standard input."""
import fcntl
import struct
import sys

UI_SET_EVBIT, UI_SET_KEYBIT, UI_DEV_SETUP, UI_DEV_CREATE = 0x40045564, 0x40045565, 0x405C5503, 0x5501
EV_KEY, BTN_TRIGGER = 1, 288

with open("/dev/uinput", "wb", buffering=0) as wheel:
    fcntl.ioctl(wheel, UI_SET_EVBIT, EV_KEY)
    fcntl.ioctl(wheel, UI_SET_KEYBIT, BTN_TRIGGER)
    fcntl.ioctl(wheel, UI_DEV_SETUP, struct.pack("4H80sI", 3, 1, 1, 1, b"Wheel", 0))
    fcntl.ioctl(wheel, UI_DEV_CREATE)
    for line in sys.stdin:
        wheel.write(struct.pack("qqHHi", 0, 0, EV_KEY, BTN_TRIGGER, int(line)) + bytes(24))
