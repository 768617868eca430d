"""Every backend gives the same hits and facet counts."""

import random

import pytest

from tests.documents import figure, paragraph, put, table
from tests.store.test_matching import TEXTS
from tools.parity import compare, copy_library

# More than a facet shows, so that which of the equally common are cut is compared too.
DOCUMENTS = 60


def fill(library):
    chance = random.Random(1)
    for number in range(DOCUMENTS):
        language = chance.choice(list(TEXTS))
        lines = chance.choices(TEXTS[language] + TEXTS["en"], k=12)
        words = chance.choices(" ".join(lines).split(), k=6)
        put(
            library,
            f"{words[0].replace('/', '')} {number}.pdf",
            paragraph(*lines[:4], section=lines[4]),
            paragraph(*lines[5:9], page=2),
            table(words[:2], words[2:4], words[4:], caption=lines[9], page=3),
            figure(lines[10], inside=lines[11], page=4),
            folder=f"shelf/{number % 7}",
            language=language,
            date=f"{2000 + number % 20}-03-04",
            flush=False,
        )
    library.flush_all()


@pytest.mark.parametrize(("server", "queries"), [("elasticsearch", 100), ("opensearch", 40)])
def test_generated_queries_get_the_same_answers(open_library, server, queries):
    embedded, on_servers = open_library(), open_library("mongodb", server, elasticsearch_shards=2)
    fill(embedded)
    copy_library(embedded, on_servers)
    with_hits, differences = compare(embedded, on_servers, queries)
    assert differences == []
    assert with_hits > queries * 0.7
