#!/bin/sh
# Replays the public data in SHARED/data, and checks its known answers: check-data.sh PROGRAM SHARED
# With KEEP_DB=FILE it leaves its database there, so that two builds' results can be compared.
set -eu

program=$1
data=$2/data
[ -d "$data" ] || { echo "There is no $data; set SHARED to the folder that holds it." >&2; exit 1; }
work=$(mktemp -d)
trap '[ -z "${KEEP_DB:-}" ] || mv "$work/check.db" "$KEEP_DB"; rm -rf "$work"' EXIT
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
    printf '%-7s%s: %s\n' "${result%%,*}" "$1" "${result#*,}"
    case $result in ok,*) ;; *) echo "       expected: $3" ;; esac
}

dayclear import "$data/jepx"
replay jepx jepx
errors="price_errors WHERE run = 'jepx'"
check "JEPX system prices exact" "sum(exact)" "v = 144" "$errors AND location = 'SYSTEM'"
check "JEPX area prices exact, less the number in a group" \
    "sum(exact) - (SELECT count(*) FROM zone_areas WHERE market = 'jepx')" "v = 0" \
    "$errors AND location <> 'SYSTEM'"

dayclear import "$data/jepx-what-if" --market what-if
dayclear study response --market what-if --run fit
check "JEPX what-ifs held out: the error with the fit, as a share of that without" \
    "sum(value * (measure = 'mean_error')) / sum(value * (measure = 'mean_error_without'))" \
    "v <= 0.4" "study_results WHERE run = 'fit' AND case_name = 'held_out'"

dayclear import "$data/gme"
replay gme gme
errors="price_errors WHERE run = 'gme'"
check "GME prices in range" "sum(in_range)" "v = 5040" "$errors"
check "GME prices exact" "sum(exact)" "v >= 3803" "$errors"
# GME publishes five decimals. The independent figure is for prices rounded to the cent.
check "GME prices equal to the cent" "sum(round(price, 2) = round(published_price, 2))" "v >= 3810" "$errors"
check "GME mean width of the range" "avg(range_width)" "v <= 0.34" "$errors"
check "GME mean error" "avg(abs(error))" "v <= 0.11" "$errors"
check "GME flows within 0.05 MW" "sum(abs(error_mw) <= 0.05)" "v = 4320" "flow_errors WHERE run = 'gme'"

printf 'action,target,zone,to_zone,value\nscale,lines,NORD,CNOR,1.5\n' >"$work/wider.csv"
dayclear replay --market gme --scenario "$work/wider.csv"
dayclear verify --run wider
dayclear report --run wider --against gme -o "$work/wider.html"
check "GME days that lose by a wider line" "sum(welfare_change < -0.01)" "v = 0" \
    "day_changes WHERE run = 'wider' AND against = 'gme'"

dayclear import "$data/omie/curves" "$data/omie/prices" "$data/omie/other-layouts"
replay omie omie
replay omie offered --offered
check "OMIE prices exact, of 240" "sum(exact)" "v >= 204" "price_errors WHERE run = 'omie'"
check "OMIE mean width of the range" "avg(range_width)" "v <= 0.15" "price_errors WHERE run = 'omie'"
check "OMIE share of hours in range" "avg(hit)" "v >= 0.97" \
    "(SELECT min(in_range) AS hit FROM price_errors WHERE run = 'omie' GROUP BY day, period)"
check "OMIE misses but for hours 6 and 17 of 2024-12-26" "count(*)" "v = 0" \
    "price_errors WHERE run = 'omie' AND NOT in_range AND NOT (day = '2024-12-26' AND period IN (6, 17))"
check "OMIE mean error" "avg(abs(error))" "v < 0.2" "price_errors WHERE run = 'omie'"
check "OMIE offered curves are too low by" "-avg(error)" "v > 15" "price_errors WHERE run = 'offered'"
check "OMIE days of 23, 25, 92, 96 and 100 periods" "count(DISTINCT last_period)" "v = 5" \
    "market_inputs WHERE market = 'omie' AND kind = 'published_prices' AND last_period <> 24"
check "OMIE first price of 2003-08-02, from cent/kWh" "price" "v = 45.53" \
    "published_prices WHERE day = '2003-08-02' AND period = 1"

