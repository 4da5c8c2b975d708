#!/usr/bin/env python3
"""Holds seals and proofs to openssl: the store's own key, and outside authorities built on
`openssl ts`, reached over HTTP on loopback or by files.

Usage: timestamps.py BINARY
"""

import json
import subprocess
import sys
import tempfile
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

BINARY = Path(sys.argv[1]).resolve()
SAMPLE = Path(__file__).resolve().parent.parent / "examples" / "council-minutes"
UNIT = "ark:/99999/exemple1"
CONFIGURATION = """
[tsa]
default_tsa = own
[own]
serial = serial
signer_cert = tsa.pem
signer_key = tsa.key
signer_digest = {digest}
default_policy = 1.2.3.4
digests = sha512
ess_cert_id_alg = sha256
clock_precision_digits = 3
"""


def run(folder: Path, *command: str | Path, status: int = 0) -> str:
    done = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, timeout=120, check=False
    )
    assert done.returncode == status, (command, done)
    return done.stdout + done.stderr


class Authority:
    def __init__(self, folder: Path, key: str, digest: str) -> None:
        self.folder, self.root = folder, folder / "root.pem"
        folder.mkdir()
        (folder / "tsa.conf").write_text(CONFIGURATION.format(digest=digest))
        (folder / "serial").write_text("01\n")
        new = f"openssl req -x509 -noenc -days 2 -newkey {key}".split()
        run(folder, *new, "-subj", "/CN=Root", "-keyout", "root.key", "-out", "root.pem")
        signed = "-subj /CN=Notary -CA root.pem -CAkey root.key -keyout tsa.key -out tsa.pem"
        usages = ("extendedKeyUsage=critical,timeStamping", "basicConstraints=CA:false")
        run(folder, *new, *signed.split(), "-addext", usages[0], "-addext", usages[1])

    def answer(self, request: bytes) -> bytes:
        (self.folder / "in.tsq").write_bytes(request)
        files = ("-config", "tsa.conf", "-queryfile", "in.tsq", "-out", "out")
        run(self.folder, "openssl", "ts", "-reply", *files)
        return (self.folder / "out").read_bytes()

    def serve(self) -> HTTPServer:
        answer = self.answer

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self) -> None:
                assert self.headers["Content-Type"] == "application/timestamp-query"
                reply = answer(self.rfile.read(int(self.headers["Content-Length"])))
                self.send_response(200)
                self.end_headers()
                self.wfile.write(reply)

            def log_message(self, format: str, *arguments: object) -> None:
                pass

        server = HTTPServer(("127.0.0.1", 0), Handler)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        return server


def new_store(folder: Path, authority: str) -> Path:
    folder.mkdir()
    run(folder, BINARY, "ingest", SAMPLE)
    run(folder, BINARY, "config", "set", "timestamp-authority", authority)
    return folder


def check_proof(folder: Path, trusted: Path, stranger: Path) -> None:
    """With the program and with stock tools alike."""
    run(folder, BINARY, "proof", UNIT, "-o", "proof.zip")
    unpacked = folder / "proof"
    with zipfile.ZipFile(folder / "proof.zip") as proof:
        proof.extractall(unpacked)
    for anchor, status in ((trusted, 0), (stranger, 1)):
        run(folder, BINARY, "verify", "proof.zip", "--trust", anchor, status=status)
        run(folder, BINARY, "seal", "--check", "--trust", anchor, status=status)
        run(unpacked, "sh", "check.sh", anchor, status=status)
    for part in ("objects", "records", "entries"):
        member = min((unpacked / part).iterdir())
        sound = member.read_bytes()
        member.write_bytes(sound.replace(b"e", b"E", 1))
        assert "FAILED" in run(unpacked, "sh", "check.sh", trusted, status=1), member
        member.write_bytes(sound)
        stray = member.with_name("stray")
        stray.write_bytes(b"forged")
        run(unpacked, "sh", "check.sh", trusted, status=int(part != "entries"))
        stray.unlink()


def by_files(folder: Path, authority: Authority) -> None:
    """The journal grows while the request is away."""
    run(folder, BINARY, "seal", "--request", "seal.tsq")
    run(folder, BINARY, "tenant", "add", "2")
    (folder / "seal.tsr").write_bytes(authority.answer((folder / "seal.tsq").read_bytes()))
    seal = json.loads(run(folder, BINARY, "seal", "--json", "--response", "seal.tsr"))
    assert (seal["last"], seal["timestamp"]["signer"]) == (3, "CN=Notary"), seal
    assert "no request" in run(folder, BINARY, "seal", "--response", "seal.tsr", status=1)


def main(top: Path) -> None:
    rsa = Authority(top / "rsa", "rsa:2048", "sha512")
    curve = Authority(top / "curve", "ec -pkeyopt ec_paramgen_curve:P-384", "sha384")

    own = new_store(top / "own", "own")
    run(own, BINARY, "seal")
    check_proof(own, own / "archive-store" / "secrets" / "authority.pem", rsa.root)
    for name, authority, other in (("rsa", rsa, curve), ("curve", curve, rsa)):
        server = authority.serve()
        online = new_store(top / f"{name}-online", f"http://127.0.0.1:{server.server_port}/")
        check_proof(online, authority.root, other.root)
        server.shutdown()
        carried = new_store(top / f"{name}-carried", "files")
        by_files(carried, authority)
        check_proof(carried, authority.root, other.root)
    print("5 ways to seal passed")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
