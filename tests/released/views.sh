#!/bin/sh
# Writes the columns that an interface.txt lists of each view, in order, as FOLDER/VIEW.csv:
# views.sh PROGRAM INTERFACE FOLDER. The environment names the database.
set -eu

mkdir "$3"
awk '$1 == "view" { list[$2] = list[$2] ($3 > 1 ? "," : "") "\"" $4 "\"" }
     END { for (view in list) print view, list[view] }' "$2" |
    while read -r view columns; do
        "$1" query "SELECT $columns FROM $view ORDER BY $columns" --format csv >"$3/$view.csv"
    done
