"""The MongoDB database: its connection, its errors, and the steps that build its indexes."""

from __future__ import annotations

import secrets
import threading
from collections.abc import Callable
from functools import partial, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from pymongo import MongoClient, ReadPreference, ReturnDocument, WriteConcern, errors
from pymongo.collection import Collection
from pymongo.database import Database as PymongoDatabase
from pymongo.read_concern import ReadConcern

from store.errors import NewerFormatError, SettingError, UnavailableError
from store.system.retry import RetryPolicy, ServiceDownError, tls_problem, without_secrets

SETTING = "PAGEHOUND_MONGODB_URL"
# The URL's own options come before these. The driver's would keep a request waiting for ever.
TIMEOUTS_MS = {
    "serverSelectionTimeoutMS": 2_000,
    "connectTimeoutMS": 5_000,
    "socketTimeoutMS": 20_000,
}
_UNAUTHORIZED, _AUTHENTICATION_FAILED = 13, 18
# The server's codes for a shutdown, a change of primary, and a majority that is not to be had.
_GOING_DOWN = (64, 91, 134, 189, 10107, 11600, 11602, 13435, 13436)
_MAJORITY = "majority"

Row = dict[str, Any]
Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")


def _first_format(database: PymongoDatabase[Row]) -> None:
    def index(keys: list[str], only: Row | None = None, unique: bool = False) -> None:
        options: Row = {"partialFilterExpression": only} if only else {}
        database.documents.create_index(keys, unique=unique, **options)

    index(["number"])
    index(["state", "number", "page_count", "units"])
    index(["locations.grams", "number"])
    index(["locations.key"], {"locations.key": {"$exists": True}}, unique=True)
    index(["owner"], {"owner": {"$exists": True}})
    index(["revision", "number"], {"was_read": True, "revision": {"$gt": 0}})
    database.parts.create_index(["document", "reading", "name", "piece"], unique=True)
    for key, values in (("identity", {"value": secrets.token_hex(8)}), ("lock", {"until": None})):
        database.notes.update_one({"_id": key}, {"$setOnInsert": values}, upsert=True)


def _with_categories(database: PymongoDatabase[Row]) -> None:
    for name, field in (("doubts", "guess.confidence"), ("labelled", "labelled")):
        only = {field: {"$exists": True}}
        database.documents.create_index([field, "number"], name=name, partialFilterExpression=only)
    labelled = {"number": {"$gte": 0}, "labels": {"$exists": True, "$ne": {}}}
    database.documents.update_many(labelled, {"$set": {"labelled": True}})


def _with_vectors(database: PymongoDatabase[Row]) -> None:
    read = {"reading": {"$exists": True}}
    database.documents.create_index(["embedded_with"], name="models", partialFilterExpression=read)


def _with_inner_files(database: PymongoDatabase[Row]) -> None:
    inner = {"locations.parent": {"$exists": True}}
    keys = ["locations.parent", "number"]
    database.documents.create_index(keys, name="parents", partialFilterExpression=inner)


def _with_edits(database: PymongoDatabase[Row]) -> None:
    for field in ("key", "heir"):
        database.former_edits.create_index([field], sparse=True)


def _with_accounts(database: PymongoDatabase[Row]) -> None:
    """Changes nothing, but keeps out an earlier pagehound, which would let everyone in."""


# Step N takes a catalog from format N to N + 1. A released step is never changed: add another.
# With no transactions, each must be safe to repeat, and to run in two processes at once.
MIGRATIONS: list[Callable[[PymongoDatabase[Row]], None]] = [
    _first_format,
    _with_categories,
    _with_vectors,
    _with_inner_files,
    _with_edits,
    _with_accounts,
]


