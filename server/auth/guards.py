"""Who is let in, and what a browser may do with our answers."""

from __future__ import annotations

from ipaddress import IPv4Address, IPv6Address, ip_address
from urllib.parse import urlsplit

from flask import Flask, Response, request
from werkzeug.exceptions import Forbidden

from server.context import settings

_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP")
READING_METHODS = ("GET", "HEAD", "OPTIONS")
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
        "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
}


def install(app: Flask) -> None:
    app.before_request(_no_writes_from_other_sites)
    app.after_request(_restrict_browser)


def only_this_machine() -> None:
    """The Host is checked too: another site can point its own name at 127.0.0.1."""
    proxied = any(name in request.headers for name in _PROXY_HEADERS)
    if proxied or not _is_loopback(request.remote_addr or "") or not _names_loopback():
        raise Forbidden(
            "No password is set, so pagehound answers only its own machine, at localhost or "
            "127.0.0.1, and not through a proxy. To let others in, add accounts with `pagehound "
            "user add`, or set PAGEHOUND_PASSWORD and start it again."
        )


def client_address() -> str:
    """The last that a trusted proxy names. A client can write any before that."""
    named = [x.strip() for x in ",".join(request.headers.getlist("X-Forwarded-For")).split(",")]
    client = request.remote_addr or ""
    for earlier in reversed(named):
        ip = _parsed(client)
        if not (ip and any(ip in each for each in settings().trusted_proxies) and _parsed(earlier)):
            break
        client = earlier
    return client


def _names_loopback() -> bool:
    try:
        host = urlsplit(f"//{request.host}").hostname or ""
    except ValueError:
        return False
    return host == "localhost" or _is_loopback(host)


def _is_loopback(address: str) -> bool:
    return bool((ip := _parsed(address)) and ip.is_loopback)


def _parsed(address: str) -> IPv4Address | IPv6Address | None:
    try:
        ip = ip_address(address)
    except ValueError:
        return None
    return (ip.ipv4_mapped or ip) if isinstance(ip, IPv6Address) else ip


def _no_writes_from_other_sites() -> None:
    """Browsers say where a request comes from. Scripts say nothing, and are no site."""
    if request.method in READING_METHODS:
        return
    site, origin = request.headers.get("Sec-Fetch-Site"), request.headers.get("Origin")
    # A proxy may change the host that we see, so the browser's own verdict comes first.
    own = (None, f"http://{request.host}", f"https://{request.host}")
    if (site not in ("same-origin", "none")) if site else (origin not in own):
        raise Forbidden("Another site's page may not change this library. Use pagehound's own.")


def _restrict_browser(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response
