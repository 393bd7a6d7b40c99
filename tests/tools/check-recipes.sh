#!/bin/sh
# check-recipes.sh COMPILER [FLAG...]: follows the recipes in docs/recipes/ on a copy of the
# headers, and compiles their code samples against that. Run it in the root of the checkout.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
find src -name '*.h' | xargs cp --parents -t "$work"

# Each block of C becomes a file that is named after its page and its place there: input-2.
mkdir "$work/samples"
awk -v folder="$work/samples" '
    FNR == 1 { page = FILENAME; gsub(/.*\/|\.md$/, "", page); count = 0 }
    /^ *```$/ { file = "" }
    file { print > file }
    /^ *```c$/ { file = folder "/" page "-" ++count }' docs/recipes/*.md

# Prints a sample, and marks it as used.
take() {
    cat "$work/samples/$1"
    rm "$work/samples/$1"
}

# extend HEADER MACRO LINE: adds the line at the end of the macro's list.
extend() {
    LINE=$3 awk -v macro="#define $2(" '
        index($0, macro) == 1 { inside = 1 }
        inside && !/\\$/ { $0 = $0 " \\\n" ENVIRON["LINE"]; inside = 0; found = 1 }
        { print }
        END { exit !found }' "$work/$1" >"$work/edited" || { echo "$1 has no $2" >&2; exit 1; }
    mv "$work/edited" "$work/$1"
}

# define_and_list SAMPLE HEADER MACRO: for a sample that defines columns, and then lists them.
define_and_list() {
    sample=$(take "$1")
    { echo "$sample" | sed '$d'; cat "$work/$2"; } >"$work/edited"
    mv "$work/edited" "$work/$2"
    extend "$2" "$3" "$(echo "$sample" | tail -n 1)"
}

extend src/market/kinds.h DC_UNIT_COLUMNS "$(take input-1)"
define_and_list input-2 src/market/kinds.h DC_KINDS

extend src/market/kinds.h DC_UNIT_COLUMNS 'NUMBER(unit, water_limit_mwh, DC_FIELD_NUMBER, DC_OPTIONAL)'
sed -i 's/} dc_violation_kind;/, DC_EXCESS_ENERGY&/' "$work/src/market/pool.h"
take constraint-1 >"$work/energy_limit.c"
take constraint-2 >"$work/heat_demand.c"

extend src/market/order_types.h DC_ORDER_TYPES "$(take order-type-1)"
take order-type-2 | sed '1i #include "auction/orders/order_type.h"' >"$work/indivisible.c"

take pricing-rule-1 >"$work/uniform.c"
extend src/pricing/rules/rule.h DC_PRICING_RULES "$(take pricing-rule-2)"

define_and_list result-1 src/store/result_tables.h DC_RESULT_TABLES
cat >"$work/save_cap_prices.c" <<END
#include "base/memory.h"
typedef struct { const char *region; double shadow_price; } dc_cap_price;
typedef DC_VECTOR(dc_cap_price) cap_prices;
#include "store/saving.h"
dc_status save(const dc_saving *s, cap_prices prices) { $(take result-2) return DAYCLEAR_OK; }
END

unused=$(ls "$work/samples")
[ -z "$unused" ] || { echo "$0 does not compile these samples of docs/recipes:" $unused >&2; exit 1; }
"$@" -iquote "$work/src" -Werror -fsyntax-only "$work"/*.c
