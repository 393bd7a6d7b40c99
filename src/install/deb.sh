#!/bin/sh
# deb.sh FOLDER VERSION MAINTAINER: packs what is staged in FOLDER/debian/dayclear, and puts the
# package beside FOLDER.
set -eu
umask 022
least_sqlite=$(sed -n 's/^#define LEAST_SQLITE "\(.*\)"/\1/p' "$(dirname "$0")/../store/sqlite_file.c")
cd "$1"
root=debian/dayclear
architecture=$(dpkg --print-architecture)
package=dayclear_$2_$architecture.deb

strip --strip-unneeded $root/usr/bin/dayclear $root/usr/lib/*/libdayclear.so.*
strip --strip-debug $root/usr/lib/*/libdayclear.a
gzip -9n $root/usr/share/man/man1/dayclear.1
cp $root/usr/share/doc/dayclear/LICENSE $root/usr/share/doc/dayclear/copyright

# dpkg-shlibdeps works only in what looks like a source package.
printf 'Source: dayclear\n\nPackage: dayclear\nArchitecture: any\n' >debian/control
mkdir -p $root/DEBIAN
# The symbols that we link to are older than the SQL that we use.
libraries=$(dpkg-shlibdeps -O -xlibsqlite3-0 $root/usr/bin/dayclear $root/usr/lib/*/libdayclear.so.*)

echo 'activate-noawait ldconfig' >$root/DEBIAN/triggers
cat >$root/DEBIAN/control <<END
Package: dayclear
Version: $2
Architecture: $architecture
Maintainer: $3
Installed-Size: $(du -sk $root | cut -f 1)
Depends: ${libraries#shlibs:Depends=}, libsqlite3-0 (>= ${least_sqlite:?}), tzdata
Suggests: sqlite3, postgresql-client
Section: science
Priority: optional
Description: database-backed electricity market simulator
 dayclear imports bids and network data into SQLite or PostgreSQL, clears,
 prices and settles each day, and writes the outcomes back as tables.
 This package has the command, and the C library with its header.
END
dpkg-deb --root-owner-group --build $root "../$package" >/dev/null
echo "The package is $(dirname "$1")/$package."
