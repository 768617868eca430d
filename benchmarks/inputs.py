"""The user's documents, sorted into digital ones and scans, and larger inputs made from them."""

from __future__ import annotations

import shutil
from collections.abc import Iterable
from contextlib import closing
from itertools import cycle, islice
from pathlib import Path
from typing import NamedTuple

import pypdfium2 as pdfium
from PIL import Image

from jobs.ingest.discovery import FoundFile, discover

# Those that the `tesseract` command reads too.
IMAGE_SUFFIXES = frozenset({".png", ".jpg", ".jpeg", ".tif", ".tiff", ".bmp"})
# A scan may have a stamp or a page number in real text.
FEWEST_DIGITAL_LETTERS = 200
FILES_IN_A_FOLDER = 100


class Batch(NamedTuple):
    folder: Path
    pages: int

    @property
    def files(self) -> list[Path]:
        return sorted(self.folder.iterdir())


def sort_documents(folders: Iterable[Path], into: Path) -> tuple[Batch, Batch]:
    """Copies of the PDFs that have text, and of the images. Other files are left out."""
    pages = {into / "digital": 0, into / "scans": 0}
    digital, scans = pages
    for folder in pages:
        folder.mkdir()
    files = (found.path for found in discover(folders) if isinstance(found, FoundFile))
    for number, path in enumerate(files):
        suffix = path.suffix.lower()
        if count := _digital_pages(path) if suffix == ".pdf" else _image_pages(path):
            folder = digital if suffix == ".pdf" else scans
            shutil.copy(path, folder / f"{number:06}{suffix}")
            pages[folder] += count
    return Batch(digital, pages[digital]), Batch(scans, pages[scans])


def long_pdf(digital: Batch, pages: int, path: Path) -> Path:
    with closing(pdfium.PdfDocument.new()) as whole:
        for file in cycle(digital.files):
            with closing(pdfium.PdfDocument(file)) as part:
                whole.import_pages(part, list(range(min(len(part), pages - len(whole)))))
            if len(whole) == pages:
                break
        whole.save(path)
    return path


def long_scan(scans: Batch, pages: int, path: Path) -> Path:
    """In black and white, as office scanners write it."""
    images = [Image.open(file).convert("1", dither=Image.Dither.NONE) for file in scans.files[:50]]
    first, *others = islice(cycle(images), pages)
    first.save(path, "PDF", save_all=True, append_images=others, resolution=300)
    return path


def copies(digital: Batch, count: int, folder: Path) -> Path:
    """Each ends in a comment of its own, as the same bytes would be read only once."""
    for number, file in enumerate(islice(cycle(digital.files), count)):
        _copy(file, number, folder)
    return folder


def mixed_files(digital: Batch, scans: Batch, count: int, folder: Path) -> Path:
    """Of every fifty, one is a scan and six are PDFs. The rest are short notes."""
    pdfs, pictures = cycle(digital.files), cycle(scans.files)
    for number in range(count):
        kind = pictures if number % 50 == 49 else pdfs if number % 50 % 8 == 7 else iter(())
        if file := next(kind, None):
            _copy(file, number, folder)
        else:
            (folder / f"{number:06}.txt").write_text(_note(number))
    return folder


def _copy(file: Path, number: int, folder: Path) -> None:
    (folder / f"{number:06}{file.suffix}").write_bytes(file.read_bytes() + b"\n%% %d\n" % number)


def _note(number: int) -> str:
    return f"Gauge {number} on the river stood high that morning."


def small_files(count: int, folder: Path) -> Path:
    for number in range(count):
        path = folder / str(number // FILES_IN_A_FOLDER) / f"{number}.txt"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(_note(number))
    return folder


def _digital_pages(path: Path) -> int:
    try:
        with closing(pdfium.PdfDocument(path)) as pdf:
            letters = pdf[len(pdf) // 2].get_textpage().count_chars()
            return len(pdf) if letters >= FEWEST_DIGITAL_LETTERS else 0
    except pdfium.PdfiumError:
        return 0


def _image_pages(path: Path) -> int:
    if path.suffix.lower() not in IMAGE_SUFFIXES:
        return 0
    try:
        with Image.open(path) as image:
            return int(getattr(image, "n_frames", 1))
    except OSError:
        return 0
