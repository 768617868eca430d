from __future__ import annotations

import click

from scripts.access import audit
from scripts.options import opened_library
from scripts.reporting import say


@click.group()
def token() -> None:
    """Make, list and revoke tokens for the API.

    \b
    pagehound token create scanner --write
    """


@token.command()
@click.argument("name")
@click.option("--write", is_flag=True, help="Let it also upload, label and remove.")
@click.option("--user", metavar="NAME", help="Give it at most this account's rights.")
def create(name: str, write: bool, user: str | None) -> None:
    """Print a new token. It may only read, unless you add --write."""
    from store.access.accounts import Accounts
    from store.access.audit import is_shared
    from store.access.tokens import Tokens

    with opened_library() as library:
        account = Accounts(library.catalog).find(user) if user is not None else None
        click.echo(Tokens(library.catalog).create(name, write, account.id if account else ""))
        whose = f"the folders of {account.name}" if account else "everything"
        say("Keep it: it is not shown again. Send it as `Authorization: Bearer TOKEN`.")
        if is_shared(library):
            audit(
                library,
                "rights",
                f"Made the token {name}, to {'change' if write else 'read'} {whose}.",
            )
        else:
            say("It counts only on a server that has accounts, or PAGEHOUND_PASSWORD set.")


@token.command("list")
def list_tokens() -> None:
    """Show each token's name, rights and date, and its account if it has one."""
    from store.access.accounts import Accounts
    from store.access.tokens import Tokens

    with opened_library() as library:
        users = {each.id: f"\t{each.name}" for each in Accounts(library.catalog).all()}
        for each in Tokens(library.catalog).all():
            rights = "read-write" if each.can_write else "read-only"
            click.echo(f"{each.name}\t{rights}\t{each.created}{users.get(each.account, '')}")


@token.command()
@click.argument("name")
def revoke(name: str) -> None:
    """End a token at once."""
    from store.access.tokens import Tokens

    with opened_library() as library:
        Tokens(library.catalog).revoke(name)
        audit(library, "rights", f"Revoked the token {name}.")
    say(f"{name} is revoked.")