class MongoDatabase:
    """Connects when it is first used, so that a server can start before MongoDB does."""

    def __init__(self, url: str, name: str, retry_policy: RetryPolicy) -> None:
        self.address = f"MongoDB at {without_secrets(url)}"
        self._url = url
        self._name = name
        self._retry_policy = retry_policy
        self._client: MongoClient[Row] | None = None
        self._prepared = False
        self._is_replicated = False
        self._lock = threading.Lock()
        self._opener = threading.current_thread()

    @property
    def raw(self) -> PymongoDatabase[Row]:
        """Its writes outlive a failover, unless the URL names a `w` of its own.

        On a lone server a majority would only mean a wait for the disk, which `durable` asks for.
        """
        with self._lock:
            client = self._client = self._client or self._connect()
        concern: Row = {"w": _MAJORITY} if self._is_replicated else {}
        concern |= client.write_concern.document
        # Each step reads what the last one wrote, which a secondary may not have yet.
        return client.get_database(
            self._name, None, ReadPreference.PRIMARY, WriteConcern(**concern)
        )

    def durable(self, collection: str) -> Collection[Row]:
        """Its writes return once they, and all before them, would outlive a crash of the server."""
        database = self.raw
        concern = WriteConcern(**database.write_concern.document | {"j": True})
        return database.get_collection(collection, write_concern=concern)

    def committed(self, collection: str) -> Collection[Row]:
        """Its reads leave out what a failover could still undo."""
        database = self.raw
        if self._is_replicated and database.write_concern.document["w"] == _MAJORITY:
            return database.get_collection(collection, read_concern=ReadConcern(_MAJORITY))
        return database[collection]

    def run(self, action: Callable[[], Result]) -> Result:
        return self._retry_policy.run(partial(self._explained, action))

    def sync(self) -> None:
        """Returns once all earlier writes are on the disk. One that changes nothing may not."""
        self.durable("notes").update_one({"_id": "counter"}, {"$inc": {"value": 1}})

    def next_number(self) -> int:
        row = self.raw.notes.find_one_and_update(
            {"_id": "counter"},
            {"$inc": {"value": 1}},
            upsert=True,
            return_document=ReturnDocument.AFTER,
        )
        assert row
        return int(row["value"])

    def close(self) -> None:
        """All threads share one client, so only the one that opened the catalog ends it."""
        if self._client and threading.current_thread() is self._opener:
            self._client.close()
            self._client = None

    def _connect(self) -> MongoClient[Row]:
        given = self._url.partition("?")[2].lower()
        options: Row = {name: ms for name, ms in TIMEOUTS_MS.items() if name.lower() not in given}
        try:
            return MongoClient(self._url, **options)
        except (ValueError, errors.InvalidURI) as error:
            raise SettingError(
                f"{SETTING} cannot be read. Write it as mongodb://USER:PASSWORD@HOST:PORT, "
                "with any @ : / or % in the user and the password percent-encoded."
            ) from error
        except OSError as error:
            raise SettingError(f"{SETTING} names a file that cannot be read: {error}.") from error

    def _explained(self, action: Callable[[], Result]) -> Result:
        try:
            if not self._prepared:
                hello = self.raw.command("hello")
                self._is_replicated = "setName" in hello or hello.get("msg") == "isdbgrid"
                self._migrate()
                self._prepared = True
            return action()
        except errors.PyMongoError as error:
            raise self._explanation(error) from error

    def _explanation(self, error: errors.PyMongoError) -> UnavailableError:
        code = error.code if isinstance(error, errors.OperationFailure) else None
        if isinstance(error, errors.BulkWriteError):
            causes = error.details["writeErrors"] + error.details["writeConcernErrors"]
            code = next((each["code"] for each in causes), code)
        if isinstance(error, errors.ConnectionFailure | errors.CursorNotFound) or (
            code in _GOING_DOWN
        ):
            how = "fails the TLS handshake" if "SSL" in str(error) else "does not answer"
            return ServiceDownError.of(self.address, SETTING, tls_problem(error) or how)
        if code in (_UNAUTHORIZED, _AUTHENTICATION_FAILED):
            return UnavailableError(
                f"{self.address} refused the login. Put in {SETTING} a user who has the role "
                f"readWrite on the database {self._name}."
            )
        reason = str(error).partition(", full error")[0]
        return UnavailableError(f"{self.address} cannot be used ({reason}). See its log.")

    def _migrate(self) -> None:
        version = (self.raw.notes.find_one({"_id": "format"}) or {}).get("value", 0)
        if version > len(MIGRATIONS):
            raise NewerFormatError(
                f"The catalog {self._name} in {self.address} has format {version}, and this "
                f"pagehound reads up to {len(MIGRATIONS)}. Nothing was changed. Upgrade pagehound."
            )
        for done, step in enumerate(MIGRATIONS[version:], start=version + 1):
            step(self.raw)
            self.durable("notes").update_one({"_id": "format"}, {"$max": {"value": done}}, True)


class MongoCatalogPart:
    """A base for the parts of the catalog."""

    def __init__(self, database: MongoDatabase) -> None:
        self._db = database

    @property
    def _documents(self) -> Collection[Row]:
        return self._db.durable("documents")


Part = TypeVar("Part", bound=MongoCatalogPart)


def with_retry(
    method: Callable[Concatenate[Part, Arguments], Result],
) -> Callable[Concatenate[Part, Arguments], Result]:
    """Explains the driver's errors. After an outage the method may be run again from its start."""

    @wraps(method)
    def reached(self: Part, /, *arguments: Arguments.args, **named: Arguments.kwargs) -> Result:
        return self._db.run(partial(method, self, *arguments, **named))

    return reached
