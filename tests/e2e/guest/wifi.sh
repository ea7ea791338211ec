#!/usr/bin/env bash
# The car has wlan0, the laptop wlan1 in a namespace of its own, and wlan2 must be left alone.
# shellcheck source=tests/e2e/guest/common.sh
source "$(dirname "$0")/common.sh"

ip netns add pit
iw phy "$(cat /sys/class/net/wlan1/phy80211/name)" set netns name pit
in_pit() { ip netns exec pit "$@"; }
bystander() { ip address show wlan2; iw dev wlan2 info; }
bystander >bystander-before.txt

# Each host has its own system bus and Avahi daemon.
start_avahi() {
  printf '<busconfig><listen>unix:path=/run/%s.bus</listen><policy context="default"><allow user="*"/><allow own="*"/>
    <allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>' "$1" >"/run/$1.xml"
  printf '[server]\nhost-name=%s\nuse-ipv6=no\n' "$1" >"/run/$1.conf"
  dbus-daemon --config-file "/run/$1.xml" --fork
  mkdir -p /run/avahi-daemon
  DBUS_SYSTEM_BUS_ADDRESS=unix:path=/run/$1.bus "${@:2}" unshare --mount sh -c \
    "mount -t tmpfs pid /run/avahi-daemon; exec avahi-daemon --no-drop-root --no-chroot --no-rlimits -f /run/$1.conf" 2>"avahi-$1.log" &
}

printf 'name = "FST <b>05"\nnumber = 5\ncamera = "none"\nmic = "none"\nspeaker = "none"\nrecord = "none"
wifi_interface = "wlan0"\nwifi_country = "de"\n' >/run/car.toml
DBUS_SYSTEM_BUS_ADDRESS=unix:path=/run/car.bus pitlink-car --config /run/car.toml 2>car.log &
car=$!
pitlink-car wifi --config /run/car.toml 2>wifi.log &
wifi=$!
start_avahi car env
start_avahi pit ip netns exec pit

# The laptop's side, as the manual gives it.
in_pit pitlink-car wifi --wifi-interface wlan1 --wifi-address 10.74.60.2/24 2>laptop.log &
await grep -q 'is at' laptop.log
find_cars() { DBUS_SYSTEM_BUS_ADDRESS=unix:path=/run/pit.bus in_pit pitlink-pit cars | tee cars.txt | grep FST; }
await find_cars
reach() { in_pit pitlink-pit 10.74.60.1 --headless --mic none --speaker none --record none --seconds 2; }
await reach
iw reg get >country.txt
cat /proc/sys/net/ipv4/neigh/wlan{0,2}/retrans_time_ms >retrans.txt
pitlink-car check --config /run/car.toml >check.txt || true
ip link set wlan0 down
await grep -q 'has gone down' wifi.log
await reach
stop $wifi
kill "$(ip netns pids pit | xargs ps -o pid=,comm= | awk '/pitlink-car/ {print $1}')"

# The same through an access point in the pit.
in_pit ip link set wlan1 down
printf 'interface=wlan1\nssid=pit wall\nchannel=1\nhw_mode=g\nwpa=2\nwpa_key_mgmt=WPA-PSK\nrsn_pairwise=CCMP
wpa_passphrase=pass word"; x\n' >/run/hostapd.conf
in_pit hostapd -B /run/hostapd.conf >hostapd.log
printf 'wifi_mode = "join"\nwifi_name = "pit wall"\nwifi_password = '\''pass word"; x'\''\n' >>/run/car.toml
pitlink-car wifi --config /run/car.toml >>wifi.log 2>&1 &
wifi=$!
await reach
ip netns exec pit pitlink-pit 10.74.60.1 --headless --mic none --speaker none --record none --stats joined.jsonl 2>pit.log &
await grep -q wifi_dbm joined.jsonl
iw dev wlan0 set power_save on
await grep -q wifi_power_saving joined.jsonl
stop $! $car $wifi
bystander >bystander-after.txt
