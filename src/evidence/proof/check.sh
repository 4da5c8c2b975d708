#!/bin/sh
# Checks this proof with stock tools: jq, b3sum, openssl, and GNU coreutils.
# Usage, in the unpacked folder: sh check.sh AUTHORITY.pem
# AUTHORITY.pem is the certificate of the authority that you trust. Get it from that authority:
# seals/*/certificates.pem only shows who the proof says that it is.
set -eu
trusted=${1:?give the certificate of the authority that you trust}

fail() { echo "FAILED: $1" >&2; exit 1; }
claim() { jq -r ".records[$n]$1" proof.json; }
raw() { printf %s "$1" | tr a-f A-F | basenc --base16 -d; }
blake3() { b3sum --no-names; }
sha512() { sha512sum | cut -d ' ' -f 1; }

# climb HASH_FUNCTION PREFIX NODE PATH: hashes NODE with each node of PATH, on its side.
climb() {
  node=$3
  for step in $(claim "$4"'[] | to_entries[0] | "\(.key):\(.value)"'); do
    case $step in
      left:*) node=$(raw "$2${step#*:}$node" | $1) ;;
      *) node=$(raw "$2$node${step#*:}" | $1) ;;
    esac
  done
  echo "$node"
}

# It goes through the files that are there, so that none escapes by being left out of proof.json.
units='' digests=''
for record in records/*; do
  n=$(jq --arg file "$record" '[.records[].file] | index($file) | numbers' proof.json)
  [ -n "$n" ] || fail "proof.json says nothing of $record"
  entry=$(claim .entry) stamped=$(claim .stamped) token=$(claim .token)

  # 1. The record is a leaf of the journal's entry.
  body=$(sed 's/^{"hash":"[0-9a-f]*","entry"://; s/}$//' <"$entry")
  root=$(climb blake3 01 "$(blake3 <"$record")" .path)
  [ "$root" = "$(printf %s "$body" | jq -r .root)" ] || fail "$record is not in $entry"

  # 2. The entry is a leaf of the seal, whose root starts the stamped bytes.
  number=$(printf %s "$body" | jq .number)
  leaf=$(printf '{"entry":%s,"hash":"%s"}' "$number" "$(printf %s "$body" | blake3)" | sha512)
  root=$(head -c 64 <"$stamped" | basenc --base16 -w 0 | tr A-F a-f)
  [ "$root" = "$(climb sha512 '' "$leaf" .entry_path)" ] || fail "$entry is not in $stamped"

  # 3. The authority timestamped those bytes. Its certificate is judged as of that day.
  time=$(openssl ts -reply -in "$token" -text 2>/dev/null | sed -n 's/^Time stamp: //p')
  openssl ts -verify -data "$stamped" -in "$token" -CAfile "$trusted" -partial_chain \
    -attime "$(date -d "$time" +%s)" >/dev/null 2>&1 || fail "the token of $stamped is not from $trusted"
  echo "$record existed on $time"

  units="$units $(jq -r '.unit.id // empty' <"$record") "
  digests="$digests $(jq -j '.group.objects[]? | "\(.id):\(.bytes.sha512) "' <"$record")"
done
unit=$(jq -r '.unit | strings | select(test("^[a-z2-7]{36}$"))' proof.json)
case $units in *" ${unit:-none} "*) ;; *) fail "the unit has no record" ;; esac

# 4. Each object has the SHA-512 that a proved record gives. Its file is named by its id.
for file in objects/*; do
  [ -e "$file" ] || continue
  name=${file#objects/}
  case $digests in
    *" ${name%%.*}:$(sha512 <"$file") "*) echo "$file is the recorded object" ;;
    *) fail "$file is not the recorded object" ;;
  esac
done
echo OK
