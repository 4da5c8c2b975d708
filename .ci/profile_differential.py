#!/usr/bin/env python3
"""Holds our XSD and RELAX NG checks to xmllint.

    cargo build --example check_profile
    .ci/profile_differential.py target/debug/examples/check_profile [--real PROFILE SIP.zip]...

Profiles are drawn at random in each language, with documents that follow them. Each document, and
the manifest of each real transfer, is then edited in seeded ways. We must accept a document exactly
when xmllint does.
"""

from __future__ import annotations

import argparse
import copy
import random
import subprocess
import sys
import tempfile
import xml.etree.ElementTree as ET
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from tally import tally

NAMESPACE = "urn:profile"
PROFILES = 24
DOCUMENTS = 10
EDITS = 5
REAL_EDITS = 100
VALUES = {"token": "some words", "date": "2020-01-31", "positiveInteger": "7", "boolean": "true"}
JUNK = [*VALUES.values(), "", "0", "2020-13-01", "Item", "File"]
# By the fewest and the most occurrences.
REPEATS = {(1, "1"): "group", (0, "1"): "optional", (0, "unbounded"): "zeroOrMore"}
REPEATS[1, "unbounded"] = "oneOrMore"


@dataclass
class Field:
    """An element of a profile. `kind` is a datatype, a fixed value, or how its children combine."""

    name: str
    kind: str
    occurs: tuple[int, str] = (1, "1")
    # Whether the attribute is required; None if it is not allowed.
    attribute: bool | None = None
    children: list[Field] = field(default_factory=list)


def draw(dice: random.Random, name: str, depth: int, is_xsd: bool) -> Field:
    """Only RELAX NG has interleaving, and siblings of one name with different contents."""
    attribute = dice.choice([None, None, True, False])
    occurs = dice.choice([(1, "1"), *REPEATS])
    if depth == 0 or (depth < 3 and dice.random() < 0.4):
        return Field(name, dice.choice([*VALUES, "Item", "File"]), occurs, attribute)
    kind = dice.choice(["sequence", "sequence", "choice", "sequence" if is_xsd else "interleave"])
    # xmllint refuses valid documents when two branches of a choice share a name.
    pick = dice.choices if kind == "sequence" and not is_xsd else dice.sample
    children = [draw(dice, one, depth - 1, is_xsd) for one in pick("BCDE", k=dice.randint(1, 4))]
    return Field(name, kind, occurs, attribute, children)


def as_xsd(one: Field, is_root: bool = False) -> str:
    use = "required" if one.attribute else "optional"
    attribute = "" if one.attribute is None else f"<attribute name='n' type='date' use='{use}'/>"
    if one.children:
        inside = f"<{one.kind}>{''.join(map(as_xsd, one.children))}</{one.kind}>{attribute}"
    else:
        base = one.kind if one.kind in VALUES else f"p:{one.kind}"
        inside = f"<simpleContent><extension base='{base}'>{attribute}</extension></simpleContent>"
    occurs = "" if is_root else f"minOccurs='{one.occurs[0]}' maxOccurs='{one.occurs[1]}'"
    return f"<element name='{one.name}' {occurs}><complexType>{inside}</complexType></element>"


def as_relax_ng(one: Field, is_root: bool = False) -> str:
    attribute = "<attribute name='n'><data type='date'/></attribute>"
    attribute = {None: "", True: attribute, False: f"<optional>{attribute}</optional>"}[
        one.attribute
    ]
    if one.children:
        tag = "group" if one.kind == "sequence" else one.kind
        inside = f"<{tag}>{''.join(map(as_relax_ng, one.children))}</{tag}>"
    else:
        inside = (
            f"<data type='{one.kind}'/>" if one.kind in VALUES else f"<value>{one.kind}</value>"
        )
    tag = "start" if is_root else REPEATS[one.occurs]
    return f"<{tag}><element name='{one.name}'>{attribute}{inside}</element></{tag}>"


def profile_text(root: Field, is_xsd: bool) -> str:
    if not is_xsd:
        return (
            f"<grammar xmlns='http://relaxng.org/ns/structure/1.0' ns='{NAMESPACE}'"
            " datatypeLibrary='http://www.w3.org/2001/XMLSchema-datatypes'>"
            f"{as_relax_ng(root, True)}</grammar>"
        )
    fixed = "".join(
        f"<simpleType name='{value}'><restriction base='token'><enumeration value='{value}'/>"
        "</restriction></simpleType>"
        for value in ("Item", "File")
    )
    return (
        f"<schema xmlns='http://www.w3.org/2001/XMLSchema' xmlns:p='{NAMESPACE}' targetNamespace="
        f"'{NAMESPACE}' elementFormDefault='qualified'>{fixed}{as_xsd(root, True)}</schema>"
    )


