#!/usr/bin/env bash
# Unpacks a release archive into a folder, and uses it as an air-gapped site would.
set -euo pipefail
package=$(realpath "$1")
site=$2
cd "$(dirname "$package")"
sha256sum -c "$package.sha256"
mkdir -p "$site"
tar -xzf "$package" -C "$site" --strip-components 1
cd "$site"
sha256sum -c --quiet SHA256SUMS
diff <(cut -c67- SHA256SUMS | sort) <(find -- * -type f ! -name SHA256SUMS | sort)

# The archive's own files and /dev are the whole system: no library, no /etc, no /tmp, no network.
alone() {
  local as_root=()
  [ "$(id -u)" = 0 ] || as_root=(--map-root-user)
  unshare "${as_root[@]}" --net --mount \
    sh -c 'mount --rbind /dev dev && exec unshare --root=. --wd=/work /bin/archive "$@"' - "$@"
}
sample=share/doc/archive/examples/council-minutes
mkdir dev work
alone ingest "/$sample"
test "$(alone search délibération --count)" = 2
alone export --query '' --as sip -o sip.zip
alone --store second ingest sip.zip
alone --store second export ark:/99999/exemple1 --as folder -o folder
cmp "$sample/Content/deliberation-1998-12.txt" work/folder/deliberation-1998-12.txt
alone audit

# Root keeps out of a store that is the service's.
as_admin=()
[ "$(id -u)" = 0 ] || as_admin=(sudo)
refuses_root() {
  if "${as_admin[@]}" bin/archive "$@" 2>work/refusal; then exit 1; fi
  grep -q "sudo -u '#65534'" work/refusal
}
mkdir work/empty
"${as_admin[@]}" chown 65534 work/second/format.json work/empty
refuses_root --store work/second seal
refuses_root --store work/empty init
refuses_root --store work/empty restore work/archive-store
"${as_admin[@]}" truncate -s 3 work/second/format.json
refuses_root --store work/second audit --repair

for page in share/man/man1/archive{,-ingest,-replica-add}.1 share/man/fr/man1/archive-search.1; do
  LC_ALL=C.UTF-8 man --warnings --local-file "$page" 2>work/warnings >work/page
  grep -q -- --store work/page
  test ! -s work/warnings
done
grep -q 'Chercher' work/page
zsh -n share/zsh/site-functions/_archive
fish --no-execute share/fish/vendor_completions.d/archive.fish
offered=$(bash -c 'source share/bash-completion/completions/archive
  COMP_WORDS=(archive ingest --dry) COMP_CWORD=2; _archive archive --dry ingest; echo "${COMPREPLY[*]}"')
test "$offered" = --dry-run

sed "s|/usr/local/bin/|$PWD/bin/|" lib/systemd/system/archive.service >work/archive.service
test -z "$(systemd-analyze verify --man=no work/archive.service 2>&1)"
# An exposure of 1.5 at most, on systemd's scale of 10.
systemd-analyze security --offline=true --threshold=15 work/archive.service | tail -n 1
mkdir -p work/system/etc
systemd-sysusers --root="$PWD/work/system" "$PWD/lib/sysusers.d/archive.conf"
grep -q '^archive:' work/system/etc/passwd

for name in 'Open Government Licence' PRONOM '^tantivy ' '^ring ' '^mimalloc ' 'GNU LESSER'; do
  grep -q "$name" share/doc/archive/THIRD-PARTY-NOTICES.txt
done
echo "The release archive works alone."
