"""Seeded edits of valid manifests, around every field of a SEDA version."""

from __future__ import annotations

import copy
import random
import xml.etree.ElementTree as ET
from collections.abc import Iterator
from dataclasses import dataclass

from seda_xsd import ANCHOR, XML, XSI, Maker, Schema, Type, local

# Vitam declares these in versions that lack them. Conversions cover them, and edits do not.
BACKPORTED = {"Agent", "HoldRule", "PersistentIdentifier", "SigningInformation"}
DATES = (
    "2016-09-26|2016-09-26Z|2016-09-26+14:00|2016-09-26+14:01|2016-02-29|2015-02-29|1900-02-29|"
    "2016-04-31|2016-13-01|0000-01-01|-0044-03-15|12016-09-26|02016-09-26|2016-9-26|26/09/2016|"
    "2016|2016Z|2016-05:00|201|2016-09|2016-00|--09|--02-29|--02-30|---26|---32|20160926|"
    "2016-09-26T10:54:54|2016-09-26T10:54:54.123-01:30|2016-09-26T24:00:00|2016-09-26T24:00:01|"
    "2016-09-26T10:54|2016-09-26T10:54:60|2016-09-26T10:54:54.|2016-09-26 10:54:54|"
    "2016-09-26T10:54:54+0100|2016-09-26T10:54:54z| 2016-09-26 | 2016-09-26T10:54:54 "
)
NUMBERS = "0|-0|1|+1|-1|007| 1 |1.|.5|-1.50|.|1e3|1,5|1 000|2147483647|2147483648|-2147483649|+"
IDS = f"{ANCHOR}| {ANCHOR} |nowhere|é_1.a-b|1a|a b|a:b|-a"
EDGE_VALUES = {
    "ID": IDS,
    "IDREF": IDS,
    "anyURI": "a b|%zz|a\\b|#|http://[|é",
    "base64Binary": "00ff|00F|QQ==|QR==|QUI=|QUJ=|QQ=|Q Q = =|QUJD QUJD|QU*JD|=| 00ff ",
    "boolean": "true|false|1|0| true |True|yes|2",
    "date": DATES,
    "dateTime": DATES,
    "decimal": NUMBERS,
    "int": NUMBERS,
    "integer": NUMBERS,
    "language": "fr|fr-FR| fr |de-1996|fr_FR|fr-|1fr|abcdefghi|français",
    "positiveInteger": NUMBERS,
}


@dataclass
class Case:
    label: str
    root: ET.Element
    is_edited: bool


def edge_values(kind: Type, twins: list[Type]) -> list[str]:
    """`twins` are the types that the same field has in each version."""
    listed = sorted({value for twin in twins for value in twin.values})
    near = [text for value in listed[:2] for text in (f" {value} ", value.swapcase())]
    return [
        "",
        " ",
        "x",
        *listed,
        *near,
        *filter(None, EDGE_VALUES.get(kind.builtin, "").split("|")),
    ]


def cases(schema: Schema, others: list[Schema]) -> Iterator[Case]:
    everywhere: dict[str, list[Type]] = {}
    for other in others:
        for path, kind in other.paths():
            everywhere.setdefault(path[-1], []).append(kind)
    own = {path[-1] for path, _ in schema.paths()}
    names = sorted(everywhere.keys() - (BACKPORTED - own))
    met: set[tuple[str, ...]] = set()
    for path, kind in schema.paths():
        label = f"{schema.version} {'/'.join(path)}"
        maker = Maker(schema, label)
        for richness in (0.0, 1.0, 0.4):
            base = maker.manifest(path, richness)
            yield Case(label, base, is_edited=False)
        yield from structure_edits(Editor(schema, base, path, label), names, maker.random)
        if not kind.builtin and not kind.attributes:
            continue
        # The first field of a type gets all its edge values, and the others a few.
        signature = (*kind.names, kind.builtin)
        editor = Editor(schema, maker.manifest(path, 0.0), path, label)
        values = edge_values(kind, everywhere[path[-1]]) if kind.builtin else []
        if signature in met and len(values) > 10:
            values = values[:3] + maker.random.sample(values[3:], 7)
        for value in values:
            editor.fresh().text = value
            yield editor.case(f"= {value!r}")
        yield from attribute_edits(editor, kind, maker, thorough=signature not in met)
        met.add(signature)


class Editor:
    """Hands out copies of one manifest, each to be changed at one path."""

    def __init__(self, schema: Schema, base: ET.Element, path: tuple[str, ...], label: str) -> None:
        self.schema, self.base, self.path, self.label = schema, base, path, label
        self.root = self.parent = base

    def fresh(self) -> ET.Element:
        target = self.root = copy.deepcopy(self.base)
        for name in self.path:
            self.parent, target = target, target.findall(self.schema.namespace + name)[0]
        return target

    def detach(self) -> tuple[ET.Element, int]:
        target = self.fresh()
        index = list(self.parent).index(target)
        del self.parent[index]
        return target, index

    def case(self, edit: str) -> Case:
        return Case(f"{self.label} {edit}", self.root, is_edited=True)


def structure_edits(editor: Editor, names: list[str], dice: random.Random) -> Iterator[Case]:
    seda = editor.schema.namespace
    editor.detach()
    yield editor.case("deleted")
    target, index = editor.detach()
    editor.parent[index:index] = [target, copy.deepcopy(target)]
    yield editor.case("duplicated")
    target, index = editor.detach()
    editor.parent.insert(index + 1, target)
    yield editor.case("swapped with the next")
    target, _ = editor.detach()
    editor.parent.insert(dice.randint(0, len(editor.parent)), target)
    yield editor.case("moved among its siblings")
    target, _ = editor.detach()
    host = dice.choice([one for one in editor.root.iter() if len(one)])
    host.insert(dice.randint(0, len(host)), target)
    yield editor.case(f"moved into {local(host.tag)}")
    editor.fresh().tag = seda + (name := dice.choice(names))
    yield editor.case(f"renamed {name}")
    del editor.fresh()[:]
    yield editor.case("without children")
    editor.fresh().tail = "stray"
    yield editor.case("followed by text")
    tags = [f"{seda}Own", "{urn:example}Title", seda + dice.choice(names)]
    target, index = editor.detach()
    editor.parent[index:index] = [ET.Element(tag := dice.choice(tags)), target]
    yield editor.case(f"preceded by {tag}")
    ET.SubElement(editor.fresh(), tag := dice.choice(tags))
    yield editor.case(f"ended by {tag}")
    target = editor.fresh()
    target.clear()
    target.set(f"{XSI}nil", "true")
    yield editor.case("nil")


def attribute_edits(editor: Editor, kind: Type, maker: Maker, thorough: bool) -> Iterator[Case]:
    strangers = {"own": "x", "id": "x", f"{XML}lang": "fr", f"{XSI}nil": "false"}
    for key in list(strangers) if thorough else [maker.random.choice(list(strangers))]:
        editor.fresh().set(key, strangers[key])
        yield editor.case(f"@{key} added")
    for key, (attribute, _) in kind.attributes.items() if thorough else ():
        editor.fresh().attrib.pop(key, None)
        yield editor.case(f"@{key} removed")
        for value in edge_values(attribute, [attribute]):
            editor.fresh().set(key, value)
            yield editor.case(f"@{key} = {value!r}")
