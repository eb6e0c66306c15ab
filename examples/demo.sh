#!/usr/bin/env bash
# Serves the dashboard with a planted story playing, until Ctrl-C. Leaves nothing behind.
set -euo pipefail
linger=${1:-linger}
scratch=$(mktemp -d)
trap 'kill "$server" 2>/dev/null; wait; rm -rf "$scratch"' EXIT

"$linger" serve --store "$scratch/store" --listen 127.0.0.1:0 --drain 0 2>"$scratch/log" &
server=$!
until ready=$(grep -s 'msg=ready' "$scratch/log"); do
  if ! kill -0 "$server" 2>/dev/null; then
    cat "$scratch/log" >&2
    echo "For another port: LINGER_HTTP=127.0.0.1:8081 make demo" >&2
    exit 1
  fi
  sleep 0.1
done
field() { sed -E "s/.* $1=([^ ]+).*/\1/" <<<"$ready"; }

echo "Open $(field http) to watch groups form, merge and split. Ctrl-C stops."
"$linger" generate --story --play 2s | "$linger" feed --server "$(field nats)" --graph story - >/dev/null 2>"$scratch/feed" ||
  grep -q interrupted "$scratch/feed" || { cat "$scratch/feed" >&2; exit 1; }
