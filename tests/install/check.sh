#!/bin/sh
# Builds a fresh clone, installs and packages it, deletes it, and then uses both results. Nothing
# outside a scratch folder is changed.
set -eu
root=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset DAYCLEAR_DB MAKEFLAGS
export CFLAGS="${CFLAGS:--O0}"
fail() { echo "install: $*" >&2; exit 1; }
expect() { [ "$2" = "$3" ] || fail "$1 gave \"$2\", not \"$3\""; }

git clone -q . "$scratch/clone"
cd "$scratch"
make -s -C clone install PREFIX="$scratch/prefix" >build.log
make -s -C clone deb >>build.log
mv clone/build/dayclear_*.deb dayclear.deb
make -s -C clone install DESTDIR="$scratch/a stage"
make -s -C clone uninstall DESTDIR="$scratch/a stage"
expect uninstall "$(find "a stage" ! -type d)" ""
cp -R "$root/tests/samples/native" "$root/import/examples/prices.c" .
manual=$(cd clone && find docs -type f | sort)
rm -rf clone
dpkg-deb -x dayclear.deb package

# use PREFIX LIBDIR SYSROOT
use() {
    rm -f dayclear.db*
    "$1/bin/dayclear" import native >/dev/null 2>&1
    "$1/bin/dayclear" replay --run base | grep -q "3 exact" || fail "$1: the replay is wrong"
    "$1/bin/dayclear" report --run base | grep -q "</html>" || fail "$1: there is no report"
    flags=$(PKG_CONFIG_SYSROOT_DIR=$3 PKG_CONFIG_LIBDIR=$2/pkgconfig PKG_CONFIG_ALLOW_SYSTEM_LIBS=1 \
        PKG_CONFIG_ALLOW_SYSTEM_CFLAGS=1 pkg-config --cflags --libs dayclear)
    cc -std=c99 -Wall -Wextra -pedantic -Werror prices.c $flags -o prices
    rm dayclear.db*
    expect "$1: the C program" "$(LD_LIBRARY_PATH=$2 ./prices native 2>&1 | xargs)" "North 3.75 South 32.50"
}
use "$scratch/package/usr" "$(echo "$scratch"/package/usr/lib/*/)" "$scratch/package"
use "$scratch/prefix" "$scratch/prefix/lib" ""

export PKG_CONFIG_LIBDIR="$scratch/prefix/lib/pkgconfig"
cc prices.c $(pkg-config --static --cflags --libs dayclear | sed 's/-ldayclear/-l:libdayclear.a/') -o prices
expect "the static library" "$(./prices native | xargs)" "North 3.75 South 32.50"

# The library exports the header's functions, and has no way to print or to exit.
library=prefix/lib/libdayclear.so
expect "the library's exports" "$(nm -D --defined-only $library | awk '{ print $3 }' | sort | xargs)" \
    "$(grep -o 'dayclear_[a-z_]*(' prefix/include/dayclear.h | tr -d '(' | sort -u | xargs)"
expect "the library's imports" "$(nm -D --undefined-only $library |
    grep -E ' (std(out|err)|_*v?printf(_chk)?|puts|putchar|perror|_?exit|abort|errx?|warnx?)(@|$)')" ""

# Each library that is linked comes from a package that is depended on, and apt can meet them all.
depends=$(dpkg-deb -f dayclear.deb Depends)
for needed in $(objdump -p package/usr/bin/dayclear | awk '$1 == "NEEDED" { print $2 }'); do
    # LAPACK has several makers, so it is depended on by its own name.
    echo " $depends," | grep -qF " $needed," && continue
    owner=$(dpkg -S "*/$(dpkg-architecture -q DEB_HOST_MULTIARCH)/$needed" | sed 's/:.*//;q')
    echo " $depends," | grep -q " $owner[ ,]" || fail "$needed is in $owner, not in $depends"
done
echo "$depends" | grep -qF 'libsqlite3-0 (>= 3.35.0)' || fail "the least SQLite is not in $depends"
apt-get --simulate -qq install ./dayclear.deb >/dev/null

expect "the installed manual" "$(cd prefix/share/doc/dayclear && find docs -type f | sort)" "$manual"
expect "the packaged manual" "$(cd package/usr/share/doc/dayclear && find docs -type f | sort)" "$manual"

expect "the man page's warnings" "$(groff -man -Tutf8 -ww -z prefix/share/man/man1/dayclear.1 2>&1)" ""
groff -man -Tascii -P-cbou prefix/share/man/man1/dayclear.1 | grep -q -e '--look-ahead HOURS' ||
    fail "the man page lacks an option"

completed() {
    PATH=$scratch/prefix/bin:$PATH bash -c '. prefix/share/bash-completion/completions/dayclear
        COMP_WORDS=(dayclear "$@") COMP_CWORD=$#; _dayclear dayclear; echo "${COMPREPLY[@]}"' bash "$@"
}
expect completion "$(completed rep)" "replay report"
expect completion "$(completed replay --look)" "--look-ahead"
prefix/bin/dayclear replay --run '$(touch ran)' >/dev/null
expect completion "$(completed verify --run '')" '\$\(touch\ ran\) native'
[ ! -e ran ] || fail "completion ran a run's name"
echo "The installation and the package work."
