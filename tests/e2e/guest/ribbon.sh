#!/usr/bin/env bash
# vimc is a sensor behind a media controller, as a ribbon camera is, and libcamera drives it.
# shellcheck source=tests/e2e/guest/common.sh
source "$(dirname "$0")/common.sh"

/lib/systemd/systemd-udevd --daemon
udevadm trigger -s media -s video4linux
udevadm settle
pitlink-car devices >devices.txt
car=(--mic none --speaker none --can none --gps none --camera-size 324x180 --camera-fps 5)

PATH=/nowhere "$(command -v pitlink-car)" "${car[@]}" --record none 2>without.log &
await grep -q 'camera:' without.log
stop $!

pitlink-car "${car[@]}" --record /run/car 2>ribbon.log &
is_recorded() { (($(cat /run/car/000001/cam1-* | wc -c) > 8000)); }
await is_recorded
stop $!
cp "$(grep -l V_MPEG4 /run/car/000001/cam1-* | head -n 1)" ribbon.mkv
