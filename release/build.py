#!/usr/bin/env python3
"""Builds a static binary, and packs it with all that an air-gapped site needs."""

import argparse
import gzip
import hashlib
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import notices

PROJECT = Path(__file__).resolve().parent.parent
COMPLETIONS = {
    "bash": "share/bash-completion/completions/archive",
    "fish": "share/fish/vendor_completions.d/archive.fish",
    "zsh": "share/zsh/site-functions/_archive",
}
MANUAL = [
    "README.md",
    "storage-format.md",
    "LICENSE-APACHE",
    "LICENSE-MIT",
    "NOTICE",
    "docs",
    "examples",
]


def output(*command: str | Path, env: dict[str, str] | None = None) -> str:
    done = subprocess.run(
        command, check=False, cwd=PROJECT, env=env, stdout=subprocess.PIPE, text=True
    )
    if done.returncode != 0:
        sys.exit(f"{command[0]} {command[1]} failed with status {done.returncode}")
    return done.stdout


def build(target: str, profile: str) -> Path:
    cargo_home = os.environ.get("CARGO_HOME", Path.home() / ".cargo")
    # A panic's message should not name the builder's folders.
    flags = ["-Ctarget-feature=+crt-static", f"--remap-path-prefix={cargo_home}=cargo"]
    env = {**os.environ, "CARGO_ENCODED_RUSTFLAGS": "\x1f".join(flags)}
    options = ["--locked", "--bin=archive", f"--profile={profile}", f"--target={target}"]
    messages = output(
        "cargo", "build", *options, "--message-format=json-render-diagnostics", env=env
    )
    built = (json.loads(line).get("executable") for line in messages.splitlines())
    binary = Path(next(filter(None, built)))
    if "INTERP" in output("readelf", "--program-headers", binary):
        sys.exit(f"{binary} is not static: install the C library's static files, and build again")
    return binary


def lay_out(top: Path, binary: Path, target: str) -> None:
    """Fills a folder that can be copied as it is into /usr/local."""

    def place(name: str) -> Path:
        (top / name).parent.mkdir(parents=True, exist_ok=True)
        return top / name

    program = place("bin/archive")
    output("strip", "-o", program, binary)
    output(program, "man-pages", "--lang=en", "-o", place("share/man/man1"))
    output(program, "man-pages", "--lang=fr", "-o", place("share/man/fr/man1"))
    for shell, name in COMPLETIONS.items():
        place(name).write_text(output(program, "completions", shell, "--lang=en"), "utf-8")
    shutil.copy(PROJECT / "release/archive.service", place("lib/systemd/system/archive.service"))
    shutil.copy(PROJECT / "release/archive.sysusers", place("lib/sysusers.d/archive.conf"))
    for name in MANUAL:
        copy = place(f"share/doc/archive/{name}")
        if (PROJECT / name).is_dir():
            shutil.copytree(PROJECT / name, copy, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(PROJECT / name, copy)
    third_parties = notices.gather(PROJECT, target, output)
    place("share/doc/archive/THIRD-PARTY-NOTICES.txt").write_text(third_parties, "utf-8")
    files = sorted(path for path in top.rglob("*") if path.is_file())
    place("SHA256SUMS").write_text("".join(checksum(path, top) for path in files), "utf-8")


def checksum(path: Path, folder: Path) -> str:
    return f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.relative_to(folder)}\n"


def pack(top: Path, package: Path) -> None:
    """The same files give the same bytes: no owner, mode or time of the builder's is kept."""
    time = int(os.environ.get("SOURCE_DATE_EPOCH") or last_commit_time())

    def neutral(member: tarfile.TarInfo) -> tarfile.TarInfo:
        member.uid = member.gid = 0
        member.uname = member.gname = "root"
        member.mode = 0o755 if member.mode & 0o100 else 0o644
        member.mtime = time
        return member

    with (
        gzip.GzipFile(package, "wb", mtime=time) as zipped,
        tarfile.open(fileobj=zipped, mode="w") as tar,
    ):
        tar.add(top, top.name, filter=neutral)


def last_commit_time() -> float | str:
    if (PROJECT / ".git").exists():
        return output("git", "log", "-1", "--format=%ct")
    return (PROJECT / "Cargo.lock").stat().st_mtime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=PROJECT / "target/dist")
    parser.add_argument("--profile", default="release", help="Cargo's profile")
    args = parser.parse_args()
    if sys.platform != "linux":
        sys.exit("a release is built on Linux; elsewhere, use `cargo install`")
    for tool in ("cargo", "readelf", "strip"):
        if not shutil.which(tool):
            sys.exit(f"{tool} is not on PATH: install Rust and binutils")

    target = output("rustc", "--print", "host-tuple").strip()
    binary = build(target, args.profile)
    version = output(binary, "--version").split()[-1]
    name = f"archive-{version}-{target.split('-')[0]}-linux"
    args.output.mkdir(parents=True, exist_ok=True)
    package = args.output / f"{name}.tar.gz"
    with tempfile.TemporaryDirectory() as scratch:
        lay_out(Path(scratch, name), binary, target)
        pack(Path(scratch, name), package)
    Path(f"{package}.sha256").write_text(checksum(package, args.output), "utf-8")
    print(package)


if __name__ == "__main__":
    main()
