"""The last lines of a check, in the form that the shared checks have."""


def tally(cases: int, failures: list[str]) -> int:
    """Returns the exit status."""
    for failure in failures:
        print(f"FAIL {failure}")
    print(f"{cases - len(failures)} passed, {len(failures)} failed")
    return 1 if failures else 0
