#!/usr/bin/env bash
# QEMU's two SJA1000 controllers on one wire: can0 is the car's, and can1 stands for the ECU.
# shellcheck source=tests/e2e/guest/common.sh
source "$(dirname "$0")/common.sh"

is_up() { ip -details link show can0 | tee "$1.txt" | grep 'state UP'; }
ip link add vcan0 type vcan
ip link set can1 up type can bitrate 250000

pitlink-car can --can can0 --can vcan0 --can-bitrate 250000 2>can.log &
setup=$!
await is_up normal
pitlink-car --camera none --mic none --speaker none --can can0 --record none 2>car.log &
car=$!
pitlink-pit --headless --mic none --speaker none --record none --stats pit.jsonl 2>pit.log &
pit=$!
hears() { cansend can1 123#11; tail -n 1 pit.jsonl | grep '"frames":[1-9]'; }
await hears
ip link set can0 down
await is_up again
ip link show vcan0 >vcan.txt
stop $setup $pit $car

# Run by hand as root, the car needs no second program.
pitlink-car --camera none --mic none --speaker none --record none --can can0 --can-bitrate 500000 \
  --can-listen-only 2>>car.log &
await grep -q 'listening only' car.log
is_up listening
ip -details link show can1 >bystander.txt
stop $!
