"""What the system says has changed. It only makes things quicker: polling finds it all too."""

from __future__ import annotations

import logging
import os
import threading
from collections.abc import Sequence
from pathlib import Path

from watchdog import events
from watchdog.observers import Observer

from jobs.ingest.discovery import FoundFile, is_wanted
from store.catalog.records import Stamp
from store.display import printable

log = logging.getLogger(__name__)

# Past this many files at once, looking through the folders is the cheaper way.
MOST_NAMED = 1000

_WRITES = (events.FileCreatedEvent, events.FileModifiedEvent, events.FileClosedEvent)
_SHIFTS = (
    *(events.FileMovedEvent, events.FileDeletedEvent),
    *(events.DirCreatedEvent, events.DirMovedEvent, events.DirDeletedEvent),
)


class FileEvents:
    def __init__(self, roots: Sequence[Path], avoid: Path) -> None:
        self._avoid = avoid
        self._lock = threading.Lock()
        self._written: dict[Path, Path] = {}
        self._shifted = False
        self._observer = Observer()
        self._observer.start()
        # Watching a large tree takes a while, and a share that is down takes longer.
        threading.Thread(target=self._watch, args=[roots], daemon=True).start()

    def take(self) -> tuple[list[FoundFile], bool]:
        """The files written since the last call, and whether all needs looking through."""
        with self._lock:
            written, shifted = self._written, self._shifted
            self._written, self._shifted = {}, False
        return [found for each in written.items() if (found := found_at(*each))], shifted

    def close(self) -> None:
        self._observer.stop()

    def hear(self, root: Path, event: events.FileSystemEvent) -> None:
        paths = [Path(os.fsdecode(each)) for each in (event.src_path, event.dest_path) if each]
        if not any(self._matters(root, path) for path in paths):
            return
        with self._lock:
            if isinstance(event, _SHIFTS) or len(self._written) >= MOST_NAMED:
                self._shifted = True
            elif isinstance(event, _WRITES):
                self._written[paths[0]] = root

    def _matters(self, root: Path, path: Path) -> bool:
        if not path.is_relative_to(root) or path.is_relative_to(self._avoid):
            return False
        return all(map(is_wanted, path.relative_to(root).parts))

    def _watch(self, roots: Sequence[Path]) -> None:
        for root in roots:
            try:
                self._observer.schedule(
                    _Handler(self, root),
                    str(root),
                    recursive=True,
                    event_filter=[*_WRITES, *_SHIFTS],
                )
            except OSError as error:
                log.info(
                    "%s sends no events (%s), so it is polled", printable(root), error.strerror
                )


class _Handler(events.FileSystemEventHandler):
    def __init__(self, listener: FileEvents, root: Path) -> None:
        self._listener = listener
        self._root = root

    def on_any_event(self, event: events.FileSystemEvent) -> None:
        self._listener.hear(self._root, event)


def found_at(path: Path, root: Path) -> FoundFile | None:
    try:
        return FoundFile(path, root, Stamp.of(path.stat())) if path.is_file() else None
    except OSError:
        return None
