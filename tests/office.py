"""The post of a small office, of three kinds, as texts and as documents in a library."""

from random import Random

from indexer.model.document import Signature
from indexer.model.geometry import Box
from tests.documents import document, paragraph, put

PHRASES = {
    "contract": (
        *("This agreement is made between the parties", "The guarantor shall be liable"),
        *("The tenant shall give notice in writing", "This clause survives termination"),
        *("The parties agree to the terms herein", "The landlord may terminate the agreement"),
    ),
    "invoice": (
        *("Invoice number 4471 of 3 May", "Total amount due 1,250.00", "Unit price 12.50 each"),
        *("Payment is due within 30 days", "Tax at 20% amounts to 250.00", "Quantity 14 at 3.20"),
    ),
    "Dilekçe": (
        *("Gereğinin yapılmasını arz ederim", "Belediye başkanlığına başvuruyorum"),
        *("Dilekçemin kabulünü rica ederim", "Adresime bilgi verilmesini istiyorum"),
        *("Başvurumun değerlendirilmesini dilerim", "Müdürlüğünüze saygılarımla sunarım"),
    ),
}
LOW, HIGH = Box(0.1, 0.7, 0.4, 0.8), Box(0.6, 0.1, 0.9, 0.2)


def text(kind, seed=0):
    return ". ".join(Random(seed).sample(PHRASES[kind], 4)) + f". Ref {seed}."


def pages(*kinds, seed=99):
    return [paragraph(text(kind, seed + n), page=n) for n, kind in enumerate(kinds, 1)]


def post(*kinds, seed=99):
    return document(*pages(*kinds, seed=seed))


def teach(library, count=4):
    """Labels that many documents of each kind."""
    for kind in PHRASES:
        for seed in range(count):
            added = put(library, f"{kind}{seed}.pdf", text(kind, seed), flush=False)
            library.catalog.label(added, {"category": kind})
    library.flush_all()


def signed(*places, **more):
    """For `put`. Each place is a page and a box."""
    return {"signatures": tuple(Signature(page, box, 0.9, **more) for page, box in places)}


def write_post(folder, count=4):
    """Text files in a folder for each kind. Returns each path and kind."""
    rows = [(folder / kind / f"{seed}.txt", kind) for kind in PHRASES for seed in range(count)]
    for path, kind in rows:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text(kind, int(path.stem)), encoding="utf-8")
    return rows
