"""Reads one version of the official SEDA schemas, and makes valid manifests from it."""

from __future__ import annotations

import random
import xml.etree.ElementTree as ET
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

XSD = "{http://www.w3.org/2001/XMLSchema}"
XML = "{http://www.w3.org/XML/1998/namespace}"
XSI = "{http://www.w3.org/2001/XMLSchema-instance}"
IMPORTED_ATTRIBUTES = {
    "xml:id": (f"{XML}id", "ID"),
    "xml:lang": (f"{XML}lang", "language"),
    "xlink:href": ("{http://www.w3.org/1999/xlink}href", "anyURI"),
}
PARTICLES = ("element", "any", "group", "sequence", "choice", "all")
# The archival agency's id in every manifest made here, so that references have something to name.
ANCHOR = "anchor"
SAMPLES = {
    "IDREF": ANCHOR,
    "anyURI": "content/plan.pdf",
    "base64Binary": "QUJD",
    "boolean": "true",
    "date": "2016-09-26",
    "dateTime": "2016-09-26T10:54:54",
    "decimal": "21.5",
    "int": "12",
    "integer": "-12",
    "language": "fr",
    "positiveInteger": "12",
}


@dataclass(eq=False)
class Type:
    """An XSD type with its bases folded in. `builtin` is empty if it holds no value."""

    names: list[str] = field(default_factory=list)
    builtin: str = ""
    values: list[str] = field(default_factory=list)
    particles: list[ET.Element] = field(default_factory=list)
    attributes: dict[str, tuple[Type, bool]] = field(default_factory=dict)
    children: dict[str, Type] = field(default_factory=dict)


def local(tag: str) -> str:
    return tag.rpartition("}")[2]


class Schema:
    def __init__(self, folder: Path, version: str) -> None:
        self.version = version
        self.main = folder / f"seda-{version}" / f"seda-{version}-main.xsd"
        self.namespace = f"{{fr:gouv:culture:archivesdefrance:seda:v{version}}}"
        self._globals = {
            (local(node.tag).replace("complex", "").replace("simple", ""), node.get("name")): node
            for path in sorted(self.main.parent.glob("*.xsd"))
            for node in ET.parse(path).getroot()
        }
        self._types: dict[ET.Element, Type] = {}
        self.root = self._named("ArchiveTransferType")

    def _named(self, name: str) -> Type:
        if name.startswith("xsd:"):
            return Type(builtin=name.removeprefix("xsd:"))
        return self._compiled(self._globals["Type", name])

    def _type_of(self, declaration: ET.Element) -> Type:
        if name := declaration.get("type"):
            return self._named(name)
        inline = declaration.find(f"{XSD}complexType")
        return Type(builtin="anyType") if inline is None else self._compiled(inline)

    def _compiled(self, node: ET.Element) -> Type:
        if node not in self._types:
            kind = self._types[node] = Type(names=[node.get("name", "")])
            self._fold(node, kind)
            for particle in kind.particles:
                for element in self.declarations(particle):
                    kind.children[element.attrib["name"]] = self._type_of(element)
        return self._types[node]

    def _fold(self, node: ET.Element, kind: Type) -> None:
        for part in node:
            tag = local(part.tag)
            if base_name := part.get("base") or part.get("memberTypes", "").partition(" ")[0]:
                base = self._named(base_name)
                kind.builtin = base.builtin
                kind.names += base.names
                kind.values += base.values
                kind.particles += base.particles
                kind.attributes |= base.attributes
            if tag in PARTICLES:
                kind.particles.append(part)
            elif tag == "enumeration":
                kind.values.append(part.attrib["value"])
            elif tag == "attributeGroup":
                self._fold(self._globals[tag, part.get("ref")], kind)
            elif tag == "attribute" and "ref" in part.attrib:
                name, builtin = IMPORTED_ATTRIBUTES[part.attrib["ref"]]
                kind.attributes[name] = (Type(builtin=builtin), False)
            elif tag == "attribute":
                required = part.get("use") == "required"
                kind.attributes[part.attrib["name"]] = (self._type_of(part), required)
            elif tag != "annotation":
                self._fold(part, kind)

    def members(self, particle: ET.Element) -> list[ET.Element]:
        """The particles inside one, less the abstract elements, which nothing can stand for."""
        if particle.tag == f"{XSD}group":
            particle = self._globals["group", particle.get("ref")]
        return [
            member
            for member in particle
            if local(member.tag) in PARTICLES
            and not (local(member.tag) == "element" and "ref" in member.attrib)
        ]

    def declarations(self, particle: ET.Element) -> Iterator[ET.Element]:
        if particle.tag == f"{XSD}element":
            yield particle
        else:
            for member in self.members(particle):
                yield from self.declarations(member)

    def paths(self) -> Iterator[tuple[tuple[str, ...], Type]]:
        """A shortest path from the root to every child of every type."""
        queue: list[tuple[tuple[str, ...], Type]] = [((), self.root)]
        seen = {self.root}
        for path, kind in queue:
            for name, child in kind.children.items():
                yield (*path, name), child
                if child not in seen:
                    seen.add(child)
                    queue.append(((*path, name), child))

    def walk(self, element: ET.Element, kind: Type) -> Iterator[tuple[ET.Element, Type]]:
        """Each declared element with its type, parents first. The caller may remove children."""
        yield element, kind
        for child in list(element):
            if child_kind := self.child_type(kind, child):
                yield from self.walk(child, child_kind)

    def child_type(self, kind: Type, child: ET.Element) -> Type | None:
        ours = child.tag.startswith(self.namespace)
        return kind.children.get(local(child.tag)) if ours else None


