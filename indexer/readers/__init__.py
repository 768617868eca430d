"""A reader for each type of file, and the way to the files inside one."""

from indexer.readers.inner import InnerFile
from indexer.readers.registry import inner_files

__all__ = ["InnerFile", "inner_files"]
