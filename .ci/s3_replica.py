#!/usr/bin/env python3
"""Syncs, repairs and restores against a real S3 server, which it starts on loopback.

Usage: s3_replica.py PATH_TO_ARCHIVE PATH_TO_RCLONE

rclone keeps each object as a file, which lets a case look at the replica and damage it.
"""

import hashlib
import json
import os
import random
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tally import tally

KEY_ID, SECRET = "qzxwvkid", "qzxwvksecret"
ADDRESS = "s3://town/archives/main"
JOURNAL = "journal/00000001.jsonl"
MIB = 1 << 20
# How long rclone may miss a change to its files. At zero, it spins.
CACHE_SECONDS = 0.1


def until(has_happened: Callable[[], bool]) -> None:
    deadline = time.monotonic() + 120
    while not has_happened():
        assert time.monotonic() < deadline, "waited for two minutes"
        time.sleep(0.002)


def plain_files(top: Path) -> dict[str, str]:
    files = {str(path.relative_to(top)): path for path in top.rglob("*") if path.is_file()}
    return {
        name: hashlib.sha256(path.read_bytes()).hexdigest()
        for name, path in files.items()
        if not name.startswith(("cache/", "tmp/", "lock"))
    }


def flip(path: Path, offset: int | None = None) -> None:
    content = bytearray(path.read_bytes())
    content[len(content) // 2 if offset is None else offset] ^= 1
    path.write_bytes(content)


class Server:
    def __init__(self, rclone: Path, folder: Path) -> None:
        self.rclone, self.folder = rclone, folder
        (folder / "s3/town").mkdir(parents=True)
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port: int = probe.getsockname()[1]
        self.start()

    def start(self, *options: str | Path) -> None:
        command: list[str | Path] = [self.rclone, "serve", "s3", self.folder / "s3", *options]
        command += ["--addr", f"127.0.0.1:{self.port}", "--auth-key", f"{KEY_ID},{SECRET}"]
        command += ["--dir-cache-time", f"{CACHE_SECONDS}s", "--config", ""]
        self.process = subprocess.Popen(
            command, env={"HOME": str(self.folder)}, stderr=subprocess.DEVNULL
        )
        until(self._listens)

    def _listens(self) -> bool:
        assert self.process.poll() is None, "rclone did not start"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()


class Site:
    """A store with one transfer, and its replica `far`, which is up to date."""

    def __init__(self, binary: Path, server: Server) -> None:
        self.binary, self.server, self.folder = binary, server, server.folder
        self.store, self.replica = self.folder / "store", self.folder / "s3/town/archives/main"
        self.environment = {
            "AWS_ACCESS_KEY_ID": KEY_ID,
            "AWS_SECRET_ACCESS_KEY": SECRET,
            "AWS_ENDPOINT_URL": f"http://127.0.0.1:{server.port}",
        }
        # Two that share a pack, one sent whole, and one sent in parts.
        self.ingest({"Letter": 3000, "Note": 3000, "Plan": 2 * MIB, "Film": 9 * MIB})
        self.run("replica", "add", "far", ADDRESS)
        self.run("replica", "sync")

    def start(self, *arguments: str | Path, store: str = "store") -> subprocess.Popen[str]:
        time.sleep(1.5 * CACHE_SECONDS)
        return subprocess.Popen(
            [self.binary, "--store", self.folder / store, *arguments],
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    def run(self, *arguments: str | Path, store: str = "store", status: int = 0) -> str:
        return self.finish(self.start(*arguments, store=store), status)

    def finish(self, process: subprocess.Popen[str], status: int) -> str:
        try:
            said = process.communicate(timeout=100)[0]
        finally:
            process.kill()
        assert process.returncode == status, f"{process.args!r}: {process.returncode}\n{said}"
        assert SECRET not in said, said
        return said

    def sync(self) -> Any:
        return json.loads(self.run("replica", "sync", "--json"))

    def ingest(self, sizes: dict[str, int], store: str = "store") -> None:
        sip = Path(tempfile.mkdtemp(dir=self.folder))
        (sip / "Content").mkdir()
        groups = units = ""
        for title, size in sizes.items():
            content = random.Random(title).randbytes(size)
            (sip / "Content" / title).write_bytes(content)
            groups += f"""<DataObjectGroup id="G{title}"><BinaryDataObject id="O{title}">
                <DataObjectVersion>BinaryMaster_1</DataObjectVersion><Uri>Content/{title}</Uri>
                <MessageDigest algorithm="SHA-512">{hashlib.sha512(content).hexdigest()}
                </MessageDigest><Size>{size}</Size></BinaryDataObject></DataObjectGroup>"""
            units += f"""<ArchiveUnit id="U{title}"><Content>
                <DescriptionLevel>Item</DescriptionLevel><Title>{title}</Title></Content>
                <DataObjectReference><DataObjectGroupReferenceId>G{title}
                </DataObjectGroupReferenceId></DataObjectReference></ArchiveUnit>"""
        (sip / "manifest.xml").write_text(
            f"""<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v2.3">
            <Date>2026-01-15T09:00:00Z</Date><MessageIdentifier>M</MessageIdentifier>
            <CodeListVersions/><DataObjectPackage>{groups}
            <DescriptiveMetadata>{units}</DescriptiveMetadata><ManagementMetadata>
            <OriginatingAgencyIdentifier>TOWN</OriginatingAgencyIdentifier></ManagementMetadata>
            </DataObjectPackage><ArchivalAgency><Identifier>A</Identifier></ArchivalAgency>
            <TransferringAgency><Identifier>TOWN</Identifier></TransferringAgency>
            </ArchiveTransfer>"""
        )
        self.run("ingest", sip, store=store)

    def assert_same(self, store: str = "store") -> None:
        ours, theirs = plain_files(self.folder / store), plain_files(self.replica)
        assert ours == theirs, set(ours.items()) ^ set(theirs.items())

    def sync_under_way(self) -> subprocess.Popen[str]:
        """Freezes the server once a long sync has sent it some files, but not all."""
        self.ingest({f"Reel{number}": (2 + 8 * (number % 2)) * MIB for number in range(24)})
        sync = self.start("replica", "sync")
        until(lambda: len(list(self.replica.glob("tenants/0/blobs/*/*"))) >= 8)
        self.server.process.send_signal(signal.SIGSTOP)
        assert sync.poll() is None, "the sync ended too soon"
        return sync


def a_sync_is_incremental_and_stores_no_key(site: Site) -> None:
    site.assert_same()
    assert site.sync()["files"] == 0
    site.ingest({"Map": 100})
    assert site.sync()["files"] == 2
    site.assert_same()
    for path in filter(Path.is_file, [*site.store.rglob("*"), *site.replica.rglob("*")]):
        assert b"qzxwvk" not in path.read_bytes(), path


def a_store_is_restored_and_goes_on(site: Site) -> None:
    units = site.run("search", "--json")
    shutil.rmtree(site.store)
    assert "secrets/" in site.run("restore", ADDRESS)
    assert site.run("search", "--json") == units
    site.run("audit")
    site.ingest({"Map": 100})
    site.sync()
    site.assert_same()


def any_file_of_the_store_is_mended(site: Site) -> None:
    sound = plain_files(site.store)
    for name in sound:
        flip(site.store / name)
        site.start("replica", "sync").communicate()
        site.run("audit", "--repair")
        assert plain_files(site.store) == sound == plain_files(site.replica), name


def any_object_of_the_replica_is_mended(site: Site) -> None:
    for name in plain_files(site.store):
        for harm in (flip, os.remove):
            harm(site.replica / name)
            assert name in site.run("audit", "--replica", "far", status=1)
            site.run("audit", "--replica", "far", "--repair")
            site.assert_same()


def a_pack_that_is_damaged_on_both_sides_is_pieced_together(site: Site) -> None:
    (pack,) = (name for name in plain_files(site.store) if name.endswith(".tar"))
    for top, title in ((site.store, "Letter"), (site.replica, "Note")):
        flip(top / pack, (top / pack).read_bytes().index(random.Random(title).randbytes(3000)))
    site.run("audit", "--repair")
    assert "Note" in site.run("audit", "--replica", "far", status=1)
    for title, state in (("Letter", "sound"), ("Note", "damaged"), ("Film", "sound")):
        unit = json.loads(site.run("search", title, "--json"))["#id"]
        assert f"{state} in far" in site.run("audit", "--unit", unit)
    site.run("audit", "--replica", "far", "--repair")
    site.assert_same()


def a_damaged_file_is_not_sent(site: Site) -> None:
    site.ingest({"Tape": 17 * MIB})
    (blob,) = (
        it for it in plain_files(site.store).keys() - plain_files(site.replica) if "blobs" in it
    )
    flip(site.store / blob)
    assert blob in site.run("replica", "sync", status=1)
    assert not (site.replica / blob).exists()


def a_server_that_stops_in_a_sync_loses_nothing(site: Site) -> None:
    journal = (site.replica / JOURNAL).read_bytes()
    sync = site.sync_under_way()
    site.server.kill()
    assert "FATAL far: cannot use s3://" in site.finish(sync, 3)
    assert (site.replica / JOURNAL).read_bytes() == journal
    site.ingest({"Map": 100})
    site.run("replica", "sync", status=3)

    site.server.start()
    site.run("restore", ADDRESS, store="older")
    assert site.run("search", "--count", store="older") == "4\n"
    lacking = plain_files(site.store).items() - plain_files(site.replica).items()
    assert site.sync()["files"] == len(lacking) - 1 < 28
    site.assert_same()
    site.run("restore", ADDRESS, store="newer")
    site.assert_same("newer")


def a_sync_can_be_interrupted_while_the_server_is_silent(site: Site) -> None:
    sync = site.sync_under_way()
    sync.send_signal(signal.SIGINT)
    site.finish(sync, 130)
    site.server.process.send_signal(signal.SIGCONT)
    site.sync()
    site.run("audit", "--replica", "far")


def what_is_not_ours_is_left_alone(site: Site) -> None:
    site.run("restore", ADDRESS, store="twin")
    site.ingest({"Map": 100})
    site.sync()
    site.ingest({"Deed": 100}, store="twin")
    assert "diverged" in site.run("replica", "sync", store="twin", status=1)
    site.run("init", store="other")
    assert "another store" in site.run("replica", "add", "far", ADDRESS, store="other", status=1)
    # A prefix that only starts alike is another place.
    site.run("replica", "add", "far", ADDRESS[:-1], store="other")
    site.assert_same()
    shutil.rmtree(site.replica)
    assert "missing or empty" in site.run("replica", "sync", status=1)
    assert not site.replica.exists()


def wrong_keys_and_buckets_are_explained(site: Site) -> None:
    assert "NoSuchBucket" in site.run("replica", "add", "lost", "s3://nowhere/a", status=3)
    site.environment["AWS_SECRET_ACCESS_KEY"] = "wrong"
    assert "SignatureDoesNotMatch" in site.run("replica", "sync", status=3)
    del site.environment["AWS_SECRET_ACCESS_KEY"]
    assert "no keys" in site.run("replica", "sync", status=1)
    site.environment["AWS_SECRET_ACCESS_KEY"] = SECRET
    site.environment = {f"ARCHIVE_FAR_{name}": it for name, it in site.environment.items()}
    site.sync()


def https_needs_a_trusted_certificate(site: Site) -> None:
    def certificate(name: str, *options: str | Path) -> tuple[Path, Path]:
        pem, key = site.folder / f"{name}.pem", site.folder / f"{name}.key"
        request = [
            "openssl",
            "req",
            "-x509",
            "-newkey",
            "ec",
            "-pkeyopt",
            "ec_paramgen_curve:P-256",
            "-nodes",
        ]
        files: list[str | Path] = ["-subj", f"/CN={name}", "-out", pem, "-keyout", key]
        subprocess.run([*request, *files, *options], check=True, capture_output=True)
        return pem, key

    authority, authority_key = certificate("authority")
    leaf = ["-addext", "subjectAltName=IP:127.0.0.1", "-addext", "basicConstraints=CA:FALSE"]
    pem, key = certificate("server", "-CA", authority, "-CAkey", authority_key, *leaf)
    site.server.kill()
    site.server.start("--cert", pem, "--key", key)
    site.environment["AWS_ENDPOINT_URL"] = f"https://127.0.0.1:{site.server.port}"
    site.ingest({"Map": 100})
    assert "certificate" in site.run("replica", "sync", status=3).lower()
    site.environment["SSL_CERT_FILE"] = str(authority)
    site.sync()
    site.assert_same()


CASES = (
    a_sync_is_incremental_and_stores_no_key,
    a_store_is_restored_and_goes_on,
    any_file_of_the_store_is_mended,
    any_object_of_the_replica_is_mended,
    a_pack_that_is_damaged_on_both_sides_is_pieced_together,
    a_damaged_file_is_not_sent,
    a_server_that_stops_in_a_sync_loses_nothing,
    a_sync_can_be_interrupted_while_the_server_is_silent,
    what_is_not_ours_is_left_alone,
    wrong_keys_and_buckets_are_explained,
    https_needs_a_trusted_certificate,
)


def main() -> int:
    binary, rclone = (Path(argument).resolve() for argument in sys.argv[1:])
    failures = []
    for case in CASES:
        with tempfile.TemporaryDirectory() as folder:
            server = Server(rclone, Path(folder))
            try:
                case(Site(binary, server))
            except (AssertionError, subprocess.SubprocessError):
                failures.append(f"{case.__name__}: {traceback.format_exc()}")
            finally:
                server.kill()
    return tally(len(CASES), failures)


if __name__ == "__main__":
    sys.exit(main())
