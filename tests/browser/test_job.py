"""An archivist's work, with no terminal."""

import re
import subprocess
import zipfile

import town
from harness import PASSWORD
from playwright.sync_api import expect


def test_the_printed_link_makes_the_first_administrator_who_invites_a_colleague(archive, visitor):
    first = visitor()
    first.page.goto("/")
    first.reads("There is no administrator yet")
    first.page.goto(archive.setup_link)
    first.fill("Account name", "archives")
    first.fill("New password", PASSWORD)
    first.fill("The same again", PASSWORD)
    first.press("Create the account")
    first.reads("The archive is empty")

    second = visitor()
    assert second.page.goto(archive.setup_link).status == 422
    first.go("Settings")
    first.follow("Accounts")
    first.fill("Account name", "accueil")
    first.press("Create the account")
    second.page.goto(first.main.locator("code").inner_text())
    second.fill("New password", PASSWORD)
    second.fill("The same again", PASSWORD)
    second.press("Sign in")
    expect(second.page.locator(".person")).to_contain_text("accueil")

    first.follow("Back")
    first.follow("accueil")
    first.press("End its sessions")
    first.reads("Saved.")
    second.go("Transfers")
    expect(second.page).to_have_url(re.compile("/sign-in"))


def test_a_dropped_folder_is_shown_then_kept_found_downloaded_and_corrected(archive, staff):
    town.define(archive)
    person, drive = staff("archivist"), town.shared_drive(archive.folder)
    person.go("New transfer")
    person.drop(drive)
    person.reads("Nothing has been kept yet", "2009–2024", "Duplicates", "Left out", "Portable")
    assert archive.ids() == {}
    person.fill("Originating agency", "MAIRIE")
    person.main.get_by_label("Closure period").select_option("ACC-50-ANS")
    person.fill("The rules run from", "2024-12-31")
    person.press("Archive")
    person.reads("This transfer is archived", "9 units, 6 files", "Secrétariat général")
    assert "ArchiveTransferReply" in person.download("Transfer reply")[1].read_text()
    person.follow("Transfer slip, to print")
    expect(person.page.locator("body")).to_contain_text("Piste cyclable")

    person.page.goto("/search")
    person.follow("Travaux de voirie")
    expect(person.main.locator(".hit a")).to_have_text(["Éclairage", "Piste cyclable"])
    person.follow("Piste cyclable")
    order = ["Devis 2", "Devis 10", "Étude", "Plan"]
    expect(person.main.locator(".hit a")).to_contain_text(order)

    person.go("Home")
    person.fill("Words, a name or a reference", "etudes")
    person.press("Search")
    person.reads("Found: 1 unit", "Travaux de voirie › Piste cyclable")
    expect(person.main.locator("mark")).to_have_text("Étude")
    person.follow("Étude préalable")
    person.reads("Tracé de la piste.", "2074", "Inherited from Travaux de voirie")
    name, file = person.download("Download")
    assert name == "Étude préalable.txt"
    assert file.read_bytes() == (drive / "Piste cyclable" / name).read_bytes()

    person.follow("Edit")
    person.fill("Title", "Étude de faisabilité")
    person.press("Save")
    expect(person.main.locator("h1")).to_have_text("Étude de faisabilité")
    expect(person.main.locator("del")).to_contain_text("Étude préalable")
    assert "Étude de faisabilité" in archive.ids()
    person.go("Logbook")
    expect(person.main.locator("tbody tr").first).to_contain_text(
        re.compile("Étude de faisabilité.*archivist")
    )


def test_a_bad_sip_is_refused_with_its_place_and_its_fix(archive, staff):
    person = staff("archivist")
    person.go("New transfer")
    person.choose(town.spoilt(archive.folder))
    person.reads("It cannot be archived as it is", "Content/1", "SHA-512", "What to do:")
    person.press("Record the refusal")
    person.reads("This transfer was refused", "manifest.xml, line 3", "CHECK_DIGEST")
    assert "<ReplyCode>KO" in person.download("Transfer reply")[1].read_text()
    person.go("Home")
    person.follow("Transfers refused")
    expect(person.main.locator("tbody tr")).to_contain_text(["arretes.zip"])
    assert archive.ids() == {}


def test_an_upload_waits_for_a_closed_tab_and_an_unzipped_sip_is_read_as_one(archive, staff):
    person = staff("archivist")
    person.go("New transfer")
    person.choose(town.SAMPLE)
    person.page.close()
    person.page = person.context.new_page()
    person.page.goto("/")
    person.follow("Uploads that wait")
    person.follow("council-minutes")
    person.reads("EXEMPLE-001", "Conseil municipal, année 1998")
    with person.page.expect_response("**/drafts/*"):
        person.press("Archive")
    person.page.close()
    person.page = person.context.new_page()
    person.page.goto("/tasks")
    person.main.locator("tbody a").first.click()
    person.reads("This transfer is archived", "4 units, 3 files")

    person.page.goto("/ark:/99999/exemple3")
    expect(person.main.locator("h1")).to_have_text("Budget des travaux")
    answer = person.context.request.get("/ark:/99999/exemple3/BinaryMaster_1")
    assert answer.body() == (town.SAMPLE / "Content" / "budget-1998.csv").read_bytes()


