"""Opens a ZIP within the limits, and reads the XML parts of an office file or e-book."""

from __future__ import annotations

import posixpath
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import IO, cast
from urllib.parse import unquote

from lxml import etree

from indexer.errors import UnreadableFileError
from indexer.options import Options
from indexer.readers.limits import check_members, check_part, check_unpacked
from indexer.readers.sniffing import zip64_member_count

Element = etree._Element

# The methods of compression that `zipfile` unpacks a little at a time.
STREAMED = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_CHUNK_BYTES = 2**16


def open_zip(path: Path, options: Options) -> zipfile.ZipFile:
    """The declared sizes can be trusted: `zipfile` gives no byte beyond them."""
    check_members(zip64_member_count(path), options)
    archive = zipfile.ZipFile(path)
    try:
        check_members(len(archive.filelist), options)
        check_unpacked(sum(each.file_size for each in archive.filelist), options)
    except Exception:
        archive.close()
        raise
    return archive


class Package:
    """Stays open while a picture of it may still be read, and closes with its last reference."""

    def __init__(self, path: Path, options: Options) -> None:
        self._options = options
        self._zip = open_zip(path, options)
        self._parts = {_key(each.filename): each for each in self._zip.filelist}
        self._parsed_bytes = 0

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._parts

    def read(self, name: str) -> bytes:
        size = self._parts[_key(name)].file_size
        check_part(size, self._options)
        with self._open(name) as part:
            return part.read(size)  # without a size, all is unpacked before it is cut to length

    def _open(self, name: str) -> IO[bytes]:
        part = self._parts[_key(name)]
        if part.compress_type not in STREAMED:
            raise zipfile.BadZipFile("no office program compresses a part in this way")
        return self._zip.open(part)

    def reader(self, name: str | None) -> Callable[[], bytes] | None:
        return partial(self.read, name) if name and name in self else None

    def markup(self, name: str) -> bytes:
        """The parts whose text is kept count together, or many small ones would evade the limit."""
        self._parsed_bytes += self._parts[_key(name)].file_size
        check_part(self._parsed_bytes, self._options)
        return self.read(name)

    def xml(self, name: str) -> Element:
        parser = etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True)
        root = etree.fromstring(self.markup(name).lstrip(b" \r\n\t"), parser)
        _refuse_entities(root)
        return root

    def optional_xml(self, name: str | None) -> Element:
        return self.xml(name) if name and name in self else etree.Element("absent")

    def stream(self, name: str, *tags: str) -> Iterator[Element]:
        """The elements with these local names as each ends. Each is emptied after its turn."""
        parser = etree.XMLPullParser(
            tag=[f"{{*}}{tag}" for tag in tags],
            resolve_entities=False,
            remove_comments=True,
            remove_pis=True,
        )
        held, checked = 0, False
        with self._open(name) as part:
            while chunk := part.read(_CHUNK_BYTES):
                check_part(held := held + len(chunk), self._options)
                parser.feed(chunk)
                for _, element in cast(Iterator[tuple[str, Element]], parser.read_events()):
                    if not checked:
                        _refuse_entities(element)
                    held, checked = 0, True
                    yield element
                    element.clear()
                    previous = element.getprevious()
                    if previous is not None and (parent := element.getparent()) is not None:
                        parent.remove(previous)
        _refuse_entities(parser.close())


def resolve(base: str, target: str) -> str:
    """The name of the part that `target` refers to from the part `base`."""
    joined = posixpath.join("/", posixpath.dirname(base), target.replace("\\", "/"))
    return posixpath.normpath(joined).lstrip("/")


def local_name(element: Element) -> str:
    """Namespaces are ignored throughout, since each format has several editions of them."""
    return str(element.tag).rpartition("}")[2]


def attribute(element: Element | None, name: str) -> str:
    for key, value in element.items() if element is not None else ():
        if str(key).rpartition("}")[2] == name:
            return str(value)
    return ""


def number(element: Element | None, name: str, default: int = 0) -> int:
    value = attribute(element, name)
    return int(value) if value.removeprefix("-").isdecimal() else default


def find(element: Element | None, path: str) -> Element | None:
    """`path` is local names, joined by slashes."""
    for name in path.split("/"):
        if element is None:
            break
        element = next(element.iterchildren(f"{{*}}{name}"), None)
    return element


def children(element: Element | None, name: str) -> list[Element]:
    return [] if element is None else list(element.iterchildren(f"{{*}}{name}"))


def descendants(element: Element, *names: str) -> list[Element]:
    return list(element.iter(*(f"{{*}}{name}" for name in names)))


def first(element: Element, name: str) -> Element | None:
    return next(element.iter(f"{{*}}{name}"), None)


def text_of(element: Element | None) -> str:
    return "" if element is None else "".join(map(str, element.itertext()))


def _key(name: str) -> str:
    return unquote(name).replace("\\", "/").lstrip("/").lower()


def _refuse_entities(element: Element) -> None:
    dtd = element.getroottree().docinfo.internalDTD
    if dtd is not None and dtd.entities():  # type: ignore[attr-defined]
        raise UnreadableFileError(
            "The file declares XML entities, which no office program writes and pagehound does "
            "not expand. Open it in the program that made it, and save a new copy."
        )
