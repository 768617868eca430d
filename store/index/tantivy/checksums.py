"""The embedded index as files on the disk, for when Tantivy cannot be trusted with them."""

from __future__ import annotations

import json
import shutil
import struct
import zlib
from pathlib import Path

from store.index.tantivy.formats import folder_of
from store.index.tantivy.segments import META, SegmentList
from store.index.tantivy.vector_file import VectorFile
from store.system.locks import file_lock

LOCK = "index.lock"
# Each file ends in some JSON with the CRC-32 of all before it, the JSON's length, and a mark.
_END = struct.Struct("<II")
_BLOCK_BYTES = 2**20


def damaged_file(data: Path, discard: bool = False) -> str | None:
    """With `discard`, a damaged index is deleted."""
    with file_lock(data / LOCK):
        file = _first_damaged(folder_of(data))
        if file and discard:
            shutil.rmtree(data / "index", ignore_errors=True)
        return file


def _first_damaged(folder: Path) -> str | None:
    """Tantivy writes checksums, but its Python binding never compares them."""
    try:
        names = [name for segment in SegmentList(folder).all for name in segment.files]
    except FileNotFoundError:
        return None
    except ValueError:
        return META
    try:
        json.loads((folder / ".managed.json").read_bytes())
    except FileNotFoundError:
        pass
    except ValueError:
        return ".managed.json"
    if not (vectors := VectorFile(folder)).is_sound():
        return vectors.path.name
    return next((name for name in names if not _is_sound(folder / name)), None)


def _is_sound(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            end = file.seek(-_END.size, 2)
            length, _ = _END.unpack(file.read())
            left = file.seek(end - length)
            expected, crc = json.loads(file.read(length))["crc"], 0
            file.seek(0)
            while block := file.read(min(left, _BLOCK_BYTES)):
                crc, left = zlib.crc32(block, crc), left - len(block)
    except PermissionError:
        raise
    except (OSError, ValueError, LookupError, TypeError):
        return False
    return bool(crc == expected)
