"""Sends requests through Elasticsearch's client or OpenSearch's, whichever server answers."""

from __future__ import annotations

import logging
import random
import re
import ssl
from base64 import b64encode
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from http import HTTPStatus
from time import sleep
from typing import Any, NamedTuple
from urllib.parse import SplitResult, unquote, urlsplit

import elastic_transport
import elasticsearch

from store.errors import SearchFailedError, SettingError, UnavailableError
from store.settings import Settings, split_addresses
from store.system.retry import UNTRUSTED, ServiceDownError, tls_problem, without_secrets

SETTING = "PAGEHOUND_ELASTICSEARCH_URL"
RAISE_LIMIT = (
    "Raise its http.max_content_length, or the limit of the proxy before it, such as nginx's "
    "client_max_body_size."
)
# For requests that do no work, so that a server that hangs is reported soon; and for the others.
QUICK_SECONDS = 5
SLOW_SECONDS = 60
# One for each thread of a web process.
CONNECTIONS = 32
# Or else a search would answer from those shards that it can reach, as if that were all.
ALL_SHARDS = {"allow_partial_search_results": "false"}
# Each pause for a busy server is twice the last, which makes about six seconds in all.
FIRST_PAUSE_SECONDS = 0.1
MOST_PAUSES = 6
_NOT_READY = (
    HTTPStatus.TOO_MANY_REQUESTS,
    HTTPStatus.BAD_GATEWAY,
    HTTPStatus.SERVICE_UNAVAILABLE,
    HTTPStatus.GATEWAY_TIMEOUT,
)
# What a cluster says, often as a plain 500, while one of its nodes comes or goes.
_NODE_TROUBLE = re.compile(
    "no_shard_available|unavailable_shards|node_(closed|disconnected|not_connected)"
    "|connect_transport|illegal_index_shard_state|shard_not_found|master_not_discovered"
)
_JSON, _LINES = "application/json", "application/x-ndjson"

Json = dict[str, Any]

# Both log every request, and every failure that we explain ourselves.
for _name in ("elastic_transport", "opensearch"):
    logging.getLogger(_name).setLevel(logging.ERROR)


class ServerRequest(NamedTuple):
    method: str
    path: str
    body: Json | bytes | None = None  # bytes are lines of JSON
    params: Mapping[str, str] = {}
    seconds: int = SLOW_SECONDS


class ServerResponse(NamedTuple):
    status: int
    body: Json

    @property
    def ok(self) -> bool:
        return self.status < HTTPStatus.MULTIPLE_CHOICES

    @property
    def is_too_busy(self) -> bool:
        return self.status == HTTPStatus.TOO_MANY_REQUESTS

    @property
    def is_too_large(self) -> bool:
        return self.status == HTTPStatus.REQUEST_ENTITY_TOO_LARGE

    @property
    def error(self) -> str:
        """Its kind and reason, with those of its causes."""
        return str(self.body.get("error", ""))


class _Server(NamedTuple):
    product: str
    send: Callable[[ServerRequest], ServerResponse]


