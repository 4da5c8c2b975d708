#!/usr/bin/env python3
"""Checks `archive identify` on documents that LibreOffice saves.

Usage: office_formats.py PATH_TO_ARCHIVE

Needs Debian's libreoffice-writer, libreoffice-calc and libreoffice-impress. Each document is saved
small, and again with a picture of several MiB, which pushes its telling parts far from the start.
It must then be identified by its bytes: under its own name, a wrong one, and no extension.
"""

import base64
import json
import os
import re
import shutil
import struct
import subprocess
import sys
import tempfile
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path
from random import Random

NAMESPACES = {
    "office": "office",
    "text": "text",
    "table": "table",
    "draw": "drawing",
    "svg": "svg-compatible",
}
BODIES = {
    "text": "<office:text><text:p>Délibération{frame}</text:p></office:text>",
    "spreadsheet": '<office:spreadsheet><table:table table:name="Budget">'
    "<table:shapes>{frame}</table:shapes><table:table-row><table:table-cell>"
    "<text:p>École</text:p></table:table-cell></table:table-row>"
    "</table:table></office:spreadsheet>",
    "presentation": "<office:presentation><draw:page>{frame}</draw:page></office:presentation>",
    "graphics": "<office:drawing><draw:page>{frame}</draw:page></office:drawing>",
}
FLAT_EXTENSIONS = {
    "text": "fodt",
    "spreadsheet": "fods",
    "presentation": "fodp",
    "graphics": "fodg",
}
# LibreOffice's release decides which version it saves.
OPEN_DOCUMENT = {
    "text": {"1.2": "fmt/291", "1.3": "fmt/1756", "1.4": "fmt/2044"},
    "spreadsheet": {"1.2": "fmt/295", "1.3": "fmt/1755", "1.4": "fmt/2045"},
    "presentation": {"1.2": "fmt/293", "1.3": "fmt/1754", "1.4": "fmt/2046"},
    "graphics": {"1.2": "fmt/297", "1.3": "fmt/1753", "1.4": "fmt/2048"},
}
PDF = {b"1.4": "fmt/18", b"1.5": "fmt/19", b"1.6": "fmt/20", b"1.7": "fmt/276"}
PDF_A = {b"1A": "fmt/95", b"1B": "fmt/354", b"2A": "fmt/476", b"2B": "fmt/477"}


@dataclass(frozen=True)
class Target:
    kinds: tuple[str, ...]
    conversion: str
    puid: str | None = None
    """None if it follows from the version that the saved file declares."""


def pdf_a(part: int) -> str:
    options = {"SelectPdfVersion": {"type": "long", "value": str(part)}}
    return f"pdf:writer_pdf_Export:{json.dumps(options)}"


TEXT, SHEET, SLIDES, DRAWING = ("text",), ("spreadsheet",), ("presentation",), ("graphics",)
TARGETS = [
    Target(TEXT, "odt"),
    Target(TEXT, "ott"),
    Target(SHEET, "ods"),
    Target(SHEET, "ots"),
    Target(SLIDES, "odp"),
    Target(SLIDES, "otp"),
    Target(DRAWING, "odg"),
    Target(DRAWING, "otg"),
    Target(TEXT, "docx", "fmt/412"),
    Target(TEXT, "dotx", "fmt/597"),
    Target(TEXT, "docm", "fmt/523"),
    Target(SHEET, "xlsx", "fmt/214"),
    Target(SHEET, "xltx", "fmt/598"),
    Target(SLIDES, "pptx", "fmt/215"),
    Target(SLIDES, "potx", "fmt/631"),
    Target(TEXT, "doc", "fmt/40"),
    Target(TEXT, "dot", "x-fmt/45"),
    Target(SHEET, "xls", "fmt/61"),
    # LibreOffice leaves out the record that marks a template, so this one is a plain workbook.
    Target(SHEET, "xlt", "fmt/61"),
    Target(SLIDES, "ppt", "fmt/126"),
    Target(SLIDES, "pot", "fmt/126"),
    Target(TEXT, "rtf", "fmt/45"),
    Target(TEXT + SHEET + SLIDES + DRAWING, "pdf"),
    Target(TEXT, pdf_a(1)),
    Target(TEXT, pdf_a(2)),
]


