#!/usr/bin/env bash
# Asks `wkr` for the next experiment, runs it on the simulated reactor, and appends the readings.
# Usage: loop.sh DATA.csv STEPS. Run it again on the same file to go on.
set -euo pipefail
data=$1 steps=$2 here=$(dirname "$0")
measure() { cargo run --quiet --release --manifest-path "$here/../../Cargo.toml" --example reactor -- "$@"; }

[ -e "$data" ] || echo "feed_b,temperature,profit,x_a,x_g" >"$data"
for _ in $(seq "$steps"); do
    # Any status but 0 means that nothing may be run: the data refute the model or drift, or a file is wrong.
    suggestion=$(wkr suggest "$here/study.toml" "$data" --format csv) || {
        status=$?
        echo "The loop has stopped, and ran nothing more." >&2
        exit "$status"
    }
    IFS=, read -r feed_b temperature _ <<<"$(tail -n 1 <<<"$suggestion")"
    row=$(measure "$feed_b" "$temperature" "$(($(wc -l <"$data") - 1))")
    echo "$row" >>"$data"
done
