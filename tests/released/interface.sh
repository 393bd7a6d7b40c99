#!/bin/sh
# Lists what a built checkout offers to other programs, one fact a line: interface.sh CHECKOUT BUILD
# A later release's list must hold every line of an earlier one's.
set -eu
export LC_ALL=C

checkout=$1 build=$2
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset DAYCLEAR_SCHEMA
export DAYCLEAR_DB="$work/empty.db"
dayclear() { "$build/dayclear" "$@"; }

# columns LABEL: numbers the names in a CSV header.
columns() { head -n 1 | tr -d '\r' | tr , '\n' | awk -v label="$1" '{ print label, NR, $0 }'; }

for command in $(dayclear --help | sed -n '/^Commands:/,/^$/s/^  \([a-z-]*\) .*/\1/p'); do
    echo "command $command"
    dayclear "$command" --help | awk -v command="$command" '/^  --/ {
        print "flag", command, $1, ($0 ~ /^  --[a-z-]+ [^ ]/ ? "VALUE" : "switch")
        if (match($0, / or -[a-z]:/)) print "flag", command, substr($0, RSTART + 4, 2), "for", $1 }'
done

dayclear migrate >/dev/null 2>&1
for view in $(sqlite3 "$DAYCLEAR_DB" "SELECT name FROM sqlite_master
        WHERE type IN ('view', 'table') AND name NOT GLOB 'dc_*' AND name NOT GLOB 'sqlite_*' ORDER BY 1"); do
    dayclear query "SELECT * FROM $view" --format csv | columns "view $view"
done
for file in "$checkout"/sql/queries/*.sql; do
    query=$(basename "$file" .sql)
    dayclear query --saved "$query" --format csv | columns "query $query"
done

# The header, without its comments. Fields and enumerators are numbered, as their order counts.
${CC:-cc} -fpreprocessed -dD -E -P -w "$checkout/src/dayclear.h" >"$work/header"
sed -n '/DAYCLEAR_VERSION/s/ ".*//; s/^#define /macro /p' "$work/header"
grep -v '^#\|^extern "C"' "$work/header" | tr -s '\n ' '  ' | awk '
    function trim(text) { gsub(/^ +| +$/, "", text); return text }
    {
        while (match($0, /typedef (struct|enum) [{][^}]*[}] [a-z_]+;/)) {
            split(substr($0, RSTART, RLENGTH - 1), part, /[{}]/)
            $0 = substr($0, 1, RSTART - 1) substr($0, RSTART + RLENGTH)
            is_enum = part[1] ~ /enum/
            count = split(part[2], member, is_enum ? "," : ";")
            for (i = 1; i <= count; i++)
                if (trim(member[i]) != "")
                    print (is_enum ? "enumerator" : "field"), trim(part[3]), i, trim(member[i])
        }
        count = split($0, declaration, ";")
        for (i = 1; i < count; i++) print "declaration", trim(declaration[i])
    }'

readelf -sW "$build/libdayclear.a" |
    awk '$5 == "GLOBAL" && $6 == "DEFAULT" && $7 != "UND" && $8 ~ /^dayclear/ { print "symbol", $8 }' | sort
(cd "$checkout" && sha256sum migrations/*.sql) | awk '{ print "migration", $2, $1 }'
