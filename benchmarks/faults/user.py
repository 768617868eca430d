"""Carries out the steps through the API and the watched folder, and notes what goes wrong."""

from __future__ import annotations

import json
import time
from collections.abc import Iterator
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from typing import Any, NamedTuple

import click
from urllib3 import encode_multipart_formdata

from benchmarks.faults.workload import COMMON_WORD, Action, File, Step

# Longer than a lease, and than a search server takes to start on a busy machine.
PATIENCE_SECONDS = 300
PAUSE_SECONDS = 0.2
LISTED_AT_ONCE = 100
_COMPARED = ("name", "status", "reason", "category", "page_count", "type", "warnings", "parent")

Json = dict[str, Any]


class Answer(NamedTuple):
    status: int
    body: bytes
    was_repeated: bool


class Outcome(NamedTuple):
    """What can be seen of a library."""

    documents: dict[str, Json]
    sentences: list[tuple[str, str]]  # each with its document's id
    totals: Json  # as the index counts them, with its facet of categories


def tries(what: str, seconds: float = PATIENCE_SECONDS) -> Iterator[int]:
    deadline, count = time.monotonic() + seconds, 0
    while time.monotonic() < deadline:
        yield count
        count += 1
        time.sleep(PAUSE_SECONDS)
    raise click.ClickException(f"Waited {seconds:.0f} s in vain for {what}.")


class User:
    """Repeats a request that was cut off or got a 503, as a client should."""

    def __init__(self, port: int, folder: Path) -> None:
        self._port = port
        self._folder = folder
        self.repeated = 0
        self.lost: set[str] = set()  # names of uploads that were accepted, and later unknown
        self.found_again: set[str] = set()  # names of files that were found after their removal
        self.errors: list[str] = []

    def take(self, step: Step) -> None:
        file, path = step.file, self._folder / step.file.name
        match step.action:
            case Action.UPLOAD:
                self.upload(file)
            case Action.WRITE | Action.CHANGE:
                path.write_bytes(file.data)
            case Action.DELETE:
                path.unlink()
            case Action.LABEL:
                self._change(file, "PATCH", json.dumps({"category": file.category}).encode())
            case Action.REMOVE:
                self._change(file, "DELETE")
                if self.get(f"/search?q={file.word}")["hits"]:
                    self.found_again.add(file.name)

    def upload(self, file: File) -> None:
        form = encode_multipart_formdata({"file": (file.name, file.data)})
        if (answer := self._send("POST", "/documents", *form)).status != HTTPStatus.ACCEPTED:
            self.errors.append(f"The upload of {file.name} got {answer.status}.")

    def have_one_read_again(self) -> None:
        for each in self.get("/documents?limit=1&status=indexed")["documents"]:
            self._send("POST", f"/documents/{each['id']}/retry")

    def get(self, path: str) -> Json:
        answer: Json = json.loads(self._send("GET", path).body)
        return answer

    def counts(self) -> dict[str, int]:
        counts: dict[str, int] = self.get("/status")["documents"]
        return counts

    def backlog(self) -> int:
        counts = self.counts()
        return counts["queued"] + counts["working"]

    def documents(self) -> dict[str, Json]:
        found: dict[str, Json] = {}
        cursor = ""
        while True:
            page = self.get(f"/documents?limit={LISTED_AT_ONCE}{cursor}")
            found |= {x["id"]: {key: x[key] for key in _COMPARED} for x in page["documents"]}
            if not page["next"]:
                return found
            cursor = f"&cursor={page['next']}"

    def outcome(self) -> Outcome:
        lines = self._send("GET", f"/search/export?q={COMMON_WORD}&format=jsonl").body.splitlines()
        hits = sorted((hit["document"]["id"], hit["text"]) for hit in map(json.loads, lines))
        found = self.get(f"/search?q={COMMON_WORD}")
        totals = {"hits": found["total"], "categories": found["facets"]["category"]}
        return Outcome(self.documents(), hits, totals)

    def _change(self, file: File, method: str, body: bytes | None = None) -> None:
        path = f"/documents/{file.id}"
        for _ in () if file.is_upload else tries(f"{file.name} to be taken in"):
            if self._send("GET", path).status == HTTPStatus.OK:
                break
        answer = self._send(method, path, body)
        if answer.status == HTTPStatus.NOT_FOUND:
            if not (method == "DELETE" and answer.was_repeated):  # then the first try did it
                self.lost.add(file.name)
        elif answer.status not in (HTTPStatus.OK, HTTPStatus.NO_CONTENT):
            self.errors.append(f"{method} of {file.name} got {answer.status}.")

    def _send(
        self, method: str, path: str, body: bytes | None = None, media: str = "application/json"
    ) -> Answer:
        for count in tries(f"an answer to {method} {path}"):
            self.repeated += count == 1
            connection = HTTPConnection("127.0.0.1", self._port, timeout=PATIENCE_SECONDS)
            try:
                connection.request(method, f"/api/v1{path}", body, {"Content-Type": media})
                response = connection.getresponse()
                answer = Answer(response.status, response.read(), count > 0)
            except (OSError, HTTPException):
                continue
            finally:
                connection.close()
            if answer.status < HTTPStatus.INTERNAL_SERVER_ERROR:
                break
            if answer.status != HTTPStatus.SERVICE_UNAVAILABLE:
                self.errors.append(f"{method} {path} got {answer.status}.")
        return answer
