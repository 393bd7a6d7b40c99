#!/bin/sh
# check-links.sh ROOT: refuses a link in the manual to a file or heading that does not exist, and a
# path in `code` that starts with one of the checkout's folders and leads nowhere.
set -eu
cd "$1"
find README.md docs -name '*.md' | sort | xargs awk '
    # Lists every file and folder, and each heading by the anchor that GitHub gives it.
    function list_targets(    finder, path) {
        finder = "find . -path ./build -prune -o -path ./.git -prune -o -print"
        while ((finder | getline path) > 0) exists[substr(path, 3)] = 1
    }
    function add_heading(title,    anchor) {
        sub(/^#+ +/, "", title)
        title = tolower(title)
        gsub(/[^a-z0-9_ -]/, "", title)
        gsub(/ /, "-", title)
        anchor = FILENAME "#" title
        exists[anchor (repeats[anchor] ? "-" repeats[anchor] : "")] = 1
        repeats[anchor]++
    }
    function want(target, written) {
        sub(/\/$/, "", target)
        wanted[++count] = target
        complaint[count] = FILENAME ":" FNR ": " written " leads nowhere"
    }
    function want_link(link,    target) {
        if (link ~ /^[a-z]+:/) return
        target = FILENAME
        if (link !~ /^#/) sub(/[^\/]*$/, "", target)
        target = target link
        while (sub(/[^\/.][^\/]*\/\.\.\//, "", target)) continue
        want(target, link)
    }
    BEGIN { list_targets() }
    FNR == 1 { fenced = 0 }
    /^ *```/ { fenced = !fenced }
    fenced { next }
    /^#+ / { add_heading($0) }
    {
        # The even parts are code. A path with a capital or a wildcard stands for many.
        parts = split($0, part, "`")
        prose = ""
        for (i = 1; i <= parts; i++)
            if (i % 2)
                prose = prose part[i]
            else if (part[i] ~ /^(src|import|tests|sql|migrations|docs|\.ci|\.setup)\/[a-z0-9_.\/-]*$/)
                want(part[i], part[i])
        gsub(/\$[^$]*\$/, "", prose)
        while (match(prose, /\]\([^) ]+\)/)) {
            link = substr(prose, RSTART + 2, RLENGTH - 3)
            prose = substr(prose, RSTART + RLENGTH)
            want_link(link)
        }
    }
    END {
        for (i = 1; i <= count; i++)
            if (!(wanted[i] in exists)) { print complaint[i]; refused = 1 }
        exit refused
    }'
