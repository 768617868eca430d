"""The parts of a DOCX, XLSX or PPTX file, and the links between them."""

from __future__ import annotations

import posixpath
from functools import cached_property
from pathlib import Path

from indexer.options import Options
from indexer.readers.base import iso_date
from indexer.readers.zipped import Element, Package, find, local_name, resolve, text_of


class Part:
    def __init__(self, package: Package, name: str) -> None:
        self.package = package
        self.name = name

    def xml(self) -> Element:
        return self.package.xml(self.name)

    def related(self, kind: str) -> list[Part]:
        names = dict.fromkeys(name for its, name in self._links.values() if its == kind)
        return [Part(self.package, name) for name in names]

    def linked(self, element: Element | None, name: str = "id") -> Part | None:
        """The part that an attribute such as `r:id` points to, if it is inside the file."""
        for key, value in element.items() if element is not None else ():
            if str(key).endswith(f"}}{name}") and value in self._links:
                return Part(self.package, self._links[str(value)][1])
        return None

    @cached_property
    def _links(self) -> dict[str, tuple[str, str]]:
        folder, name = posixpath.split(self.name)
        links = {}
        for link in self.package.optional_xml(posixpath.join(folder, "_rels", f"{name}.rels")):
            target = resolve(self.name, link.get("Target", ""))
            if link.get("TargetMode") != "External" and target in self.package:
                links[link.get("Id", "")] = link.get("Type", "").rpartition("/")[2], target
        return links


def open_main_part(path: Path, options: Options) -> Part:
    return Part(Package(path, options), "").related("officeDocument")[0]


def properties(main: Part) -> tuple[str | None, str | None]:
    """The title, and the day it was made."""
    core = main.package.optional_xml("docProps/core.xml")
    created = text_of(find(core, "created")).strip().replace("-", "")
    return text_of(find(core, "title")) or None, iso_date(created)


def chosen(element: Element) -> list[Element]:
    """Its children. What is written twice, for new programs and for old ones, comes once."""
    if local_name(element) == "AlternateContent":
        return list(element[0]) if len(element) else []
    return list(element)
