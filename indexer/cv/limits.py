"""How large each input may be. Light to import, so that a web process can refuse at sight."""

from __future__ import annotations

from pathlib import Path

from indexer.cv.errors import TemplateError

# Each is several times what the longest academic CV needs, a photo included.
MOST_BYTES = {"content": 5 * 2**20, "template": 5 * 2**20, "rules file": 2**20, "CV": 30 * 2**20}


def read_limited(path: Path, what: str) -> bytes:
    with path.open("rb") as file:
        data = file.read(MOST_BYTES[what] + 1)
    check_size(len(data), what)
    return data


def check_size(size: int, what: str) -> None:
    if size > MOST_BYTES[what]:
        raise TemplateError(
            f"The {what} has more than {MOST_BYTES[what] // 2**20} MB, which is the limit. "
            "Give a smaller one."
        )
