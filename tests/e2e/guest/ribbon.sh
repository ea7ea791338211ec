#!/usr/bin/env bash
# vimc is a sensor behind a media controller, as a ribbon camera is, and libcamera drives it.
# vicodec has the queues of a hardware encoder.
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
timeout 90 cam -c1 -s width=324,height=180,pixelformat=BGR888 -C4 --file=direct.rgb &>cam.log

named() { dirname "$(grep -l "$1" /sys/class/video4linux/*/name)" | sed 's|.*/|/dev/|'; }
for planes in 0 1; do
  modprobe vicodec multiplanar=$planes
  pitlink-fwht-encode 650 362 <pictures.yuv >/run/pictures.fwht
  timeout 60 v4l2-ctl -d "$(named stateful-decoder)" -v pixelformat=YU12 --stream-mmap --stream-out-mmap \
    --stream-from /run/pictures.fwht --stream-to decoded-$planes.yuv &>>vicodec.log
  rmmod vicodec
done
