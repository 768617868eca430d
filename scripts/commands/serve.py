from __future__ import annotations

import socket
from contextlib import suppress
from pathlib import Path
from subprocess import TimeoutExpired
from typing import TYPE_CHECKING

import click

from scripts.options import check_folders, folders_argument, opened_library, workers_option
from scripts.reporting import log_to_stderr, say
from scripts.stopping import until_stopped
from store.errors import UnavailableError

if TYPE_CHECKING:
    from store.library import Library

# Requests under way get this long to finish.
STOP_SECONDS = 5


@click.command()
@folders_argument
@click.option("--host", metavar="H", default="127.0.0.1", show_default=True, help="Listen here.")
@click.option(
    "--port",
    metavar="P",
    default=8000,
    show_default=True,
    type=click.IntRange(0, 65535),
    help="0 takes any that is free.",
)
@workers_option
@click.option("--no-worker", is_flag=True, help="Leave the reading to `pagehound worker`.")
def serve(
    folders: tuple[Path, ...], host: str, port: int, workers: int | None, no_worker: bool
) -> None:
    """Run the web app and the API, and index and watch the folders.

    \b
    pagehound serve ~/Documents --port 8080
    """
    from jobs.ingest.service import relay_outbox, work
    from jobs.processes.process import end_group, start_module
    from store import backends

    if no_worker and folders:
        raise click.UsageError("With --no-worker, give the folders to `pagehound worker`.")
    log_to_stderr()
    with opened_library(workers) as library:
        check_folders(library, folders)
        wanted = until_stopped()
        with _listen(host, port) as listener:
            _announce(listener, _has_login(library))
            web = start_module("server.gunicorn_app", listener.fileno())
        try:
            with suppress(UnavailableError):  # it is said below, and waited for
                backends.drop_damaged_index(library.settings)
                library.index_identity.ensure()
            if no_worker:
                relay_outbox(library, lambda: wanted() and web.poll() is None)
            else:
                work(library, folders, lambda: wanted() and web.poll() is None)
            if wanted():
                raise click.ClickException("The web server has stopped. The reason is above.")
        finally:
            web.terminate()
            with suppress(TimeoutExpired):
                web.wait(STOP_SECONDS)
            end_group(web)


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        raise click.ClickException(
            f"Cannot listen on {host}, port {port}: {error.strerror}. "
            "Stop what is using it, or choose another --port or --host."
        ) from error
    # Or else an answer's body waits 40 ms for the client to acknowledge its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _has_login(library: Library) -> bool:
    from store.access.audit import is_shared

    with suppress(UnavailableError):
        return is_shared(library)
    return False


def _announce(listener: socket.socket, has_login: bool) -> None:
    from ipaddress import ip_address

    address, port = listener.getsockname()[:2]
    ip = ip_address(address)
    shown = "localhost" if ip.is_unspecified else f"[{ip}]" if ip.version == 6 else address
    say(f"pagehound is at http://{shown}:{port}/  (stop it with Ctrl-C)")
    if not (ip.is_loopback or has_login):
        say("It answers only this machine. For others, add accounts or set PAGEHOUND_PASSWORD.")
