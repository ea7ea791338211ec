#!/usr/bin/env bash
# shellcheck source=tests/e2e/guest/common.sh
source "$(dirname "$0")/common.sh"

# The driver reports a signal to a station of an access point. The pit's radio is that point.
ip netns add pit
iw phy "$(cat /sys/class/net/wlan1/phy80211/name)" set netns name pit
ip -n pit addr add 192.0.2.2/24 dev wlan1
printf 'interface=wlan1\nssid=pit\nchannel=1\nhw_mode=g\n' >/run/hostapd.conf
ip netns exec pit hostapd -B /run/hostapd.conf >hostapd.log
ip addr add 192.0.2.1/24 dev wlan0
ip link set wlan0 up
is_joined() { iw dev wlan0 link | grep -q Connected || { iw dev wlan0 connect -w pit 2412; false; }; }
await is_joined
iw dev wlan0 set power_save on

pitlink-car --camera none --mic none --speaker none --record none 2>car.log &
car=$!
ip netns exec pit pitlink-pit 192.0.2.1 --headless --mic none --speaker none --record none --stats wifi.jsonl 2>pit.log &
await grep -q wifi_dbm wifi.jsonl
stop $! $car