def instance(dice: random.Random, one: Field) -> ET.Element:
    element = ET.Element(f"{{{NAMESPACE}}}{one.name}")
    if one.attribute or (one.attribute is False and dice.random() < 0.5):
        element.set("n", VALUES["date"])
    if not one.children:
        element.text = VALUES.get(one.kind, one.kind)
    for child in [dice.choice(one.children)] if one.kind == "choice" else one.children:
        count = dice.randint(child.occurs[0], 1 if child.occurs[1] == "1" else 2)
        element.extend([instance(dice, child) for _ in range(count)])
    if one.kind == "interleave":
        element[:] = dice.sample(list(element), len(element))
    return element


def edited(dice: random.Random, original: ET.Element) -> ET.Element:
    root = copy.deepcopy(original)
    places = [(parent, child) for parent in root.iter() for child in parent]
    if not places:
        return root
    parent, child = dice.choice(places)
    match dice.choice(["drop", "repeat", "move", "rename", "text", "set", "unset"]):
        case "drop":
            parent.remove(child)
        case "repeat":
            twin = copy.deepcopy(child)
            # Repeated ids are for the SEDA reader to refuse, not for a profile.
            for one in twin.iterfind(".//*[@id]"):
                one.attrib["id"] += "b"
            if "id" in twin.attrib:
                twin.attrib["id"] += "b"
            parent.insert(list(parent).index(child), twin)
        case "move":
            parent.remove(child)
            parent.insert(dice.randint(0, len(parent)), child)
        case "rename":
            child.tag = dice.choice(places)[1].tag
        # xmllint takes any text for base64, so digests are left alone.
        case "text" if "algorithm" not in child.attrib:
            child.text = dice.choice(JUNK)
        case "set":
            child.set("n", dice.choice(JUNK))
        case _:
            child.attrib.clear()
    return root


def compare(driver: Path, profile: Path, roots: list[ET.Element]) -> Iterator[tuple[bool, str]]:
    """For each document, whether xmllint accepts it, and what went wrong, or nothing."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{number}.xml") for number in range(len(roots))]
        for path, root in zip(paths, roots, strict=True):
            ET.ElementTree(root).write(path, encoding="utf-8")
        option = "--schema" if profile.suffix == ".xsd" else "--relaxng"
        command: list[str | Path] = ["xmllint", "--noout", "--nonet", option, profile, *paths]
        said = subprocess.run(command, capture_output=True, check=False).stderr.decode("latin-1")
        ours = subprocess.check_output([driver, profile, *paths], encoding="utf-8")
        for path, line in zip(paths, ours.split("\n")[:-1], strict=True):
            good, violations = f"{path} validates" in said, line.partition("\t")[2]
            label = f"{profile.name}, document {path.stem}"
            if not good and f"{path} fails to validate" not in said:
                yield good, f"{label}: xmllint gives no verdict"
            elif good == bool(violations):
                yield good, f"{label}: {violations or 'only xmllint refuses it'}"
            else:
                yield good, ""


def drawn_cases(folder: Path) -> Iterator[tuple[Path, list[ET.Element]]]:
    for name in (f"{n}.{suffix}" for suffix in ("xsd", "rng") for n in range(PROFILES)):
        dice, is_xsd = random.Random(name), name.endswith("xsd")
        root = draw(dice, "A", 3, is_xsd)
        (folder / name).write_text(profile_text(root, is_xsd), encoding="utf-8")
        valid = [instance(dice, root) for _ in range(DOCUMENTS)]
        yield folder / name, valid + [edited(dice, one) for one in valid * EDITS]


def real_case(profile: Path, transfer: Path) -> tuple[Path, list[ET.Element]]:
    with zipfile.ZipFile(transfer) as package:
        root = ET.fromstring(package.read("manifest.xml"))
    dice = random.Random(profile.name)
    return profile, [root] + [edited(dice, root) for _ in range(REAL_EDITS)]


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("driver", type=Path)
    parser.add_argument("--real", type=Path, nargs=2, action="append", default=[])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        cases = [*drawn_cases(Path(folder)), *(real_case(*pair) for pair in arguments.real)]
        results = [one for case in cases for one in compare(arguments.driver.resolve(), *case)]
    failures = [failure for _, failure in results if failure]
    print(f"{len(results)} documents, of which {sum(good for good, _ in results)} valid")
    return tally(len(results), failures)


if __name__ == "__main__":
    sys.exit(main())
