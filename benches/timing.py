"""What the benchmarks of the whole program share."""

import json
import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_mib: float
    output: str

    def json(self) -> Any:
        return json.loads(self.output.splitlines()[0])


def run(*command: str | Path) -> Run:
    """Fails if the command does."""
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as complaints:
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=out, stderr=complaints)
        _, status, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - start
        child.returncode = os.waitstatus_to_exitcode(status)
        out.seek(0)
        complaints.seek(0)
        if child.returncode:
            raise RuntimeError(f"{command[:6]} failed: {complaints.read()[-600:]}")
        return Run(seconds, usage.ru_maxrss / 1024, out.read())


@dataclass(frozen=True)
class Store:
    binary: Path
    root: Path

    def command(self, *arguments: str | Path) -> list[str | Path]:
        return [self.binary, "--json", "--store", self.root, *arguments]

    def run(self, *arguments: str | Path) -> Run:
        return run(*self.command(*arguments))


def medians(rivals: Sequence[Callable[[], float]], turns: int) -> list[float]:
    """The rivals take turns, so that a slow moment of the machine falls on all."""
    times = [[rival() for rival in rivals] for _ in range(turns)]
    return [statistics.median(own) for own in zip(*times, strict=True)]


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)
