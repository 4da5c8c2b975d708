"""The records of a made-up town."""

import hashlib
import json
import os
import struct
import subprocess
import zipfile
import zlib
from datetime import UTC, datetime
from pathlib import Path
from xml.sax.saxutils import escape

from harness import Archive

SAMPLE = Path(__file__).resolve().parents[2] / "examples" / "council-minutes"
AGENCIES = """Identifier,Name,Description
MAIRIE,Secrétariat général,
FINANCES,Service des finances,
CCAS,Action sociale,
ARCHIVES,Archives municipales,
"""
RULES = """RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement
APP-5-ANS,AppraisalRule,Actes,,5,YEAR
APP-10-ANS,AppraisalRule,Pièces comptables,,10,YEAR
ACC-50-ANS,AccessRule,Vie privée,,50,YEAR
GEL,HoldRule,Contentieux,,,
"""
# It is in every text of the welfare office's transfer, and in no other.
SECRET = "tutelle"


def picture(width: int, height: int) -> bytes:
    """A PNG of a street grid."""

    def chunk(body: bytes) -> bytes:
        return struct.pack(">I", len(body) - 4) + body + struct.pack(">I", zlib.crc32(body))

    def row(y: int) -> bytes:
        return bytes([0, *(250 if x % 70 < 8 or y % 50 < 6 else 190 for x in range(width))])

    header = b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0)
    pixels = b"IDAT" + zlib.compress(b"".join(map(row, range(height))))
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, [header, pixels, b"IEND"]))


def write(path: Path, content: str | bytes, year: int) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    moment = datetime(year, 6, 15, tzinfo=UTC).timestamp()
    os.utime(path, (moment, moment))


def shared_drive(parent: Path) -> Path:
    """Six files to keep, of which two are the same, and one to leave out."""
    drive = parent / "Travaux de voirie"
    write(drive / "Piste cyclable" / "Étude préalable.txt", "Tracé de la piste.\n" * 400, 2009)
    write(drive / "Piste cyclable" / "Plan du quartier.png", picture(640, 360), 2011)
    write(drive / "Piste cyclable" / "Devis 10.csv", "lot;prix\nenrobé;48000\n" * 90, 2012)
    write(drive / "Piste cyclable" / "Devis 2.csv", "lot;prix\nmarquage;3100\n" * 60, 2012)
    write(drive / "Éclairage" / "Relevé.txt", "Quarante lampadaires.\n" * 200, 2024)
    write(drive / "Éclairage" / "Relevé (copie).txt", "Quarante lampadaires.\n" * 200, 2024)
    write(drive / "Thumbs.db", "thumbnails", 2024)
    return drive


class Transfer:
    def __init__(self, agency: str, comment: str) -> None:
        self.agency, self.comment = agency, comment
        self.files: dict[str, bytes] = {}
        self.objects = ""
        self.count = 0

    def unit(
        self,
        title: str,
        *children: str,
        file: tuple[str, bytes] | None = None,
        rules: str = "",
        more: str = "",
    ) -> str:
        self.count += 1
        n, reference = self.count, ""
        if file:
            name, self.files[f"Content/{n}"] = file
            self.objects += (
                f'<DataObjectGroup id="G{n}"><BinaryDataObject id="O{n}">'
                f"<DataObjectVersion>BinaryMaster_1</DataObjectVersion><Uri>Content/{n}</Uri>"
                f'<MessageDigest algorithm="SHA-512">{hashlib.sha512(file[1]).hexdigest()}'
                f"</MessageDigest><Size>{len(file[1])}</Size>"
                f"<FileInfo><Filename>{escape(name)}</Filename></FileInfo>"
                "</BinaryDataObject></DataObjectGroup>\n"
            )
            reference = (
                f"<DataObjectReference><DataObjectGroupReferenceId>G{n}"
                "</DataObjectGroupReferenceId></DataObjectReference>"
            )
        return (
            f'<ArchiveUnit id="U{n}"><Management>{rules}</Management><Content>'
            f"<DescriptionLevel>{'Item' if file else 'Series'}</DescriptionLevel>"
            f"<Title>{escape(title)}</Title>{more}</Content>{''.join(children)}{reference}"
            "</ArchiveUnit>\n"
        )

    def zipped(self, path: Path, *units: str) -> Path:
        manifest = (
            '<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v2.3">\n'
            f"<Comment>{escape(self.comment)}</Comment><Date>2026-01-15T09:00:00Z</Date>"
            "<MessageIdentifier>1</MessageIdentifier><CodeListVersions/>\n"
            f"<DataObjectPackage>{self.objects}"
            f"<DescriptiveMetadata>{''.join(units)}</DescriptiveMetadata><ManagementMetadata>"
            f"<OriginatingAgencyIdentifier>{self.agency}</OriginatingAgencyIdentifier>"
            "</ManagementMetadata></DataObjectPackage>"
            "<ArchivalAgency><Identifier>ARCHIVES</Identifier></ArchivalAgency>"
            f"<TransferringAgency><Identifier>{self.agency}</Identifier></TransferringAgency>"
            "</ArchiveTransfer>"
        )
        with zipfile.ZipFile(path, "w") as package:
            for name, content in {"manifest.xml": manifest.encode(), **self.files}.items():
                package.writestr(name, content)
        return path


