#!/usr/bin/env bash
# Has OpenSSL sign with each kind of key and each digest, and expects the archive to agree.
set -euo pipefail
archive=$(realpath "$1")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
echo "The council adopts the budget." >deed
echo "The council rejects the budget." >forged
count=0

# expect VERDICT DOCUMENT
expect() {
  local got
  got=$("$archive" signatures --file deed.p7s --document "$2" --trust root.pem --json |
    jq -r '[.integrity, .trust, .weak] | join(" ")') || true
  if [ "$got" != "$1" ]; then
    echo "FAIL $key $digest over $2: expected '$1', got '$got'"
    exit 1
  fi
  count=$((count + 1))
}

for key in rsa:1024 rsa:2048 rsa:3071 pss P-256 P-384 P-521 brainpoolP256r1 brainpoolP384r1; do
  padding=()
  digests=(sha1 sha224 sha256 sha384 sha512)
  case $key in
    rsa:*) make=(-newkey "$key") digests+=(sha3-256 sha3-512) ;;
    pss) make=(-newkey rsa:2048) padding=(-keyopt rsa_padding_mode:pss) ;;
    *) make=(-newkey ec -pkeyopt "ec_paramgen_curve:$key") ;;
  esac
  openssl req -x509 -nodes "${make[@]}" -subj /CN=Root -keyout root.key -out root.pem 2>/dev/null
  openssl req -x509 -nodes "${make[@]}" -subj /CN=Mayor -keyout own.key -out own.pem \
    -CA root.pem -CAkey root.key -sha512 2>/dev/null
  for digest in "${digests[@]}"; do
    weak=false
    if [ "$digest" = sha1 ] || [ "$key" = rsa:1024 ]; then weak=true; fi
    openssl cms -sign -binary -in deed -signer own.pem -inkey own.key -md "$digest" \
      "${padding[@]}" -outform DER -out deed.p7s
    expect "intact trusted $weak" deed
    expect "broken trusted $weak" forged
  done
done
echo "$count passed, 0 failed"
