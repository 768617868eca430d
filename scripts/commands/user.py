from __future__ import annotations

import click

from scripts.access import administration, password_option, read_password
from scripts.reporting import say
from store.display import printable


@click.group()
def user() -> None:
    """Manage accounts. Once there is one, every request needs a login or a token.

    \b
    pagehound user add editor --admin
    """


@user.command()
@click.argument("name")
@click.option("--admin", is_flag=True, help="Let it read and change everything, accounts too.")
@password_option
def add(name: str, admin: bool, password_stdin: bool) -> None:
    """Add an account. It sees only its own uploads until it is granted a folder."""
    with administration() as manage:
        is_first = not manage.accounts.exist()
        manage.add(name, read_password(password_stdin), admin)
    if is_first:
        say("From now on every request needs a login or a token, also from this machine.")


@user.command("list")
def list_users() -> None:
    """Show each account, and then each grant."""
    with administration() as manage:
        for each in manage.accounts.all():
            kinds = {"admin": each.is_admin, "disabled": each.is_disabled, "sso": each.subject}
            groups = (f"@{x}" for x in dict.fromkeys((*each.groups, *each.provider_groups)))
            click.echo("\t".join((each.name, *(x for x in kinds if kinds[x]), *groups)))
        for who, folder, can_write in manage.accounts.grants():
            click.echo(f"{who}\t{'read-write' if can_write else 'read-only'}\t{printable(folder)}")


@user.command()
@click.argument("name")
@password_option
def password(name: str, password_stdin: bool) -> None:
    """Set an account's password, and end its sessions."""
    with administration() as manage:
        manage.accounts.find(name)
        manage.set_password(name, read_password(password_stdin))


@user.command()
@click.argument("name")
def disable(name: str) -> None:
    """Shut an account out, with its tokens and feeds. Its rights are kept."""
    with administration() as manage:
        manage.set_disabled(name, True)


@user.command()
@click.argument("name")
def enable(name: str) -> None:
    """Let a disabled account in again."""
    with administration() as manage:
        manage.set_disabled(name, False)


@user.command()
@click.argument("name")
def remove(name: str) -> None:
    """Remove an account with its grants and tokens. Its uploads stay."""
    with administration() as manage:
        manage.remove(name)
        if not manage.accounts.exist():
            say("That was the last. Without a password, the server answers only its own machine.")
