# Completion for bqbench. Commands and options come from its help; the daemon is never asked.
# shellcheck shell=bash

_bqbench_commands() {
    "$1" --help | sed -n 's/^  \([a-z][a-z]*\) .*/\1/p'
}

# The words that may follow an option, or a command.
_bqbench_choices() {
    local program=$1
    case $2 in
    --chip) "$program" pfc --chip '?' 2>&1 | grep -o 'bq[0-9][0-9a-z]*' ;;
    --current) echo signed inverted charge discharge ;;
    --time-unit) echo s ms us ns min h d ;;
    --current-unit) echo A mA uA ;;
    --voltage-unit) echo V mV uV ;;
    --temp-unit) echo C F K ;;
    --separator) echo comma semicolon tab bar space ;;
    --decimal) echo point comma ;;
    --date-order) echo dmy mdy ymd ;;
    --gaps) echo hold rest skip ;;
    --chemistry) echo nicd nimh li-ion ;;
    --format) echo csv json ;;
    --polarity) echo auto normal inverted ;;
    --display) echo relative absolute any ;;
    read | watch) echo emu dut ;;
    write | reset | button) echo emu dut both ;;
    compare) echo sync ;;
    runs) echo list show edit stop delete ;;
    packs) echo list show add edit use delete modules ;;
    backup) echo take list delete ;;
    outputs) echo off charger load ;;
    lease) echo show take renew release ;;
    calibrate) echo show zero current-ma pack-v sr-mv sb-v forget ;;
    esac
}

_bqbench() {
    local program=$1 current=$2 previous=$3 command='' commands help word words=''
    commands=$(_bqbench_commands "$program")
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        if [[ -z $command && $'\n'$commands$'\n' == *$'\n'"$word"$'\n'* ]]; then
            command=$word
        fi
    done
    help=$("$program" ${command:+"$command"} --help)

    if [[ $previous == --* && $help == *"  $previous "[A-Z]* ]]; then
        words=$(_bqbench_choices "$program" "$previous")
    elif [[ $current == -* ]]; then
        words=$(grep -o '^  --[a-z-]*' <<<"$help")
    elif [[ -z $command || $command == help ]]; then
        words=$commands
    elif [[ $previous == "$command" ]]; then
        words=$(_bqbench_choices "$program" "$command")
    elif [[ $command == outputs ]]; then
        words='on off'
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _bqbench bqbench
