#!/bin/sh
# Records a release for released_test.c: record.sh CHECKOUT, where that is the release, built.
# It adds a folder named after the version, which is never changed afterwards:
#   interface.txt     what interface.sh lists
#   inputs.tar.xz     the inputs, and the commands that made the databases from them
#   sqlite.tar.xz     the database's file, and each view as the release showed it
#   postgres.tar.xz   a dump of the schema released_schema, and each view likewise
set -eu

here=$(cd "$(dirname "$0")" && pwd)
checkout=$(cd "$1" && pwd)
[ -n "${DAYCLEAR_TEST_PG:-}" ] || exec sh "$here/../tools/with-postgres.sh" sh "$0" "$@"
program=$checkout/build/dayclear
folder=$here/$("$program" --version | cut -d ' ' -f 2)
[ ! -e "$folder" ] || { echo "$folder is recorded already." >&2; exit 1; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/inputs" "$work/record"
cd "$work/inputs"

# pack NAME FILE...
pack() {
    name=$1
    shift
    tar --sort=name --owner=0 --group=0 --numeric-owner -cJf "$work/record/$name.tar.xz" "$@"
}

fill() {
    sh fill.sh "$program"
    rm -rf views
    sh "$here/views.sh" "$program" "$work/record/interface.txt" views
    for file in views/*; do
        [ "$(wc -l <"$file")" -gt 1 ] || { echo "Nothing fills $file: add to the inputs." >&2; exit 1; }
    done
}

sh "$here/interface.sh" "$checkout" "$checkout/build" >"$work/record/interface.txt"
sh "$here/inputs.sh" "$checkout"
cp "$here/fill.sh" "$here/runs.txt" .
pack inputs -- *

export DAYCLEAR_DB=released.db
fill
pack sqlite released.db views

export DAYCLEAR_DB="$DAYCLEAR_TEST_PG" DAYCLEAR_SCHEMA=released_schema
fill
# Older versions of psql do not know \restrict.
pg_dump --no-owner --schema "$DAYCLEAR_SCHEMA" --file dump.sql "$DAYCLEAR_DB"
sed '/^\\\(un\)\?restrict /d' dump.sql >released.sql
pack postgres released.sql views

mv "$work/record" "$folder"
