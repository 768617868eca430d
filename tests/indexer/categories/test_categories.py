"""A model is learnt from a few examples, is honest about itself, and is safe to store."""

import hashlib
import json
from dataclasses import replace
from random import Random

import pytest
from PIL import Image

import indexer
from indexer.categories import examples as limits
from indexer.categories.examples import Example, pages_to_learn_from
from indexer.categories.features import describe
from indexer.categories.guess import DOUBTFUL
from indexer.categories.learning import learn
from indexer.categories.model import CategoryModel
from indexer.errors import CategoryError, UnknownFormatError
from indexer.model.serialization import from_json
from tests.documents import document, paragraph
from tests.indexer.printing import engraving, saved
from tests.office import PHRASES, post, text


def example(key, category, read):
    return Example(key, category, next(describe(read, [1])))


def examples(**counts):
    counts = dict.fromkeys(PHRASES, 5) | counts
    return [
        example(f"{kind}{seed}", kind, post(kind, seed=seed))
        for kind, count in counts.items()
        for seed in range(count)
    ]


def noise(seed):
    random = Random(seed)
    return document(" ".join("".join(random.choices("aeiklmnrst", k=4)) for _ in range(40)))


@pytest.fixture(scope="module")
def model():
    return learn(examples())


def test_each_page_of_a_bundle_gets_its_own(model):
    kinds = ["invoice", "contract", "contract", "contract", "Dilekçe"]
    guess = model.guess(post(*kinds))
    assert [page.category for page in guess.pages] == kinds
    assert (guess.category, guess.confidence > DOUBTFUL) == ("contract", True)


@pytest.mark.parametrize(
    ("words", "kind"),
    [
        ("Tbe guarantcr shail be liab1e. Tbe partles agrce to the agreemcnt.", "contract"),
        ("DİLEKÇELERİMİZİN başvurularınızı degerlendirilmeden belediyelere", "Dilekçe"),
    ],
    ids=["misread", "other endings"],
)
def test_words_need_not_be_the_same(model, words, kind):
    assert model.guess(document(words)).category == kind


STRANGE = "Redshank wade over wet mud by night."


def test_what_is_like_nothing_gets_no_category(model):
    for strange in (document(STRANGE), document()):
        guess = model.guess(strange)
        assert (guess.category, guess.confidence, guess.pages) == (None, 0, ((None, 0),))


@pytest.mark.parametrize(
    ("pages", "category"), [("c??", "contract"), ("?c", "contract"), ("?c?", None)]
)
def test_a_cover_or_an_annex_does_not_cost_a_document_its_category(model, pages, category):
    texts = {"c": text("contract", 50), "?": STRANGE}
    guess = model.guess(document(*(paragraph(texts[x], page=n) for n, x in enumerate(pages, 1))))
    assert (guess.category, guess.confidence > DOUBTFUL) == (category, bool(category))
    assert [bool(page.category) for page in guess.pages] == [each == "c" for each in pages]


def test_a_model_of_the_first_format_still_gives_every_page_a_category(model):
    body = json.loads(model.to_text())["model"]
    del body["least_score"], body["images"]
    digest = hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()
    stored = {"kind": "pagehound categories", "format": 1, "sha256": digest, "model": body}
    old = CategoryModel.from_text(json.dumps(stored))
    assert old.guess(post("invoice")) == model.guess(post("invoice"))
    assert CategoryModel.from_text(old.to_text()).guess(document(STRANGE)).category in PHRASES


def test_the_report_says_what_is_taken_for_what():
    mislabelled = example("odd", "invoice", post("contract", seed=7))
    report = learn([*examples(Dilekçe=2), mislabelled]).report
    assert report["categories"] == [
        {"name": "contract", "examples": 5, "accuracy": 1.0, "taken_for": {}},
        {"name": "invoice", "examples": 6, "accuracy": 0.833, "taken_for": {"contract": 1}},
    ]
    assert (report["accuracy"], report["left_out"]) == (0.909, {"Dilekçe": 2})


@pytest.mark.parametrize("pages", [1, 3])
def test_labels_that_mean_nothing_are_not_reported_as_learnt(pages):
    """Neither a document's other pages nor the examples' mean gives a left-out one away."""
    chance = [example(str(n), "ab"[n % 2], noise(n)) for n in range(40) for _ in range(pages)]
    assert learn(chance).report["accuracy"] < 0.7


def test_pages_without_words_are_told_by_their_look(tmp_path):
    def scan(kind, shift):
        image = Image.new("L", (850, 1100), 255)
        image.paste(engraving(), (100 + 9 * shift, 80 if kind == "top" else 620))
        read = from_json(indexer.extract(saved(image, tmp_path / "a.png", 100), words=True))
        return replace(read, paragraphs=(), figures=(), tables=())

    places = ("top", "foot")
    model = learn([example(f"{k}{n}", k, scan(k, n)) for k in places for n in range(3)])
    assert tuple(model.guess(scan(kind, 5)).category for kind in places) == places


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        ({"contract": 2, "invoice": 0}, "Dilekçe has 5, contract has 2"),
        (dict.fromkeys(PHRASES, 0), "nothing"),
    ],
)
def test_too_few_examples_are_refused(counts, message):
    with pytest.raises(CategoryError, match=f"too few examples: {message}.*at least 3"):
        learn(examples(**counts))


def test_too_many_categories_are_refused_and_too_many_examples_thinned(monkeypatch):
    monkeypatch.setattr(limits, "MOST_PAGES", 12)
    assert [each["examples"] for each in learn(examples(invoice=30)).report["categories"]] == [
        4
    ] * 3
    monkeypatch.setattr(limits, "MOST_CATEGORIES", 2)
    with pytest.raises(CategoryError, match="3 categories, and the limit is 2"):
        learn(examples())


def test_a_long_document_gives_a_few_pages():
    assert list(map(pages_to_learn_from, (1, 2, 100))) == [[1], [1, 2], [1, 2, 50, 100]]


def test_the_file_is_json_without_words_and_gives_the_same_guesses(model, tmp_path):
    (tmp_path / "model").write_text(stored := model.to_text())
    assert (json.loads(stored)["format"], "guarantor" in stored) == (2, False)
    assert CategoryModel.load(tmp_path / "model").guess(post("invoice")) == model.guess(
        post("invoice")
    )
    (tmp_path / "a.txt").write_text(text("invoice", 50))
    read = indexer.extract(tmp_path / "a.txt", categories=tmp_path / "model")
    assert read["category"] == read["pages"][0]["category"] == "invoice"


def test_a_damaged_or_newer_file_is_refused(model):
    stored = model.to_text()
    for damaged in ("", "[]", "{}", b"\x80\x04.", stored[:-9], stored.replace("AA", "AB", 1)):
        with pytest.raises(CategoryError, match="not a category model"):
            CategoryModel.from_text(damaged)
    with pytest.raises(UnknownFormatError, match="Upgrade"):
        CategoryModel.from_text(stored.replace('"format": 2', '"format": 3'))
