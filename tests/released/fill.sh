#!/bin/sh
# Fills the database that the environment names: fill.sh PROGRAM, in the folder of the inputs.
set -eu

program=$1
for folder in markets/*; do "$program" import "$folder" --market "${folder#*/}"; done
for folder in undated/*; do "$program" import "$folder" --market "${folder#*/}" --date 2024-04-01; done
for file in scenarios/*; do "$program" scenario "$file"; done
# shellcheck disable=SC2086 # a line is a command's words
while read -r words; do "$program" $words --jobs 1; done <runs.txt

# A kill leaves whole days, and so just what this does.
"$program" replay --market days --run half --gap 0 --look-ahead 6 --to 2024-03-02

if "$program" replay --market troubled --run failed --to 2024-02-12; then exit 1; fi
"$program" replay --market troubled --run stale --from 2024-02-13
"$program" import later/changed.csv --market troubled --replace
