from __future__ import annotations

import click

from scripts.access import administration


@click.group()
def group() -> None:
    """Put accounts in groups, which can be granted folders.

    \b
    pagehound group add newsdesk editor reporter
    """


@group.command()
@click.argument("name", metavar="GROUP")
@click.argument("members", metavar="USER...", nargs=-1, required=True)
def add(name: str, members: tuple[str, ...]) -> None:
    """Add accounts to a group, which is made if it is new."""
    with administration() as manage:
        manage.join(name, members)


@group.command()
@click.argument("name", metavar="GROUP")
@click.argument("members", metavar="USER...", nargs=-1, required=True)
def remove(name: str, members: tuple[str, ...]) -> None:
    """Take accounts out of a group."""
    with administration() as manage:
        manage.leave(name, members)


@group.command("list")
def list_groups() -> None:
    """Show each group with its members."""
    with administration() as manage:
        for name, members in manage.accounts.groups().items():
            click.echo("\t".join((name, *members)))
