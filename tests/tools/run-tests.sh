#!/bin/bash
# run-tests.sh BUILD WORKERS [--browser] [WORD]: shares the tests among workers, and counts them.
# Each worker has a PostgreSQL server of its own, because some tests stop theirs.
# With TIMES=N it lists the N tests that took the most CPU time.
set -u
export DAYCLEAR_BUILD=$1
workers=$2
shift 2
records=$(mktemp -d)
trap 'rm -rf "$records"' EXIT

# cmocka opens and closes each test with a summary, of which only the verdict is kept.
worker() {
    sh "$(dirname "$0")/with-postgres.sh" "$DAYCLEAR_BUILD/run-tests" "$records" "$@" 2>&1 |
        grep --line-buffered -avE '^\[(=+| RUN +| +PASSED +)\]|^ 1 FAILED TEST|listed below:$|^$'
    [ "${PIPESTATUS[0]}" = 0 ] || touch "$records/crashed"
}
# A pipeline, unlike background jobs, hears Ctrl-C. All of its parts write to descriptor 3.
workers() {
    local count=$1
    shift
    if [ "$count" -gt 1 ]; then worker "$@" >&3 | workers $((count - 1)) "$@"; else worker "$@"; fi
}
workers "$workers" "$@" 3>&1 </dev/null

results=$(find "$records" -name '*.test' -exec cat {} +)
if [ -n "${TIMES:-}" ]; then
    echo "CPU seconds, without the database server's:"
    sort -k2,2rn <<<"$results" | awk -v most="$TIMES" '
        { total += $2 }
        NR <= most { printf "%8.2f %s %s on %s\n", $2, $3, $4, $6 }
        END { printf "%8.2f in all\n", total }'
fi
sed -n 's/^failed [^ ]* /FAILED: /p' <<<"$results"
passed=$(grep -c '^passed' <<<"$results")
failed=$(grep -c '^failed' <<<"$results")
# A worker can also fail outside any test, as when LeakSanitizer reports at its exit.
if [ -e "$records/crashed" ] && [ "$failed" = 0 ]; then
    echo "FAILED: a worker, outside any test"
    failed=1
fi
echo "$passed passed, $failed failed"
[ "$failed" = 0 ] && [ "$passed" != 0 ]
