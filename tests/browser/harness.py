"""A store with its server, and the people who use its console."""

import json
import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import Browser, Locator, Page, expect

PASSWORD = "quatre mots sans rapport"
ID = re.compile(r"[a-z2-7]{36}")


class Archive:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.store = folder / "store"
        self.command = [os.environ["ARCHIVE_BIN"], "--store", str(self.store), "--json"]
        with (folder / "server.log").open("w") as log:
            self.server = subprocess.Popen(
                [*self.command, "serve", "--listen", "0"], stdout=subprocess.PIPE, stderr=log
            )
        assert self.server.stdout
        ready = json.loads(self.server.stdout.readline())
        self.origin: str = ready["console"]
        self.setup_link: str = ready["setup"]

    def run(self, *args: str | Path, stdin: str = "", status: int = 0) -> list[Any]:
        done = subprocess.run(
            [*self.command, *args], input=stdin, capture_output=True, text=True, check=False
        )
        assert done.returncode == status, done.stdout + done.stderr
        return [json.loads(line) for line in done.stdout.splitlines()]

    def load(self, referential: str, text: str) -> None:
        file = self.folder / "referential"
        file.write_text(text, encoding="utf-8")
        self.run("import", referential, file, "--update")

    def add_account(self, name: str, role: str, *flags: str) -> None:
        self.run("user", "add", name, "--role", role, "--password-stdin", *flags, stdin=PASSWORD)

    def ids(self) -> dict[str, str]:
        """The units, by title."""
        return {unit["Title"]: unit["#id"] for unit in self.run("search", "--limit", "0")}

    def stop(self) -> None:
        self.server.terminate()
        assert self.server.wait(60) == 0
        lines = (self.folder / "server.log").read_text().splitlines()
        assert not [line for line in map(json.loads, lines) if {"panic", "failure"} & set(line)]


class Person:
    """One browser profile. `mishaps` has what no page may ever do."""

    def __init__(self, browser: Browser, archive: Archive, lang: str = "en") -> None:
        self.origin = archive.origin
        self.mishaps: list[str] = []
        self.context = browser.new_context(
            base_url=self.origin, locale=lang, viewport={"width": 1360, "height": 860}
        )
        self.context.set_default_timeout(15_000)
        self.context.on("request", lambda request: self._note_request(request.url))
        self.context.on("console", lambda message: self._note_message(message.text))
        self.context.on("weberror", lambda error: self.mishaps.append(str(error.error)))
        self.page = self.context.new_page()

    def _note_request(self, url: str) -> None:
        if url.startswith(("http:", "https:")) and not url.startswith(self.origin):
            self.mishaps.append(f"a request to {url}")

    def _note_message(self, text: str) -> None:
        if "Content Security Policy" in text or "script ran" in text:
            self.mishaps.append(text)

    def sign_in(self, name: str) -> "Person":
        self.page.goto("/sign-in")
        self.page.locator("[name=name]").fill(name)
        self.page.locator("[name=password]").fill(PASSWORD)
        self.page.keyboard.press("Enter")
        expect(self.page.locator(".person")).to_contain_text(name)
        return self

    @property
    def main(self) -> Locator:
        return self.page.locator("main")

    def go(self, menu_item: str) -> None:
        self.page.locator(".menu").get_by_role("link", name=menu_item, exact=True).click()

    def follow(self, link: str) -> None:
        self.main.get_by_role("link", name=link).first.click()

    def press(self, button: str) -> None:
        self.main.get_by_role("button", name=button, exact=True).click()

    def fill(self, label: str, text: str) -> None:
        self.main.get_by_label(label, exact=True).fill(text)

    def reads(self, *texts: str) -> None:
        for text in texts:
            expect(self.main).to_contain_text(text)

    def download(self, link: str) -> tuple[str, Path]:
        with self.page.expect_download() as pending:
            self.follow(link)
        return pending.value.suggested_filename, pending.value.path()

    def choose(self, path: Path) -> None:
        """Uploads a file or a folder through the drop zone's buttons."""
        with self.page.expect_file_chooser() as pending:
            self.page.locator(".drop button").nth(0 if path.is_dir() else -1).click()
        pending.value.set_files(path)
        self.wait_for_upload()

    def drop(self, path: Path) -> None:
        """Uploads it as a file manager's drag does."""
        self.page.wait_for_load_state()
        box = self.page.locator(".drop").bounding_box()
        assert box
        data = {"items": [], "files": [str(path)], "dragOperationsMask": 1}
        devtools = self.context.new_cdp_session(self.page)
        for step in ("dragEnter", "dragOver", "drop"):
            place = {"x": box["x"] + 20, "y": box["y"] + 20}
            devtools.send("Input.dispatchDragEvent", {"type": step, "data": data, **place})
        self.wait_for_upload()

    def wait_for_upload(self) -> None:
        self.page.wait_for_url("**/drafts/*")
        self.wait_for_work()

    def wait_for_work(self) -> None:
        expect(self.page.locator("main h1")).to_be_visible()
        expect(self.page.locator("[data-progress]")).to_have_count(0)

    def post(self, address: str, **fields: str) -> int:
        """Sends a form that no page offers, with this session's own token."""
        token = self.page.locator("[name=csrf]").first.input_value()
        form: dict[str, str | float | bool] = {"csrf": token, **fields}
        return self.context.request.post(address, form=form, max_redirects=0).status

    def tour(self, *starts: str, each_kind: int = 1000) -> Iterator[tuple[str, Page | bytes]]:
        """Follows every link. Gives each page as it stands open, and the bytes of each file."""
        pending, seen, visits = list(starts), set(starts), dict[str, int]()
        while pending:
            address = pending.pop(0)
            visits[kind(address)] = visits.get(kind(address), 0) + 1
            if visits[kind(address)] > each_kind:
                continue
            answer = self.context.request.get(address)
            assert answer.status == 200, f"{address} answers {answer.status}"
            if "sandbox" in answer.headers["content-security-policy"]:
                yield address, answer.body()
                continue
            self.page.goto(address)
            links = self.page.locator("a[href^='/']:not([lang])")
            found = links.evaluate_all("all => all.map(it => it.getAttribute('href'))")
            # Facets combine without end, and two at once show nothing that one does not.
            new = [it for it in dict.fromkeys(found) if it not in seen and it.count("&") < 1]
            seen.update(new)
            pending.extend(new)
            yield address, self.page


def kind(address: str) -> str:
    """The same for all the addresses of one screen."""
    parts = urlsplit(address)
    return "-".join([ID.sub("id", parts.path), *(name for name, _ in parse_qsl(parts.query))])
