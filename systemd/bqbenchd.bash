# shellcheck shell=bash
# Completion for bqbenchd.

# The daemon's refusal of an unknown setting lists the sections, or the keys of one.
_bqbenchd_settings() {
    local program=$1 section='' name suffix=.
    [[ $2 != *.* ]] || section=${2%%.*}. suffix='='
    for name in $("$program" --check-config --set "$section?=" 2>&1 |
        sed -n 's/,//g; s/.*\(sections are\|section has\) //p'); do
        echo "$section$name$suffix"
    done
}

_bqbenchd() {
    local word=$2 previous=$3
    COMPREPLY=()
    case $previous in
    -c | --config | =) ;; # the shell's own, of file names
    -s | --set)
        compopt -o nospace 2>/dev/null
        mapfile -t COMPREPLY < <(compgen -W "$(_bqbenchd_settings "$1" "$word")" -- "$word")
        ;;
    *)
        mapfile -t COMPREPLY < <(compgen -W '--config --set --check-config --safe-outputs
            --version --help' -- "$word")
        ;;
    esac
}

complete -o default -F _bqbenchd bqbenchd
