"""can_bitrate, on emulated CAN controllers under their real driver."""
import pytest

from rig.guest import in_guest

TWO_CONTROLLERS = "-object can-bus,id=wire -device kvaser_pci,canbus=wire -device kvaser_pci,canbus=wire"


@pytest.mark.qemu
def test_the_buses_are_brought_up_and_kept_up(tmp_path):
    in_guest(tmp_path, "can_controller.sh", "kvaser_pci;vcan", TWO_CONTROLLERS)
    shown = {path.stem: path.read_text() for path in tmp_path.glob("*.txt")}
    for name in "normal", "again":
        assert "bitrate 250000" in shown[name] and "restart-ms 100" in shown[name] and "LISTEN" not in shown[name]
    assert "bitrate 500000" in shown["listening"] and "LISTEN-ONLY" in shown["listening"]
    assert "bitrate 250000" in shown["bystander"] and "restart-ms 0" in shown["bystander"]
    assert ",UP" in shown["vcan"]
