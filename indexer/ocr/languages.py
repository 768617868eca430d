"""Which OCR languages are installed, what they are called, and how to get a missing one."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
from functools import cache
from pathlib import Path
from typing import NamedTuple

from indexer.errors import OcrUnavailableError
from indexer.options import Options

INSTALL_TESSERACT = (
    "OCR is needed, and Tesseract is not installed. Install it with "
    "`apt-get install tesseract-ocr` or `brew install tesseract`, then try the file again."
)


class OcrLanguage(NamedTuple):
    code: str  # Tesseract's
    iso: str
    script: str
    name: str


# Within a script, the first that is installed takes the first look at a page.
_KNOWN = [
    OcrLanguage(code, iso, script, name)
    for script, entries in {
        "LATIN": "eng en English,deu de German,fra fr French,spa es Spanish,por pt Portuguese,"
        "ita it Italian,nld nl Dutch,tur tr Turkish,srp_latn sr Serbian (Latin),hrv sr Croatian,"
        "bos sr Bosnian,ces cs Czech,slk sk Slovak,pol pl Polish,slv sl Slovenian,"
        "hun hu Hungarian,ron ro Romanian,swe sv Swedish,dan da Danish,nor no Norwegian,"
        "fin fi Finnish,cat ca Catalan,ind id Indonesian",
        "CYRILLIC": "rus ru Russian,srp sr Serbian,ukr uk Ukrainian,bul bg Bulgarian,"
        "mkd mk Macedonian",
        "GREEK": "ell el Greek",
        "ARABIC": "ara ar Arabic,fas fa Persian",
        "HEBREW": "heb he Hebrew",
        "CJK": "chi_sim zh Chinese,chi_tra zh Chinese (traditional)",
        "HIRAGANA": "jpn ja Japanese",
        "HANGUL": "kor ko Korean",
        "DEVANAGARI": "hin hi Hindi",
        "THAI": "tha th Thai",
    }.items()
    for code, iso, name in (entry.split(" ", 2) for entry in entries.split(","))
]
_NOT_LANGUAGES = ("osd", "equ")
_USUAL_FOLDERS = (
    "/usr/share/tesseract-ocr/5/tessdata",
    "/usr/share/tesseract-ocr/4.00/tessdata",
    "/usr/share/tesseract/tessdata",
    "/usr/share/tessdata",
    "/opt/homebrew/share/tessdata",
    "/usr/local/share/tessdata",
)


def data_folder(options: Options) -> Path | None:
    if options.tessdata:
        return options.tessdata
    if prefix := os.environ.get("TESSDATA_PREFIX"):
        return Path(prefix)
    return _system_folder()


def installed_languages(options: Options) -> list[str]:
    """Tesseract's codes; none where Tesseract is missing."""
    folder = data_folder(options)
    names = sorted(path.stem for path in folder.glob("*.traineddata")) if folder else []
    return [name for name in names if name not in _NOT_LANGUAGES]


def check_language(options: Options) -> None:
    """Raises OcrUnavailableError where a language that was asked for is not installed."""
    if options.lang:
        resolve(options.lang, options)


def resolve(asked: str, options: Options) -> list[str]:
    """Tesseract's codes for "tr", "Turkish", "srp-latn" or "deu+eng"."""
    installed = installed_languages(options)
    if not installed:
        raise OcrUnavailableError(INSTALL_TESSERACT)
    codes = []
    for name in filter(None, re.split(r"[+,\s]+", asked)):
        name = name.lower().replace("-", "_").replace("sr_latn", "srp_latn")
        exact = [code for code in installed if code.lower() == name]
        meant = [each for each in _KNOWN if name in (each.code, each.iso, each.name.lower())]
        if name == "sr":
            meant = [each for each in meant if each.code.startswith("srp")][::-1]
        else:
            meant = sorted(meant, key=lambda each: each.code not in installed)[:1]
        found = exact or [each.code for each in meant if each.code in installed]
        if not found:
            remedy = how_to_install(meant[0].code) if meant else "Choose one of those"
            raise OcrUnavailableError(
                f"The OCR language {name!r} is not installed; these are: "
                f"{', '.join(installed)}. {remedy}."
            )
        codes += found
    return codes


def candidates(options: Options) -> list[OcrLanguage]:
    """The languages that a document may be read in, likeliest first."""
    chosen = ",".join(options.languages)
    codes = resolve(chosen, options) if chosen else installed_languages(options)
    if not codes:
        raise OcrUnavailableError(INSTALL_TESSERACT)
    known = {language.code: language for language in _KNOWN}
    if not chosen and any(code in known for code in codes):
        return [language for language in _KNOWN if language.code in codes]
    return [known.get(code, OcrLanguage(code, code, code, code)) for code in codes]


def known_for(iso: str | None, script: str) -> list[OcrLanguage]:
    """The models that read a language in a script, installed or not; any language for None."""
    script = "HIRAGANA" if iso == "ja" else script
    return [each for each in _KNOWN if each.script == script and iso in (None, each.iso)]


def script_of(code: str) -> str | None:
    return next((each.script for each in _KNOWN if each.code == code), None)


def how_to_install(code: str) -> str:
    package = f"tesseract-ocr-{code.replace('_', '-')}"
    return f"Install the package {package} (with Homebrew, tesseract-lang)"


@cache
def _system_folder() -> Path | None:
    for folder in map(Path, _USUAL_FOLDERS):
        if any(folder.glob("*.traineddata")):
            return folder
    command = shutil.which("tesseract")
    if command is None:
        return None
    listing = subprocess.run([command, "--list-langs"], capture_output=True, text=True, check=False)
    match = re.search(r'"(.+)"', listing.stdout + listing.stderr)
    return Path(match[1]) if match else None
