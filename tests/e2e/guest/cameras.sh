#!/usr/bin/env bash
# Camera 0 is single-planar, with webcam, TV, S-Video and HDMI inputs. Camera 1 is multi-planar.
# shellcheck source=tests/e2e/guest/common.sh
source "$(dirname "$0")/common.sh"

quiet=(--mic none --speaker none)
rate=5
v4l2-ctl -d 0 -c osd_text_mode=2
v4l2-ctl -d 1 -c osd_text_mode=2
pitlink-car devices >devices.txt

with_video() { grep -l V_MPEG4 /run/shot/000001/cam$(($1 + 1))-*; }

# Keeps the first picture of each camera of a car with these options, under the given names.
shoot() {
  local names=() camera
  read -ra names <<<"$1"
  shift
  rm -rf /run/shot
  pitlink-car "${quiet[@]}" --record /run/shot --camera-fps "$rate" "$@" 2>>shots.log &
  for camera in "${!names[@]}"; do await with_video "$camera"; done
  stop $!
  for camera in "${!names[@]}"; do cp "$(with_video "$camera" | head -n 1)" "${names[camera]}.mkv"; done
}

single=(YU12 YV12 NV12 NV21 YUYV UYVY 422P XR24 AR24 BGR4 BX24 RGB4 BGR3 RGB3 RGBP RGBO)
multi=(YM12 YM21 NM12 NM21 YM16 YUYV GREY BA81 GBRG GRBG RGGB BG10 GB10 BA10 RG10 NV12)
for at in "${!single[@]}"; do
  shoot "format-${single[at]} format-mp-${multi[at]}" --camera auto --camera auto --camera-size 320x180 \
    --camera-format "${single[at]}" --camera-format "${multi[at]}"
done
shoot 'read turned' --camera /dev/video0 --camera /dev/video1 --camera-size 320x180 \
  --camera-transfer read --camera-transfer auto --camera-rotate 0 --camera-rotate 180
rate=30
# Its name differs between kernels.
tv=$(v4l2-ctl -d 0 --list-inputs | grep -om1 'TV [0-9][0-9-]*')
shoot tv-pal --camera-input "$tv" --camera-standard PAL
shoot tv-ntsc-one --camera-input 2 --camera-standard ntsc --camera-fields one
pitlink-car "${quiet[@]}" --record none --camera-input Scart 2>input.log &
await grep -q 'no input' input.log
stop $!

# The cable is out from the start, comes in with another standard, and falls out again.
v4l2-ctl -d 0 -i 2 -s pal
v4l2-ctl -d 0 -c standard_signal_mode=1
pitlink-car "${quiet[@]}" --record none --camera /dev/video0 --camera-fps 2 2>signal.log &
await grep -q 'no signal' signal.log
v4l2-ctl -d 0 -c standard=0,standard_signal_mode=4
await grep -q 720x480 signal.log
v4l2-ctl -d 0 -c standard_signal_mode=2
await grep -q 'no steady signal' signal.log
stop $!
# An HDMI source changes its size.
v4l2-ctl -d 0 -i 3
pitlink-car "${quiet[@]}" --record none --camera /dev/video0 --camera-size vga --camera-fps 2 2>hdmi.log &
await grep -q 'camera: /dev' hdmi.log
v4l2-ctl -d 0 -c dv_timings_signal_mode=4
is_followed() { v4l2-ctl -d 0 --get-dv-timings | grep 'Active width: 640'; }
await is_followed
stop $!
v4l2-ctl -d 0 -i 0

# The text console would blink its cursor on the screen.
echo 0 >/sys/class/vtconsole/vtcon1/bind
for depth in 16 24 32; do
  fbset -g 200 150 216 150 $depth
  head -c 130000 /dev/zero >/dev/fb0
  pitlink-car "${quiet[@]}" --record none --camera-size 320x180 --camera-fps 5 --framebuffer /dev/fb0 2>>display.log &
  is_drawn() { (($(head -c 120000 /dev/fb0 | tr -d '\0\377' | wc -c) > 20000)); }
  await is_drawn
  sleep 0.5
  head -c $((216 * 150 * depth / 8)) /dev/fb0 >screen-$depth.raw
  stop $!
done

# A control that the pit has set is there again after a restart, and after the camera was unplugged.
two=(pitlink-car "${quiet[@]}" --insecure --record none --camera auto --camera auto --camera-size 320x180 --camera-fps 5)
has_contrast() { v4l2-ctl -d "$1" -C contrast | grep -qx "contrast: $2"; }
"${two[@]}" 2>controls.log &
await grep -q 'camera 2: /dev' controls.log
PYTHONPATH=$(dirname "$0")/../.. /usr/bin/python3 -B "$(dirname "$0")/set_contrast.py" >controls.json
has_contrast 1 77
has_contrast 0 128
stop $!
v4l2-ctl -d 1 -c contrast=128
"${two[@]}" 2>unplugged.log &
await has_contrast 1 77
await grep -q 'camera 1: /dev' unplugged.log
v4l2-ctl -d 1 -c disconnect=1
await grep -q 'warning: camera 2' unplugged.log
grep -c 'camera 1' unplugged.log >first_camera_lines
echo vivid.0 >/sys/bus/platform/drivers/vivid/unbind
await grep -q 'camera 1: no camera' unplugged.log
echo vivid.0 >/sys/bus/platform/drivers/vivid/bind
plugged=$EPOCHREALTIME
both_back() { (($(grep -c 'info: camera .: /dev' unplugged.log) >= 4)); }
await both_back
echo "$plugged $EPOCHREALTIME" >back_between
has_contrast "$(grep -o 'camera 2: /dev/video[0-9]*' unplugged.log | tail -n 1 | cut -d' ' -f3)" 77
stop $!
