#!/usr/bin/env bash
# For each Wi-Fi mode, how long the picture takes to return after ten seconds out of range.
# shellcheck source=tests/e2e/guest/radios.sh
source "$(dirname "$0")/radios.sh"

pitlink-car --camera demo --camera-size 160x96 --camera-fps 15 --mic none --speaker none --record none 2>car.log &

start_wifi() {
  local password=(--wifi-password 'pass word')
  [[ $1 != adhoc ]] || password=()
  pitlink-car wifi --wifi-interface wlan0 --wifi-country DE "${password[@]}" --wifi-mode "$1" \
    >>wifi.log 2>&1 &
  wifi=$!
}

has_grown() { (($(stat -c %s /run/pictures) > $1)); }

measure() {
  await reach
  "${headless_pit[@]}" --size 160x96 --video-out - >/run/pictures 2>>pit.log &
  await has_grown 500000
  # The outages differ by fractions, so as to meet a scan that repeats at different points.
  for outage in 10 10.7 11.4 12.1 12.8; do
    leave_range
    sleep $outage
    size=$(stat -c %s /run/pictures)
    began=$EPOCHREALTIME
    enter_range
    timeout 30 tail -c "+$((size + 1))" -f /run/pictures | { head -c 1 >/dev/null; echo "$began $EPOCHREALTIME" >>"$1.txt"; }
    sleep 2
  done
  stop "$wifi"
  reset_laptop
}

start_wifi adhoc
laptop_goes_ad_hoc
measure adhoc

laptop_hosts pitlink 11 'pass word'
start_wifi join
measure join

start_wifi host
laptop_joins 'pass word' /run/wpa_supplicant
measure host

start_wifi host
laptop_joins 'pass word' /run/closed_to_the_pit
measure host-unaided
