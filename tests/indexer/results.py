"""Questions that tests ask of an extraction."""

from indexer.model.geometry import Box
from tests.indexer.printing import HEIGHT, WIDTH


def sentences(document, role=None):
    return [
        sentence["text"]
        for paragraph in document["paragraphs"]
        if role in (None, paragraph["role"])
        for sentence in paragraph["sentences"]
    ]


def text_of(document):
    return " ".join(paragraph["text"] for paragraph in document["paragraphs"])


def sentence_with(document, word):
    (found,) = (s for p in document["paragraphs"] for s in p["sentences"] if word in s["text"])
    return found


def box_of(document, word):
    """Needs an extraction with words."""
    sentence = sentence_with(document, word)
    start = sentence["text"].index(word)
    return next(Box(*place[3:]) for place in sentence["words"] if place[0] <= start < place[1])


def overlap(found, points, size=(WIDTH, HEIGHT)):
    """Intersection over union of a box in fractions and one in points."""
    one, other = Box(*found).scaled(*size), Box(*points)
    shared = one.share_inside(other) * one.area
    return shared / (one.area + other.area - shared)