# The day of 2024 has curves alone. The other days' inexact prices lie on a vertical stretch, or
# are a rounding of the volumes away.
dayclear import "$data/henex"
dayclear replay --market henex --run henex --from 2026-01-01
replay henex henex-short-day --from 2026-03-29 --to 2026-03-29
errors="price_errors WHERE run = 'henex'"
check "HEnEx prices exact, of 956" "sum(exact)" "v >= 758" "$errors"
check "HEnEx mean error" "avg(abs(error))" "v <= 0.93" "$errors"
check "HEnEx prices in range" "sum(in_range)" "v >= 936" "$errors"
check "HEnEx largest error outside the range" "max(abs(error) * (1 - in_range))" "v < 0.02" "$errors"
check "HEnEx mean width of the range" "avg(range_width)" "v <= 3.7" "$errors"
check "HEnEx nominations of 2026-01-01 and 2026-02-01, in MW together" "-sum(export_mw) / 96" "v = 11 + 23" \
    "border_flows WHERE market = 'henex' AND external_zone = 'nominations'"
check "HEnEx hours with curves on 2024-09-10" "count(DISTINCT period)" "v = 24" \
    "orders WHERE market = 'henex' AND day = '2024-09-10'"

dayclear import "$data/nordpool" "$data/entsoe"/Day-ahead*
check "Nord Pool system prices of 2017" "count(*)" "v = 8760" \
    "published_prices WHERE market = 'nordpool' AND location = 'SYSTEM'"
check "Hours in which ENTSO-E and Nord Pool agree on Finland" "count(*)" "v = 8760" \
    "(SELECT 1 FROM published_prices WHERE market IN ('entsoe', 'nordpool') AND location = 'FI'
      GROUP BY day, period, price HAVING count(*) = 2)"

dayclear import "$2/cases/one-block-too-big" --market case
for answer in welfare:1430:30:40 no-pab:1430:37:40 no-prb:1050::; do
    IFS=: read -r rule welfare low high <<END
$answer
END
    replay case "case-$rule" --rule "$rule"
    check "one-block-too-big under $rule" welfare "v = $welfare" \
        "run_days JOIN prices USING (run) WHERE run = 'case-$rule' ${low:+AND price_low = $low AND price_high = $high}"
done

# known NAME RUN WELFARE...: each day's welfare is within the gap of its answer, and its bound no
# lower. A + marks the best answer known, and a - a day without one.
known() {
    name=$1 run=$2 day=0
    shift 2
    for answer; do
        day=$((day + 1))
        best=${answer%+}
        test="v < $best + 0.02"
        [ "$best" = "$answer" ] || test="1"
        [ "$answer" != - ] || best=0 test=1
        check "$name$day, $run" welfare "v > $best * (1 - 1e-6) AND $test" \
            "run_days WHERE run = '$run' AND day = '$(printf 2024-01-%02d $day)' AND status = 'optimal'
             AND bound > $best - 0.02"
    done
}

for day in 1 2 3 4 5 6 7 8 9 10; do
    dayclear import "$data/turkey/r$day.csv" --date "$(printf 2024-01-%02d $day)"
done
for rule in welfare no-pab no-prb; do replay turkey "$rule" --rule "$rule"; done
known r welfare 506971570.40 540991054.25 503095973.67 584354991.60 609934873.10 557542950.18 \
    636858001.03 483453761.98 531210969.11 550379387.87
known r no-pab 506968912.66 540991054.25 503076688.92 584351113.44 609934471.74 - \
    636858001.03 483405497.95+ 531185231.69 550378822.17
known r no-prb 506971570.40 540990548.18 503084642.60 584343933.51+ 609928590.30 557535511.33+ \
    636856429.74 - - -

dayclear price --run no-pab --pricing convex-hull
dayclear verify --run no-pab
check "Turkish days, widest gap of convex-hull prices" "max(gap)" "v < 1e-9" "pricing_summary WHERE run = 'no-pab'"

for day in 1 2 3 4 5; do dayclear import "$data/madani/daminst-$day" --date "2024-01-0$day"; done
for rule in welfare no-pab; do replay madani "madani-$rule" --rule "$rule"; done
known daminst- madani-no-pab 151487156.16 115475592.36 114220400.20 107219935.90 100743738.16
known daminst- madani-welfare 151491730.88 115476174.95 114220937.36 107223316.44 100749507.51

dayclear import "$data/omie/bids" "$data/omie/prices" --market omie-books
replay omie-books books
check "OMIE 2025-06-21 from the book, prices exact" "sum(exact)" "v >= 42" \
    "price_errors WHERE run = 'books' AND day = '2025-06-21'"
check "OMIE 2025-06-21 from the book, prices at most a cent off" "sum(round(abs(error), 4) <= 0.01)" "v >= 44" \
    "price_errors WHERE run = 'books' AND day = '2025-06-21'"
check "OMIE 2025-06-21 from the book, mean width of the range" "avg(range_width)" "v <= 0.12" \
    "price_errors WHERE run = 'books' AND day = '2025-06-21'"
