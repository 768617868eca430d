"""What every catalog does. Each method is atomic, and safe in any thread or process."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Protocol

from indexer.categories.guess import Guess
from store.catalog.edits import Edits
from store.catalog.folders import Copy
from store.catalog.records import (
    AuditEvent,
    Failure,
    FileState,
    InnerEntry,
    Location,
    OutboxItem,
    Record,
    RecordFilter,
    Stamp,
    Summary,
    Totals,
)

# The note that holds a random name, which a catalog gets when it is made.
IDENTITY = "identity"
# The part that holds a document's vectors. It goes with the extraction.
VECTORS = "vectors"


class Documents(Protocol):
    """A change that searches should show is put in the outbox in the same step."""

    def add(
        self,
        document_id: str,
        location: Location,
        failure: Failure | None = None,
        source: Path | None = None,
    ) -> None:
        """Queues a document that is new, unless it is refused at once.

        A path leaves the document that it held before; one left with no location is removed.
        `source` has the bytes. An upload's and an inner file's are kept, and the file may be taken
        over for that; a catalog that other machines use keeps every original.

        Inner files go with their parent. Those of a changed file pass to the new document, so that
        the unchanged ones keep their labels and extractions; reading it prunes the others.
        They also pass to one that has failed, as a file does in the middle of a copy.
        """

    def add_inner(self, parent: str, entries: Sequence[InnerEntry]) -> None:
        """Adds each, unless the parent is gone. They reach the disk with its `finish` at latest."""

    def prune_inner(self, parent: str, keep: Collection[tuple[str, str]] = ()) -> None:
        """Takes its inner files out of it, but for those with these ids and keys.

        One that this removes leaves its own inner files to its new version, if that is unread.
        """

    def forget(self, path: Path) -> None:
        """The file is no longer there."""

    def remove(self, document_id: str) -> None:
        """Its paths are remembered as removed, so that following a folder does not undo this."""

    def discard(self, document_id: str, failure: Failure) -> None:
        """Drops an extraction that cannot be used."""

    def label(self, document_id: str, labels: Mapping[str, str | None]) -> None:
        """None takes a label away."""

    def edit(self, document_id: str, change: Callable[[Edits], Edits]) -> bool:
        """Returns whether anything changed. `change` may be asked again, or raise to give up.

        Edits and labels outlast a document whose file has gone, unless the user removed it. They
        return with the same bytes, and pass to a file that is saved in its place.
        """

    def complete_summary(self, document_id: str, summary: Summary) -> None:
        """Replaces one that has no facts. Like `set_guess`, it adds nothing to the outbox."""

    def file_state(self, path: Path) -> FileState | None: ...

    def records(self, document_ids: Iterable[str]) -> dict[str, Record]:
        """Those that exist."""

    def names(self, document_ids: Collection[str]) -> dict[str, str]:
        """Of those that exist, at a tenth of the cost of their records."""

    def sole_copies(self, document_ids: Collection[str]) -> dict[str, Copy]:
        """Of those that lie in just one place, and inside no file. As cheap as `names`."""

    def ids(self, numbers: Collection[int]) -> dict[int, str]:
        """Of the documents with these numbers that exist."""

    def indexed_at(self, paths: Collection[Path]) -> dict[Path, Stamp]:
        """Those that hold a searchable document, as they were when last looked at."""

    def listing(self, wanted: RecordFilter) -> list[Record]: ...

    def parts(self, document_id: str, names: Iterable[str] | None = None) -> dict[str, bytes]:
        """Those that exist of the extraction's parts; all by default."""

    def kept(self, document_id: str, folder: Path) -> Path | None:
        """A file on this machine with the original, if that was kept. A copy goes in `folder`."""

    def totals(self) -> Totals: ...


class Categories(Protocol):
    def set_guess(self, document_id: str, guess: Guess | None) -> None:
        """Adds nothing to the outbox, as it is done while that is flushed."""

    def doubtful(self, below: float, limit: int) -> tuple[list[Record], int]:
        """Those without a label whose guess is less sure, least sure first; and how many in all."""

    def label_counts(self) -> dict[str, int]:
        """How many documents have each value among their labels."""


class Queue(Protocol):
    """A worker holds a document under a lease, which runs out unless it is renewed."""

    def requeue(self, document_id: str, lang: str | None) -> None: ...

    def queued(self, limit: int) -> list[str]:
        """The ids of the oldest."""

    def claim(self, owner: str, seconds: float, document_id: str | None = None) -> Record | None:
        """That document, or else the oldest, if it is queued."""

    def renew(self, owner: str, seconds: float, pages: Mapping[str, tuple[int, int]]) -> None:
        """Also notes how many pages of each document are read, and how many it has."""

    def owners(self) -> dict[str, float]:
        """Who holds leases, and the Unix time when they run out."""

    def release(self, owner: str, died: bool = False) -> None:
        """Puts what the owner holds back in the queue. A death is counted against each."""

    def finish(
        self, document_id: str, owner: str, summary: Summary, parts: Mapping[str, bytes]
    ) -> None:
        """Does nothing unless the owner still holds the document. The same goes for `refuse`."""

    def fail(self, document_id: str, owner: str, failure: Failure) -> None:
        """An extraction from an earlier reading is kept, and stays searchable."""


class Outbox(Protocol):
    """The documents whose last change the index does not yet show."""

    def outbox(self, limit: int, document_id: str | None = None) -> list[OutboxItem]:
        """The oldest, or only that document's."""

    def count_outbox(self) -> int: ...

    def clear_outbox(self, units: Mapping[OutboxItem, int]) -> None:
        """The index now holds that many units of each. A change made meanwhile stays pending."""

    def mark_pending(self, document_id: str) -> None: ...

    def mark_all_pending(self) -> None: ...


class Embeddings(Protocol):
    """`models` names the set of models that a document's vectors should come from."""

    def unembedded(self, models: str, limit: int) -> list[str]:
        """The ids of some documents that were read, and whose vectors are not from these."""

    def count_unembedded(self, models: str) -> int: ...

    def set_vectors(self, document_id: str, models: str, packed: bytes | None) -> None:
        """Also puts the document in the outbox. None where it has nothing to embed."""


class Audit(Protocol):
    def add_events(self, events: Sequence[AuditEvent], drop_before: str) -> None:
        """One whose id is there already is left as it is. Those with earlier ids are dropped."""

    def events(self, before: str | None, limit: int) -> list[AuditEvent]:
        """Newest first."""


class Maintenance(Protocol):
    def note(self, key: str) -> str | None: ...

    def set_note(self, key: str, value: str) -> None: ...

    def swap_note(self, key: str, old: str | None, new: str) -> bool:
        """Sets it only if it still is `old`."""

    def removed_paths(self) -> Iterator[tuple[Path, Stamp]]:
        """Those whose document the user has removed."""

    def backdate(self, document_id: str, added: str) -> None: ...

    def scrub(self) -> None:
        """Waits for writes under way, and wipes what was deleted from the catalog's own log."""

    def damage(self) -> str | None:
        """What is wrong with its files."""

    def strays(self, drop: bool) -> int:
        """Counts the originals that a killed process left half stored."""

    def lock(
        self, seconds: float | None, number: int = 0
    ) -> AbstractContextManager[Callable[[], bool]]:
        """A lock among all who use this catalog. Gives a way to ask whether it is (still) held."""

    def describe(self) -> str:
        """What and where it is, without secrets."""


class Catalog(Documents, Categories, Queue, Outbox, Embeddings, Audit, Maintenance, Protocol):
    def close(self) -> None: ...
