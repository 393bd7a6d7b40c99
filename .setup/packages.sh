#!/bin/sh
# Makes sure that one group of packages is there. On Debian and Ubuntu it installs what is missing,
# unless INSTALL_DEPS=no; elsewhere it lists what is needed and lets the build try.
set -eu

case "$1" in
build) packages="gcc libc6-dev libsqlite3-dev libpq-dev libglpk-dev libcsv-dev libarchive-dev
    zlib1g-dev nettle-dev libutf8proc-dev libjansson-dev libsuitesparse-dev libdsdp-dev
    liblapack-dev libblas-dev libexpat1-dev tzdata" ;;
test) packages="locales libcmocka-dev postgresql pgbouncer xz-utils sqlite3 zip bsdutils" ;;
browser) packages="chromium fonts-dejavu-core" ;;
ci) packages="ccache" ;;
deb) packages="dpkg-dev" ;;
install-test) packages="dpkg-dev git pkgconf groff-base" ;;
lint) packages="clang-format clang-tidy" ;;
bench) packages="python3 python3-venv time" ;;
fuzz) packages="clang libclang-rt-dev zip xz-utils bzip2 zstd" ;;
cluster) packages="parallel slurm-wlm munge" ;;
*) echo "unknown group of packages: $1" >&2; exit 2 ;;
esac

if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    echo "This is not Debian or Ubuntu. Install your system's equivalents of:" $packages >&2
    exit 0
fi

missing=""
for package in $packages; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' ||
        missing="$missing $package"
done
[ -n "$missing" ] || exit 0

if [ "${INSTALL_DEPS:-yes}" = no ]; then
    echo "Not installed, as INSTALL_DEPS=no:$missing" >&2
    exit 0
fi

as_root=""
if [ "$(id -u)" != 0 ]; then
    command -v sudo >/dev/null || { echo "Ask root to run: apt-get install$missing" >&2; exit 1; }
    as_root=sudo
fi
echo "Installing with apt-get (INSTALL_DEPS=no skips this):$missing" >&2
# make may run two groups at once; they queue on this file.
flock "$0" $as_root env DEBIAN_FRONTEND=noninteractive sh -c \
    "apt-get update -qq; apt-get -o DPkg::Lock::Timeout=300 install -y -qq \
    --no-install-recommends$missing" </dev/null >&2
