#!/usr/bin/env bash
# `cargo install` from the packaged crate and from a git address, then the main job elsewhere.
set -euo pipefail
project=$(realpath "$(dirname "$0")/..")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$project"

cargo package --locked --no-verify --allow-dirty --quiet --target-dir "$work"
mkdir "$work/crate" "$work/repository"
tar --touch -xzf "$work"/package/archive-*.crate -C "$work/crate" --strip-components 1
# The files as they are now, committed or not.
tar -c --exclude-vcs --exclude=target . | tar -x -C "$work/repository"
cd "$work"
git -C repository init -q
git -C repository add .
git -C repository -c user.name=ci -c user.email=ci@example.invalid commit -qm Install

# A debug build shares its dependencies with the tests, and embeds the same files as any other.
install() {
  CARGO_INCREMENTAL=0 CARGO_PROFILE_DEV_DEBUG=false \
    cargo install --quiet --locked --debug --target-dir "$project/target" "$@"
}
install --root from-crate --path crate
install --root from-git --git "file://$work/repository" archive
mv crate/examples/council-minutes .
rm -rf crate repository
for root in from-crate from-git; do
  test "$(ls "$root/bin")" = archive
  "$root/bin/archive" --store "$root/store" ingest council-minutes
  test "$("$root/bin/archive" --store "$root/store" search délibération --count)" = 2
done
