"""Generates CVs in many designs, and prints them with Chromium."""

from __future__ import annotations

import random
from dataclasses import dataclass
from pathlib import Path

import yaml
from jinja2 import Environment, StrictUndefined

from benchmarks.accuracy.producers.chromium import Chromium

DATA = Path(__file__).parent / "data"
# Their numbers share no factor with each other or with 3, so every third design is a fair sample.
_LAYOUTS = ("single", "side-left", "single", "heading-gutter", "side-right", "single", "halves")
_ENTRIES = ("flush", "gutter", "stacked", "gutter-flush", "table", "run-in", "timeline", "split")
_FONTS = ("Liberation Sans", "Liberation Serif", "DejaVu Sans Condensed", "DejaVu Serif")
_ACCENTS = ("#0b6e99", "#9c2b2b", "#1f6f4a", "#333333", "#5b3a91", "#b45f06")


@dataclass(frozen=True, slots=True)
class Design:
    name: str
    layout: str
    entries: str
    header: str
    headings: str
    skills: str
    publications: str
    prose: str  # whether a job is told in bullets, in a paragraph, in both or not at all
    dates: str
    font: str
    size: float
    accent: str
    margin: int
    side: int  # the sidebar's share of the width, in percent
    dark: bool
    paper: str
    justified: bool
    blank: bool  # has "year–year" for dates, as a template that nobody filled in
    remark: bool  # a line across the gutter

    @property
    def has_date_gutter(self) -> bool:
        return self.entries in ("gutter", "gutter-flush", "timeline", "split")


def design(number: int, seed: int) -> Design:
    pick = random.Random(f"{seed}/{number}").choice
    layout, entries = _LAYOUTS[number % len(_LAYOUTS)], _ENTRIES[number % len(_ENTRIES)]
    return Design(
        f"{number:02}-{layout}-{entries}",
        layout,
        entries,
        header=pick(("left", "centred", "band", "apart", "section")),
        headings=pick(("ruled", "capitals", "bar", "filled", "trailing")),
        skills=pick(("inline", "labels", "chips", "bars", "grid", "bullets")),
        publications=pick(("numbered", "cited", "dated", "mailed")),
        prose=pick(("bullets", "bullets", "both", "paragraph", "none")),
        dates=pick(("months", "years", "numbers")),
        font=pick(_FONTS),
        size=pick((8.5, 9, 9.5, 10)),
        accent=pick(_ACCENTS),
        margin=pick((30, 40, 54)),
        side=pick((24, 29, 34)),
        dark=pick((True, False)),
        paper=pick(("A4", "letter")),
        justified=pick((True, False)),
        blank=pick((True, False, False)) and entries.startswith("gutter"),
        remark=pick((True, False, False)),
    )


def write_designs(designs: list[Design], folder: Path) -> dict[Path, Design]:
    environment = Environment(autoescape=True, undefined=StrictUndefined)
    page = environment.from_string((DATA / "design.html").read_text("utf-8"))
    owner = yaml.safe_load((DATA / "owner.yaml").read_bytes())
    written = {folder / f"{each.name}.pdf": each for each in designs}
    with Chromium() as browser:
        for path, each in written.items():
            path.write_bytes(browser.print_html(page.render(owner, d=each)))
    return written
