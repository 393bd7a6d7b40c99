# Turns text files into C.
#   -v list=NAME   one dc_embedded array, with an entry a file
#   -v list=       one string dc_sql_X for each "-- name: X" section; with -v header=1, its declaration

function quoted(line,    out, i, c) {
    for (i = 1; i <= length(line); i++) {
        c = substr(line, i, 1)
        out = out (index("\\\"?", c) ? "\\" : "") c
    }
    return "    \"" out "\\n\""
}

BEGIN {
    if (list)
        print "#include \"base/embedded.h\"\nconst dc_embedded dc_" list "[] = {"
}

list && FNR == 1 {
    name = FILENAME
    sub(/.*\//, "", name)
    sub(/\.[a-z]*$/, "", name)
    print (open++ ? "}," : "") "{\"" name "\","
}

list { print quoted($0); next }

/^-- name: / {
    if (header)
        print "extern const char dc_sql_" $3 "[];"
    else
        print (open++ ? ";" : "") "const char dc_sql_" $3 "[] ="
    next
}

!header && open && !/^--/ && NF { print quoted($0) }

END {
    if (list)
        print "}, {0, 0}};"
    else if (!header)
        print ";"
}
