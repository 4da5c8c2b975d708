"""Gathers the licences of all that a static binary holds."""

import html
import json
import platform
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

Output = Callable[..., str]
Crate = dict[str, Any]

LICENCE_FILE = re.compile(r"licen[cs]e|copying|copyright|notice|unlicense", re.IGNORECASE)
# Debian's, Fedora's and Arch's places for it.
LGPL_FILES = [
    "/usr/share/common-licenses/LGPL-2.1",
    "/usr/share/licenses/glibc/COPYING.LIB",
    "/usr/share/licenses/spdx/LGPL-2.1-or-later.txt",
]
GLIBC = """\
The GNU C Library, version {version}, is linked in under the GNU Lesser General Public License 2.1
or later. Its source is at https://sourceware.org/glibc/. To link this program with another copy of
it, run release/build.py in the program's source on a system that has that copy.

"""


def gather(project: Path, target: str, output: Output) -> str:
    toolchain = Path(output("rustc", "--print", "sysroot").strip(), "share/doc/rust")
    crates = linked_crates(target, output)
    users: dict[str, list[str]] = {}
    for crate in crates:
        for text in licences_of(crate, crates, toolchain):
            users.setdefault(text, []).append(f"{crate['name']} {crate['version']}")

    listed = (f"{it['name']} {it['version']}: {it['license']}" for it in crates)
    sections = [("Data", read(project / "NOTICE")), ("Crates", "\n".join(listed))]
    sections += [("\n".join(names), text) for text, names in users.items()]
    library = re.sub(r"<[^>]*>", "", read(toolchain / "COPYRIGHT-library.html"))
    sections.append(
        ("Rust's standard library", re.sub(r"\s*\n\s*\n", "\n\n", html.unescape(library)))
    )
    if target.endswith("-gnu"):
        lgpl = next((it for it in map(Path, LGPL_FILES) if it.exists()), Path(LGPL_FILES[0]))
        sections.append(("glibc", GLIBC.format(version=platform.libc_ver()[1]) + read(lgpl)))
    rule = "=" * 80
    return "".join(f"{rule}\n{title}\n{rule}\n\n{text}\n\n" for title, text in sections)


def linked_crates(target: str, output: Output) -> list[Crate]:
    options = ["--edges=normal,no-proc-macro", "--prefix=none", f"--target={target}"]
    tree = output("cargo", "tree", "--locked", *options).splitlines()[1:]
    linked = {tuple(line.split()[:2]) for line in tree}
    options = ["--format-version=1", f"--filter-platform={target}"]
    known = json.loads(output("cargo", "metadata", "--locked", *options))["packages"]
    crates = [it for it in known if (it["name"], f"v{it['version']}") in linked]
    return sorted(crates, key=lambda it: (it["name"], it["version"]))


def licences_of(crate: Crate, crates: list[Crate], toolchain: Path) -> list[str]:
    """Its own files; else those of its repository's other crates; else the standard text."""
    siblings = (it for it in crates if repository(it) and repository(it) == repository(crate))
    for holder in (crate, *siblings):
        if texts := shipped(holder):
            return texts
    for name in re.split(r"\s*/\s*|\s+OR\s+", crate["license"] or ""):
        if (standard := toolchain / f"licenses/{name}.txt").exists():
            authors = ", ".join(crate["authors"]) or f"the authors of {crate['name']}"
            return [f"By {authors}.\n\n{read(standard)}"]
    sys.exit(f"the crate {crate['name']} ships no licence text: add its notice to {__file__}")


def repository(crate: Crate) -> list[str]:
    """Its host, owner and name, without any folder within it."""
    return [part.removesuffix(".git") for part in (crate["repository"] or "").split("/")[2:5]]


def shipped(crate: Crate) -> list[str]:
    """At any depth, since a crate may carry the C library that it wraps."""
    files = Path(crate["manifest_path"]).parent.rglob("*")
    found = (it for it in files if LICENCE_FILE.match(it.name) and it.suffix != ".rs")
    return list(dict.fromkeys(read(it) for it in sorted(found) if it.is_file()))


def read(path: Path) -> str:
    if not path.exists():
        sys.exit(f"{path} is missing, and a release must hold its text: install it")
    return path.read_text("utf-8", "replace").strip()