class ElasticClient:
    """Connects when it is first used, so that pagehound can start before the server does."""

    def __init__(self, settings: Settings) -> None:
        assert settings.elasticsearch_url
        addresses = split_addresses(settings.elasticsearch_url)
        self._nodes = [urlsplit(without_secrets(each)) for each in addresses]
        self._url = ",".join(node.geturl() for node in self._nodes)
        self._settings = settings
        self._headers = _credentials(addresses[0], settings.elasticsearch_api_key)
        self._name = f"The search server at {self._url}"
        # Each node gets a try. A lone one gets two, for a kept connection that it has closed.
        self._retries = len(self._nodes)

    @property
    def is_opensearch(self) -> bool:
        return self._server.product == "OpenSearch"

    def describe(self) -> str:
        call = ServerRequest(
            "GET", "/_nodes/_local", None, {"filter_path": "nodes.*.version"}, QUICK_SECONDS
        )
        answer = self.send(call)
        # A user with rights to the index alone may not ask for the version.
        is_hidden = answer.status == HTTPStatus.FORBIDDEN
        nodes = {} if is_hidden else self.accepted(answer).get("nodes", {})
        versions = "".join(f", version {node['version']}" for node in nodes.values())
        return f"{self._server.product} at {self._url}{versions}"

    def send(self, call: ServerRequest) -> ServerResponse:
        return self._server.send(call)

    def ask(self, call: ServerRequest) -> Json:
        return self.accepted(self.send(call))

    def accepted(self, answer: ServerResponse) -> Json:
        if not answer.ok:
            raise self.explanation(answer)
        return answer.body

    def explanation(self, answer: ServerResponse) -> UnavailableError:
        error = answer.body.get("error")
        reason = (error.get("reason") or error.get("type")) if isinstance(error, dict) else error
        if answer.status == HTTPStatus.UNAUTHORIZED:
            return UnavailableError(
                f"{self._name} refused the login. Put a user and a password in {SETTING}, "
                "or set PAGEHOUND_ELASTICSEARCH_API_KEY."
            )
        if "disk usage" in answer.error:
            return ServiceDownError(f"{self._name} has too little disk space. Make room there.")
        if answer.status in _NOT_READY or _NODE_TROUBLE.search(answer.error):
            return ServiceDownError.of(self._name, SETTING, "is too busy, or not ready")
        if answer.is_too_large:
            return UnavailableError(f"{self._name} refused a request as too large. {RAISE_LIMIT}")
        if answer.status == HTTPStatus.NOT_FOUND:
            return ServiceDownError(
                f"{self._name} has lost the index. It is built again from the catalog."
            )
        kind = SearchFailedError if "search_phase_execution" in answer.error else UnavailableError
        return kind(f"{self._name} answered {answer.status} ({reason}). See its log.")

    @cached_property
    def _server(self) -> _Server:
        """The transport is asked directly, as the client itself refuses any other product."""
        client = self._elasticsearch()
        headers = elastic_transport.HttpHeaders({"accept": _JSON, **self._headers})
        try:
            meta, body = client.transport.perform_request(
                "GET", "/", headers=headers, request_timeout=QUICK_SECONDS
            )
        except elastic_transport.SerializationError as error:
            raise self._stranger() from error
        except elastic_transport.TransportError as error:
            raise self._unreachable(error) from error
        answer = _answer(meta.status, body)
        if meta.status in (HTTPStatus.UNAUTHORIZED, *_NOT_READY):
            raise self.explanation(answer)
        if meta.headers.get("x-elastic-product") == "Elasticsearch":
            return _Server("Elasticsearch", lambda call: self._to_elastic(client, call))
        # It either introduces itself, or names the right that the user lacks for that. In its
        # compatibility mode, only the tagline gives it away.
        introduction = f"{answer.body.get('version')} {answer.body.get('tagline')}".lower()
        if "opensearch" in introduction or "cluster:monitor" in answer.error:
            return _Server("OpenSearch", self._opensearch())
        raise self._stranger()

    def _elasticsearch(self) -> elasticsearch.Elasticsearch:
        nodes = [
            elastic_transport.NodeConfig(
                *(url.scheme, url.hostname or "", _port(url), url.path),
                connections_per_node=CONNECTIONS,
                ssl_context=self._tls() if url.scheme == "https" else None,
            )
            for url in dict.fromkeys(self._nodes)
        ]
        return elasticsearch.Elasticsearch(
            nodes, headers=self._headers, max_retries=self._retries, retry_on_status=()
        )

    def _to_elastic(
        self, client: elasticsearch.Elasticsearch, call: ServerRequest
    ) -> ServerResponse:
        try:
            response = client.options(request_timeout=call.seconds).perform_request(
                call.method, call.path, params=call.params, headers=_media(call), body=call.body
            )
        except elasticsearch.ApiError as error:
            return _answer(error.meta.status, error.body)
        except elastic_transport.TransportError as error:
            raise self._unreachable(error) from error
        return _answer(response.meta.status, response.body)

    def _opensearch(self) -> Callable[[ServerRequest], ServerResponse]:
        import opensearchpy

        transport = opensearchpy.OpenSearch(
            [
                {"host": url.hostname, "port": _port(url), "url_prefix": url.path.rstrip("/")}
                | ({"use_ssl": True, "ssl_context": self._tls()} if url.scheme == "https" else {})
                for url in self._nodes
            ],
            headers=self._headers,
            pool_maxsize=CONNECTIONS,
            max_retries=self._retries,
            retry_on_status=(),
        ).transport

        def send(call: ServerRequest) -> ServerResponse:
            try:
                body = transport.perform_request(
                    *(call.method, call.path, dict(call.params), call.body),
                    timeout=call.seconds,
                    headers=_media(call),
                )
            except opensearchpy.ConnectionError as error:
                raise self._unreachable(error) from error
            except opensearchpy.TransportError as error:
                return _answer(int(error.status_code), error.info)
            return _answer(HTTPStatus.OK, body)

        return send

    def _tls(self) -> ssl.SSLContext:
        authority = self._settings.elasticsearch_ca_file
        try:
            context = ssl.create_default_context(cafile=authority)
        except OSError as error:
            raise SettingError(
                f"PAGEHOUND_ELASTICSEARCH_CA_FILE cannot be used ({error.strerror}). "
                "Set it to a file with the authority's certificate, in PEM."
            ) from error
        # Python is strict from 3.13 on, and the authority that Elasticsearch made for itself
        # before 8.18 states no key usage. The chain, the dates and the name are still checked.
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT
        return context

    def _unreachable(self, error: Exception) -> UnavailableError:
        problem = tls_problem(error, *getattr(error, "errors", ())) or "does not answer"
        if problem.startswith(UNTRUSTED):
            return UnavailableError(
                f"{self._name} {problem}. Set PAGEHOUND_ELASTICSEARCH_CA_FILE to its authority's "
                "certificate, and use a name that it is made out to."
            )
        return ServiceDownError.of(self._name, SETTING, problem)

    def _stranger(self) -> UnavailableError:
        return UnavailableError(
            f"What answers at {self._url} is neither Elasticsearch nor OpenSearch. Check {SETTING}."
        )


def pauses() -> Iterator[None]:
    """Sleeps before each further try. The jitter keeps clients from coming back together."""
    for count in range(MOST_PAUSES):
        sleep(FIRST_PAUSE_SECONDS * 2**count * random.uniform(0.75, 1.25))
        yield


def _port(url: SplitResult) -> int:
    """As in any address. OpenSearch's client would take 9200."""
    return url.port or (443 if url.scheme == "https" else 80)


def _credentials(url: str, api_key: str | None) -> dict[str, str]:
    if api_key:
        encoded = b64encode(api_key.encode()).decode() if ":" in api_key else api_key
        return {"authorization": f"ApiKey {encoded}"}
    parts = urlsplit(url)
    if parts.username is None:
        return {}
    login = f"{unquote(parts.username)}:{unquote(parts.password or '')}"
    return {"authorization": f"Basic {b64encode(login.encode()).decode()}"}


def _media(call: ServerRequest) -> dict[str, str]:
    if call.body is None:
        return {"accept": _JSON}
    return {"accept": _JSON, "content-type": _LINES if isinstance(call.body, bytes) else _JSON}


def _answer(status: int, body: object) -> ServerResponse:
    return ServerResponse(status, body if isinstance(body, dict) else {})