class Maker:
    """Makes a manifest that has an element at a path, is rich around it and bare elsewhere."""

    def __init__(self, schema: Schema, seed: str) -> None:
        self.schema = schema
        self.random = random.Random(seed)
        self.serial = 0

    def manifest(self, path: tuple[str, ...], richness: float) -> ET.Element:
        root = self._element("ArchiveTransfer", self.schema.root, path, richness)
        root.findall("{*}ArchivalAgency")[0].set(f"{XML}id", ANCHOR)
        return root

    def value(self, kind: Type) -> str:
        self.serial += 1
        if kind.values:
            return self.random.choice(kind.values)
        return SAMPLES.get(kind.builtin, f"v{self.serial}")

    def _element(self, name: str, kind: Type, path: tuple[str, ...], richness: float) -> ET.Element:
        element = ET.Element(self.schema.namespace + name)
        chance = richness if len(path) <= 1 else 0
        for key, (attribute, required) in kind.attributes.items():
            if required or self.random.random() < chance / 2:
                element.set(key, self.value(attribute))
        if name == "Extended":
            element.set(f"{XSI}type", "SignatureMessageType")
        if kind.builtin:
            element.text = self.value(kind)
        for particle in kind.particles:
            for child in self._expand(particle, path[0] if path else "", chance):
                if not child:
                    ET.SubElement(element, "{urn:example}Note").text = "foreign"
                elif path and child == path[0]:
                    element.append(self._element(child, kind.children[child], path[1:], richness))
                    path = ()
                else:
                    element.append(self._element(child, kind.children[child], (), chance / 4))
        return element

    def _expand(self, particle: ET.Element, wanted: str, chance: float) -> Iterator[str]:
        """The names of the children that a particle gives; an empty one for a wildcard."""

        def leads(node: ET.Element) -> bool:
            return any(one.get("name") == wanted for one in self.schema.declarations(node))

        needed = particle.get("minOccurs") != "0" or (bool(wanted) and leads(particle))
        count = int(needed or self.random.random() < chance)
        if count and particle.get("maxOccurs") == "unbounded":
            count += self.random.random() < chance / 3
        for _ in range(count):
            if local(particle.tag) in ("element", "any"):
                yield particle.get("name", "")
                continue
            members = self.schema.members(particle)
            if local(particle.tag) == "choice":
                members = [self.random.choice(list(filter(leads, members)) or members)]
            for member in members:
                yield from self._expand(member, wanted, chance)
