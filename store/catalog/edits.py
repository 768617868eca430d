"""What people have typed about a document, apart from its categories."""

from __future__ import annotations

from dataclasses import asdict, dataclass, replace
from typing import Any

# A program may save a file by deleting it and writing another, which then takes over what was typed
# about the first. After this long, a file of the same name is more likely another document.
SAVED_AGAIN_SECONDS = 24 * 3600


@dataclass(frozen=True, slots=True)
class Edits:
    """None leaves what was read. An empty issuer, number, total or currency says there is none."""

    title: str | None = None
    date: str | None = None
    issuer: str | None = None
    number: str | None = None
    total: str | None = None
    currency: str | None = None
    note: str | None = None
    tags: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return self != NO_EDITS

    def to_json(self) -> dict[str, Any]:
        values = asdict(self) | {"tags": list(self.tags) or None}
        return {name: value for name, value in values.items() if value is not None}

    @staticmethod
    def from_json(values: dict[str, Any]) -> Edits:
        return replace(Edits(**values), tags=tuple(values.get("tags", ()))) if values else NO_EDITS


NO_EDITS = Edits()
