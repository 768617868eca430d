from __future__ import annotations

import click

from scripts.options import opened_library


@click.command()
@click.option("--url", metavar="URL", help="Use the server at this address, not the local library.")
@click.option(
    "--token",
    metavar="TOKEN",
    envvar="PAGEHOUND_TOKEN",
    help="For that server, from `pagehound token create`. Better given as PAGEHOUND_TOKEN.",
)
def mcp(url: str | None, token: str | None) -> None:
    """Let an assistant search and read the library, over the Model Context Protocol.

    The assistant starts this command, and talks to it on standard input and output.

    \b
    pagehound mcp --url https://documents.example
    """
    from server.mcp.clients import local_client, remote_client
    from server.mcp.tools import make_server

    if url:
        make_server(remote_client(url, token)).run()
        return
    with opened_library() as library, local_client(library) as client:
        make_server(client).run()