def test_a_disposal_spares_what_is_held_or_refused_and_gives_its_certificate(archive, staff):
    town.define(archive)
    archive.run("ingest", town.invoices(archive.folder))
    person, before = staff("archivist"), archive.ids()
    person.page.goto(f"/units/{before['Factures de 2004']}")
    person.follow("Hold")
    person.fill("Reason", "Litige")
    person.press("Put on hold")
    person.reads("Under a hold.")

    person.go("Disposal")
    expect(person.main.get_by_role("row", name="Factures de 2004")).to_contain_text("Blocked")
    person.press("Freeze the list of all that is due")
    person.follow("Open the request")
    expect(person.page.locator("body")).to_contain_text("Factures de 2003")
    person.page.go_back()
    person.fill("Approval", "Visa 2027-14")
    person.main.get_by_label("Factures de 2005").check()
    person.press("Continue")
    person.reads("This destroys 4 units")
    person.fill("To confirm, type the number of units", "6")
    person.press("Destroy for good")
    person.reads("Nothing was destroyed")
    assert archive.ids() == before
    person.fill("To confirm, type the number of units", "4")
    person.press("Destroy for good")
    person.reads("Destroyed: 4 units, 3 files")
    assert set(before) - set(archive.ids()) == {it for it in before if "2003" in it}
    person.follow("Certificate of destruction")
    expect(person.page.locator("body")).to_contain_text("Visa 2027-14")
    assert person.page.goto(f"/units/{before['Facture 2003-1']}").status == 410


def test_a_unit_is_moved_and_its_hold_lifted(archive, staff):
    town.fill(archive)
    person, ids = staff("archivist"), archive.ids()
    person.follow("Holds to review")
    person.follow("Facture 2004-1")
    person.press("Lift the hold")
    person.reads("The hold was lifted")
    person.follow("Move")
    person.fill("Find its new place", "eclairage")
    person.press("Search")
    person.main.get_by_role("radio").check()
    person.press("Move it there")
    person.reads("The unit was moved")
    assert archive.run("show", ids["Facture 2004-1"])[0]["#unitups"] == [ids["Éclairage"]]


def test_a_proof_and_an_export_are_fetched_and_a_signature_is_verified(archive, staff):
    town.fill(archive)
    person = staff("archivist")
    person.page.goto(f"/units/{archive.ids()['Bail du presbytère']}")
    declared, verified = person.main.locator(".side").all()
    expect(declared).to_contain_text("Le maire")
    expect(verified).to_contain_text(re.compile("intact", re.IGNORECASE))
    person.press("Make a proof")
    with zipfile.ZipFile(person.download("Download proof")[1]) as proof:
        proof.extractall(archive.folder / "proof")
    authority = archive.store / "secrets" / "authority.pem"
    subprocess.run(["sh", "check.sh", authority], cwd=archive.folder / "proof", check=True)

    person.page.goto("/search?q=facture")
    person.follow("Destroy")
    person.reads("Found: 23 units")
    person.main.get_by_text("Export all of these").click()
    person.press("Export")
    assert len(person.download("units.csv")[1].read_text().splitlines()) == 1 + 23


def test_damage_is_named_by_its_title_and_repaired_from_a_copy(archive, staff):
    archive.run("ingest", town.SAMPLE)
    person = staff("administrator")
    person.go("Health")
    person.main.get_by_text("Add or remove a copy").click()
    person.fill("Name", "annex")
    person.fill("Place", str(archive.folder / "annex"))
    person.press("Add the copy")
    person.press("Update now")
    expect(person.main.get_by_role("row", name="Update of the copy")).not_to_contain_text("Never")

    budget = (town.SAMPLE / "Content" / "budget-1998.csv").read_bytes()
    pack = next(it for it in archive.store.rglob("*.tar") if budget in it.read_bytes())
    pack.chmod(0o600)
    pack.write_bytes(pack.read_bytes().replace(budget, budget.swapcase()))
    person.main.get_by_role("row", name="Audit of the store").get_by_role("button").click()
    person.reads("Damaged or missing: 1 file", "Budget des travaux")
    person.press("Repair from the other copies")
    person.reads("All is sound again")
    archive.run("audit")


def test_an_import_shows_what_would_change_and_an_entry_is_typed_in(archive, staff):
    archive.run("ingest", town.SAMPLE)
    person, file = staff("archivist"), archive.folder / "services.csv"
    file.write_text(town.AGENCIES, encoding="utf-8")
    person.go("Settings")
    person.reads("Named, not yet defined", "MAIRIE")
    person.choose(file)
    person.reads("It would add 4, change 0 and remove 0")
    person.press("Import")
    person.reads("Saved.", "Service des finances")

    person.follow("Rules")
    person.follow("Define it")
    person.fill("Name", "Cinq ans")
    person.fill("Duration", "5")
    person.main.get_by_label("Counted in").select_option(label="Years")
    person.press("Save")
    person.reads("Saved.", "5 years")
    person.page.goto("/ark:/99999/exemple1")
    person.reads("2003")


def test_a_record_is_found_and_downloaded_from_the_keyboard(archive, staff):
    archive.run("ingest", town.SAMPLE)
    page = staff("reader").page

    def tab_to(target):
        expect(target).to_be_visible()
        for _ in range(25):
            page.keyboard.press("Tab")
            if target.evaluate("it => it === document.activeElement"):
                return
        raise AssertionError(f"{target} cannot be reached")

    tab_to(page.get_by_role("searchbox"))
    page.keyboard.type("chemins\n")
    tab_to(page.get_by_role("link", name="chemins communaux"))
    page.keyboard.press("Enter")
    tab_to(page.get_by_role("link", name="Download"))
    with page.expect_download() as pending:
        page.keyboard.press("Enter")
    assert pending.value.suggested_filename == "deliberation-1998-31.txt"
