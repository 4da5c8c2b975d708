"""`ARCHIVE_BIN` names the program, and `chromium` is on the PATH."""

import shutil
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest
from harness import Archive, Person
from playwright.sync_api import Browser, expect, sync_playwright

expect.set_options(timeout=15_000)


@pytest.fixture(scope="session")
def browser() -> Iterator[Browser]:
    chromium = shutil.which("chromium")
    assert chromium, "these tests need chromium on the PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])


@pytest.fixture
def archive(tmp_path: Path) -> Iterator[Archive]:
    archive = Archive(tmp_path)
    yield archive
    archive.stop()


@pytest.fixture
def visitor(browser: Browser, archive: Archive) -> Iterator[Callable[..., Person]]:
    people: list[Person] = []

    def arrive(lang: str = "en") -> Person:
        people.append(Person(browser, archive, lang))
        return people[-1]

    yield arrive
    for person in people:
        person.context.close()
    assert not [mishap for person in people for mishap in person.mishaps]


@pytest.fixture
def staff(archive: Archive, visitor: Callable[..., Person]) -> Callable[..., Person]:
    """Makes an account that is named after its role, and signs in with it."""

    def hire(role: str, *flags: str, lang: str = "en") -> Person:
        archive.add_account(role, role, *flags)
        return visitor(lang).sign_in(role)

    return hire
