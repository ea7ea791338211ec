#!/usr/bin/env bash
# A cut leaves a file on FAT more clusters than its size. This one's index needs the next of them.
# shellcheck source=tests/e2e/guest/common.sh
source "$(dirname "$0")/common.sh"

segment=$(dirname "$0")/cut_at_a_clusters_end.mkv
image=/run/stick.img stick=/run/stick
mkfs.vfat -s 8 -C $image 60000 >/dev/null
mkdir $stick
mount -t vfat -o loop $image $stick
mkdir $stick/000001
echo '{"format":1,"id":"01"}' >$stick/000001/manifest.json
cat "$segment" <(head -c 4096 /dev/zero) >$stick/000001/cam1-0001.mkv
umount $stick
entry=$(grep -obUaF -m 1 'CAM1-0~1MKV' $image | cut -d: -f1)
size=$(stat -c %s "$segment")
printf '%b' "$(printf '\\x%02x' $((size & 255)) $((size >> 8)))" |
  dd of=$image bs=1 seek=$((entry + 28)) conv=notrunc status=none

mount -t vfat -o loop $image $stick
pitlink-car --insecure --camera none --mic none --speaker none --record $stick 2>car.log &
is_sealed() { ! cmp -s -n 512 "$segment" $stick/000001/cam1-0001.mkv; }
await is_sealed
stop $!
findmnt -no OPTIONS $stick >options.txt
dmesg | grep FAT-fs >kernel.log || true
cp -r $stick/000001 .
