#!/usr/bin/env bash
# shellcheck source=tests/e2e/guest/common.sh
source "$(dirname "$0")/common.sh"

pitlink-car devices >devices.txt
v4l2-ctl -c osd_text_mode=2

# The far side of the loopback card opens first, which leaves the car a stereo-only headset, and
# an earpiece at another rate.
aplay -q -D hw:Loopback,0,0 --buffer-time 2000000 driver.wav &
player=$!
arecord -q -D hw:Loopback,1,1 --buffer-time 2000000 -f S32_LE -c 2 -r 16000 /run/earpiece.wav &
recorder=$!
await grep -q RUNNING /proc/asound/Loopback/pcm0p/sub0/status
await grep -q RUNNING /proc/asound/Loopback/pcm1c/sub1/status
pitlink-car --camera /dev/video0 --camera-format YUYV --camera-size 320x180 --camera-fps 5 --mic hw:0,1,0 --speaker hw:Loopback,0,1 \
  --record /run/car 2>car.log &
car=$!
pitlink-pit --headless --size 320x180 --fps 5 --sample-rate 16000 --mic engineer.wav --loop --speak --duplex --denoise off \
  --speaker /run/loudspeaker.wav --record none --video-out /run/bars.y4m --stats /run/bars.jsonl 2>pit.log &
pit=$!
await has_pictures /run/bars.jsonl 40
stop $pit
pitlink-car --listen :7461 --camera /dev/video0 --mic hw:0,1,0 --speaker none --record none 2>second.log &
await grep -q 'camera: cannot' second.log
await grep -q 'microphone: cannot' second.log
stop $! $car
stop $player $recorder || true
cp -r /run/car /run/*.wav /run/bars.y4m .

pitlink-car --camera-size 320x180 --camera-fps 5 --mic none --speaker none --record none 2>faults.log &
car=$!
pitlink-pit --headless --fps 5 --mic none --speaker none --record none --stats faults.jsonl 2>pit2.log &
pit=$!
await has_pictures faults.jsonl 3
for _ in 1 2 3 4 5 6; do
  v4l2-ctl -c inject_v4l2_buf_flag_error=1
  sleep 0.5
done
is_back() { (($(grep -c 'info: camera: /dev/video' faults.log) >= $1)); }
v4l2-ctl -c inject_fatal_streaming_error=1
await is_back 2
v4l2-ctl -c percentage_of_dropped_buffers=100
await grep -q 'stopped giving pictures' faults.log
v4l2-ctl -c percentage_of_dropped_buffers=0
await is_back 3
echo vivid.0 >/sys/bus/platform/drivers/vivid/unbind
await grep -q 'no camera found' faults.log
kill -STOP $car
rmmod vivid
modprobe vivid n_devs=1 node_types=0x1 num_inputs=1 input_types=0 vid_cap_nr=7
v4l2-ctl -d 7 -c osd_text_mode=2 -c y_cbcr_encoding=2 -c quantization=1
kill -CONT $car
await is_back 4
await has_pictures faults.jsonl $(($(tail -n 1 faults.jsonl | grep -o '"pictures":[0-9]*' | cut -d: -f2) + 10))
stop $pit
pitlink-pit --headless --mic none --speaker none --record none --video-out replugged.y4m --stats /run/last.jsonl 2>pit3.log &
await has_pictures /run/last.jsonl 2
stop $! $car
