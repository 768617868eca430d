import pytest

from indexer.text.folding import without_accents
from indexer.text.language import identify
from tests.indexer.printing import ENGLISH, SERBIAN, SERBIAN_LATIN, TURKISH


@pytest.mark.parametrize(
    ("text", "language"),
    [
        (ENGLISH, "en"),
        (TURKISH, "tr"),
        (without_accents(TURKISH), "tr"),
        (SERBIAN, "sr"),
        (SERBIAN_LATIN, "sr"),
        ("Управление ведёт учёт всех судов, которые входят в залив, и это было не просто.", "ru"),
        ("Das Amt führt ein Buch über alle Schiffe, die in die Bucht einlaufen.", "de"),
        ("Le bureau tient un registre de tous les navires qui entrent dans la baie.", "fr"),
        ("La oficina lleva un registro de los barcos que entran en el puerto y su carga.", "es"),
        ("O escritório mantém um registo dos navios que não entram na baía.", "pt"),
        ("港務局は湾に入るすべての船を記録する。", "ja"),
        ("1914 1918 HMS Petrel", None),
        ("", None),
    ],
)
def test_identify(text, language):
    assert identify(text) == language
