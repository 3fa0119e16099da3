#!/bin/sh
# solver.sh [COMMAND]: a whole binary tree of the nodes 1 to 63. A leaf is worth 37 times its number modulo 23, and a half.
# COMMAND comes before the bound of node 13. A file `declared` adds to the description, and `calls` logs the requests.
echo $$ >>pids
declared=$(cat declared 2>/dev/null)
bounds=0
while read -r request; do
  if [ -e calls ]; then echo "$request" >>calls; fi
  node=${request##*:}
  node=${node%\}}
  case $request in
  *'"describe"'*) echo "{$declared\"protocol\":1,\"name\":\"halves\",\"sense\":\"maximise\",\"tolerance\":0.1}" ;;
  *'"root"'*) echo '{"node":1}' ;;
  *'"branch"'*) echo "{\"children\":[{\"node\":$((2 * node))},{\"node\":$((2 * node + 1))}]}" ;;
  *)
    bounds=$((bounds + 1))
    bound=$((30 - node / 8))
    if [ "$node" = 13 ]; then eval "${1:-}"; fi
    value=$((node * 37 % 23)).5
    if [ "$node" -lt 32 ]; then echo "{\"bound\":$bound}"; else echo "{\"bound\":$value,\"value\":$value,\"solution\":$node}"; fi
    ;;
  esac
done
