#!/usr/bin/env bash
# The controls that release 0.1.0 stored are on an ext4 stick, which is mounted after the car starts.
# shellcheck source=tests/e2e/guest/common.sh
source "$(dirname "$0")/common.sh"

has_contrast() { v4l2-ctl -d "$1" -C contrast | grep -qx "contrast: $2"; }
mkdir /run/stick
pitlink-car --mic none --speaker none --record none --camera auto --camera auto --camera-size 320x180 \
  --camera-fps 5 --camera-controls /run/stick/camera-controls.json 2>car.log &
await grep -q 'camera 2: /dev' car.log
has_contrast 1 128
mount /dev/vda /run/stick
await has_contrast 1 77
has_contrast 0 128
stop $!
