"""Measures of things that have a box: figures and signatures, and where tables are."""

from __future__ import annotations

from collections.abc import Callable
from math import prod

from benchmarks.accuracy.scoring.sample import (
    Json,
    Sample,
    Score,
    Scores,
    Tally,
    average,
    similarity,
)

# The intersections over union that the public sets are scored at.
FOUND, TIGHT = 0.5, 0.8
_SAME_CAPTION = 0.9  # allows for a few misread letters


def overlap(one: Json, other: Json) -> float:
    """Intersection over union."""
    a, b = one.get("box"), other.get("box")
    if not (a and b and one["page"] == other["page"]):
        return 0
    shared = prod(max(min(a[i + 2], b[i + 2]) - max(a[i], b[i]), 0) for i in (0, 1))
    areas = sum((box[2] - box[0]) * (box[3] - box[1]) for box in (a, b))
    return float(shared / (areas - shared)) if shared else 0


def found(labelled: Json, extracted: Json) -> bool:
    return overlap(labelled, extracted) >= FOUND


def paired(
    samples: list[Sample],
    kind: str,
    measure: str,
    agree: Callable[[Json, Json], bool],
    needed: str = "page",
) -> Score:
    """F1 when each region pairs with at most one. Those without the key `needed` are ignored."""
    tally = Tally()
    for sample in samples:
        unpaired = [each for each in sample.extracted(kind) if each.get(needed)]
        tally.extracted += len(unpaired)
        for labelled in sample.gold[kind]:
            tally.labelled += 1
            if partners := [each for each in unpaired if agree(labelled, each)]:
                unpaired.remove(partners[0])
                tally.right += 1
            else:
                sample.misses.append(f"{measure}: missed {_where(labelled)}")
        sample.misses += [f"{measure}: extra {_where(each)}" for each in unpaired]
    return tally.f1


def figures(samples: list[Sample]) -> Scores:
    labelled = [each for sample in samples for each in sample.gold["figures"]]
    held = {key for key in ("box", "caption") if all(each.get(key) for each in labelled)}
    measures = {
        "figure_found_f1": ({"box"}, found),
        "figure_tight_f1": ({"box"}, _tight),
        "caption_f1": ({"caption"}, _captioned),
        "figure_caption_f1": ({"box", "caption"}, _tight_and_captioned),
    }
    # Labels that list captioned figures alone do not make another picture a mistake.
    needed = "caption" if "caption" in held else "page"
    return {
        name: paired(samples, "figures", name, agree, needed)
        for name, (keys, agree) in measures.items()
        if keys <= held
    }


def signatures(samples: list[Sample]) -> Scores:
    verdicts = [(bool(s.gold["signatures"]), bool(s.extracted("signatures"))) for s in samples]
    return {
        "signed_page_accuracy": average(signed == said for signed, said in verdicts),
        "signed_page_sensitivity": average(said for signed, said in verdicts if signed),
        "signed_page_specificity": average(not said for signed, said in verdicts if not signed),
        "signature_f1": paired(samples, "signatures", "signature_f1", found),
    }


def _tight(labelled: Json, extracted: Json) -> bool:
    return overlap(labelled, extracted) >= TIGHT


def _captioned(labelled: Json, extracted: Json) -> bool:
    alike = similarity(labelled["caption"], extracted.get("caption")) >= _SAME_CAPTION
    return alike and labelled["page"] == extracted["page"]


def _tight_and_captioned(labelled: Json, extracted: Json) -> bool:
    return _tight(labelled, extracted) and _captioned(labelled, extracted)


def _where(region: Json) -> str:
    return f"on page {region['page']} at {region.get('box')}"
