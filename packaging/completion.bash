# shellcheck shell=bash
# Bash completion for slotsim. The words come from the program's own help, so they cannot go stale.

_slotsim() {
  local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} choices=
  if ((COMP_CWORD == 1)); then
    choices="--help --version $("$program" --help | sed -n 's/^  \([a-z]\+\) .*/\1/p')"
  elif [[ $word == -* ]]; then
    choices=$("$program" "$command" --help 2>/dev/null | sed -n 's/^  \(-h \[ \)\?\(-[-a-z]*\).*/\2/p')
  elif [[ $previous == example ]]; then
    choices=$("$program" example | sed -n '2,/^$/s/ .*//p')
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _slotsim slotsim
