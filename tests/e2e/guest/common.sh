# shellcheck shell=bash
# What the scripts that run inside the QEMU guest share.
set -eu

# Waits for a command to succeed. The guest is slow.
await() {
  local deadline=$((SECONDS + 120))
  while ((SECONDS < deadline)); do
    if "$@" >/dev/null 2>&1; then return; fi
    sleep 0.2
  done
  echo "gave up waiting for: $*"
  exit 1
}

# Whether the pit's last line of statistics counts at least this many pictures.
has_pictures() {
  (($(tail -n 1 "$1" | grep -o '"pictures":[0-9]*' | cut -d: -f2) >= $2))
}

stop() {
  kill "$@"
  wait "$@"
}

pitlink-car key >/dev/null
