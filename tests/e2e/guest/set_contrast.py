"""Sets the second camera's contrast as a pit would, and prints the controls that the car then reports."""
import json
import socket

from rig import fst


def contrast(message: dict) -> dict:
    return next(control for control in message["cameras"][1]["controls"] if control["name"] == "Contrast")


pit = fst.Peer(socket.create_connection(("127.0.0.1", 7460)), {})
message = pit.expect_json(fst.CAMERA_CONTROLS)
pit.send(fst.COMMAND, {"do": "set_control", "camera": 2, "control": contrast(message)["id"], "value": 77})
while contrast(message)["value"] != 77:
    message = pit.expect_json(fst.CAMERA_CONTROLS)
print(json.dumps(message))
