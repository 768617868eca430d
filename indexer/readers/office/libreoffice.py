"""Word and PowerPoint files of before 2007, which LibreOffice converts to today's formats."""

from __future__ import annotations

import shutil
import subprocess
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import olefile
import psutil

from indexer.errors import LimitError, UnsupportedTypeError
from indexer.model.content import Content, Picture
from indexer.options import Options
from indexer.readers.limits import damaged, locked
from indexer.readers.office import docx, pptx
from indexer.readers.office.libreoffice_program import find_libreoffice

# Under the time that a reading process has for one step, so that we end LibreOffice ourselves.
_SECONDS = 150
_ENCRYPTED_FLAG = 0x01  # in the twelfth byte of a Word document
_ENCRYPTED_TOKEN = b"\xdf\xc4\xd1\xf3"  # in a presentation's "Current User"
_SETTINGS = (
    ("Common/Security/Scripting", "DisableMacrosExecution", "true"),
    ("Common/Security/Scripting", "MacroSecurityLevel", "3"),
    ("Common/Security/Scripting", "DisableActiveContent", "true"),
    ("Common/Security/Scripting", "BlockUntrustedRefererLinks", "true"),  # linked pictures
    ("Writer/Content/Update", "Link", "2"),  # never
)
# Whatever those say, it asks a linked picture's server for its type. So it loses what it would ask
# with: the providers of HTTP, WebDAV and FTP, and the desktop's for any other address.
_NETWORK_PROVIDERS = ("3", "4", "4a", "6", "12", "12a", "12b", "999")
_PROVIDERS = (
    "/org.openoffice.ucb.Configuration/ContentProviders/Local/SecondaryKeys/Office/ProviderData"
)


def read_content(path: Path, options: Options) -> Content:
    with olefile.OleFileIO(str(path)) as file:
        is_word = file.exists("WordDocument")
        if _is_locked(file, is_word):
            raise locked()
    old, new = ("doc", "docx") if is_word else ("ppt", "pptx")
    if not (program := find_libreoffice()):
        raise UnsupportedTypeError(
            f"This is a {old.upper()} file, which is read through LibreOffice. Install "
            f"LibreOffice, or save the file as {new.upper()}."
        )
    with tempfile.TemporaryDirectory(prefix="pagehound-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        source = shutil.copyfile(path, folder / f"file.{old}")
        _convert(program, source, "MS Word 97" if is_word else "MS PowerPoint 97", new)
        if not (converted := source.with_suffix(f".{new}")).exists():
            raise damaged(old.upper())
        content = (docx.read_content if is_word else pptx.read_content)(converted, options)
        for block in content.blocks:  # while the converted file is still there
            if isinstance(block, Picture) and block.read:
                block.read = _held(block.read())
        return content


def _held(data: bytes) -> Callable[[], bytes]:
    return lambda: data


def _is_locked(file: olefile.OleFileIO, is_word: bool) -> bool:
    if is_word:
        return bool(file.openstream("WordDocument").read(12)[11] & _ENCRYPTED_FLAG)
    user = file.openstream("Current User").read(16) if file.exists("Current User") else b""
    return bool(user[12:] == _ENCRYPTED_TOKEN)


def _convert(program: str, source: Path, input_filter: str, suffix: str) -> None:
    """In a profile of its own, which also keeps it apart from a LibreOffice that is open."""
    profile = source.parent / "profile"
    (profile / "user").mkdir(parents=True)
    items = "".join(
        f'<item oor:path="/org.openoffice.Office.{group}">'
        f'<prop oor:name="{name}" oor:op="fuse"><value>{value}</value></prop></item>'
        for group, name, value in _SETTINGS
    ) + "".join(
        f'<item oor:path="{_PROVIDERS}"><node oor:name="Provider{each}" oor:op="remove"/></item>'
        for each in _NETWORK_PROVIDERS
    )
    (profile / "user" / "registrymodifications.xcu").write_text(
        f'<oor:items xmlns:oor="http://openoffice.org/2001/registry">{items}</oor:items>'
    )
    command = [
        *(program, f"-env:UserInstallation={profile.as_uri()}", "--headless", "--norestore"),
        *(f"--infilter={input_filter}", "--convert-to", suffix),
        *("--outdir", str(source.parent), str(source)),
    ]
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet) as process:
        try:
            process.wait(_SECONDS)
        except subprocess.TimeoutExpired as error:
            raise LimitError(
                f"LibreOffice did not convert this file in {_SECONDS} seconds. "
                f"Save it as {suffix.upper()}."
            ) from error
        finally:
            if process.poll() is None:
                with suppress(psutil.Error):
                    for child in psutil.Process(process.pid).children(recursive=True):
                        child.kill()
                process.kill()
