#!/usr/bin/env python3
"""Holds bags to the Library of Congress's `bagit.py`, and finding aids to the EAD 2002 schema.

Usage: exports.py PATH_TO_ARCHIVE SHARED_DATA_FOLDER

Exports the sample transfer under awkward file names, then the public transfers in one piece.
Without the data folder, only the bags of the sample are checked.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.sax.saxutils import escape

from tally import tally

SAMPLE = Path(__file__).resolve().parent.parent / "examples" / "council-minutes"
SAMPLE_NAMES = ("deliberation-1998-12.txt", "deliberation-1998-31.txt", "budget-1998.csv")
AWKWARD_NAMES = {
    "accents": ("été.txt", "e\u0301te\u0301.txt", "ÉTÉ.TXT"),
    "escapes": ("100%25 %0A.txt", "a\nb\u2028c\u0085.txt", "*<a> & b #1.txt"),
    "ends": ("~notes. ", "nul", "é" * 300),
}
PUBLIC = ("cookbook", "other", "vitam/SIP_OK/ZIP")
LARGEST_PUBLIC_BYTES = 200_000


def complaint(*command: str | Path, **variables: str) -> str:
    """Empty if the command succeeds."""
    environment = {**os.environ, **variables}
    done = subprocess.run(
        command, capture_output=True, text=True, timeout=300, env=environment, check=False
    )
    return f"exit status {done.returncode}: {done.stderr[-600:]}" if done.returncode else ""


def renamed_sample(names: tuple[str, ...], folder: Path) -> Path:
    manifest = shutil.copytree(SAMPLE, folder) / "manifest.xml"
    text = manifest.read_text(encoding="utf-8")
    for old, new in zip(SAMPLE_NAMES, names, strict=True):
        assert f"<Filename>{old}<" in text
        text = text.replace(f"<Filename>{old}<", f"<Filename>{escape(new)}<")
    manifest.write_text(text, encoding="utf-8")
    return folder


def check(binary: str, sips: list[Path], schema: Path, folder: Path) -> dict[str, str]:
    archive = [binary, "--store", str(folder / "store")]
    # Some public transfers need a unit or a referential that this store lacks.
    ingest = subprocess.run([*archive, "--json", "ingest", *sips], capture_output=True, check=False)
    roots = [root for line in ingest.stdout.splitlines() for root in json.loads(line)["roots"]]
    assert len(roots) > len(sips) / 2, ingest
    export, bag, aid = [*archive, "export", *roots, "--as"], folder / "bag", folder / "ead.xml"
    results = {
        "bagit": complaint(*export, "bagit", "-o", bag)
        or complaint("bagit.py", "--quiet", "--validate", bag)
    }
    if schema.exists():
        catalog = schema.resolve().with_name("catalog.xml").as_uri()
        results["ead"] = complaint(*export, "ead", "-o", aid) or complaint(
            "xmllint", "--noout", "--nonet", "--schema", schema, aid, XML_CATALOG_FILES=catalog
        )
    return results


def main() -> int:
    if len(sys.argv) != 3:
        print(__doc__, file=sys.stderr)
        return 2
    binary, data, results = sys.argv[1], Path(sys.argv[2]), {}
    with tempfile.TemporaryDirectory() as scratch:
        cases = {
            case: [renamed_sample(names, Path(scratch) / f"{case}-sip")]
            for case, names in AWKWARD_NAMES.items()
        }
        public = sorted(sip for name in PUBLIC for sip in (data / name).rglob("*.zip"))
        if public:
            cases["public"] = [sip for sip in public if sip.stat().st_size < LARGEST_PUBLIC_BYTES]
        for case, sips in cases.items():
            (folder := Path(scratch) / case).mkdir()
            for form, wrong in check(binary, sips, data / "ead" / "ead.xsd", folder).items():
                results[f"{case}/{form}"] = wrong
    return tally(len(results), [f"{name}: {wrong}" for name, wrong in results.items() if wrong])


if __name__ == "__main__":
    sys.exit(main())
