"""Accounts, rights, the audit log and each user's saved searches, in an export."""

from __future__ import annotations

import json
from collections.abc import Iterator
from itertools import islice

from indexer.model.serialization import Json
from jobs.maintenance.export_format import ExportFolder, event_from, search_from
from store.access.accounts import Accounts
from store.access.audit import COMMAND_LINE, READ_AT_ONCE, Action, AuditLog
from store.access.scoped_library import personal
from store.display import printable
from store.editing.saved_searches import SavedSearches
from store.library import Library


def write_access(library: Library, layout: ExportFolder) -> None:
    accounts, log = Accounts(library.catalog), AuditLog(library)
    log.add(COMMAND_LINE, Action.EXPORT, f"the library, to {printable(layout.folder)}")
    layout.accounts.write_text(json.dumps(accounts.stored(), indent=2) + "\n")
    with layout.audit.open("w") as lines:
        lines.writelines(f"{json.dumps(each._asdict())}\n" for each in log.events())
    with layout.searches.open("w") as lines:
        for owner in ("", *(each.id for each in accounts.all())):
            saved = SavedSearches(personal(library, owner) if owner else library)
            for search in saved.all():
                print(json.dumps(saved.exported(search) | {"owner": owner}), file=lines)


def restore_access(
    library: Library, accounts: Json, searches: Iterator[Json], events: Iterator[Json]
) -> None:
    """Before any document, so that none is open to all while the import runs."""
    Accounts(library.catalog).restore(accounts)
    for line in searches:
        owner = line.get("owner")
        SavedSearches(personal(library, owner) if owner else library).restore(*search_from(line))
    while batch := list(map(event_from, islice(events, READ_AT_ONCE))):
        AuditLog(library).restore(batch)
