#!/usr/bin/env python3
"""Holds `archive show --rules` to the results that Vitam's own tests expect.

Usage: inherited_rules.py PATH_TO_ARCHIVE VITAM_DATA_FOLDER
"""

import json
import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from typing import Any


class Store:
    def __init__(self, binary: Path, folder: Path) -> None:
        self.command = [str(binary), "--json", "--store", str(folder / "store")]
        self.folder = folder

    def run(self, *arguments: str | Path) -> list[Any]:
        done = subprocess.run([*self.command, *arguments], capture_output=True, check=True)
        return [json.loads(line) for line in done.stdout.splitlines()]

    def ids(self) -> dict[str, str]:
        return {unit["Title"]: unit["#id"] for unit in self.run("search", "--limit", "0")}

    def ingest_under(self, sip: Path, parent: str) -> None:
        filled = self.folder / "filled.zip"
        with zipfile.ZipFile(sip) as source, zipfile.ZipFile(filled, "w") as copy:
            for name in source.namelist():
                data = source.read(name)
                if name == "manifest.xml":
                    data = data.replace(b"_REPLACE_ME_", parent.encode())
                copy.writestr(name, data)
        self.run("ingest", filled)


def unordered(value: Any, keeps_order: bool = False) -> Any:
    """Lists are compared as sets, but for the steps of one path."""
    if isinstance(value, dict):
        return {key: unordered(value[key]) for key in sorted(value)}
    if isinstance(value, list) and not keeps_order:
        return sorted((unordered(item, isinstance(item, list)) for item in value), key=json.dumps)
    return value


def is_met(store: Store, ids: dict[str, str], file: Path) -> bool:
    text = re.sub(r"\{\{unit:(.*?)\}\}", lambda it: ids[it[1]], file.read_text(encoding="utf-8"))
    # Each path starts at the unit asked about, and every unit has at least a final action.
    expected = json.loads(text)
    unit = expected["AppraisalRule"]["Properties"][0]["Paths"][0][0]
    found = store.run("show", unit, "--rules")[0]["InheritedRules"]
    return bool(unordered(found) == unordered(expected))


def main() -> int:
    binary, data = Path(sys.argv[1]).resolve(), Path(sys.argv[2])
    sips = data / "SIP_OK/ZIP"
    with tempfile.TemporaryDirectory() as folder:
        store = Store(binary, Path(folder))
        store.run("ingest", sips / "OK_RULES_EXTRA_COMPLEX.zip")
        embassy, *attached = sorted(sips.glob("InheritedRules-SIP-*.zip"))
        store.run("ingest", embassy)
        for sip in attached:
            is_political = "Pouvoir" in sip.name
            title = "Service_politique" if is_political else "Ambassade_de_France_en_Ruritanie"
            store.ingest_under(sip, store.ids()[title])
        # Last, so that every end date is one that waited for its rule.
        store.run("import", "rules", data / "rules/rules_ok.csv")
        ids, files = store.ids(), sorted((data / "inheritedRules").glob("*.json"))
        failed = [file for file in files if not is_met(store, ids, file)]
    for file in failed:
        print(f"FAIL {file.name}")
    print(f"{len(files) - len(failed)} passed, {len(failed)} failed")
    return 1 if failed or not files else 0


if __name__ == "__main__":
    sys.exit(main())
