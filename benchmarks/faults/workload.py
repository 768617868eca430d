"""What the users do: a seeded list of steps, and the library that they must end in."""

from __future__ import annotations

import hashlib
import io
import random
import zipfile
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import NamedTuple

from reportlab.pdfgen.canvas import Canvas

# In every sentence, so that one search lists the whole index.
COMMON_WORD = "ledger"
CATEGORIES = ("grain", "timber", "wool")
# A watched file is taken in after a pause, so the steps that need its document leave it this long.
STEPS_UNTIL_TAKEN_IN = 30


class Action(Enum):
    UPLOAD = auto()
    WRITE = auto()  # a new file in the watched folder
    CHANGE = auto()
    DELETE = auto()  # from that folder
    LABEL = auto()
    REMOVE = auto()  # through the API


_WEIGHTS = dict(zip(Action, (8, 2, 2, 1, 4, 3), strict=True))


@dataclass(frozen=True, slots=True)
class File:
    name: str
    data: bytes
    word: str  # that no other file has
    is_upload: bool
    step: int  # that made it
    category: str | None = None

    @property
    def id(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


class Step(NamedTuple):
    action: Action
    file: File


@dataclass(slots=True)
class Workload:
    steps: list[Step] = field(default_factory=list)
    kept: dict[str, File] = field(default_factory=dict)  # by name, at the end
    gone: list[File] = field(default_factory=list)


def workload(seed: int, count: int) -> Workload:
    chance, made = random.Random(seed), Workload()
    while (number := len(made.steps)) < count:
        (action,) = chance.choices(list(_WEIGHTS), list(_WEIGHTS.values()))
        if action in (Action.UPLOAD, Action.WRITE):
            ending = chance.choice(["txt", "txt", "pdf", "zip"])
            file = new_file(f"{number}.{ending}", number, is_upload=action is Action.UPLOAD)
        elif chosen := [each for each in made.kept.values() if _suits(each, action, number)]:
            file = made.kept.pop(chance.choice(chosen).name)
        else:
            continue
        if action in (Action.CHANGE, Action.DELETE, Action.REMOVE):
            made.gone.append(file)
        if action is Action.CHANGE:
            file = new_file(file.name, number, is_upload=False)
        elif action is Action.LABEL:
            file = replace(file, category=chance.choice(CATEGORIES))
        if action not in (Action.DELETE, Action.REMOVE):
            made.kept[file.name] = file
        made.steps.append(Step(action, file))
    return made


def _suits(file: File, action: Action, number: int) -> bool:
    if action in (Action.CHANGE, Action.DELETE):
        return not file.is_upload
    return file.is_upload or number - file.step > STEPS_UNTIL_TAKEN_IN


def new_file(name: str, number: int, is_upload: bool) -> File:
    word = f"marker{number}x"
    ends = ("opens with wheat", "was audited in spring", "closes for good")
    lines = [f"The {COMMON_WORD} {word} {end}." for end in ends]
    write = {"txt": _text, "pdf": _pdf, "zip": _zip}[name.rpartition(".")[2]]
    return File(name, write(lines), word, is_upload, number)


def _text(lines: list[str]) -> bytes:
    return "\n\n".join(lines).encode()


def _pdf(lines: list[str]) -> bytes:
    canvas = Canvas(out := io.BytesIO(), invariant=True)
    for line in lines:
        canvas.drawString(72, 500, line)
        canvas.showPage()
    canvas.save()
    return out.getvalue()


def _zip(lines: list[str]) -> bytes:
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        for number, line in enumerate(lines):
            archive.writestr(zipfile.ZipInfo(f"part-{number}.txt"), line)
    return out.getvalue()
