"""Says whether a manifest is valid: xmllint, and each way in which we may differ from it."""

from __future__ import annotations

import os
import re
import subprocess
import xml.etree.ElementTree as ET
from collections.abc import Iterator
from pathlib import Path

from seda_xsd import XSI, Schema, Type, local

BATCH = 1000
EXTENSIBLE = {
    "CodeListVersions",
    "Content",
    "Event",
    "Management",
    "ManagementMetadata",
    "PhysicalDataObject",
}
BASE64 = re.compile(r"[A-Za-z0-9+/=\s]*")


def remove_extensions(schema: Schema, root: ET.Element) -> None:
    """Takes out what Vitam's schemas allow and the official ones do not."""
    for element, kind in schema.walk(root, schema.root):
        name = local(element.tag)
        if "IdentifierType" in kind.names and not (element.text or "").strip():
            element.text = "x"
        if "OpenType" in kind.names:
            drop(element, list(element))
        if name == "Extended":
            element.set(f"{XSI}type", "SignatureMessageType")
        if name == "Content" and schema.version == "2.0":
            for key in element.attrib.keys() - kind.attributes.keys() - {f"{XSI}nil"}:
                del element.attrib[key]
        if name == "Content" and schema.version == "2.1":
            drop(element, element.findall(f"{schema.namespace}Agent"))
        if name in EXTENSIBLE:
            # In a group's event, extensions may stand on either side of this last field.
            last = f"{schema.namespace}DataObjectReferenceId"
            children = [c for c in element if c.tag != last or not schema.child_type(kind, c)]
            while children and not schema.child_type(kind, children[-1]):
                drop(element, [children.pop()])
        elif name == "ArchiveUnit":
            tags = [child.tag for child in element]
            contents = [n for n, tag in enumerate(tags) if tag == f"{schema.namespace}Content"]
            for child in element[contents[-1] :] if contents else ():
                # Vitam declares a DataObjectGroup here, with a content of its own.
                if not schema.child_type(kind, child) and local(child.tag) != "DataObjectGroup":
                    drop(element, [child])
        elif name == "Metadata" and not any(schema.child_type(kind, one) for one in element):
            drop(element, list(element))
            ET.SubElement(element, f"{schema.namespace}Text")


def drop(parent: ET.Element, children: list[ET.Element]) -> None:
    for child in children:
        parent.text = (parent.text or "") + (child.tail or "")
        parent.remove(child)


def help_xmllint(schema: Schema, root: ET.Element) -> bool:
    """Makes up for what xmllint gets wrong. False if that alone shows the manifest invalid."""
    ids: list[str] = []
    references: list[str] = []
    sound = True

    def mended(kind: Type, value: str) -> str:
        nonlocal sound
        # It does not resolve references, nor compare the ids that are the text of an element.
        if kind.builtin in ("ID", "IDREF"):
            (ids if kind.builtin == "ID" else references).append(value.strip())
        # It skips the characters that are not base64.
        if kind.builtin == "base64Binary" and not BASE64.fullmatch(value):
            sound = False
        # It parses URIs, as XSD 1.0 allows; in XSD 1.1, which Vitam uses, any text is one.
        if kind.builtin == "anyURI" and value:
            return "x"
        # It does not collapse the white space around these.
        if kind.builtin in ("date", "dateTime", "int"):
            return value.strip() or value
        return value

    for element, kind in schema.walk(root, schema.root):
        if kind.builtin:
            element.text = mended(kind, element.text or "")
        for key in element.attrib.keys() & kind.attributes.keys():
            element.set(key, mended(kind.attributes[key][0], element.attrib[key]))
    return sound and len(set(ids)) == len(ids) and set(references) <= set(ids)


def write(schema: Schema, root: ET.Element, path: Path) -> Path:
    ET.register_namespace("", schema.namespace.strip("{}"))
    path.write_text(ET.tostring(root, encoding="unicode"), encoding="utf-8")
    return path


def batches(paths: list[Path]) -> Iterator[list[Path]]:
    return (paths[start : start + BATCH] for start in range(0, len(paths), BATCH))


def ask_xmllint(schema: Schema, paths: list[Path]) -> list[bool]:
    catalog = schema.main.parents[1] / "catalog.xml"
    said: set[str] = set()
    for batch in batches(paths):
        done = subprocess.run(
            ["xmllint", "--noout", "--nonet", "--schema", schema.main, *batch],
            env={**os.environ, "XML_CATALOG_FILES": catalog.resolve().as_uri()},
            capture_output=True,
            check=False,
        )
        said.update(done.stderr.decode(errors="replace").splitlines())
    for path in paths:
        if not said & {f"{path} validates", f"{path} fails to validate"}:
            raise RuntimeError(f"xmllint gave no verdict on {path}: {sorted(said)[:3]}")
    return [f"{path} validates" in said for path in paths]


def ask_vitams_schema(schema: Schema, roots: list[ET.Element], folder: Path) -> list[bool]:
    """Whether each manifest is valid once extensions are allowed. It changes the manifests."""
    paths, sound = [], []
    for number, root in enumerate(roots):
        remove_extensions(schema, root)
        sound.append(help_xmllint(schema, root))
        paths.append(write(schema, root, folder / f"plain-{number}.xml"))
    return [a and b for a, b in zip(sound, ask_xmllint(schema, paths), strict=True)]
