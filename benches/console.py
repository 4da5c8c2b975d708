#!/usr/bin/env python3
"""Times the console's pages on 200,000 units and a folder of 50,000 children.

Usage: console.py PATH_TO_ARCHIVE PATH_TO_MAKE_SIP
"""

import json
import subprocess
import sys
import tempfile
import time
import urllib.parse
import urllib.request
from functools import partial
from pathlib import Path

from timing import Store, medians, row, run

CHILDREN = 50_000
PASSWORD = "four unrelated words"
RULES = """RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement
APP-00001,AppraisalRule,Accounts,,5,YEAR
ACC-00002,AccessRule,Deeds,,25,YEAR
"""
CONTRACT = {"Identifier": "AC", "Name": "AC", "Status": "ACTIVE", "OriginatingAgencies": ["MAIRIE"]}


def fill(store: Store, make_sip: Path, folder: Path) -> dict[str, str]:
    """Returns the address of each page to time."""
    imports = {
        "rules": RULES,
        "agencies": "Identifier,Name,Description\nMAIRIE,Town hall,\n",
        "access-contracts": json.dumps(CONTRACT),
    }
    run(make_sip, "units", "-o", folder / "units.zip")
    transfer = store.run("ingest", folder / "units.zip").json()["operation"]
    for kind, text in imports.items():
        (folder / kind).write_text(text)
        store.run("import", kind, folder / kind)
    (folder / "Letters").mkdir()
    for number in range(CHILDREN):
        (folder / "Letters" / f"Lettre {number}.txt").write_text(f"Lettre {number}\n")
    store.run("deposit", folder / "Letters", "--agency", "MAIRIE")
    old = "DescriptionLevel:Series CreatedDate:[* TO 1997]"
    store.run("update", "--query", old, "--set", "Management.AppraisalRule.FinalAction=Destroy")
    plan = store.run("eliminate", "plan", "--query", old).json()["plan"]
    wide, letter = (store.run("search", it).json()["#id"] for it in ("Letters", "lettre 777"))
    return {
        "Home": "/",
        "The top of the plan": "/search",
        "A common word": "/search?q=deliberation",
        "Its hundredth page": "/search?q=deliberation&page=100",
        "All of an agency": "/search?agency=MAIRIE",
        "The wide folder": f"/search?under={wide}",
        "Its last page": f"/search?under={wide}&page={CHILDREN}",
        "Its own page": f"/units/{wide}",
        "A unit in it": f"/units/{letter}",
        "Where to move it": f"/units/{letter}/move",
        "Transfers": "/transfers",
        "One transfer": f"/transfers/{transfer}",
        "New transfer": "/transfers/new",
        "Disposal": "/disposal",
        "One request": f"/disposal/{plan}",
        "Health": "/health",
        "Logbook": "/logbook",
        "Settings": "/settings/agencies",
    }


class Visitor:
    def __init__(self, origin: str, name: str) -> None:
        self.origin = origin
        cookies, direct = urllib.request.HTTPCookieProcessor(), urllib.request.ProxyHandler({})
        self.browser = urllib.request.build_opener(cookies, direct)
        form = urllib.parse.urlencode({"name": name, "password": PASSWORD})
        self.browser.open(f"{origin}/sign-in", form.encode()).read()

    def seconds(self, address: str) -> float:
        start = time.perf_counter()
        page = self.browser.open(self.origin + address).read()
        if b'action="/sign-out"' not in page:
            raise RuntimeError(f"{address} is not a page of someone who is signed in")
        return time.perf_counter() - start


def measure(pages: dict[str, str], origin: str) -> None:
    free, bound = Visitor(origin, "free"), Visitor(origin, "bound")
    row("Page", "First time (ms)", "Median (ms)", "Under a contract (ms)")
    for name, address in pages.items():
        is_for_all = not address.startswith(("/settings", "/disposal/", "/transfers/new"))
        visitors = [free, bound] if is_for_all and "/move" not in address else [free]
        times = [free.seconds(address)]
        times += medians([partial(visitor.seconds, address) for visitor in visitors], 7)
        row(name, *(f"{1000 * it:.0f}" for it in times), *[""] * (3 - len(times)))


def main() -> None:
    binary, make_sip = (Path(it).resolve() for it in sys.argv[1:])
    with tempfile.TemporaryDirectory() as name:
        store = Store(binary, Path(name) / "store")
        pages = fill(store, make_sip, Path(name))
        accounts = [
            ("free", "--role", "administrator"),
            ("bound", "--role", "archivist", "--contract", "AC"),
        ]
        for account in accounts:
            add = store.command("user", "add", *account, "--password-stdin")
            subprocess.run(add, input=PASSWORD, text=True, capture_output=True, check=True)
        serve = store.command("serve", "--listen", "0")
        with subprocess.Popen(serve, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
            try:
                assert server.stdout
                measure(pages, json.loads(server.stdout.readline())["console"])
            finally:
                server.terminate()


if __name__ == "__main__":
    main()
