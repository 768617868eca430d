"""How a list of documents is narrowed by name."""

from store.query.folding import fold


def folded_name(name: str) -> str:
    return fold(name, latin=True).replace(" ", "")
