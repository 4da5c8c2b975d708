#!/usr/bin/env bash
# Runs the recipe of storage-format.md on a packed blob and on a large one, and checks the
# journal's chain with stock tools.
set -euo pipefail
archive=$(realpath "$1")
project=$(realpath "$(dirname "$0")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

cp -r "$project/examples/council-minutes" sip
large=sip/Content/budget-1998.csv
old_digest=$(sha512sum <"$large" | cut -d' ' -f1)
seq 500000 >>"$large"
sed -i "s/$old_digest/$(sha512sum <"$large" | cut -d' ' -f1)/" sip/manifest.xml
"$archive" --store store ingest sip >/dev/null 2>&1
rm -r store/cache
cd store

# shellcheck disable=SC2016 # the backquotes are Markdown's
recipe=$(sed -n '/^```sh$/,/^```$/{/^```/!p}' "$project/storage-format.md")
recover() {
  TITLE=$1 OUT=$work/out sh -ec "$recipe" | jq -e '.agency == "MAIRIE"' >/dev/null
  cmp "$work/out" "$work/sip/Content/$2"
}
recover "Délibération sur l'agrandissement de l'école" deliberation-1998-12.txt
recover "Budget des travaux" budget-1998.csv
cmp tenants/0/blobs/*/* "$work/$large"

previous=null
while read -r line; do
  entry=${line#*\"entry\":}
  hash=$(printf %s "${entry%\}}" | b3sum --no-names)
  test "$(jq -r '"\(.hash) \(.entry.previous)"' <<<"$line")" = "$hash $previous"
  previous=$hash
done <journal/00000001.jsonl
test "$previous" != null
echo "The recipe gave both files back, and the chain holds"
