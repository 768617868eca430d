"""Learns a model by kernel ridge regression on a sum of kernels, one for each group of features.

Its closed form also gives, exactly, what it would say of each document had that been left out.
"""

from __future__ import annotations

import secrets
from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray

from indexer.categories.examples import Example, check_counts, share_of_each
from indexer.categories.features import Floats
from indexer.categories.kernels import NumericKernel, TextKernel
from indexer.categories.model import CategoryModel, softmax
from indexer.model.serialization import Json

# Each kernel's weight. For text, also the most runs of characters that it knows.
_TEXTS = {"words": (1.0, 20_000), "opening": (0.5, 6000), "shapes": (0.5, 6000)}
_MEASURES = {"topics": 0.3, "habits": 0.22, "setting": 0.12, "spread": 0.1}
_MEASURES |= dict.fromkeys(("ink", "pieces", "runs", "quality"), 0.1)
_GRIDS = ("spread", "ink", "pieces")
_RIDGE = 0.7
# A similarity that all pages share stands for the bias. Without it, centring would let an example
# that is left out be told from the sum of the others.
_SHARED = 10.0
# What the scores may be multiplied by to give odds. More would make a few examples seem sure.
_CALIBRATION_FACTORS = np.arange(2, 12.1, 0.5)

Doubles = NDArray[np.float64]


def learn(examples: Sequence[Example]) -> CategoryModel:
    documents = Counter(category for _, category in {each[:2] for each in examples})
    names = check_counts(documents)
    examples = _subsampled(examples, names)
    truth = np.array([names.index(each.category) for each in examples])
    texts, measures, rows = _kernels(examples)

    similarity = np.full((len(examples), len(examples)), _SHARED)
    for name, (members, block) in rows.items():
        part = _TEXTS[name][0] * (block @ block.T) if name in texts else _MEASURES[name] * block
        similarity[np.ix_(members, members)] += part
    # Each category weighs the same, however many examples it has.
    sizes = np.bincount(truth)
    inverse = np.linalg.inv(similarity + np.diag(_RIDGE * sizes[truth] / sizes.mean()))
    targets = np.eye(len(names))[truth] - 1 / len(names)
    coefficients = inverse @ targets
    unseen = targets - _errors_when_left_out(examples, inverse, coefficients)

    coefficients = (coefficients * _calibration_factor(unseen, truth)).astype(np.float32)
    weights = {
        name: _TEXTS[name][0] * (block.T @ coefficients)
        if name in texts
        else _MEASURES[name] * coefficients[at]
        for name, (at, block) in rows.items()
    }
    report = _report(names, truth, unseen.argmax(axis=1))
    report["left_out"] = {name: documents[name] for name in sorted(documents) if name not in names}
    model = CategoryModel(report, texts, measures, weights, _SHARED * coefficients.sum(axis=0))
    return CategoryModel.from_text(model.to_text())  # rounded as every other process will have it


def _subsampled(examples: Sequence[Example], names: list[str]) -> list[Example]:
    """Each category's share, in whole documents taken evenly from all of its own."""
    kept = []
    for name in names:
        own = [each for each in examples if each.category == name]
        documents = list(dict.fromkeys(each.document for each in own))
        count = max(2, len(documents) * share_of_each(len(names)) // len(own))
        chosen = {documents[n * len(documents) // count] for n in range(count)}
        kept += [each for each in own if each.document in chosen]
    return kept


def _kernels(
    examples: Sequence[Example],
) -> tuple[dict[str, TextKernel], dict[str, NumericKernel], dict[str, tuple[list[int], Floats]]]:
    """The kernels, and for each the examples that have it, with their rows."""
    texts, measures, rows = {}, {}, {}
    for name, (_, most) in _TEXTS.items():
        pages = [each.page.texts[name] for each in examples]
        texts[name] = TextKernel.of(pages, [each.document for each in examples], most)
        rows[name] = list(range(len(pages))), texts[name].rows(pages)
    for name in _MEASURES:
        having = [index for index, each in enumerate(examples) if name in each.page.measures]
        if len(having) > 1:
            measured = np.array([examples[index].page.measures[name] for index in having])
            measures[name] = NumericKernel.of(measured, alike=name in _GRIDS)
            rows[name] = having, measures[name].rows(measured)
    return texts, measures, rows


def _errors_when_left_out(
    examples: Sequence[Example], inverse: Doubles, coefficients: Doubles
) -> Doubles:
    """A document's pages are left out together, as they would give one another away."""
    pages_of = defaultdict(list)
    for index, each in enumerate(examples):
        pages_of[each.document].append(index)
    errors = np.zeros_like(coefficients)
    for pages in pages_of.values():
        errors[pages] = np.linalg.solve(inverse[np.ix_(pages, pages)], coefficients[pages])
    return errors


def _calibration_factor(unseen: Doubles, truth: NDArray[np.intp]) -> float:
    """The factor at which a confidence of 80% is right four times in five."""
    count, categories = unseen.shape
    doubt = 1 / (count + 2)  # that is left even after so many right answers
    wanted = np.eye(categories)[truth] * (1 - doubt) + doubt / categories

    def surprise(factor: float) -> float:
        return float(-(wanted * np.log(softmax((unseen * factor).astype("f4")) + 1e-9)).sum())

    return float(min(_CALIBRATION_FACTORS, key=surprise))


def _report(names: list[str], truth: NDArray[np.intp], guessed: NDArray[np.intp]) -> Json:
    def scored(right: NDArray[np.bool_]) -> Json:
        return {"examples": len(right), "accuracy": round(float(right.mean()), 3)}

    categories = []
    for index, name in enumerate(names):
        own = guessed[truth == index]
        taken_for = Counter(names[other] for other in own if other != index).most_common()
        categories.append({"name": name, **scored(own == index), "taken_for": dict(taken_for)})
    return {
        "id": secrets.token_hex(8),
        "trained": datetime.now(UTC).isoformat(timespec="seconds"),
        **scored(guessed == truth),
        "categories": categories,
    }
