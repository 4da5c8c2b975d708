#!/usr/bin/env python3
"""Runs the commands that the manual shows, and follows its links.

A page's `sh` and `console` blocks run in order in a new folder, with no network, after the page's
set-up in manual.sh. `shell` blocks build, install or measure, and are not run here.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from tally import tally

PROJECT = Path(__file__).resolve().parent.parent
SET_UP = PROJECT / ".ci/manual.sh"
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
PLACEHOLDER = re.compile(r"\b(" + "|".join(re.findall(r"the_(\w+)\(", SET_UP.read_text())) + r")\b")


def commands(text: str) -> Iterator[str]:
    for kind, block in BLOCK.findall(text):
        for line in block.splitlines():
            if kind == "sh" or (kind == "console" and line.startswith("$ ")):
                yield PLACEHOLDER.sub(r"$(the_\1)", line.removeprefix("$ "))


def run(page: Path, binary: Path) -> Iterator[str]:
    text = page.read_text()
    for kind, block in BLOCK.findall(text):
        if kind in ("shell", "bash") and re.search(r"^archive ", block, re.MULTILINE):
            yield "a block that runs `archive` must be marked `sh`"
    lines = list(commands(text))
    if not lines:
        return
    set_up = f"source '{SET_UP}' '{page}'"
    script = "\n".join(["set -euo pipefail", set_up, "set -x", *lines])
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(PROJECT / "examples", Path(folder, "examples"))
        env = {"PATH": f"{binary.parent}:{os.environ['PATH']}", "HOME": folder, "LANG": "C.UTF-8"}
        as_root = ["--map-root-user"] if os.geteuid() else []
        apart = ["unshare", *as_root, "--net", "--mount", "--pid", "--kill-child"]
        done = subprocess.run(
            [*apart, "bash", "-c", script],
            check=False,
            cwd=folder,
            env=env,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            timeout=600,
        )
    if done.returncode != 0:
        yield f"status {done.returncode} after\n{done.stdout[-1500:]}"


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", it.lower()).replace(" ", "-") for it in headings}


def broken_links(page: Path) -> Iterator[str]:
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield f"the link {path}#{anchor} leads nowhere"


def main() -> int:
    binary = Path(sys.argv[1]).resolve()
    readme = PROJECT / "README.md"
    pages = sorted(PROJECT.glob("docs/*.md"))
    failures = []
    for page in [readme, *pages]:
        faults = [*run(page, binary), *broken_links(page)]
        if page != readme and f"(docs/{page.name})" not in readme.read_text():
            faults.append("the README does not list it")
        if faults:
            failures.append(f"{page.name}: " + "\n".join(faults))
    # Its recipe has a check of its own.
    failures += [f"storage-format.md: {it}" for it in broken_links(PROJECT / "storage-format.md")]
    return tally(len(pages) + 2, failures)


if __name__ == "__main__":
    sys.exit(main())
