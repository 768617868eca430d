"""Learns one design, renders each content with it, and judges the results."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path

from PIL import Image

from benchmarks.cv.checks import Result, faults
from benchmarks.cv.designs import DATA
from benchmarks.cv.likeness import Likeness, likeness
from benchmarks.cv.printed import PrintedCv, read_printed
from indexer.cv import api
from indexer.cv.errors import TemplateError
from indexer.cv.json_resume import parse_resume
from indexer.cv.rules import TaggingRules

CONTENTS = ("short", "long", "non-latin")
_SHEET_SCALE = 0.7  # at which 9-point text can just be read
_SHEET_PAGES = 2  # of each result
_SHEET_GAP = 6
_UNLIKE = Likeness(0, 0, 0)
_FALLBACK = re.compile("plain layout|moved to the main column")


@dataclass(slots=True)
class Trial:
    name: str
    faults: dict[str, dict[str, list[str]]] = field(default_factory=dict)  # by content and check
    plain: list[str] = field(default_factory=list)  # the contents that needed a plain layout
    likeness: Likeness = _UNLIKE
    printed: list[PrintedCv] = field(default_factory=list)


def try_design(path: Path, out: Path, *, has_date_gutter: bool = False) -> Trial:
    trial, setup, rules = Trial(path.stem), api.Setup(), TaggingRules.load()
    sample, template = read_printed(path), out / f"{path.stem}.xml"
    trial.printed.append(sample)

    def rendered(content: Path, name: str) -> PrintedCv:
        done = api.apply(template, content, setup)
        if name in CONTENTS and any(_FALLBACK.search(each) for each in done.warnings):
            trial.plain.append(name)
        (new := out / f"{path.stem}.{name}.pdf").write_bytes(done.pdf)
        trial.printed.append(read_printed(new))
        return trial.printed[-1]

    try:
        learned = api.learn(path, setup)
        template.write_text(learned["xml"], "utf-8")
        smallest = min(run["font"]["size"] for run in learned["runs"])
        trial.likeness = likeness(sample, rendered(path, "own"))
        for name in CONTENTS:
            file = DATA / f"{name}.yaml"
            content, new = parse_resume(file.read_bytes()), rendered(file, name)
            result = Result(
                sample, learned["sections"], smallest, content, new, rules, has_date_gutter
            )
            trial.faults[name] = faults(result)
    except TemplateError as error:
        trial.faults = {name: {"refused": [str(error)]} for name in CONTENTS} | trial.faults
    return trial


def contact_sheet(trial: Trial) -> Image.Image:
    """The sample, its round trip and the results, side by side."""
    pages = [
        page
        for index, printed in enumerate(trial.printed)
        for page in printed.pictures(_SHEET_SCALE, 1 if index < 2 else _SHEET_PAGES)
    ]
    step = pages[0].width + _SHEET_GAP
    sheet = Image.new("RGB", (step * len(pages), pages[0].height), "grey")
    for index, page in enumerate(pages):
        sheet.paste(page, (index * step, 0))
    return sheet
