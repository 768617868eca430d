from __future__ import annotations

import click

from scripts.options import opened_library
from scripts.reporting import say
from store.access.tokens import Tokens


@click.group()
def token() -> None:
    """Make, list and revoke tokens for the API.

    \b
    pagehound token create scanner --write
    """


@token.command()
@click.argument("name")
@click.option("--write", is_flag=True, help="Let it also upload, label and remove.")
def create(name: str, write: bool) -> None:
    """Print a new token. It may only read, unless you add --write."""
    with opened_library() as library:
        click.echo(Tokens(library.catalog).create(name, write))
        say("Keep it: it is not shown again. Send it as `Authorization: Bearer TOKEN`.")
        if not library.settings.password:
            say("It counts only on a server that has PAGEHOUND_PASSWORD set.")


@token.command("list")
def list_tokens() -> None:
    """Show each token's name, rights and date."""
    with opened_library() as library:
        for each in Tokens(library.catalog).all():
            rights = "read-write" if each.can_write else "read-only"
            click.echo(f"{each.name}\t{rights}\t{each.created}")


@token.command()
@click.argument("name")
def revoke(name: str) -> None:
    """End a token at once."""
    with opened_library() as library:
        Tokens(library.catalog).revoke(name)
    say(f"{name} is revoked.")
