"""Gives documents the tags of the saved searches that they come to match."""

from __future__ import annotations

import logging
import time

from jobs.ingest.periodic import PeriodicTask
from store.access.accounts import Accounts
from store.access.scoped_library import every_scope
from store.editing.saved_searches import SavedSearches
from store.errors import StoreError
from store.library import Library
from store.system.retry import ServiceDownError

log = logging.getLogger(__name__)

PAUSE_SECONDS = 3.0
# The searches are run again only after this many times what they took, so that broad ones in a
# large library take little of a core.
PAUSE_FACTOR = 50


def tag_new_documents(library: Library) -> None:
    """Each user's searches find and tag only what that user may."""
    admins = {x.id for x in Accounts(library.catalog).all() if x.is_admin and not x.is_disabled}
    former_admins = {each.account for each in SavedSearches(library).all()} - admins - {""}
    for each in every_scope(library):
        SavedSearches(each).tag_new_documents(former_admins if each is library else ())


def saved_search_tagger(library: Library) -> PeriodicTask:
    not_before = 0.0

    def tag() -> None:
        nonlocal not_before
        if (started := time.monotonic()) < not_before:
            return
        try:
            tag_new_documents(library)
        except ServiceDownError:
            raise  # and is waited out
        except StoreError as error:
            log.error("Saved searches cannot tag. %s", error)
        not_before = started + PAUSE_FACTOR * min(time.monotonic() - started, PAUSE_SECONDS)

    return PeriodicTask(library, tag, PAUSE_SECONDS)
