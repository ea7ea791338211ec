# shellcheck shell=bash
# Two radios of mac80211_hwsim: the car has wlan0, and the laptop wlan1 in a namespace of its own.
# shellcheck source=tests/e2e/guest/common.sh
source "$(dirname "$0")/common.sh"

mount -t debugfs debug /sys/kernel/debug
car_radio=$(cat /sys/class/net/wlan0/phy80211/name)
ip netns add pit
iw phy "$(cat /sys/class/net/wlan1/phy80211/name)" set netns name pit
in_pit() { ip netns exec pit "$@"; }

# Radios hear each other only while they are in one group.
leave_range() { echo 2 >"/sys/kernel/debug/ieee80211/$car_radio/hwsim/group"; }
enter_range() { echo 1 >"/sys/kernel/debug/ieee80211/$car_radio/hwsim/group"; }

headless_pit=(ip netns exec pit pitlink-pit 10.74.60.1 --headless --mic none --speaker none --record none)
reach() { "${headless_pit[@]}" --seconds 2; }

laptop_is_idle() { [[ -z $(ip netns pids pit) ]]; }
reset_laptop() {
  ip netns pids pit | xargs -r kill
  await laptop_is_idle
  in_pit ip link set wlan1 down
  in_pit iw dev wlan1 set type managed
  in_pit ip address flush dev wlan1
}

# As the manual gives it.
laptop_goes_ad_hoc() {
  in_pit iw dev wlan1 set power_save off
  in_pit iw dev wlan1 set type ibss
  in_pit ip address add 10.74.60.100/24 dev wlan1
  in_pit ip link set wlan1 up
  in_pit iw dev wlan1 ibss join pitlink 2437 HT20 fixed-freq 02:50:49:54:4c:4b
}

# Takes the name, the channel and the password.
laptop_hosts() {
  printf 'interface=wlan1\nssid=%s\nchannel=%s\nhw_mode=g\nwpa=2\nwpa_key_mgmt=WPA-PSK\nrsn_pairwise=CCMP
wpa_passphrase=%s\n' "$@" >/run/hostapd.conf
  in_pit ip address add 10.74.60.100/24 dev wlan1
  in_pit hostapd -B /run/hostapd.conf >>hostapd.log
}

# As a desktop does it. Takes the password, and the folder for the supplicant's socket.
laptop_joins() {
  printf 'ctrl_interface=%s\np2p_disabled=1\nnetwork={\nssid="pitlink"\npsk="%s"\n}\n' "$2" "$1" >/run/laptop.conf
  in_pit wpa_supplicant -B -i wlan1 -c /run/laptop.conf >>laptop.log
  # shellcheck disable=SC2016  # The DHCP client sets these.
  printf '#!/bin/sh\n[ $1 = bound ] || exit 0\nenv >lease.txt\nip address add $ip/$mask dev wlan1\n' >/run/lease
  chmod +x /run/lease
  in_pit busybox udhcpc -f -q -n -t 90 -T 1 -i wlan1 -s /run/lease >>laptop.log 2>&1
}

describe_radios() { iw dev; iw dev wlan0 station dump; ip neighbour; in_pit iw dev; in_pit iw dev wlan1 station dump; }
trap '(($? == 0)) || describe_radios' EXIT
