"""What the commands for accounts and rights share."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from scripts.options import opened_library
from scripts.reporting import say

if TYPE_CHECKING:
    from store.access.administration import Administration
    from store.library import Library

password_option = click.option(
    "--password-stdin", is_flag=True, help="Read the password from standard input, and do not ask."
)


def read_password(from_stdin: bool) -> str:
    if from_stdin:
        return sys.stdin.readline().removeprefix("\ufeff").rstrip("\r\n")
    return str(click.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))


def audit(library: Library, action: str, what: str) -> None:
    from store.access.audit import COMMAND_LINE, Action, AuditLog

    AuditLog(library).add(COMMAND_LINE, Action(action), what)


@contextmanager
def administration() -> Iterator[Administration]:
    from store.access.administration import Administration

    with opened_library() as library:

        def report(done: str) -> None:
            audit(library, "rights", done)
            say(done)

        yield Administration(library.catalog, report)
