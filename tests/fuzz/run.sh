#!/bin/sh
# Usage: run.sh FOLDER SECONDS [TARGET...]
# Runs FOLDER/fuzz-import on each target in turn, by default on all. A target's corpus is kept in
# FOLDER/TARGET/corpus, and an input that fails beside it. FUZZ_INPUT=FILE runs just that input.
set -eu

root=$(cd "$(dirname "$0")/../.." && pwd)
samples=$root/tests/samples
examples=$root/import/examples
folder=$(cd "$1" && pwd)
seconds=$2
shift 2
[ $# -gt 0 ] || set -- order-books pools studies mappings gme jepx omie omie-books turkey madani \
    rts egret pypsa pglib-uc unitcommitment-jl matpower scenarios archives xlsx xls henex nordpool entsoe
input=${FUZZ_INPUT:+$(realpath "$FUZZ_INPUT")}

# Copies an example with only its first two periods, so that it is quick to read.
short_example() {
    mkdir "$1"
    for file in "$examples/$1"/*.csv; do
        awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) if ($i ~ /^(other_)?period$/) period[i] }
            NR > 1 { for (i in period) if ($i > 2) next } { print }' "$file" >"$1/${file##*/}"
    done
}

# Writes a scenario of one or more changes, each given as a row.
scenario() {
    file=$1.scenario.csv
    shift
    printf '%s\n' action,target,name,zone,to_zone,side,field,price,first_period,from_day,value \
        "$@" >"$file"
}

# Each archive is a sample of its own.
archives() {
    for name in zip stored.zip tar tar.gz tar.xz nested.zip csv.gz csv.xz csv.bz2 csv.zst; do
        mkdir "$name"
    done
    (cd "$samples/native" && zip -q - market.csv orders.csv) >zip/a.zip
    zip -q0j stored.zip/a.zip "$samples/native/orders.csv"
    zip -q0j nested.zip/a.zip zip/a.zip
    tar -cb1 -C "$samples/native" market.csv orders.csv >tar/a.tar
    gzip -n <tar/a.tar >tar.gz/a.tar.gz
    xz --check=none <tar/a.tar >tar.xz/a.tar.xz
    gzip -n <"$samples/native/orders.csv" >csv.gz/a.csv.gz
    xz --check=none <"$samples/native/orders.csv" >csv.xz/a.csv.xz
    bzip2 <"$samples/native/orders.csv" >csv.bz2/a.csv.bz2
    zstd -q --no-check <"$samples/native/orders.csv" >csv.zst/a.csv.zst
}

# Puts the target's samples into the working directory, a folder each.
lay_out() {
    case $1 in
    order-books) cp -R "$samples/layouts/ranges" "$samples/native" "$samples/blocks" "$samples/rules" . ;;
    pools) cp -R "$samples/layouts/wide-hours" "$samples/pool" . ;;
    studies) for name in five-zones ten-units-wind three-sites; do short_example $name; done ;;
    mappings)
        cp -R "$samples/mapped" "$samples/layouts/filtered" "$samples/layouts/hour-3b" .
        mv hour-3b/curves.map hour-3b/curves.mapping.csv
        for name in curves prices capacities flows; do
            mkdir $name
            cp "$samples/gme/$name.csv" $name
            cp "$root/import/mappings/gme-$name.csv" $name/$name.mapping.csv
        done ;;
    jepx) cp -R "$samples/jepx" "$samples/jepx-what-if" . ;;
    gme | omie | omie-books | henex | nordpool | entsoe) cp -R "$samples/$1" . ;;
    rts) cp -R "$samples/rts" "$samples/prescient" . ;;
    turkey | madani | egret | pypsa | pglib-uc | unitcommitment-jl | matpower)
        cp -R "$samples/$1" . ;;
    scenarios)
        cp -R "$samples/blocks" "$samples/pool" "$samples/rules" .
        scenario rules/lines 'add,parallel_line,new,North,South,,,,,,5' 'set,lines,new,,,,loss,,,,0.1'
        scenario rules/zones 'set,zones,,North,,,price_cap,,,,900' 'shift,demand,,,,,,,1,,5' \
            'scale,net_position_limits,,,,,,,,,2' 'set,market,one,,,,exclusive_groups,,,,'
        scenario blocks/orders 'scale,orders,*,,,sell,,,1,,1.1' 'shift,blocks,,,,,price,,,,5'
        scenario blocks/market 'set,market,,,,,price_cap,,,2020-01-01,900' 'scale,demand,,,,,,,,,2'
        scenario blocks/new 'add,order,new,A,,buy,,40,1,,10' 'add,line,,A,B,,,,,,50'
        scenario pool/units 'scale,units,*|a?,,,,,,,,1.5' 'shift,storage,,,,,,,,,5' \
            'scale,fuel_price,,,,,,,,,2'
        scenario pool/grid 'set,lines,,,,,,,,,80' 'shift,demand,,,,,,,1,,5' 'remove,reserve,,,,,,,,,' ;;
    archives) archives ;;
    xlsx | xls) sh "$root/tests/fuzz/workbooks.sh" "$1" "$samples" ;;
    *) echo "unknown target: $1" >&2 && exit 2 ;;
    esac
}

# A seed is a file's path and then its bytes. The scenarios' markets are only their companions.
write_seeds() {
    [ "$1" = scenarios ] && pattern='*.scenario.csv' || pattern='*'
    find . -type f -name "$pattern" | cut -c3- | while read -r path; do
        { echo "$path" && cat "$path"; } >"$2/seed-$(echo "$path" | tr / -)"
    done
}

# Every input is written to a file, which is quickest in memory.
[ -w /dev/shm ] && export TMPDIR="${TMPDIR:-/dev/shm}"
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for target; do
    echo "== $target"
    mkdir -p "$work/$target" "$folder/$target/corpus"
    cd "$work/$target"
    lay_out "$target"
    # These formats have no dates. On this day the clocks change in Europe.
    case $target in turkey | madani | matpower) export FUZZ_DATE=2024-03-31 ;; *) unset FUZZ_DATE ;; esac
    case $target in xlsx | xls) longest=8192 ;; *) longest=4096 ;; esac
    write_seeds "$target" "$folder/$target/corpus"
    "$folder/fuzz-import" -max_total_time="$seconds" -max_len=$longest -timeout="${FUZZ_TIMEOUT:-30}" \
        -dict="$root/tests/fuzz/words.dict" -print_final_stats=1 \
        -artifact_prefix="$folder/$target/" "${input:-$folder/$target/corpus}"
done
