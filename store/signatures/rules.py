"""A rule such as "a contract is signed on its last page, in the lower half"."""

from __future__ import annotations

import hashlib
import re
from dataclasses import asdict, dataclass

from indexer.model.serialization import Json
from store.catalog.base import Catalog
from store.catalog.note_table import Entries, NoteTable
from store.categories.labels import LONGEST_LABEL, CategoryNames
from store.errors import ConflictError, NotFoundError, RefusedError
from store.query.filter_values import category_key
from store.signatures.places import PARTS

NOTE = "signature rules"
# Each is checked whenever the list is shown.
MOST_RULES = 50
EXAMPLE = "a contract is signed on its last page, in the lower half"

PAGE = "first|last|every|[1-9][0-9]{0,4}"
MOST_TIMES = 99
_TIMES = {"once": 1, "twice": 2, "two times": 2, "three times": 3, "four times": 4}
_LONGEST_RULE = 2 * LONGEST_LABEL
_SENTENCE = re.compile(
    r"(?:(?:an?|the|any|every|each) )?(?P<category>.+?) (?:is|must be) signed(?P<how>(?: .*)?)",
    re.I,
)
_CLAUSE = re.compile(
    rf" (?:(?:at least )?(?P<times>{'|'.join(_TIMES)}|[1-9][0-9]? times)"
    r"|on (?:(?:its|the) )?(?P<page>(?:first|last|every|each) page|page [1-9][0-9]{0,4})"
    rf"|in (?:its|the) (?P<part>{'|'.join(PARTS)})(?: of the page)?)\b"
)


@dataclass(frozen=True, slots=True)
class SignatureRule:
    category: str | None = None  # None for every document
    times: int = 1  # at least
    page: str | None = None  # one of PAGE; None for any
    part: str | None = None

    @staticmethod
    def read(typed: str) -> SignatureRule:
        text = " ".join(typed[:_LONGEST_RULE].replace(",", ", ").split()).removesuffix(".")
        sentence = _SENTENCE.fullmatch(re.sub("signed,", "signed", text, flags=re.I))
        how = sentence["how"].lower().replace(",", "") if sentence else ""
        how = how.replace("bottom", "lower").replace("top", "upper")
        clauses = [(each.lastgroup, each[each.lastindex or 0]) for each in _CLAUSE.finditer(how)]
        said = dict(clauses)
        if not sentence or _CLAUSE.sub("", how) or len(said) < len(clauses):
            raise RefusedError(
                f'This rule cannot be read. Write it as "{EXAMPLE}". After "is signed" may come '
                '"twice" or "3 times"; "on its first page", "on its last page", "on every page" or '
                f'"on page 2"; and "in the" {", ".join(PARTS)}.'
            )
        name = sentence["category"].strip("\"'“”")
        times = said.get("times", "once")
        page = said.get("page", "").replace("page", "").replace("each", "every").strip()
        return SignatureRule(
            None if name.lower() == "document" else CategoryNames().spelled(name),
            _TIMES.get(times) or int(times.split()[0]),
            page or None,
            said.get("part"),
        )

    @staticmethod
    def from_json(data: Json) -> SignatureRule:
        """Raises ValueError, LookupError or TypeError for what `to_json` could not have given."""
        times, page, part = data["times"], data["page"], data["part"]
        has_place = part in (None, *PARTS) and (page is None or re.fullmatch(PAGE, page))
        if not has_place or times not in range(1, MOST_TIMES + 1):
            raise ValueError(f"{data!r} is no rule")
        name = CategoryNames().spelled(data["category"])
        return SignatureRule(
            None if (name or "").lower() == "document" else name, int(times), page, part
        )

    def to_json(self) -> Json:
        return {"id": self.id, "text": self.text, **asdict(self)}

    @property
    def id(self) -> str:
        return hashlib.sha256(category_key(self.text).encode()).hexdigest()[:8]

    @property
    def text(self) -> str:
        name = self.category or "document"
        article = "an" if category_key(name).startswith(tuple("aeiou")) else "a"
        times = {1: "", 2: " twice"}.get(self.times, f" {self.times} times")
        where = f" on page {self.page}" if self.page else ""
        if self.page and not self.page.isdecimal():
            where = " on every page" if self.page == "every" else f" on its {self.page} page"
        part = f"{',' * bool(where)} in the {self.part}" if self.part else ""
        return f"{article} {name} is signed{times}{where}{part}"


class SignatureRules:
    def __init__(self, catalog: Catalog) -> None:
        self._table = NoteTable(catalog, NOTE)

    def all(self) -> list[SignatureRule]:
        return [SignatureRule(**each) for each in self._table.read().values()]

    def find(self, rule_id: str) -> SignatureRule:
        if rule := next((each for each in self.all() if each.id == rule_id), None):
            return rule
        raise NotFoundError("There is no such rule. See `pagehound rules list`.")

    def add(self, rule: SignatureRule) -> None:
        """The same rule again changes nothing."""

        def added(entries: Entries) -> Entries:
            if rule.id not in entries and len(entries) >= MOST_RULES:
                raise ConflictError(f"A library may have {MOST_RULES} rules. Remove one first.")
            return entries | {rule.id: entries.get(rule.id, asdict(rule))}

        self._table.change(added)

    def remove(self, rule_id: str) -> None:
        self.find(rule_id)
        self._table.change(lambda old: {key: each for key, each in old.items() if key != rule_id})
