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

from indexer.categories.examples import FEWEST_EXAMPLES, Example, check_counts, share_of_each
from indexer.categories.features import Floats
from indexer.categories.image_classifier import ImageClassifier, standardised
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
# The image model's part in a scan's scores, and the ridge of its own regression.
_IMAGE_SHARE, _IMAGE_RIDGE = 0.35, 0.15
# A page fits no category if it scores under the weakest tenth of the examples that were left
# out and still recognised. Those of one template all score high, so the limit has a ceiling.
_WEAKEST, _MARGIN, _HIGHEST_LIMIT = 0.1, 0.85, 0.25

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
    coefficients, unseen = _regression(examples, truth, similarity, _RIDGE)
    factor = _calibration_factor(unseen, truth)
    images, joined = _image_classifier(examples, truth, unseen, factor)

    scaled: Floats = (coefficients * factor).astype(np.float32)
    weights = {
        name: _TEXTS[name][0] * (block.T @ scaled)
        if name in texts
        else _MEASURES[name] * scaled[at]
        for name, (at, block) in rows.items()
    }
    report = _report(names, truth, joined.argmax(axis=1))
    report["left_out"] = {name: documents[name] for name in sorted(documents) if name not in names}
    bias, least = _SHARED * scaled.sum(axis=0), factor * _least_score(unseen, truth)
    model = CategoryModel(report, texts, measures, weights, bias, least, images)
    return CategoryModel.from_text(model.to_text())  # rounded as every other process will have it


def _regression(
    examples: Sequence[Example], truth: NDArray[np.intp], similarity: Doubles, ridge: float
) -> tuple[Doubles, Doubles]:
    """The coefficients, and each example's scores had its document been left out."""
    # Each category weighs the same, however many examples it has.
    sizes = np.bincount(truth)
    inverse = np.linalg.inv(similarity + np.diag(ridge * sizes[truth] / sizes.mean()))
    targets = np.eye(len(sizes))[truth] - 1 / len(sizes)
    coefficients = inverse @ targets
    return coefficients, targets - _errors_when_left_out(examples, inverse, coefficients)


def _image_classifier(
    examples: Sequence[Example], truth: NDArray[np.intp], unseen: Doubles, other_factor: float
) -> tuple[ImageClassifier | None, Doubles]:
    """Also `unseen` with its opinion. It stands apart, so a page with no vector loses nothing."""
    vectors = {index: each.page.vector for index, each in enumerate(examples) if each.page.vector}
    sources = Counter(each.source for each in vectors.values())
    source = max(sources, key=sources.__getitem__, default="")
    having = [index for index, each in vectors.items() if each.source == source]
    scans = [examples[index] for index in having]
    documents = Counter(category for _, category in {each[:2] for each in scans})
    # It would vote against a category that it has not seen.
    if any(documents[each.category] < FEWEST_EXAMPLES for each in examples):
        return None, unseen
    values = np.array([vectors[index].values for index in having])
    mean, unit = values.mean(axis=0), values.std(axis=0) + np.float32(1e-3)
    rows, truth = standardised(values, mean, unit), truth[having]
    similarity = np.float64(_SHARED) + rows @ rows.T
    coefficients, own = _regression(scans, truth, similarity, _IMAGE_RIDGE)
    joined = unseen.copy()
    joined[having] += _IMAGE_SHARE * (own - unseen[having])
    factor = _calibration_factor(joined[having], truth)
    coefficients *= _IMAGE_SHARE * factor
    weights, bias = (rows.T @ coefficients).astype("f4"), _SHARED * coefficients.sum(axis=0)
    others, least = (1 - _IMAGE_SHARE) * factor / other_factor, _least_score(joined[having], truth)
    return ImageClassifier(source, mean, unit, weights, bias, others, factor * least), joined


def _least_score(unseen: Doubles, truth: NDArray[np.intp]) -> float:
    if not len(best := unseen.max(axis=1)[unseen.argmax(axis=1) == truth]):
        return 0.0
    # Where the examples themselves are often confused, a low score says less.
    trust = (len(best) / len(truth)) ** 2
    return min(trust * _MARGIN * float(np.quantile(best, _WEAKEST)), _HIGHEST_LIMIT)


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
