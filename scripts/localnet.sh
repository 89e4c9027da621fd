#!/bin/sh
# Runs a local chain in the foreground. Arguments go to "fairshared localnet".
#
#   LOCALNET_HOME  the node's home (default: .localnet in the checkout)
#   FAIRSHARED     the binary to run (default: build one)
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)

if [ -z "${FAIRSHARED:-}" ]; then
	make --silent --no-print-directory -C "$root" build >&2
	FAIRSHARED=$root/build/fairshared
fi
exec "$FAIRSHARED" localnet --home "${LOCALNET_HOME:-$root/.localnet}" "$@"
