#!/usr/bin/env bash
# shellcheck source=tests/e2e/guest/common.sh
source "$(dirname "$0")/common.sh"

add_bus() { ip link add "$1" mtu 72 up type vcan; }
add_bus vcan0
add_bus vcan2
pitlink-car devices >devices.txt
mkfifo /run/camera
pitlink-car --camera /run/camera --mic none --speaker none --can vcan0 --can vcan1 --record /run/car 2>car.log &
car=$!
pitlink-pit --headless --mic none --speaker none --record none --stats pit.jsonl 2>pit.log &
pit=$!
await grep -q 'there is no CAN bus vcan1' pit.log
add_bus vcan1
await grep -q 'CAN: vcan0, vcan1' car.log

cansend vcan0 123#DEADBEEF
cansend vcan2 555#55
cansend vcan1 1ABCDEF0#11
cansend vcan0 200##1ABABABABABABABABABABABABABABABAB
cansend vcan0 300#R
ip link set vcan1 down
await grep -q 'vcan1 is down' car.log
ip link del vcan1
add_bus vcan1
cansend vcan1 400#02

/usr/bin/python3 -B "$(dirname "$0")/flash.py" >/run/camera
await grep -q '"frames":8' pit.jsonl
stop $pit $car
cp /sys/class/net/vcan0/statistics/tx_packets frames_on_vcan0
cp -r /run/car .
