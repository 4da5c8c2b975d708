"""What a role and a contract keep from a person."""

import io
import zipfile

import pytest
import town
from playwright.sync_api import expect


def test_a_reader_is_offered_no_change_and_can_force_none(archive, staff):
    town.fill(archive)
    reader, ids = staff("reader"), archive.ids()
    journal = (archive.store / "journal" / "00000001.jsonl").read_bytes()
    offered = set()
    for _, page in reader.tour("/", each_kind=4):
        if not isinstance(page, bytes):
            forms = page.locator("form[method=post]")
            offered.update(forms.evaluate_all("all => all.map(it => it.getAttribute('action'))"))
    assert offered == {"/sign-out", "/account", "/account/sessions", "/exports"}

    unit = f"/units/{ids['Facture 2004-1']}"
    forced = {
        f"{unit}/edit": {"Title": "x"},
        f"{unit}/move": {"under": ids["Éclairage"]},
        f"{unit}/hold": {"rule": "GEL"},
        f"{unit}/release": {"rule": "GEL"},
        "/drafts": {"name": "a", "files": "1", "bytes": "1"},
        "/disposal?all=1": {},
        "/health": {"do": "seal"},
        "/health/copies": {"remove": "annexe"},
        "/see-as": {"contract": "HORS-CCAS"},
        "/settings/agencies/entry": {"Identifier": "A", "Name": "A"},
        "/settings/account?name=reader": {"do": "grant", "role": "administrator"},
        "/settings/store": {"seal-every": "1h"},
    }
    for address, fields in forced.items():
        assert reader.post(address, **fields) == 403, address
    assert (archive.store / "journal" / "00000001.jsonl").read_bytes() == journal


def everything_seen(person):
    pages = ["/", f"/search?q={town.SECRET[:4]}*", "/search?q=jugement"]
    seen = {}
    for address, page in person.tour(*pages):
        seen[address] = page.decode(errors="replace") if isinstance(page, bytes) else page.content()
    person.page.goto("/search")
    person.main.get_by_text("Export all of these").click()
    person.main.get_by_label("Export as").select_option("dip")
    person.press("Export")
    with zipfile.ZipFile(io.BytesIO(person.download("dip.zip")[1].read_bytes())) as dip:
        seen["the export"] = dip.read("manifest.xml").decode()
    return {address: text.lower() for address, text in seen.items()}


@pytest.mark.parametrize("role", ["reader", "archivist"])
def test_a_contract_hides_its_units_on_every_screen(archive, staff, role):
    town.fill(archive)
    ids = archive.ids()
    hidden = [ids[title] for title in ids if town.SECRET in title]
    person = staff(role, "--contract", "HORS-CCAS")
    seen = everything_seen(person)
    assert f"/units/{ids['Facture 2003-1']}" in seen
    assert ("/disposal" in seen and "/logbook" in seen) == (role == "archivist")
    for sign in [town.SECRET, *hidden]:
        assert not [address for address, text in seen.items() if sign in text], sign
    person.page.goto("/")
    expect(person.main.locator(".figures strong").first).to_have_text(str(len(ids) - 2))

    transfer = archive.run("show", hidden[0])[0]["#opi"]
    guessed = [f"/units/{hidden[0]}", f"/objects/{hidden[0]}", f"/search?under={hidden[0]}"]
    guessed += ["/ark:/99999/ccas1", "/ark:/99999/ccas1/BinaryMaster_1", f"/papers/{transfer}"]
    guessed += [f"/transfers/{transfer}{part}" for part in ("", "/manifest", "/reply")]
    for address in guessed:
        answer = person.context.request.get(address)
        assert answer.status in (404, 422) and town.SECRET not in answer.text(), address


def test_an_administrator_tries_a_contract_out(archive, staff):
    town.fill(archive)
    person = staff("administrator")
    person.page.goto("/settings/access-contracts")
    person.follow("Tout sauf l'action sociale")
    person.press("See as this contract")
    person.reads("You see the archive as a reader", "Comptabilité")
    expect(person.main).not_to_contain_text(town.SECRET)
    person.press("Back to my own view")
    person.go("Search and browse")
    person.reads(town.SECRET)