def picture(side: int) -> bytes:
    """A PNG of noise, which nothing can compress."""

    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    noise = Random(side)
    rows = b"".join(b"\0" + noise.randbytes(3 * side) for _ in range(side))
    header = b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 2, 0, 0, 0)
    chunks = [header, b"IDAT" + zlib.compress(rows, 0), b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, chunks))


def write_sources(kind: str, folder: Path) -> list[Path]:
    namespaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in NAMESPACES.items()
    )
    paths = []
    for size, side in [("small", 4), ("large", 1300)]:
        frame = (
            '<draw:frame svg:width="9cm" svg:height="9cm"><draw:image><office:binary-data>'
            f"{base64.b64encode(picture(side)).decode()}"
            "</office:binary-data></draw:image></draw:frame>"
        )
        paths.append(folder / f"{kind}-{size}.{FLAT_EXTENSIONS[kind]}")
        paths[-1].write_text(
            f'<?xml version="1.0" encoding="UTF-8"?>\n<office:document {namespaces} '
            f'office:version="1.2" office:mimetype="application/vnd.oasis.opendocument.{kind}">'
            f"<office:body>{BODIES[kind].format(frame=frame)}</office:body></office:document>",
            encoding="utf-8",
        )
    return paths


def save(sources: list[Path], conversion: str, folder: Path) -> None:
    profile = f"-env:UserInstallation={(folder.parent / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", conversion, "--outdir"]
    subprocess.run([*command, folder, *sources], check=True, capture_output=True, timeout=300)


def declared_puid(kind: str, saved: Path) -> str:
    if saved.suffix == ".pdf":
        content = saved.read_bytes()
        level = b"".join(re.findall(rb"<pdfaid:(?:part|conformance)>(.)", content))
        return PDF_A[level] if level else PDF[content[5:8]]
    with zipfile.ZipFile(saved) as package:
        versions = re.findall(r'office:version="(.*?)"', package.read("meta.xml").decode())
    return OPEN_DOCUMENT[kind][versions[0]]


def mistakes(binary: str, saved: Path, puid: str) -> list[str]:
    names = [saved, saved.with_suffix(".txt"), saved.with_suffix(".zip"), saved.with_suffix("")]
    for name in names[1:]:
        os.link(saved, name)
    run = subprocess.run(
        [binary, "identify", "--json", *names], check=True, capture_output=True, timeout=60
    )
    return [
        f"{name.name}: expected {puid}, got {answer['puid']} by {answer['basis']}"
        for name, answer in zip(names, map(json.loads, run.stdout.splitlines()), strict=True)
        if answer["puid"] != puid or answer["basis"] not in ("signature", "container")
    ]


def check(binary: str, target: Target, sources: dict[str, list[Path]], folder: Path) -> list[bool]:
    save([path for kind in target.kinds for path in sources[kind]], target.conversion, folder)
    results = []
    for kind in target.kinds:
        for source in sources[kind]:
            saved = folder / f"{source.stem}.{target.conversion.split(':')[0]}"
            if saved.exists():
                wrong = mistakes(binary, saved, target.puid or declared_puid(kind, saved))
            else:
                wrong = [f"{saved.name}: LibreOffice did not save it"]
            for line in wrong:
                print(f"FAIL {line}", flush=True)
            results.append(not wrong)
    shutil.rmtree(folder, ignore_errors=True)
    return results


def main() -> int:
    if len(sys.argv) != 2 or not shutil.which("soffice"):
        print(__doc__, file=sys.stderr)
        return 2
    results = []
    with tempfile.TemporaryDirectory() as scratch:
        sources = {kind: write_sources(kind, Path(scratch)) for kind in BODIES}
        for target in TARGETS:
            results += check(sys.argv[1], target, sources, Path(scratch) / "saved")
    print(f"{results.count(True)} passed, {results.count(False)} failed")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
