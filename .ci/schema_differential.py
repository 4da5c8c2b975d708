#!/usr/bin/env python3
"""Holds our SEDA table to xmllint and the official schemas.

    cargo build --example check_manifests
    .ci/schema_differential.py SCHEMAS target/debug/examples/check_manifests

SCHEMAS holds seda-2.0/ to seda-2.3/, and a catalog.xml that maps xml.xsd and xlink.xsd to files.

For every child of every type, in every version, a valid manifest is made and then edited in many
ways. We must accept an edit exactly when xmllint accepts it with Vitam's extensions taken out
and its own shortcomings made up for, by the rules of seda_oracle.py. Then a sample of the valid
manifests is converted to each version that we write. Last, well-formedness is compared.
"""

from __future__ import annotations

import argparse
import os
import random
import re
import subprocess
import sys
import tempfile
import xml.etree.ElementTree as ET
from collections.abc import Iterator
from functools import partial
from multiprocessing import Pool
from pathlib import Path

from seda_edits import Case, cases
from seda_oracle import ask_vitams_schema, ask_xmllint, batches, write
from seda_xsd import XML, Schema
from tally import tally

VERSIONS = ("2.0", "2.1", "2.2", "2.3")
SYNTAX_SAMPLE = (
    "<?xml version='1.0' standalone='no'?><!--c--><?p i?>\n"
    "<a xmlns:p='u:v' p:b=\"&lt;\" c='1'>t&amp;&#xE9;<p:d/><![CDATA[x]]><e></e></a>\n"
)
# An empty one deletes a character.
SYNTAX_JUNK = ["", *"<>&;'\"=/!?:- x1é\x01", "--", "]]>", "<f/>", " c='2'", "&#0;", "<?xml ?>"]
# xmllint refuses a namespace that is not a URI, which XML leaves unchecked, and only warns of the
# version "1.", which XML forbids.
SYNTAX_ERROR = re.compile(
    r"^(\S+):\d+: (?:(?:parser|namespace) error(?!.*not a valid URI)|.*version '1\.'$)",
    re.MULTILINE,
)


def ask_us(driver: Path, paths: list[Path], *options: str) -> list[str]:
    """The faults of each manifest."""
    lines: list[str] = []
    for batch in batches(paths):
        output = subprocess.check_output([driver, *options, *batch], encoding="utf-8")
        lines += output.split("\n")[:-1]
    return [line.partition("\t")[2] for line in lines]


def package_values(root: ET.Element) -> set[str]:
    fields = root.iterfind("{*}DataObjectPackage//*")
    return {one.text for one in fields if one.text and one.text.strip() and not len(one)}


def needs_extensions(root: ET.Element) -> bool:
    """Whether it has something of 2.0 for which later versions have no field."""
    units = [unit.findall("{*}Content") for unit in root.iterfind(".//{*}ArchiveUnit")]
    keys = {key for contents in units for content in contents for key in content.attrib}
    return any(len(contents) > 1 for contents in units) or bool(keys - {f"{XML}id"})


def check_conversions(
    driver: Path, source: Schema, target: Schema, valid: list[tuple[Case, Path]], folder: Path
) -> Iterator[str]:
    ask_us(driver, [path for _, path in valid], "--to", target.version)
    outputs = [Path(f"{path}.{target.version}") for _, path in valid]
    roots = [ET.parse(output).getroot() for output in outputs]
    kept = [package_values(root) for root in roots]
    verdicts = zip(
        ask_us(driver, outputs),
        ask_xmllint(target, outputs),
        ask_vitams_schema(target, roots, folder),
        strict=True,
    )
    for (case, path), values, (faults, official, extended) in zip(
        valid, kept, verdicts, strict=True
    ):
        original = ET.parse(path).getroot()
        label = f"{case.label}, converted to {target.version}"
        is_plain = not (case.is_edited or target.version < source.version)
        if faults:
            yield f"{label}: {faults}"
        elif not extended:
            yield f"{label}: xmllint refuses it, extensions aside"
        elif not official and is_plain and not needs_extensions(original):
            yield f"{label}: xmllint refuses it"
        elif lost := package_values(original) - values:
            yield f"{label}: lost {sorted(lost)}"
        else:
            yield ""


def check_version(schemas: Path, driver: Path, version: str) -> list[str]:
    """For each check, what went wrong, or nothing."""
    everyone = [Schema(schemas, one) for one in VERSIONS]
    schema = everyone[VERSIONS.index(version)]
    made = list(cases(schema, everyone))
    results = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        paths = [write(schema, case.root, folder / f"{n}.xml") for n, case in enumerate(made)]
        expected = ask_vitams_schema(schema, [case.root for case in made], folder)
        valid = []
        for case, path, good, faults in zip(
            made, paths, expected, ask_us(driver, paths), strict=True
        ):
            if not good and not case.is_edited:
                results.append(f"{case.label}: xmllint refuses the manifest before any edit")
            elif good == bool(faults):
                results.append(f"{case.label}: {faults or 'only xmllint refuses it'}")
            else:
                results.append("")
            if good and not faults:
                valid.append((case, path))
        print(f"SEDA {version}: {len(made)} manifests, of which {len(valid)} valid", flush=True)
        dice = random.Random(version)
        for target in everyone[1:]:
            sample = [one for one in valid if dice.random() < (0.05 if one[0].is_edited else 0.4)]
            results += check_conversions(driver, schema, target, sample, folder)
    return results


def check_syntax(driver: Path) -> list[str]:
    """Damages a small document at every place: we must call it XML exactly when xmllint does."""
    texts = [
        SYNTAX_SAMPLE[:at] + junk + SYNTAX_SAMPLE[at + (not junk) :]
        for at in range(len(SYNTAX_SAMPLE) + 1)
        for junk in SYNTAX_JUNK
    ]
    with tempfile.TemporaryDirectory() as name:
        paths = [Path(name, f"{number}.xml") for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, encoding="utf-8")
        refused: set[str] = set()
        for batch in batches(paths):
            command: list[str | Path] = ["xmllint", "--noout", "--nonet", *batch]
            said = subprocess.run(command, capture_output=True, check=False).stderr
            refused.update(SYNTAX_ERROR.findall(said.decode(errors="replace")))
        return [
            f"{text!r}: {faults}" if (str(path) in refused) != ("NOT_XML_FILE" in faults) else ""
            for text, path, faults in zip(texts, paths, ask_us(driver, paths), strict=True)
        ]


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("schemas", type=Path)
    parser.add_argument("driver", type=Path)
    arguments = parser.parse_args()
    check = partial(check_version, arguments.schemas.resolve(), arguments.driver.resolve())
    with Pool(min(len(VERSIONS), os.cpu_count() or 1)) as pool:
        results = [result for some in pool.map(check, VERSIONS) for result in some]
    results += check_syntax(arguments.driver.resolve())
    failures = [result for result in results if result]
    return tally(len(results), failures)


if __name__ == "__main__":
    sys.exit(main())
