"""Keeps the labels and edits of a document whose file has gone, for the one that follows it."""

from __future__ import annotations

import time

from store.catalog.edits import SAVED_AGAIN_SECONDS
from store.catalog.sqlite.categories import SqliteCategories

_NOTHING_TYPED = "labels = '{}' AND edits = '{}'"


class SqliteFormerEdits(SqliteCategories):
    """Each method is called within a write."""

    def _remember(self, document_id: str, path: bytes | None) -> None:
        self._erase_former(document_id)
        self._run(
            "INSERT INTO former_edits SELECT id, ?, NULL, ?, labels, edits FROM documents "
            f"WHERE id = ? AND NOT ({_NOTHING_TYPED})",
            *(path, time.time(), document_id),
        )

    def _erase_former(self, document_id: str) -> None:
        self._run("DELETE FROM former_edits WHERE document = ? OR heir = ?", *[document_id] * 2)

    def _take_over(self, document_id: str, path: bytes | None) -> None:
        """What was typed about the same bytes, or else about the file that was at this path."""
        rows = self._run("DELETE FROM former_edits WHERE document = ? RETURNING *", document_id)
        if path and not rows:
            rows = self._run(
                "UPDATE former_edits SET path = NULL, heir = ? WHERE path = ? AND since > ? "
                "RETURNING *",
                *(document_id, path, time.time() - SAVED_AGAIN_SECONDS),
            )
        for row in rows[-1:]:
            sql = f"UPDATE documents SET labels = ?, edits = ? WHERE id = ? AND {_NOTHING_TYPED}"
            self._run(sql, row["labels"], row["edits"], document_id)
