"""Users' text stays text, and an archived page never runs."""

from xml.sax.saxutils import escape

import town
from playwright.sync_api import expect

MARKUP = "\"'><img src=x class=injected onerror=console.log('script\\x20ran')>"
PAGE = b"<!DOCTYPE html><html><body><script>console.log('script ran')</script></body></html>"
DRAWING = (
    b'<?xml version="1.0"?><svg version="1.1" xmlns="http://www.w3.org/2000/svg">'
    b"<script>console.log('script ran')</script></svg>"
)


def test_markup_in_a_title_a_name_or_a_query_stays_text_on_every_screen(archive, staff):
    town.define(archive)
    quoted = MARKUP.replace('"', '""')
    archive.load("agencies", f'Identifier,Name,Description\nMAIRIE,"{quoted}","{quoted}"\n')
    sip = town.Transfer("MAIRIE", MARKUP)
    described = f"<Description>{escape(MARKUP)}</Description>"
    item = sip.unit(MARKUP, file=(f"{MARKUP}.txt", MARKUP.encode()), more=described)
    series = sip.unit(f"</title>{MARKUP}", item, rules=town.to_destroy("1990-01-01"))
    archive.run("ingest", sip.zipped(archive.folder / f"{MARKUP}.zip", series))
    unit = archive.ids()[MARKUP]
    archive.run("eliminate", "plan", unit)
    archive.run("update", unit, "--set", f"Status={MARKUP}")
    archive.run("hold", unit, "--rule", "GEL", "--reason", MARKUP)
    town.write(archive.folder / MARKUP / MARKUP / f"{MARKUP}.txt", "text", 2020)
    person = staff("administrator")
    person.go("New transfer")
    person.drop(archive.folder / MARKUP)
    expect(person.main.locator("h1")).to_have_text(MARKUP)

    showing = set()
    for address, page in person.tour("/", "/search?q=injected", f"/search?agency={MARKUP}"):
        if isinstance(page, bytes):
            assert not (page.startswith(b"<!") and b"<img" in page), address
            continue
        assert page.locator(".injected").count() == 0, address
        if MARKUP in page.locator("body").inner_text():
            showing.add(address.split("?")[0].split("/")[1])
    assert showing >= {"", "search", "units", "transfers", "drafts", "disposal", "logbook"}

    person.page.goto("/search")
    person.fill("Words, a name or a reference", MARKUP)
    person.press("Search")
    expect(person.main.get_by_role("searchbox")).to_have_value(MARKUP)
    assert person.page.locator(".injected").count() == 0


def test_an_archived_page_or_drawing_is_shown_as_source_and_saved_never_run(archive, staff):
    files = {"page.html": PAGE, "drawing.svg": DRAWING, "page.png": PAGE, "page.pdf": PAGE}
    sip = town.Transfer("MAIRIE", "Site")
    units = [sip.unit(name, file=(name, content)) for name, content in files.items()]
    archive.run("ingest", sip.zipped(archive.folder / "site.zip", *units))
    person = staff("reader")
    for name, unit in archive.ids().items():
        person.page.goto(f"/units/{unit}")
        expect(person.main.locator("pre")).to_have_text(files[name].decode())
        address = person.main.get_by_role("link", name="Download").get_attribute("href")
        for way in (address, f"{address}/preview"):
            with person.page.expect_download() as pending:
                person.page.evaluate("address => location.assign(address)", way)
            assert pending.value.path().read_bytes() == files[name]
