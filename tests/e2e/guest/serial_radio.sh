#!/usr/bin/env bash
# The manual's PPP recipe, over a serial line that is as slow as a radio's. Its two lines are in `recipe`.
# shellcheck source=tests/e2e/guest/common.sh
source "$(dirname "$0")/common.sh"

mkdir -p /run/lock "$(readlink -m /var/lock)"
/usr/bin/python3 -B "$(dirname "$0")/serial_radio.py" /run/car-radio /run/pit-radio &
await test -e /run/pit-radio
ip netns add pit
read -ra car_words < <(sed -n '1s,/dev/ttyUSB0,/run/car-radio,p' recipe)
read -ra pit_words < <(sed -n '2s,/dev/ttyUSB0,/run/pit-radio,p' recipe)
"${car_words[@]}" >car-ppp.log 2>&1 &
ip netns exec pit "${pit_words[@]}" >pit-ppp.log 2>&1 &
await grep -q 'remote IP address' pit-ppp.log

pitlink-car --camera demo --camera-size 320x180 --camera-fps 5 --mic demo --speaker none --gps demo --record none 2>car.log &
ip netns exec pit pitlink-pit 10.74.60.1 --fallback 10.74.62.1 --headless --mic none --speaker none --record none \
  --denoise off --seconds 40 --stats stats.jsonl 2>pit.log