check "OMIE 2025-06-21 from the book, prices in range" "sum(in_range)" "v = 48" \
    "price_errors WHERE run = 'books' AND day = '2025-06-21'"
# A verified outcome has this welfare. The day's LPs are ill-conditioned, and can pass for infeasible.
check "OMIE 2025-03-18 from the book, bound" bound "v > 230123814" \
    "run_days WHERE run = 'books' AND day = '2025-03-18'"

dayclear import "$data"/gme/simple-bid-* "$data"/gme/block-* "$data"/gme/internal-* \
    "$data"/gme/published-* --market gme-blocks
replay gme-blocks gme-blocks
check "GME verdicts that match, of 1,116" "sum(accepted = (published_status = 'ACC'))" "v >= 1113" \
    "block_results WHERE run = 'gme-blocks'"

for answer in scarf:2362 ramp-limited:20960 two-coal-units:67247.9; do
    name=${answer%:*}
    dayclear import "$2/cases/$name" --market "$name"
    replay "$name" "$name" --gap 0
    check "$name" cost "abs(v - ${answer#*:}) < 0.01" "run_days WHERE run = '$name' AND status = 'optimal'"
done

dayclear price --run two-coal-units --pricing cdp,rcdp
check "two-coal-units, certified copositive duals" "count(*)" "v = 2" \
    "copositive_results WHERE run = 'two-coal-units' AND status = 'optimal'"

# Each instance with its convex-hull bound, which no schedule undercuts, and its best known cost.
dayclear import "$data/pglib-uc/rts_gmlc"
replay pglib-uc pglib-uc --pricing relaxed,convex-hull,aic
for answer in 01-27:1226663.08:1230475.37 03-05:2501406.33:2520006 04-03:2036222.97:2042998 \
    06-09:3713361.76:3723850 07-06:3722477.32:3729194.92 08-12:5060716.98:5068335 \
    10-27:1785279.19:1790666.61 12-23:2697208.60:2707458.25; do
    IFS=: read -r day hull best <<END
$answer
END
    solved="run_days WHERE run = 'pglib-uc' AND day = '2020-$day' AND status = 'optimal'"
    check "pglib-uc 2020-$day, cost" cost "v > $hull - 0.5 AND v * 0.99 < $best" "$solved"
    check "pglib-uc 2020-$day, bound" bound "v < $best + 0.5" "$solved"
    check "pglib-uc 2020-$day, convex-hull value" dual_value "abs(v / $hull - 1) < 1e-6" \
        "pricing_summary WHERE run = 'pglib-uc' AND day = '2020-$day' AND pricing = 'convex-hull'"
done
check "pglib-uc violations" "count(*)" "v = 0" "violations WHERE run = 'pglib-uc'"

# The published cost of case24 has five digits.
for answer in 5_pjm:17479.90:0.01 14_ieee:2051.53:0.01 24_ieee_rts:61001:0.5 30_ieee:7504.44:0.01 \
    118_ieee:93132.68:0.01 300_ieee:517585.53:0.01 2383wp_k:1796340.10:0.01; do
    IFS=: read -r name cost within <<END
$answer
END
    dayclear import "$data/pglib-opf/pglib_opf_case$name.m" --date 2024-01-01 --market "case$name"
    replay "case$name" "case$name"
    check "pglib-opf case$name" cost "abs(v - $cost) <= $within" "run_days WHERE run = 'case$name'"
done

# The cost is that of the LP with the buses of its two lines of zero reactance merged.
dayclear import "$data/pglib-opf-large/pglib_opf_case1803_snem.m.gz" --date 2024-01-01 --market case1803
replay case1803 case1803
check "pglib-opf case1803_snem" cost "abs(v - 88005.29) <= 0.01" "run_days WHERE run = 'case1803'"

# Each case with its authors' best bound and cost. Their model differs a little, so 0.01% is allowed.
for answer in 118:5765741.47:5766283.50 300:19779491.78:19779491.78; do
    IFS=: read -r name bound best <<END
$answer
END
    dayclear import "$data/unitcommitment-jl/case$name.json.gz" --date 2017-02-01 --market "uc$name" --strict
    replay "uc$name" "uc$name" --outages --gap 0.002
    solved="run_days WHERE run = 'uc$name' AND status = 'optimal'"
    check "UnitCommitment.jl case$name, cost" cost "v > $bound * 0.9999 AND v * 0.998 < $best * 1.0001" "$solved"
    check "UnitCommitment.jl case$name, bound" bound "v < $best * 1.0001" "$solved"
done

