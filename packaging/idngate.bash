# shellcheck shell=bash
# Completion for idngate. It asks the program's own help, so it knows every command and flag.
_idngate() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} command=() each help offers
  for each in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    [[ $each == help ]] && continue
    [[ $each != -* && (${#command[@]} -eq 0 || ${command[*]} == bundles) ]] || break
    command+=("$each")
  done
  help=$("$1" help "${command[@]}" 2>/dev/null) || return

  if [[ $word == -* ]]; then
    offers=$(grep -oE '^ +(-h, *)?--[a-z-]+' <<<"$help" | grep -oE -- '--[a-z-]+')
  elif [[ $before == --* ]]; then
    # Choices stand in lower case, as in "--format text|json". For other values the shell offers files.
    offers=$(grep -oE -- "^ +$before [a-z]+(\|[a-z]+)+" <<<"$help" | sed 's/.* //; s/|/ /g')
  else
    offers=$(sed -n '/^Subcommands:/I,/^$/s/^  \([a-z][a-z]*\) .*/\1/p' <<<"$help")
  fi
  mapfile -t COMPREPLY < <(compgen -W "$offers" -- "$word")
}
complete -o default -F _idngate idngate