def to_destroy(start: str) -> str:
    return (
        f"<AppraisalRule><Rule>APP-10-ANS</Rule><StartDate>{start}</StartDate>"
        "<FinalAction>Destroy</FinalAction></AppraisalRule>"
    )


def invoices(folder: Path) -> Path:
    """Three series are due, and the others will be."""
    sip, now = Transfer("FINANCES", "Pièces comptables"), datetime.now(UTC).year

    def series(year: int, count: int) -> str:
        dated = f"<CreatedDate>{year}-04-01</CreatedDate>"
        items = [
            sip.unit(f"Facture {year}-{n}", file=(f"f{n}.txt", f"{year} {n}".encode()), more=dated)
            for n in range(1, count + 1)
        ]
        return sip.unit(f"Factures de {year}", *items, rules=to_destroy(f"{year}-12-31"))

    years = {2003: 3, 2004: 2, 2005: 1, now - 8: 4, now - 6: 2, now - 3: 5}
    top = sip.unit("Comptabilité", *(series(year, count) for year, count in years.items()))
    return sip.zipped(folder / "comptabilite.zip", top)


def welfare(folder: Path) -> Path:
    sip = Transfer("CCAS", f"Dossiers de {SECRET}")
    ark = (
        "<PersistentIdentifier><PersistentIdentifierType>ark</PersistentIdentifierType>"
        "<PersistentIdentifierContent>ark:/99999/ccas1"
        "</PersistentIdentifierContent></PersistentIdentifier>"
    )
    item = sip.unit(f"Jugement de {SECRET}", file=(f"{SECRET}.txt", SECRET.encode()), more=ark)
    top = sip.unit(f"Mesures de {SECRET}", item, rules=to_destroy("1990-01-01"))
    return sip.zipped(folder / f"{SECRET}.zip", top)


def signed_deed(folder: Path) -> Path:
    def openssl(*args: str) -> bytes:
        done = subprocess.run(
            ["openssl", *args], input=b"Bail", cwd=folder, capture_output=True, check=True
        )
        return done.stdout

    key = ["-newkey", "rsa:2048", "-nodes", "-keyout", "key.pem"]
    openssl("req", "-x509", *key, "-subj", "/CN=Le maire", "-out", "mayor.pem")
    signer = ["-signer", "mayor.pem", "-inkey", "key.pem"]
    deed = openssl("cms", "-sign", "-nodetach", "-binary", *signer, "-outform", "DER")
    declared = (
        "<SigningInformation><SigningRole>SignedDocument</SigningRole>"
        "<SigningRole>Signature</SigningRole><SignatureDescription><Signer>"
        "<FullName>Le maire</FullName><SigningTime>2026-01-10T10:00:00Z</SigningTime>"
        "</Signer></SignatureDescription></SigningInformation>"
    )
    sip = Transfer("MAIRIE", "Baux communaux")
    unit = sip.unit("Bail du presbytère", file=("bail.p7m", deed), more=declared)
    return sip.zipped(folder / "baux.zip", unit)


def spoilt(folder: Path) -> Path:
    """Its one file is not the one that its manifest describes."""
    sip = Transfer("MAIRIE", "Arrêtés du maire")
    unit = sip.unit("Arrêté de circulation", file=("arrete.txt", b"sens unique"))
    sip.files["Content/1"] = b"double sens"
    return sip.zipped(folder / "arretes.zip", unit)


def define(archive: Archive) -> None:
    archive.load("agencies", AGENCIES)
    archive.load("rules", RULES)


def fill(archive: Archive) -> None:
    """A store that has something on every screen."""
    define(archive)
    contract = {
        "Identifier": "HORS-CCAS",
        "Name": "Tout sauf l'action sociale",
        "Status": "ACTIVE",
        "OriginatingAgencies": ["MAIRIE", "FINANCES"],
        "EveryDataObjectVersion": True,
        "WritingPermission": True,
    }
    archive.load("access-contracts", json.dumps(contract))
    folder = archive.folder
    archive.run("ingest", SAMPLE, invoices(folder), welfare(folder), signed_deed(folder))
    archive.run("ingest", spoilt(folder), status=1)
    archive.run("deposit", shared_drive(folder), "--agency", "MAIRIE")
    ids = archive.ids()
    archive.run("update", ids[f"Jugement de {SECRET}"], "--set", f"Description=Une {SECRET}")
    archive.run("update", ids["Budget des travaux"], "--set", "Description=Voté en mars.")
    review = ["--review-on", "2020-01-01"]
    archive.run("hold", ids["Facture 2004-1"], "--rule", "GEL", "--reason", "Litige", *review)
    archive.run("eliminate", "plan", ids["Factures de 2003"], ids[f"Mesures de {SECRET}"])
    archive.run("seal")
    archive.run("replica", "add", "annexe", folder / "annexe")
    archive.run("replica", "sync")
    archive.run("audit")
