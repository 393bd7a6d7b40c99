#!/bin/sh
# Runs a command beside a throw-away PostgreSQL that listens only on a private socket. It sets
#   DAYCLEAR_TEST_PG      the server's URL
#   DAYCLEAR_TEST_PG_DIR  its folder: `sh DIR/control start|stop|restart ...` is its pg_ctl, and
#                         its disk is full while DIR/full exists
# It syncs to disk only with PG_FSYNC=on: a crash of the server alone loses nothing either way.
# Without that its data is kept in memory where there is room, as each test copies a database.
set -eu

bin=$(find /usr/lib/postgresql -name initdb 2>/dev/null | sort -V | tail -n 1)
bin=$(dirname "${bin:-$(command -v initdb || echo "$(pg_config --bindir)/initdb")}")
[ -x "$bin/initdb" ] || { echo "PostgreSQL's initdb is missing; install the server." >&2; exit 1; }

# Not $TMPDIR: a socket's path must be short, and another user must reach it.
dir=$(mktemp -d /tmp/dayclear-pg-XXXXXX)
home=$dir
least_free_kb=2000000
free_kb=$(df -Pk /dev/shm 2>/dev/null | awk 'NR == 2 { print $4 }')
if [ "${PG_FSYNC:-off}" = off ] && [ -w /dev/shm ] && [ "${free_kb:-0}" -ge $least_free_kb ]; then
    home=$(mktemp -d /dev/shm/dayclear-pg-XXXXXX)
    ln -s "$home/data" "$dir/data"
fi
trap 'sh "$dir/control" stop -m immediate 2>/dev/null || true; rm -rf "$dir" "$home"' EXIT
trap 'exit 130' INT TERM

preload=""
if [ -f "${DAYCLEAR_BUILD:-}/full-disk.so" ]; then
    cp "$DAYCLEAR_BUILD/full-disk.so" "$dir/"
    preload="LD_PRELOAD=$dir/full-disk.so FULL_DISK=$dir/full"
fi
as_user=""
if [ "$(id -u)" = 0 ]; then
    user=$(id -un postgres 2>/dev/null || echo nobody)
    chown -R "$user" "$dir" "$home"
    as_user="setpriv --reuid=$user --regid=$(id -g "$user") --clear-groups"
fi

for variable in $(env | sed -n 's/^\(PG[A-Z]*\)=.*/\1/p'); do unset "$variable"; done
unset DAYCLEAR_DB DAYCLEAR_SCHEMA
(cd / && $as_user "$bin/initdb" -D "$home/data" -U dayclear -E UTF8 --locale=C --no-sync >/dev/null \
    --auth=trust)
printf '%s\n' "listen_addresses = ''" "unix_socket_directories = '$dir'" "fsync = ${PG_FSYNC:-off}" \
    >>"$dir/data/postgresql.conf"
printf '%s\n' "local all guarded scram-sha-256" "local all all trust" >"$dir/data/pg_hba.conf"
echo "cd / && exec $as_user env $preload '$bin/pg_ctl' -s -w -D '$dir/data' -l '$dir/log' \"\$@\"" \
    >"$dir/control"
sh "$dir/control" start || { cat "$dir/log" >&2; exit 1; }

DAYCLEAR_TEST_PG="postgresql:///postgres?host=$dir&user=dayclear" DAYCLEAR_TEST_PG_DIR=$dir "$@"
