#!/bin/sh
# check-layers.sh ROOT: refuses an include that breaks the layout in docs/development.md.
set -eu
cd "$1"

# The highest level comes first. A folder may include its own headers and those of later lines.
# Folders that share a line may not include each other.
levels='
cli python
dayclear.c
handle.h
import replay verify report export
store
study
clearing
pricing scenario
auction
commitment
formulation
sampling
network solver
market
base
dayclear.h'

# All that verify may include, so that it shares no fault with the engines.
for_verify='verify store market base dayclear.h'

find src import -name '*.[ch]' ! -path 'import/examples/*' | sort | xargs awk \
    -v levels="$(echo "$levels" | tr '\n' ';')" -v for_verify=" $for_verify " '
    function folder_of(path) { sub(/^src\//, "", path); sub(/\/.*/, "", path); return path }
    function refuse(why) { print FILENAME ":" FNR ": " why; refused = 1 }
    BEGIN {
        lines = split(levels, line, ";")
        for (i = 1; i <= lines; i++)
            for (n = split(line[i], names, " "); n > 0; n--) depth[names[n]] = i
    }
    FNR == 1 {
        from = folder_of(FILENAME)
        if (!(from in depth)) refuse(from " has no level in tests/tools/check-layers.sh")
    }
    !/^[ \t]*#[ \t]*include/ || !(from in depth) { next }
    {
        split($0, parts, /["<>]/)
        header = parts[2]
        to = folder_of(header)
    }
    header ~ /^(sqlite3|libpq-fe)\.h$/ && from != "store" { refuse("only store may include " header) }
    header ~ /^(glpk\.h$|dsdp)/ && from != "solver" { refuse("only solver may include " header) }
    header ~ /(^|\/)\.\.?\// { refuse(header " must be named from src/ or the root"); next }
    # The build makes this header from sql/store/.
    header == "statements.h" { to = "store" }
    !(to in depth) { if (/"/) refuse(header " belongs to no level"); next }
    to != from && depth[to] <= depth[from] { refuse(from " may not include " header ", which is not below it"); next }
    from == "verify" && !index(for_verify, " " to " ") { refuse("verify may not include " header ", which is part of an engine") }
    END { exit refused }'
