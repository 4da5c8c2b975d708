"""Every screen, empty and full, in both languages, wide and narrow.

`AXE_SCRIPT` names `axe.min.js`. With `SCREENSHOTS` set to a folder, each is also saved there.
"""

import os
from pathlib import Path

import pytest
import town
from harness import kind

SERIOUS_VIOLATIONS = """async () => (await axe.run({ resultTypes: ["violations"] })).violations
    .filter((it) => ["serious", "critical"].includes(it.impact))
    .map((it) => `${it.id} at ${it.nodes[0].html}`)"""
OVERFLOWS = "document.documentElement.scrollWidth > innerWidth"
SCREENS = ["/", "/transfers/new", "/transfers", "/search", "/disposal", "/health", "/logbook"]


class Inspector:
    def __init__(self, name, lang):
        self.name, self.lang, self.faults, self.count = name, lang, [], 0
        self.axe = Path(os.environ["AXE_SCRIPT"]).read_text(encoding="utf-8")

    def look(self, page, address):
        self.count += 1
        assert page.locator("html").get_attribute("lang") == self.lang
        wide = page.viewport_size
        self.save(page, address, "wide")
        page.set_viewport_size({"width": 360, "height": 740})
        self.save(page, address, "narrow")
        page.evaluate("document.querySelectorAll('details').forEach((it) => (it.open = true))")
        if page.evaluate(OVERFLOWS):
            self.faults.append(f"{address}: wider than a narrow screen")
        page.set_viewport_size(wide)
        page.evaluate(self.axe)
        self.faults += [f"{address}: {it}" for it in page.evaluate(SERIOUS_VIOLATIONS)]

    def save(self, page, address, width):
        if folder := os.environ.get("SCREENSHOTS"):
            name = f"{self.count:02}{kind(address).replace('/', '-')}.png"
            page.screenshot(path=Path(folder, self.name, self.lang, width, name), full_page=True)

    def look_around(self, person, *starts):
        seen = []
        for address, page in person.tour(*starts, each_kind=1):
            if not isinstance(page, bytes):
                self.look(page, address)
                seen.append(address)
        return seen


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_the_screens_of_an_empty_archive(archive, visitor, staff, lang):
    inspector, stranger = Inspector("empty", lang), visitor(lang)
    invitation = archive.run("user", "add", "accueil", "--role", "reader")[0]["link"]
    for address in ("/sign-in", archive.setup_link, invitation, "/units/none/such"):
        stranger.page.goto(address)
        inspector.look(stranger.page, address)
    seen = inspector.look_around(staff("administrator", lang=lang), "/")
    assert {*SCREENS, "/settings/store", "/settings/rules/entry"} <= set(seen)
    assert not inspector.faults


@pytest.mark.parametrize("lang", ["en", "fr"])
def test_the_screens_of_a_full_archive(archive, staff, lang):
    town.fill(archive)
    inspector, ids = Inspector("full", lang), archive.ids()
    person = staff("administrator", lang=lang)
    page, agencies = person.page, archive.folder / "services.csv"
    agencies.write_text(town.AGENCIES.replace("Action", "Aide"), encoding="utf-8")

    def look():
        person.wait_for_work()
        inspector.look(page, page.url)

    uploads = [town.shared_drive(archive.folder), town.SAMPLE, town.spoilt(archive.folder)]
    for address, path in [*(("/transfers/new", it) for it in uploads), ("/settings", agencies)]:
        page.goto(address)
        person.choose(path)
        look()
    for address, form in [
        ("/health", "[value=audit]"),
        (f"/units/{ids['Éclairage']}", "[name=as]"),
    ]:
        page.goto(address)
        page.locator(f"form:has({form}) button").first.click()
        page.wait_for_url("**/tasks/*")
        look()
    titles = ["Plan du quartier.png", "Bail du presbytère", "Facture 2004-1", "Budget des travaux"]
    accepted = archive.run("show", ids["Comptabilité"])[0]["#opi"]
    for address in [*(f"/units/{ids[it]}" for it in titles), f"/transfers/{accepted}"]:
        page.goto(address)
        look()
    seen = inspector.look_around(person, "/", "/search?q=délibération", "/search?q=nothing&page=1")
    assert set(SCREENS) <= set(seen)

    page.goto(next(it for it in seen if kind(it) == "/disposal/id"))
    page.locator("[name=approval]").fill("Visa 2027-14")
    page.keyboard.press("Enter")
    page.wait_for_selector("[name=count]")
    look()
    page.locator("[name=count]").fill("6")
    page.keyboard.press("Enter")
    page.wait_for_selector(".notice.good")
    look()
    assert not inspector.faults
