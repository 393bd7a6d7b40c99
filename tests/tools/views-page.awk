# Writes docs/views.md from sql/views/columns.txt, whose first lines give its layout.
# With -v list=1 it writes "view column type" for each column instead.

function refuse(why) {
    print FILENAME ":" FNR ": " why >"/dev/stderr"
    refused = 1
}

function add_column(entry,    part) {
    split(entry, part, / *\| */)
    if (list)
        print view, part[1], part[2]
    body = body "| `" part[1] "` | " part[2] " | " part[3] " | " part[4] " |\n"
}

/^#/ || /^$/ { next }

/^== / {
    body = body "\n## " substr($0, 4) "\n"
    contents = contents (contents ? " |\n" : "") "| " substr($0, 4) " |"
    separator = " "
    next
}

/^= / {
    view = $2
    if (!sub(/:$/, "", view) || NF < 3)
        refuse("expected \"= view: what a row is\"")
    body = body "\n### " view "\n\n" substr($0, index($0, ":") + 2) "\n\n"
    body = body "| column | type | unit | meaning |\n|---|---|---|---|\n"
    contents = contents separator "[`" view "`](#" view ")"
    separator = ", "
    next
}

/\|/ {
    if (split($0, part, / *\| */) != 4 || part[2] !~ /^(text|integer|real)$/ || part[4] == "")
        refuse("expected \"column | text, integer or real | unit | meaning\"")
    else if (view)
        add_column($0)
    else
        shared[part[1]] = $0
    next
}

{
    for (i = 1; i <= NF; i++)
        if ($i in shared)
            add_column(shared[$i])
        else
            refuse($i " is no shared column, so it needs a type, a unit and a meaning")
}

END {
    if (refused || list)
        exit refused
    print "<!-- `make docs` writes this page from sql/views/columns.txt. Edit that file. -->"
    print "# Views and their columns\n"
    print "Each view is introduced by what one of its rows stands for. [Schema](schema.md) says how to use them."
    print "In PostgreSQL, `integer` is `bigint` or `integer`, and `real` is `double precision`.\n"
    print "| subject | views |\n|---|---|"
    printf "%s |\n%s", contents, body
}
