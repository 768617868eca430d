"""Adds documents to the MongoDB catalog and takes them out, by their locations."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from pathlib import Path

from pymongo import ReplaceOne, UpdateOne
from pymongo.collection import Collection as MongoCollection
from pymongo.errors import DuplicateKeyError

from store.catalog.folders import Copy, stored_copy
from store.catalog.heirs import Candidate, Heirs
from store.catalog.mongo import rows as mongo_rows
from store.catalog.mongo.database import Row, with_retry
from store.catalog.mongo.former_edits import TYPED_FIELDS, MongoFormerEdits, typed_in
from store.catalog.mongo.rows import EXISTS, LEASE, REMOVED, failure_fields, new_revision, path_key
from store.catalog.records import Failure, FileState, InnerEntry, Location, Stamp, State

_PLACING_FIELDS = ["state", "number", "original", *TYPED_FIELDS]
_MEMBER_FIELDS = ["locations.key", "locations.parent", "locations.member", "locations.name"]


class MongoLocations(MongoFormerEdits):
    """Each write names what it expects the row to hold, and is tried again if that has changed."""

    @with_retry
    def add(
        self,
        document_id: str,
        location: Location,
        failure: Failure | None = None,
        source: Path | None = None,
    ) -> None:
        place = mongo_rows.location_row(document_id, location)
        stored, has_replaced = None, False
        is_elsewhere = not self._documents.find_one(
            {"_id": document_id, "locations.key": place["key"]}, ["_id"]
        )
        while True:
            row = self._documents.find_one({"_id": document_id}, _PLACING_FIELDS)
            changes = new_revision() | (failure_fields(failure) if failure else {})
            if source and not (row and row["state"] != REMOVED and row.get("original")):
                stored = stored or self._store_original(document_id, source)
                changes["original"] = stored
            # A crash between these two leaves a path unknown, so that it is entered again.
            is_skipped = failure and failure.state is State.SKIPPED
            is_heir = not is_skipped and (not row or row["state"] == REMOVED)
            if location.path:
                has_replaced |= self._vacate(place["key"], document_id, is_heir)
            former = self._former(document_id, place["key"])
            if former and not typed_in(row):
                changes |= former["typed"]
            if row and is_elsewhere:
                self._mark_inner_pending(document_id)  # too, as a retry would find it in place
            if self._place(document_id, row, place, changes):
                break
        if is_elsewhere and not (has_replaced and is_heir):  # an heir's lie where they did
            self._mark_inner_pending(document_id)
        if former:
            self._settle_former(former, document_id)
        if stored and "original" not in changes:
            self._drop_original(stored)

    def add_inner(self, parent: str, entries: Sequence[InnerEntry]) -> None:
        unjournaled = _Unjournaled(self._db)
        while entries:
            for entry in entries:
                unjournaled.add(*entry)
            entries = self._lost(entries)
        if not self.names([parent]):  # asked last, as it may have been removed meanwhile
            self.prune_inner(parent)

    def prune_inner(self, parent: str, keep: Collection[tuple[str, str]] = ()) -> None:
        self._prune(parent, keep, by_user=False)

    @with_retry
    def _prune(self, parent: str, keep: Collection[tuple[str, str]], by_user: bool) -> None:
        kept = {mongo_rows.member_key(document_id, parent, key) for document_id, key in keep}
        gone = [
            place
            for row in self._documents.find({"locations.parent": parent}, _MEMBER_FIELDS)
            for place in row["locations"]
            if place.get("parent") == parent and place["key"] not in kept
        ]
        heirs = Heirs(self._candidates(parent, kept) if gone and kept else ())
        for place in gone:
            heir = heirs.of(place["member"][0], place["name"])
            _Unjournaled(self._db)._vacate(place["key"], heir, bool(heir), by_user)
            if heir and (former := self._former(heir, place["key"])):
                untouched: Row = {
                    "_id": heir,
                    "labelled": None,
                    "edits": {"$in": [None, {}]},
                } | EXISTS
                self._documents.update_one(untouched, {"$set": former["typed"]})
                self._settle_former(former, heir)

    @with_retry
    def forget(self, path: Path) -> None:
        self._db.raw.removed_paths.delete_one({"_id": path_key(path)})
        self._vacate(path_key(path))

    @with_retry
    def remove(self, document_id: str) -> None:
        while row := self._documents.find_one({"_id": document_id} | EXISTS, ["locations"]):
            if remembered := [
                ReplaceOne(
                    {"_id": each["key"]},
                    {"stamp": each["stamp"], "path": each["path"]},
                    upsert=True,
                )
                for each in row["locations"]
                if each["path"]
            ]:
                self._db.raw.removed_paths.bulk_write(remembered)
            # First, or after an outage here it would seem gone while they can still be found.
            self._prune(document_id, (), by_user=True)
            self._erase_former(document_id)
            self._delete(row, by_user=True)

    @with_retry
    def file_state(self, path: Path) -> FileState | None:
        key = path_key(path)
        if row := self._documents.find_one({"locations.key": key}, {"locations.$": True}):
            return FileState(Stamp(*row["locations"][0]["stamp"]), row["_id"])
        row = self._db.raw.removed_paths.find_one({"_id": key})
        return FileState(Stamp(*row["stamp"]), None) if row else None

    @with_retry
    def names(self, document_ids: Collection[str]) -> dict[str, str]:
        query = {"_id": {"$in": list(document_ids)}} | EXISTS
        rows = self._documents.find(query, ["locations.name"])
        return {row["_id"]: row["locations"][0]["name"] for row in rows}

    @with_retry
    def sole_copies(self, document_ids: Collection[str]) -> dict[str, Copy]:
        query = {"_id": {"$in": list(document_ids)}, "locations": {"$size": 1}} | EXISTS
        return {
            row["_id"]: stored_copy(each["path"], each["name"], each["folder"])
            for row in self._documents.find(query, ["locations"])
            for each in row["locations"]
            if not each.get("member")
        }

    @with_retry
    def ids(self, numbers: Collection[int]) -> dict[int, str]:
        rows = self._documents.find({"number": {"$in": list(numbers)}} | EXISTS, ["number"])
        return {row["number"]: row["_id"] for row in rows}

    @with_retry
    def indexed_at(self, paths: Collection[Path]) -> dict[Path, Stamp]:
        named = {path_key(path): path for path in paths}
        fields = ["state", "locations.key", "locations.stamp"]
        return {
            named[place["key"]]: Stamp(*place["stamp"])
            for row in self._documents.find({"locations.key": {"$in": list(named)}}, fields)
            for place in row["locations"]
            if row["state"] == State.INDEXED and place["key"] in named
        }

    @with_retry
    def _lost(self, entries: Sequence[InnerEntry]) -> list[InnerEntry]:
        """Those that a crash of the server undid, which the driver may not even have noticed."""
        self._db.sync()
        by_key = {mongo_rows.location_row(x.document_id, x.location)["key"]: x for x in entries}
        rows = self._documents.find({"locations.key": {"$in": list(by_key)}}, ["locations.key"])
        stored = {place["key"] for row in rows for place in row["locations"]}
        return [entry for key, entry in by_key.items() if key not in stored]

    def _place(self, document_id: str, row: Row | None, place: Row, changes: Row) -> bool:
        try:
            if row and row["state"] != REMOVED:
                return self._place_in(row, place, changes)
            new = mongo_rows.new_row(document_id, self._db.next_number())
            new |= changes | {"locations": [place]}
            if not row:
                return self._documents.insert_one(new).acknowledged
            self._purge(document_id)
            # The index may still hold what the document was.
            return bool(self._documents.replace_one(row, new | {"was_read": True}).matched_count)
        except DuplicateKeyError:
            return False

    def _place_in(self, row: Row, place: Row, changes: Row) -> bool:
        same = {"_id": row["_id"], "number": row["number"], "original": row.get("original")}
        free = {"$unset": LEASE} if "reason" in changes else {}
        attempts = (
            (place["key"], {"$set": changes | {"locations.$": place}}),
            ({"$ne": place["key"]}, {"$set": changes, "$push": {"locations": place}}),
        )
        return any(
            self._documents.update_one(
                same | EXISTS | {"locations.key": key}, update | free
            ).matched_count
            for key, update in attempts
        )

    def _vacate(
        self, key: bytes, but_not: str | None = None, is_heir: bool = False, by_user: bool = False
    ) -> bool:
        """Returns whether one was there. With `is_heir`, its inner files pass to `but_not`."""
        was_there = False
        there = {"locations.key": key, "_id": {"$ne": but_not}}
        while row := self._documents.find_one(there, ["locations", *TYPED_FIELDS]):
            was_there, is_last = True, len(row["locations"]) == 1
            if by_user and is_last:
                self._erase_former(row["_id"])
            elif is_last or but_not:
                self._remember(row, key)
            if is_last:
                if is_heir and but_not:
                    self._pass_on(row["_id"], but_not)
                self._delete(row, by_user)
            else:
                self._mark_inner_pending(row["_id"])  # too, as a retry would not come here again
                self._documents.update_one(
                    {"_id": row["_id"], "locations.1": {"$exists": True}},
                    {"$pull": {"locations": {"key": key}}, "$set": new_revision()},
                )
                self._mark_inner_pending(row["_id"])
        return was_there

    def _mark_inner_pending(self, document_id: str) -> None:
        """Who may read them follows from where their parents lie."""
        parents, seen = [document_id], {document_id}
        while parents:
            inside = {"locations.parent": parents.pop()}
            if ids := {row["_id"] for row in self._documents.find(inside, ["_id"])} - seen:
                self._documents.update_many(inside, {"$set": new_revision()})
                parents += ids
                seen |= ids

    def _candidates(self, parent: str, kept: Collection[bytes]) -> list[Candidate]:
        unread = {"locations.parent": parent, "summary": None}
        return [
            Candidate(row["_id"], place["member"][0], place["name"], State(row["state"]))
            for row in self._documents.find(unread, ["state", *_MEMBER_FIELDS])
            if all(place.get("parent") == parent for place in row["locations"])
            for place in row["locations"]
            if place["key"] in kept
        ]

    def _pass_on(self, parent: str, heir: str) -> None:
        """The keys change too, or an unpacking that breaks off would leave each place twice."""
        if updates := [
            UpdateOne(
                {"_id": row["_id"], "locations.key": {"$ne": key}},
                {"$set": {"locations.$[held].parent": heir, "locations.$[held].key": key}},
                array_filters=[{"held.key": place["key"]}],
            )
            for row in self._documents.find({"locations.parent": parent}, _MEMBER_FIELDS)
            for place in row["locations"]
            if place.get("parent") == parent
            for key in [mongo_rows.member_key(row["_id"], heir, place["member"][0])]
        ]:
            self._documents.bulk_write(updates)

    def _delete(self, row: Row, by_user: bool) -> None:
        """Puts it in the outbox, whose flush finishes the purge if this process does not."""
        gone = {"state": REMOVED, "was_read": True} | new_revision()
        dropped = ["locations", "summary", "guess", "reason", "reading", *TYPED_FIELDS, *LEASE]
        update = {"$set": gone, "$unset": dict.fromkeys(dropped, "")}
        if self._documents.update_one(row, update).matched_count:
            self._prune(row["_id"], (), by_user)
        self._purge(row["_id"])


class _Unjournaled(MongoLocations):
    """Its writes do not wait for the disk. The next one that does takes them along."""

    @property
    def _documents(self) -> MongoCollection[Row]:
        return self._db.raw.documents
