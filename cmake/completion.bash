# shellcheck shell=bash
# Completes pitlink-car and pitlink-pit from their own --help.
_pitlink() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} help jobs each words
  help=$("$1" --help 2>/dev/null)
  jobs=$(sed -n '/^Subcommands:/,$s/^  \([a-z]\+\) .*/\1/p' <<<"$help")
  for each in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if grep -qxF -- "$each" <<<"$jobs"; then
      help=$("$1" "$each" --help 2>/dev/null)
      jobs=
      break
    fi
  done
  local value
  value=$(awk -v option="$before" '$1 == option && /^  --[a-z0-9-]+ [^ ]/ {print $2}' <<<"$help")
  if [[ -n $value ]]; then
    words=$(tr '|' '\n' <<<"$value" | grep -x '[a-z0-9]*')
    [[ $value == SOURCE || $value == SINK ]] && words='auto none'
  elif [[ $word == -* ]]; then
    words=$(grep -o '^  \(-.,\)\?--[a-z0-9-]*' <<<"$help" | sed 's/.*[ ,]//')
  else
    words=$jobs
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}
complete -o default -F _pitlink pitlink-car pitlink-pit
