#!/usr/bin/env python3
"""Verify a store of format 1 and recover what it holds, without the program.

Usage: read_store.py STORE [OUTPUT_FOLDER]

It follows storage-format.md and needs only Python 3.11. For a large store, `pip install blake3`.
It does not check who signed the seals. The output has a folder for each tenant, with:

    units/ID.json, units/ID.xml   the unit's record, with its parents and group; its description
    groups/ID.json, groups/ID/    the group's record; the files of its objects
    manifests/OPERATION.xml       the manifest of each transfer
"""

import hashlib
import importlib
import io
import json
import re
import struct
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO
from xml.etree import ElementTree

Json = dict[str, Any]
Erased = defaultdict[str, set[int]]  # by operation, the numbers of its erased lines

# BLAKE3 starts from the same words as SHA-256.
IV = struct.unpack(
    ">8I", bytes.fromhex("6a09e667bb67ae853c6ef372a54ff53a510e527f9b05688c1f83d9ab5be0cd19")
)
LANES = [(i, 4 + i, 8 + i, 12 + i) for i in range(4)]
LANES += [(i, 4 + (i + 1) % 4, 8 + (i + 2) % 4, 12 + (i + 3) % 4) for i in range(4)]
START, END, PARENT, ROOT, MASK = 1, 2, 4, 8, 0xFFFFFFFF


def compress(key: Sequence[int], block: bytes, counter: int, flags: int) -> list[int]:
    m = list(struct.unpack("<16I", block.ljust(64, b"\0")))
    v = [*key, *IV[:4], counter & MASK, counter >> 32, len(block), flags]
    for _ in range(7):
        for i, (a, b, c, d) in enumerate(LANES):
            for word, r, s in (m[2 * i], 16, 12), (m[2 * i + 1], 8, 7):
                v[a] = (v[a] + v[b] + word) & MASK
                x = v[d] ^ v[a]
                v[d] = (x >> r | x << 32 - r) & MASK
                v[c] = (v[c] + v[d]) & MASK
                x = v[b] ^ v[c]
                v[b] = (x >> s | x << 32 - s) & MASK
        m = [m[i] for i in (2, 6, 3, 10, 7, 0, 4, 13, 1, 11, 12, 5, 9, 14, 15, 8)]
    return [v[i] ^ v[i + 8] for i in range(8)]


