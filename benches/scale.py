#!/usr/bin/env python3
"""Measures how the program's costs grow with a transfer, a store and an object.

Usage: scale.py PATH_TO_ARCHIVE PATH_TO_MAKE_SIP FOLDER [transfers] [stores] [object]

FOLDER needs 35 GiB free. The transfers and stores that it holds from an earlier run are used again.
"""

import filecmp
import os
import shutil
import sys
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from timing import Run, Store, medians, row, run

OPERATIONS = 10_000
GIB = 1 << 30


@dataclass(frozen=True)
class Bench:
    binary: Path
    make_sip: Path
    folder: Path

    def sip(self, preset: str, scale: float, seed: int = 1) -> Path:
        path = self.folder / f"{preset}-{scale}-{seed}.zip"
        if not path.exists():
            run(self.make_sip, preset, "--scale", str(scale), "--seed", str(seed), "-o", path)
        return path

    def store(self, name: str, *sips: Path) -> Store:
        store = Store(self.binary, self.folder / name)
        if not store.root.exists():
            store.run("ingest", *sips)
        return store

    def ingest_anew(self, sip: Path) -> Run:
        store = Store(self.binary, self.folder / sip.stem)
        shutil.rmtree(store.root, ignore_errors=True)
        run("cksum", sip)
        os.sync()
        return store.run("ingest", sip)

    def transfers(self) -> None:
        row("Preset", "Scale 1 (s)", "Scale 10 (s)", "Growth", "Peak at 10 (MiB)")
        for preset in ("small", "units"):
            one, ten = self.sip(preset, 1), self.sip(preset, 10)
            turns = [(self.ingest_anew(one), self.ingest_anew(ten)) for _ in range(3)]
            less, more = (sorted(it.seconds for it in own)[1] for own in zip(*turns, strict=True))
            peak = max(large.peak_mib for _, large in turns)
            row(preset, f"{less:.2f}", f"{more:.1f}", f"{more / less:.1f}", f"{peak:.0f}")

    def stores(self) -> None:
        little, large = self.sip("small", 0.0002, 2), self.sip("units", 10)
        shutil.rmtree(self.folder / "little", ignore_errors=True)
        stores = [
            self.store("little", self.sip("units", 0.005)),
            self.store(large.stem, large),
            self.store("operations", *[little] * OPERATIONS),
        ]
        sample = Path(__file__).resolve().parent.parent / "examples" / "council-minutes"
        units = [store.run("ingest", sample).json()["roots"][0] for store in stores]
        jobs: dict[str, list[tuple[str | Path, ...]]] = {
            "a search": [("search", "agrandissement ecole", "--limit", "1")] * len(stores),
            "a search for a common word": [("search", "deliberation")] * len(stores),
            "`show`": [("show", unit) for unit in units],
            "an ingest of ten files": [("ingest", little)] * len(stores),
        }

        def seconds(store: Store, arguments: tuple[str | Path, ...]) -> float:
            return store.run(*arguments).seconds

        os.sync()
        row("Job", "1,000 units (ms)", "2,000,000 units (ms)", f"{OPERATIONS:,} operations (ms)")
        for name, arguments in jobs.items():
            rivals = [partial(seconds, *pair) for pair in zip(stores, arguments, strict=True)]
            row(name, *(f"{1000 * time:.1f}" for time in medians(rivals, 21)))

    def object(self) -> None:
        source, package = self.folder / "film" / "film.bin", self.folder / "film.zip"
        source.parent.mkdir()
        with source.open("wb") as file:
            for start in range(0, 10 * GIB, GIB):
                file.seek(start)
                file.write(os.urandom(4096))
            file.truncate(10 * GIB)
        store, copy = Store(self.binary, self.folder / "films"), self.folder / "copy.bin"

        def measure(*arguments: str | Path) -> None:
            done = store.run(*arguments)
            row(f"`{arguments[0]}`", f"{done.seconds:.0f}", f"{done.peak_mib:.0f}")

        row("10 GiB", "Wall (s)", "Peak (MiB)")
        measure("pack", source.parent, "--agency", "TOWN", "-o", package)
        measure("ingest", package)
        package.unlink()
        unit = store.run("search", "DescriptionLevel:Item").json()["#id"]
        measure("audit")
        measure("export", unit, "-o", package)
        package.unlink()
        measure("get", unit, "-o", copy)
        if not filecmp.cmp(source, copy, shallow=False):
            raise RuntimeError("the object came back changed")
        copy.unlink()
        shutil.rmtree(source.parent)
        shutil.rmtree(store.root)


def main() -> None:
    binary, make_sip, folder = (Path(it).resolve() for it in sys.argv[1:4])
    folder.mkdir(exist_ok=True)
    bench = Bench(binary, make_sip, folder)
    for part in (bench.transfers, bench.stores, bench.object):
        if part.__name__ in sys.argv[4:] or len(sys.argv) == 4:
            part()
            print()


if __name__ == "__main__":
    main()
