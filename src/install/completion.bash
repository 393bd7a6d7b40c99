# Bash completion for dayclear. Commands and options come from its help, names from the database.

# Only a file that is there is asked: a server may be slow, and a missing file would be created.
_dayclear_names() {
    local database=${DAYCLEAR_DB:-dayclear.db} i
    for ((i = 1; i < COMP_CWORD - 1; i++)); do
        [[ ${COMP_WORDS[i]} == --db ]] && database=${COMP_WORDS[i + 1]/#\~/$HOME}
    done
    [[ -f $database ]] && "$1" query "SELECT $2 FROM ${2}s" --db "$database" 2>/dev/null | tail -n +2
}

_dayclear_choices() {
    case $2:$3 in
    :*) "$1" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p' ;;
    *:--run | *:--against) _dayclear_names "$1" run ;;
    *:--market) _dayclear_names "$1" market ;;
    *:--scenario) _dayclear_names "$1" scenario && compgen -f -X '!*.csv' ;;
    *:--rule) printf '%s\n' welfare no-pab no-prb compromise ;;
    study:study) printf '%s\n' frontier commitment strategy siting response ;;
    *:--pricing) printf '%s\n' marginal relaxed convex-hull aic cdp rcdp{,-availability} cdp-separable ;;
    *:--saved) "$1" query --list | awk '{ print $1 }' ;;
    import:* | *:--db) ;;
    *:--format) printf '%s\n' table csv json ;;
    compare:*) _dayclear_names "$1" run ;;
    esac
}

_dayclear() {
    local typed=${COMP_WORDS[COMP_CWORD]} command="" choice
    ((COMP_CWORD > 1)) && command=${COMP_WORDS[1]}
    COMPREPLY=()
    # Names are compared as text: compgen -W would expand them.
    while IFS= read -r choice; do
        printf -v choice %q "$choice"
        [[ $choice == "$typed"* ]] && COMPREPLY+=("$choice")
    done < <(
        if [[ $command && $typed == -* ]]; then
            "$1" "$command" --help 2>/dev/null | sed -n 's/^  \(--[a-z-]*\) .*/\1/p'
        else
            _dayclear_choices "$1" "$command" "${COMP_WORDS[COMP_CWORD - 1]}"
        fi
    )
    return 0
}

complete -o default -F _dayclear dayclear
