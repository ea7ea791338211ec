#!/usr/bin/env bash
# shellcheck source=tests/e2e/guest/common.sh
source "$(dirname "$0")/common.sh"

# Waits for the pit's last line of statistics to match, and keeps that line.
keep_when() {
  latest() { tail -n 1 /run/radio.jsonl | grep -E "$2" >"$1.jsonl"; }
  await latest "$@"
}

exec 3> >(/usr/bin/python3 -B "$(dirname "$0")/wheel.py")
wheel=$!
has_wheel() { pitlink-car devices | tee devices.txt | grep Wheel; }
await has_wheel
pitlink-car --camera none --mic hw:0,1,0 --speaker hw:0,0,1 --mic-reference hw:Noise,1 --record none \
  --button "$(has_wheel | awk '{print $1}')" --button-code 288 2>car.log &
car=$!
pitlink-pit --headless --sample-rate 8000 --denoise off --mic hw:0,1,2 --speaker hw:0,0,3 --record none \
  --stats /run/radio.jsonl 2>pit.log &
pit=$!
keep_when up '"talk":"button".*"button":\{[^}]*"ok".*"time_s":([4-9]|[0-9]{2})'
echo 1 >&3
keep_when down '"driver_heard_ms":[1-9]'

kill $wheel
echo snd_aloop.0 >/sys/bus/platform/drivers/snd_aloop/unbind
keep_when gone '"talk":"voice"(.*"failed"){5}'
# It comes back with another number.
modprobe snd-dummy
echo snd_aloop.0 >/sys/bus/platform/drivers/snd_aloop/bind
plugged_in=$EPOCHREALTIME
are_back() { (($(cat car.log pit.log | grep -c 'info: .*: hw:Headset') >= 8)); }
await are_back
awk "BEGIN { printf \"%.1f\n\", $EPOCHREALTIME - $plugged_in }" >back_after
keep_when back '("(microphone|speaker)":\{[^}]*"ok".*){4}'
stop $pit $car
