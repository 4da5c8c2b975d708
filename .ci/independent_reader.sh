#!/usr/bin/env bash
# Holds examples/read_store.py to the program, on the frozen store and on one made now.
set -euo pipefail
archive=$(realpath "$1")
project=$(realpath "$(dirname "$0")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

mkdir frozen
tar -xzf "$project/tests/stores/format-1.tar.gz" -C frozen
"$project/tests/stores/make.sh" "$archive" new 2>made.log || { cat made.log; exit 1; }
for store in frozen new; do
  "$project/examples/read_store.py" "$store" "$store.out"
  for tenant in 0 2; do
    run=("$archive" --store "$store" --tenant "$tenant" --json)
    diff <("${run[@]}" search --limit 0 | jq -r '."#id"' | sort) \
      <(cat "$store.out/$tenant"/units/*.json | jq -r .id | sort)
    xmllint --noout "$store.out/$tenant"/units/*.xml
    cat "$store.out/$tenant"/groups/*.json |
      jq -r '.id as $group | .objects[] | select(.bytes) | "\(.id) \($group)/\(.usage)"' >objects
    test -s objects
    while read -r object start; do
      "${run[@]}" get "$object" -o object >/dev/null
      cmp object "$store.out/$tenant/groups/$start"-*
    done <objects
  done
done

records=$(find new/tenants/0/records -type f | sort | head -n 1)
sed -i 's/"salt"/"salT"/' "$records"
if "$project/examples/read_store.py" new 2>complaint; then exit 1; fi
grep -qF "$records" complaint
echo "The reader recovered what the program gives, and named a damaged file"
