"""How a list of documents is narrowed by name."""

from indexer.text.folding import fold


def folded_name(name: str) -> str:
    return fold(name, latin=True).replace(" ", "")
