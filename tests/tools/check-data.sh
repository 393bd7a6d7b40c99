#!/bin/sh
# Replays the public data in SHARED/data, and checks its known answers: check-data.sh PROGRAM SHARED
set -eu

program=$1
data=$2/data
[ -d "$data" ] || { echo "There is no $data; set SHARED to the folder that holds it." >&2; exit 1; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
passed=0
failed=0

dayclear() {
    "$program" "$@" --db "$work/check.db" >"$work/out" 2>"$work/err" ||
        { cat "$work/out" "$work/err" >&2; exit 1; }
}

# replay MARKET RUN [OPTION...]
replay() {
    market=$1 run=$2
    shift 2
    dayclear replay --market "$market" --run "$run" "$@"
    dayclear verify --run "$run"
}

# check WHAT VALUE CONDITION FROM: the value is called v in the condition.
check() {
    dayclear query "SELECT CASE WHEN $3 THEN 'ok' ELSE 'FAILED' END, round(v, 4)
                    FROM (SELECT $2 AS v FROM $4)" --format csv
    result=$(tail -n 1 "$work/out")
    case $result in ok,*) passed=$((passed + 1)) ;; *) failed=$((failed + 1)) ;; esac
    printf '%-7s%s: %s (%s)\n' "${result%%,*}" "$1" "${result#*,}" "$3"
}

exact="abs(error) <= 0.0100001"
in_range="published_price BETWEEN price_low - 0.005 AND price_high + 0.005"

dayclear import "$data/jepx"
replay jepx jepx
errors="price_errors WHERE run = 'jepx'"
check "JEPX system prices exact" "sum($exact)" "v = 144" "$errors AND location = 'SYSTEM'"
check "JEPX area prices exact, of those in a group" \
    "sum($exact) - (SELECT count(*) FROM zone_areas WHERE market = 'jepx')" "v = 0" \
    "$errors AND location <> 'SYSTEM'"

dayclear import "$data/gme"
replay gme gme
errors="price_errors WHERE run = 'gme'"
check "GME prices in range" "sum($in_range)" "v = 5040" "$errors"
check "GME prices exact" "sum($exact)" "v >= 3810" "$errors"
check "GME mean error" "avg(abs(error))" "v <= 0.11" "$errors"
check "GME flows within 0.05 MW" "sum(abs(error_mw) <= 0.05)" "v = 4320" "flow_errors WHERE run = 'gme'"

dayclear import "$data/omie/curves" "$data/omie/prices" "$data/omie/other-layouts"
replay omie omie
replay omie offered --offered
check "OMIE share of hours in range" "avg(hit)" "v >= 0.97" \
    "(SELECT min($in_range) AS hit FROM price_errors WHERE run = 'omie' GROUP BY day, period)"
check "OMIE misses but for hours 6 and 17 of 2024-12-26" "count(*)" "v = 0" \
    "price_errors WHERE run = 'omie' AND NOT $in_range AND NOT (day = '2024-12-26' AND period IN (6, 17))"
check "OMIE mean error" "avg(abs(error))" "v < 0.2" "price_errors WHERE run = 'omie'"
check "OMIE offered curves are too low by" "-avg(error)" "v > 15" "price_errors WHERE run = 'offered'"
check "OMIE days of 23, 25, 92, 96 and 100 periods" "count(DISTINCT last_period)" "v = 5" \
    "market_inputs WHERE market = 'omie' AND kind = 'published_prices' AND last_period <> 24"
check "OMIE first price of 2003-08-02, from cent/kWh" "price" "v = 45.53" \
    "published_prices WHERE day = '2003-08-02' AND period = 1"

echo "$passed passed, $failed failed"
[ "$failed" = 0 ]
