"""The recorded figures, and how far below them a run may fall."""

from __future__ import annotations

import json
import math
from pathlib import Path
from typing import NamedTuple

from benchmarks.accuracy.corpus import GROUPS
from benchmarks.accuracy.scoring.sample import Score, Scores

FILE = Path(__file__).with_name("baseline.json")
SEED = 1
# Documents in each group. The quick ones are the first of the full run's.
RUNS = {
    "full": dict.fromkeys(GROUPS, 40),
    "quick": {"reportlab": 10, "typesetter": 11, "chromium": 4, "scans": 3},
}


class Tolerance(NamedTuple):
    share: float  # by which any figure may fall
    misses: float = 0  # or so many more of its items may be missed,
    deviations: float = 0  # and so many standard deviations of the recorded number of misses

    def allows(self, recorded: float, score: Score) -> bool:
        missed = max(1 - recorded, 0) * score.items
        by_chance = (self.misses + self.deviations * math.sqrt(missed)) / score.items
        return recorded - score.value <= max(self.share, by_chance)


# Pinned libraries print and read these, all but the few words in bitmaps. One lost table shows.
PINNED = Tolerance(0.01)
# Another Chromium breaks lines elsewhere and another Tesseract misreads other letters. That can
# cost a table or a figure, and it moves a figure the more, the more is missed already.
UNPINNED = Tolerance(0.02, misses=1.5, deviations=2)
TOLERANCES = {"reportlab": PINNED, "typesetter": PINNED, "chromium": UNPINNED, "scans": UNPINNED}

Figures = dict[str, dict[str, float]]  # by group and measure


def recorded(run: str) -> Figures:
    figures: Figures = json.loads(FILE.read_bytes())[run]
    return figures


def record(run: str, results: dict[str, Scores]) -> None:
    runs = json.loads(FILE.read_bytes())
    runs[run] = {
        group: {name: round(score.value, 4) for name, score in scores.items()}
        for group, scores in results.items()
    }
    FILE.write_text(json.dumps(runs, indent=2) + "\n")


def regressions(results: dict[str, Scores], baseline: Figures) -> list[str]:
    faults = []
    for group, figures in baseline.items():
        tolerance = TOLERANCES[group]
        for name, before in figures.items():
            score = results.get(group, {}).get(name)
            if score is None:
                faults.append(f"{group}: {name} was not measured")
            elif not tolerance.allows(before, score):
                faults.append(f"{group}: {name} fell from {before:.3f} to {score.value:.3f}")
    return faults
