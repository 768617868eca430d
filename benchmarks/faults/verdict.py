"""Judges a library after the faults, by the workload's own account and by the calm run."""

from __future__ import annotations

import re
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import psutil

from benchmarks.faults.deployment import READERS_IN_A_WORKER, WORKERS, Deployment
from benchmarks.faults.user import PAUSE_SECONDS, Outcome, User
from benchmarks.faults.workload import Workload, new_file

# A library that is still wrong after standing still for this long will stay so. It is longer than
# a task takes to be sent again.
STILL_SECONDS = 45.0
# Well within the time that a reader takes to start.
FREEZE_SECONDS = 0.02

TRACEBACK = re.compile(r"^Traceback \(")
# It may have been removed since, so the end would not show it. A watched file may well be gone.
FAILED_FILE = re.compile(r"^\S+ failed (?!.*was moved, changed or deleted)")


class Finding(NamedTuple):
    subject: str
    cases: list[str]
    among: str = ""


def settled(user: User, planned: Workload) -> Outcome:
    """The library once it is as planned, or has stopped changing."""
    last, deadline = None, 0.0
    while True:
        backlog, outcome = user.backlog(), user.outcome()
        if (backlog, outcome) != last:
            last, deadline = (backlog, outcome), time.monotonic() + STILL_SECONDS
        elif time.monotonic() > deadline or (not backlog and _is_as_planned(outcome, planned)):
            return outcome
        time.sleep(5 * PAUSE_SECONDS)


def _is_as_planned(outcome: Outcome, planned: Workload) -> bool:
    outer = {key for key, each in outcome.documents.items() if not each["parent"]}
    is_whole = outer == {file.id for file in planned.kept.values()}
    return is_whole and outcome.totals["hits"] == len(outcome.sentences)


def losses(user: User, planned: Workload, outcome: Outcome) -> Iterator[Finding]:
    kept, documents = planned.kept.values(), outcome.documents
    words = {word for _, text in outcome.sentences for word in text.split()}
    lost = {file.name for file in kept if file.id not in documents or file.word not in words}
    yield Finding("Uploads and files lost", sorted(lost | user.lost), f"{len(kept):,} kept")
    labelled = [file for file in kept if file.category]
    wrong = [x.name for x in labelled if documents.get(x.id, {}).get("category") != x.category]
    yield Finding("Labels lost", wrong, f"{len(labelled):,}")
    found = {file.name for file in planned.gone if file.word in words} | user.found_again
    # Hits are matched with the catalog, so what only the index still has shows in the total alone.
    unseen = ["a hit of no document"] * abs(outcome.totals["hits"] - len(outcome.sentences))
    yield Finding("Removed texts found", sorted(found) + unseen, f"{len(planned.gone):,}")


def differences(outcome: Outcome, calm: Outcome) -> list[str]:
    found = [
        f"{outcome.documents.get(key)}, and calm {calm.documents.get(key)}"
        for key in sorted({*outcome.documents, *calm.documents})
        if outcome.documents.get(key) != calm.documents.get(key)
    ]
    found += [text for _, text in sorted({*outcome.sentences} ^ {*calm.sentences})]
    return found + [f"{outcome.totals}, and calm {calm.totals}"] * (outcome.totals != calm.totals)


def idle_readers(deployment: Deployment, user: User, planned: Workload) -> list[str]:
    """Freezes every reader and queues plenty. Each reader's place must then take a document."""
    wanted, frozen = WORKERS * READERS_IN_A_WORKER, set()

    def freeze() -> None:
        for reader in deployment.readers():
            with suppress(psutil.NoSuchProcess):
                reader.suspend()
                frozen.add(reader)

    try:
        freeze()
        numbers = iter(range(len(planned.steps), len(planned.steps) + 3 * wanted))
        deadline = time.monotonic() + STILL_SECONDS
        while (busy := user.counts()["working"]) < wanted and time.monotonic() < deadline:
            if number := next(numbers, None):
                user.upload(new_file(f"{number}.txt", number, is_upload=True))
            time.sleep(FREEZE_SECONDS)
            freeze()
        return ["a reader"] * (wanted - min(busy, len(deployment.readers())))
    finally:
        for reader in frozen:
            with suppress(psutil.NoSuchProcess):
                reader.resume()


def logged(deployment: Deployment, pattern: re.Pattern[str]) -> list[str]:
    logs = (each.log.read_text(errors="replace") for each in deployment.processes)
    return [line for log in logs for line in log.splitlines() if pattern.search(line)]
