import random

from hypothesis import given
from hypothesis import strategies as st

from indexer.text import minhash
from store.search.duplicates import duplicates_of
from tests.documents import facts, id_of, put, search, table
from tests.indexer.printing import ENGLISH, MORE_ENGLISH, TURKISH

TERMS = f"{ENGLISH} {MORE_ENGLISH}"


def alike(library, name):
    return [each.name for each in duplicates_of(library, library.record(id_of(name)))]


def test_a_second_scan_and_a_later_version_are_shown_as_such(library):
    put(library, "first.pdf", TERMS)
    put(library, "other.pdf", ENGLISH, TURKISH)
    put(
        library, "scan.pdf", TERMS.replace("harbour", "harhour").replace("clerks", "c1erks").upper()
    )
    put(library, "version.pdf", TERMS, "A third series was lost in the fire.")
    assert alike(library, "first.pdf") == ["scan.pdf", "version.pdf"]
    assert alike(library, "other.pdf") == []
    folded = search(library, "vessel", "document", sort="place")["duplicates"]
    assert folded == dict.fromkeys(map(id_of, ("scan.pdf", "version.pdf")), id_of("first.pdf"))


def test_documents_that_only_share_their_wording_are_not(library):
    for month in (1, 2):
        rows = [[f"{month}{day}", f"{day * month * 37}.50"] for day in range(10, 20)]
        put(library, f"statement {month}", TERMS, table(["Day", "Amount"], *rows))
        rent = facts(number=f"10{month}", date=f"2024-0{month}-01", total="900.00")
        put(
            library,
            f"rent {month}",
            TURKISH,
            "Flat 12, 900.00 for 30 days at 45 High Road.",
            facts=rent,
        )
        put(library, f"short {month}", "Thank you.")
    assert [alike(library, f"{name} 1") for name in ("statement", "rent", "short")] == [[], [], []]


@given(st.integers(0, 2**32), st.integers(0, 400))
def test_a_sketch_tells_how_much_two_texts_share(seed, shared):
    draw = random.Random(seed)
    pairs = [f"{''.join(draw.choices('abcdefgh', k=9))} word" for _ in range(800 - shared)]
    words, _ = minhash.likeness(minhash.sketch(pairs[:400]), minhash.sketch(pairs[-400:]))
    assert abs(words - shared / len(pairs)) < 0.25
