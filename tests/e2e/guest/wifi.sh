#!/usr/bin/env bash
# Each of the car's Wi-Fi modes in turn. wlan2 must be left alone.
# shellcheck source=tests/e2e/guest/radios.sh
source "$(dirname "$0")/radios.sh"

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

# Starts a pit, and waits until the car has told it the signal's strength.
watch_as() {
  "${headless_pit[@]}" --stats "$1.jsonl" 2>>pit.log &
  pit=$!
  await grep -q wifi_dbm "$1.jsonl"
}

printf 'name = "FST <b>05"\nnumber = 5\ncamera = "none"\nmic = "none"\nspeaker = "none"\nrecord = "none"
wifi_interface = "wlan0"\nwifi_country = "de"\n' >/run/car.toml
DBUS_SYSTEM_BUS_ADDRESS=unix:path=/run/car.bus pitlink-car --config /run/car.toml 2>car.log &
car=$!

# Ad hoc, on a radio that starts with power saving on.
iw dev wlan0 set power_save on
pitlink-car wifi --config /run/car.toml --wifi-mode adhoc 2>wifi.log &
wifi=$!
start_avahi car env
start_avahi pit ip netns exec pit
laptop_goes_ad_hoc
find_cars() { DBUS_SYSTEM_BUS_ADDRESS=unix:path=/run/pit.bus in_pit pitlink-pit cars | tee cars.txt | grep FST; }
await find_cars
watch_as adhoc
stop $pit
iw reg get >country.txt
cat /proc/sys/net/ipv4/neigh/wlan{0,2}/retrans_time_ms >retrans.txt
pitlink-car check --config /run/car.toml --wifi-mode adhoc >check.txt || true
ip link set wlan0 down
await grep -q 'has gone down' wifi.log
await reach
stop $wifi
reset_laptop

# Ad hoc on the Raspberry Pi's own radio, which founds a cell of its own unless it hears the one named.
mkdir /run/pi
cat >/run/pi/iw <<PI
#!/bin/bash
cell=\${*: -1}
if [[ \$4 == join ]] && ! $(command -v iw) dev "\$2" scan dump | grep -q "\$cell"; then
  set -- "\${@:1:\$#-1}" 02:11:22:33:44:55
fi
exec $(command -v iw) "\$@"
PI
chmod +x /run/pi/iw
ip link set wlan0 down
iw dev wlan0 set type managed
ip link set wlan0 up
iw dev wlan0 scan flush freq 2437 >/dev/null
PATH=/run/pi:$PATH pitlink-car wifi --config /run/car.toml --wifi-mode adhoc 2>stray.log &
wifi=$!
is_stray() { iw dev wlan0 link | grep 02:11:22:33:44:55; }
await is_stray
laptop_goes_ad_hoc
await reach
stop $wifi
reset_laptop

# Through an access point in the pit, with the adapter chosen by its address.
laptop_hosts 'pit wall' 1 'pass word"; x'
cp /run/car.toml /run/join.toml
printf 'wifi_mode = "join"\nwifi_name = "pit wall"\nwifi_password = '\''pass word"; x'\''\n' >>/run/join.toml
pitlink-car wifi --config /run/join.toml --wifi-interface "$(cat /sys/class/net/wlan0/address)" >>wifi.log 2>&1 &
wifi=$!
watch_as joined
iw dev wlan0 set power_save on
await grep -q wifi_power_saving joined.jsonl
iw dev wlan0 set power_save off
stop $pit
# Out of range, the access point moves to another channel.
stdbuf -oL iw event >scans.txt &
leave_range
has_scanned() { (($(grep -c 'wlan0.*scan finished' scans.txt) >= 8)); }
await has_scanned
kill $!
reset_laptop
laptop_hosts 'pit wall' 11 'pass word"; x'
enter_range
await reach
stop $wifi
reset_laptop

# The car as the access point, with the adapter chosen as the one on USB.
mkdir -p /run/net/wlan{0,2}/device
for name in wlan0 wlan2; do ln -s "$(readlink -f /sys/class/net/$name/phy80211)" /run/net/$name/phy80211; done
ln -s /sys/bus/usb /run/net/wlan0/device/subsystem
with_usb=(unshare --mount sh -c 'mount --bind /run/net /sys/class/net; exec "$@"' -)
"${with_usb[@]}" pitlink-car devices >devices.txt
"${with_usb[@]}" pitlink-car wifi --config /run/car.toml --wifi-interface usb --wifi-mode host \
  --wifi-password 'pass word' >>wifi.log 2>&1 &
wifi=$!
laptop_joins 'pass word' /run/wpa_supplicant
in_pit iw dev wlan1 scan dump >laptop.txt
watch_as hosted
iw dev wlan0 station dump -v >car-queues.txt
in_pit iw dev wlan1 station dump -v >pit-queues.txt
ip netns exec pit stdbuf -oL iw event >laptop-scans.txt &
leave_range
laptop_has_scanned() { (($(grep -c 'scan finished' laptop-scans.txt) >= 8)); }
await laptop_has_scanned
kill $!
enter_range
is_up() { tail -n 1 hosted.jsonl | grep '"state":"up"'; }
await is_up
stop $pit $car $wifi
pgrep -l dnsmasq >left-behind.txt || true
bystander >bystander-after.txt
