# Bash completion for amrc and amrcd, from their own help. Zsh takes it after bashcompinit.
# shellcheck shell=bash
_amrc() {
  local word command='' commands words=''
  commands=$("$1" --help | sed -n '/^Subcommands:/I,$ s/^  \([a-z]\+\) .*/\1/p')
  for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    [[ -z $command ]] && grep -qxF -- "$word" <<< "$commands" && command=$word
  done
  if [[ $2 == -* ]]; then
    words=$({ "$1" --help; "$1" ${command:+"$command"} --help; } | grep -oE -- '--[a-z][a-z-]+' | sort -u)
  elif [[ -z $command && $3 != --* ]]; then
    words=$commands
  elif [[ $3 == examples ]]; then
    words=$("$1" examples | cut -d ' ' -f 1)
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}
complete -o default -F _amrc amrc amrcd
