# shellcheck shell=bash
# Bash completion, installed under each tool's name. It knows only what the tool's --help says.

# Prints each spelling of each option of a tool, followed by what --help calls its value.
_ctg_options() {
    local line pattern='^  (-.,|   ) --(\[no-\])?([a-z0-9-]+)( [^ ]+)?'
    while IFS= read -r line; do
        [[ $line =~ $pattern ]] || continue
        echo "--${BASH_REMATCH[3]}${BASH_REMATCH[4]}"
        [[ -z ${BASH_REMATCH[2]} ]] || echo "--no-${BASH_REMATCH[3]}"
        [[ ${BASH_REMATCH[1]} != -* ]] || echo "${BASH_REMATCH[1]%,}${BASH_REMATCH[4]}"
    done < <("${1/#\~\//$HOME/}" --help 2>/dev/null)
}

_ctg() {
    local tool=$1 word=$2 before=$3 name value names='' wanted=''
    COMPREPLY=()
    # Bash splits --format=csv into three words.
    [[ $before != = ]] || before=${COMP_WORDS[COMP_CWORD - 2]}
    while read -r name value; do
        [[ $name != --* ]] || names+=" $name"
        [[ $name != "$before" ]] || wanted=$value
    done < <(_ctg_options "$tool")

    if [[ $wanted == *'|'* ]]; then
        mapfile -t COMPREPLY < <(compgen -W "${wanted//|/ }" -- "$word")
    elif [[ $wanted == FOLDER ]]; then
        compopt -o dirnames
    elif [[ -z $wanted && $word == -* ]]; then
        mapfile -t COMPREPLY < <(compgen -W "$names" -- "$word")
    elif [[ -z $wanted || $wanted == FILE || $wanted == LIST ]]; then
        compopt -o default
    fi
}

complete -F _ctg "${BASH_SOURCE[0]##*/}"