def subtree(file: BinaryIO, size: int, chunk: int, root: int) -> bytes:
    """BLAKE3's tree over the next `size` bytes, which start at this 1024-byte chunk."""
    key: Sequence[int] = IV
    if size > 1024:
        left = 1 << (size - 1).bit_length() - 1
        pair = subtree(file, left, chunk, 0) + subtree(file, size - left, chunk + left // 1024, 0)
        key = compress(key, pair, 0, PARENT | root)
    else:
        for at in range(0, size or 1, 64):
            flags = (START if at == 0 else 0) | (END | root if at + 64 >= size else 0)
            key = compress(key, file.read(min(64, size - at)), chunk, flags)
    return struct.pack("<8I", *key)


try:
    FAST: Any = importlib.import_module("blake3")
except ImportError:
    FAST = None


def pieces(file: BinaryIO, size: int) -> Iterator[bytes]:
    return (file.read(min(1 << 20, size - at)) for at in range(0, size, 1 << 20))


def hash_next(file: BinaryIO, size: int) -> str:
    if FAST is None:
        return subtree(file, size, 0, ROOT).hex()
    hasher = FAST.blake3()
    for piece in pieces(file, size):
        hasher.update(piece)
    return str(hasher.hexdigest())


def blake3(data: bytes) -> str:
    return hash_next(io.BytesIO(data), len(data))


def require(sound: object, fault: str) -> None:
    if not sound:
        raise ValueError(fault)


@contextmanager
def blame(path: Path) -> Iterator[Path]:
    """Damage can take any shape, so whatever goes wrong is told as a fault of this file."""
    try:
        yield path
    except OSError as error:
        sys.exit(f"{error.filename or path}: {error.strerror}")
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        sys.exit(f"{path}: {error if type(error) is ValueError else repr(error)}")


def safe(name: str) -> str:
    """A name that stays in its folder. 60 characters fit in 255 bytes; the end has the extension."""
    return re.sub(r"[^\w.-]|^\.|\.$", "_", name[-60:])


def read_journal(store: Path) -> list[Json]:
    """The entries, each with its line's `hash`."""
    entries: list[Json] = []
    files = len(list(store.glob("journal/" + "[0-9]" * 8 + ".jsonl")))
    for index in range(max(files, 1)):
        with blame(store / f"journal/{index + 1:08}.jsonl") as path:
            # What follows the last \n is torn, and is no entry.
            for line in path.read_bytes().split(b"\n")[:-1]:
                number, body = len(entries) + 1, line[83:-1]
                digest = blake3(body)
                whole = b'{"hash":"%s","entry":%s}' % (digest.encode(), body)
                require(line == whole, f"entry {number} fails its hash")
                entry = json.loads(body)
                link = number, entries[-1]["hash"] if entries else None
                require((entry["number"], entry["previous"]) == link, f"no chain at entry {number}")
                entries.append(entry | {"hash": digest})
            require(entries, "has no entry")
            require(index + 1 >= files or len(entries) == 1000 * (index + 1), "has lost its end")
    return entries


def merkle(leaves: list[str]) -> str:
    if len(leaves) < 2:
        return leaves[0]
    k = 1 << (len(leaves) - 1).bit_length() - 1
    return blake3(bytes.fromhex("01" + merkle(leaves[:k]) + merkle(leaves[k:])))


def records_path(store: Path, entry: Json) -> Path:
    return store / f"tenants/{entry['tenant']:d}/records/{safe(entry['operation'])}.jsonl"


def read_records(path: Path, entry: Json, erased: Erased) -> list[tuple[str, Any]]:
    """The kind and the object of each line that is not erased, once the root has been checked."""
    leaves, kept = [], []
    with path.open("rb") as file:
        for number, line in enumerate(file, 1):
            require(line.endswith(b"\n"), f"line {number} is cut")
            stub = re.fullmatch(rb'\{"erased":"([0-9a-f]{64})"\}\n', line)
            leaves.append(stub[1].decode() if stub else blake3(line[:-1]))
            # A listed line is erased even if a crash left it whole.
            if number not in erased[entry["operation"]]:
                require(not stub, f"line {number} is erased, but no erasure lists it")
                kept.append(line)
    require(len(leaves) == entry["records"], f"has {len(leaves)} lines, not {entry['records']}")
    require(merkle(leaves) == entry["root"], "fails its Merkle root")
    return [item for line in kept for item in json.loads(line).items() if item[0] != "salt"]


def check_seal(seal: Json, sealed: int, earlier: list[Json]) -> None:
    require(sealed + 1 == seal["first"] <= seal["last"] <= len(earlier), "a seal has a wrong range")
    lines = (f'{{"entry":{it["number"]},"hash":"{it["hash"]}"}}' for it in earlier[sealed:])
    level = [hashlib.sha512(line.encode()).digest() for line in lines][: seal["last"] - sealed]
    level += [b""] * ((1 << (len(level) - 1).bit_length()) - len(level))
    while len(level) > 1:
        level = [hashlib.sha512(a + b).digest() for a, b in zip(level[::2], level[1::2])]
    require(level[0].hex() == seal["root"], "a seal's root is not that of its entries")


def tar_header(digest: str, size: int) -> bytes:
    head = digest.encode().ljust(100, b"\0") + b"0000600\0" + b"0000000\0" * 2
    head += b"%011o\0%011o\0" % (size, 0)
    tail = (b"0".ljust(101, b"\0") + b"ustar\0" + b"00").ljust(356, b"\0")
    return head + b"%06o\0 " % sum(head + b" " * 8 + tail) + tail


class Tenant:
    """The latest record of each key, less what was erased."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.latest: defaultdict[str, dict[str, Json]] = defaultdict(dict)
        self.places: dict[str, tuple[Path, int, int]] = {}  # by hash: file, offset and size

    def apply(self, kind: str, record: Json) -> None:
        keys = {"unit": "id", "group": "id", "operation": "id", "pack": "name", "blob": "blake3"}
        kind = "operation" if kind == "redacted" else kind
        if kind in keys:
            self.latest[kind][record[keys[kind]]] = record
        elif kind == "tombstone":
            self.latest[record["kind"]].pop(record["id"], None)
        elif kind == "removal" and record.get("pack"):
            self.latest["pack"].pop(record["pack"], None)
        elif kind == "removal":
            for digest in record["blobs"]:
                self.latest["blob"].pop(digest, None)

    def check_blobs(self) -> None:
        for digest, blob in self.latest["blob"].items():
            path = self.folder / "blobs" / safe(digest[:2]) / digest
            with blame(path), path.open("rb") as file:
                require(path.stat().st_size == blob["size"], "has the wrong size")
                require(hash_next(file, blob["size"]) == digest, "fails its hash")
                self.places[digest] = path, 0, blob["size"]
        for name, pack in self.latest["pack"].items():
            with blame(self.folder / f"packs/{name}.tar") as path, path.open("rb") as file:
                for digest, size in pack["members"]:
                    require(file.read(512) == tar_header(digest, size), f"bad header for {digest}")
                    self.places[digest] = path, file.tell(), size
                    require(hash_next(file, size) == digest, f"member {digest} fails its hash")
                    require(not any(file.read(-size % 512)), f"bad padding after {digest}")
                require(file.read(1025) == bytes(1024), "does not end with 1024 zeros")

    def files(self) -> Iterator[tuple[str, str]]:
        """The name in the output and the hash of each object's file and each manifest."""
        for group in self.latest["group"].values():
            for it in group["objects"]:
                if it.get("bytes"):
                    # A group has each usage once, so no two names collide.
                    name = element(it["xml"]).findtext("FileInfo/Filename") or "file"
                    name = f"{safe(it['usage'])}-{safe(name)}"
                    yield f"groups/{safe(group['id'])}/{name}", it["bytes"]["blake3"]
        for operation in self.latest["operation"].values():
            if digest := operation.get("transfer", {}).get("manifest"):
                yield f"manifests/{safe(operation['id'])}.xml", digest

    def recover(self, output: Path) -> None:
        for kind in "unit", "group":
            for key, record in self.latest[kind].items():
                text = json.dumps(record, ensure_ascii=False, indent=1) + "\n"
                write(output / f"{kind}s/{safe(key)}.json", [text.encode()])
        for key, unit in self.latest["unit"].items():
            root = element(unit["xml"], f"fr:gouv:culture:archivesdefrance:seda:v{unit['seda']}")
            if not any(it.tail or (it.text and len(it)) for it in root.iter()):
                ElementTree.indent(root)  # it would change the spaces of mixed content
            text = ElementTree.tostring(root, "unicode").replace("\r", "&#13;") + "\n"
            write(output / f"units/{safe(key)}.xml", [text.encode()])
        for name, digest in self.files():
            path, offset, size = self.places[digest]
            with path.open("rb") as file:
                file.seek(offset)
                write(output / name, pieces(file, size))


def element(jsonml: list[Any], seda: str = "", xmlns: str = "") -> ElementTree.Element:
    """A bare name is in the namespace `seda`, and `{}name` in none. `xmlns` is the parent's."""
    name = jsonml[0].removeprefix("{}")
    node = ElementTree.Element(name)
    wanted = seda if name == jsonml[0] else ""
    if wanted != xmlns:
        node.set("xmlns", wanted)
    for child in jsonml[1:]:
        if isinstance(child, dict):
            node.attrib.update(child)
        elif isinstance(child, list):
            node.append(element(child, seda, wanted))
        elif len(node):
            node[-1].tail = (node[-1].tail or "") + child
        else:
            node.text = (node.text or "") + child
    return node


def write(path: Path, content: Iterable[bytes]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("xb") as file:  # never over a file that is there
        file.writelines(content)


def main(store: Path, output: Path | None = None) -> None:
    with blame(store / "format.json") as path:
        version = json.loads(path.read_bytes())["archive_store_format"]
        require(version == 1, f"the format is {version}, and this reader knows only 1")
    entries = read_journal(store)

    # From the last to the first, since an erasure may erase lines of an earlier one.
    erased: Erased = defaultdict(set)
    for entry in reversed([it for it in entries if it.get("erases")]):
        with blame(records_path(store, entry)) as path:
            for kind, record in read_records(path, entry, erased):
                if kind == "erasure":
                    erased[record["operation"]].update(record["lines"])

    tenants = {it["tenant"]: Tenant(store / f"tenants/{it['tenant']}") for it in entries}
    seals = [0]  # the last entry that each covers
    for entry in entries:
        with blame(records_path(store, entry)) as path:
            for kind, record in read_records(path, entry, erased):
                tenants[entry["tenant"]].apply(kind, record)
                if kind == "operation" and record.get("seal"):
                    check_seal(record["seal"], seals[-1], entries[: entry["number"] - 1])
                    seals.append(record["seal"]["last"])
                for name, digest in record["files"].items() if kind == "store" else ():
                    with blame(store / safe(name)) as file:
                        require(blake3(file.read_bytes()) == digest, "fails its hash")
    for tenant in tenants.values():
        tenant.check_blobs()
        with blame(tenant.folder):
            for name, digest in tenant.files():
                require(digest in tenant.places, f"no pack or blob holds {digest}, for {name}")

    # Only a warning: a crash or a sync that was cut short leaves such files in a sound store.
    named = {records_path(store, it) for it in entries}
    for path in sorted(set(store.glob("tenants/*/records/*.jsonl")) - named):
        print(f"warning: {path}: no entry names it; has the journal lost its end?", file=sys.stderr)

    if output:
        with blame(output):
            for number, tenant in tenants.items():
                tenant.recover(output / str(number))
    units = sum(len(it.latest["unit"]) for it in tenants.values())
    objects = sum(len(g["objects"]) for it in tenants.values() for g in it.latest["group"].values())
    counts = {"operations": len(entries), "units": units, "objects": objects}
    print(json.dumps(counts | {"seals": len(seals) - 1}))


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3) or sys.argv[1].startswith("-"):
        print(__doc__, file=sys.stderr)
        sys.exit(2)
    main(*map(Path, sys.argv[1:]))