dayclear import "$data/rts-gmlc"
replay rts-gmlc rts --pricing relaxed,convex-hull,aic --from 2020-07-05 --to 2020-07-06
check "RTS-GMLC days within the gap" "count(*)" "v = 2" "run_days WHERE run = 'rts' AND status = 'optimal'"
check "RTS-GMLC violations but of reserve" "count(*)" "v = 0" "violations WHERE run = 'rts' AND kind <> 'reserve'"
# A published run of 5 to 18 July, on older inputs, cost 1.93 million a day at a mean price of 21.8.
check "RTS-GMLC mean cost of a day" "avg(cost)" "v BETWEEN 1.5e6 AND 2.4e6" "run_days WHERE run = 'rts'"
check "RTS-GMLC mean price" "avg(price)" "v BETWEEN 17 AND 28" "prices WHERE run = 'rts' AND pricing = 'marginal'"

dayclear import "$data/prescient/5bus" --market 5bus --strict
replay 5bus 5bus --from 2020-01-01 --to 2020-01-02
check "Prescient's 5bus, days within the gap" "count(*)" "v = 2" "run_days WHERE run = '5bus' AND status = 'optimal'"
dayclear import "$data/prescient/24bus" --market 24bus --strict
replay 24bus 24bus --look-ahead 12
check "Prescient's 24bus, days within the gap" "count(*)" "v = 7" "run_days WHERE run = '24bus' AND status = 'optimal'"
check "Prescient's 24bus, violations" "count(*)" "v = 0" "violations WHERE run = '24bus'"
check "Prescient's 24bus, actual renewables of the first day" "sum(actual_mw)" "abs(v - 11120.2117) < 0.001" \
    "actuals WHERE market = '24bus' AND day = '2020-07-10'"

# egret NAME GAP [OPTION...]
egret() {
    name=$1 gap=$2
    shift 2
    dayclear import "$data/egret/$name.json" --date 2024-01-01 --market "$name"
    replay "$name" "$name" --gap "$gap" "$@"
    solved="run_days WHERE run = '$name' AND status = 'optimal'"
}

for answer in 1:4201915.017 2:5454367.767 3:5999272.361; do
    best=${answer#*:}
    egret "test_case_${answer%:*}" 0.001
    check "Egret's $name, cost" cost "v > $best - 0.01 AND v * 0.999 < $best" "$solved"
    check "Egret's $name, bound" bound "v < $best + 0.01" "$solved"
done
egret tiny_uc_tc_3 0
check "Egret's $name, cost" cost "abs(v - 486110.333) < 0.01" "$solved"

# Egret's optimum of these keeps regulating units within a band, and lets reserve take more of the
# ramp. Both are warned of, and ours lacks them, so it is a little cheaper.
for answer in 1:487389.245 7:523633.311 tc:490825.577 tc_2:490825.577 tc_7:494296.735; do
    egret "tiny_uc_${answer%:*}" 0
    check "Egret's $name, per cent below its optimum" "100 * (1 - cost / ${answer#*:})" "v BETWEEN 0 AND 0.12" "$solved"
done
# These are what Egret 0.6.2 finds without those two.
for answer in 7:523307.279 tc:490496.524; do
    check "Egret's tiny_uc_${answer%:*} without them, cost" cost "abs(v - ${answer#*:}) < 0.01" \
        "run_days WHERE run = 'tiny_uc_${answer%:*}'"
done
egret tiny_uc_2 0
check "Egret's $name, warnings of its fuel supply" "count(*)" "v = 1" \
    "warnings WHERE market = '$name' AND message LIKE '%fuel_supply%'"
egret test_scuc_masked 0.01 --outages
check "Egret's $name, bound beside its relaxation" bound "v BETWEEN 714162.86 AND 714162.86 * 1.04" "$solved"

dayclear import "$data/pypsa/scigrid-de" --strict
awk -F, 'NR == 1 { split($0, bus); print "day,period,location,price"; next }
    { for (i = 2; i <= NF; i++) print substr($1, 1, 10) "," NR - 1 "," bus[i] "," $i }' \
    "$data/pypsa/scigrid-de-prices.csv" >"$work/published_prices.csv"
dayclear import "$work/published_prices.csv" --market pypsa
replay pypsa scigrid --gap 0
check "PyPSA's scigrid-de, cost" cost "abs(v - 6684817.32) < 0.01" "run_days WHERE run = 'scigrid'"
check "PyPSA's scigrid-de, prices within 1e-6" "sum(abs(error) < 1e-6)" "v = 14040" "price_errors WHERE run = 'scigrid'"

echo "$passed passed, $failed failed"
[ "$failed" = 0 ]
