"""`/metrics`, for Prometheus. Every figure is the whole library's, whichever process answers."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from contextlib import suppress

from apiflask import APIBlueprint
from flask import Flask, Response, g, request
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.exposition import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from prometheus_client.metrics_core import Metric

from server.context import counters, library
from store.counters import FILES_FAILED, FILES_READ, PAGES_READ
from store.errors import StoreError
from store.record_json import status_json

routes = APIBlueprint("metrics", __name__, enable_openapi=False)

# From a search of a small library to one that a user gives up on.
SEARCH_BUCKETS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 10.0, math.inf)
_SEARCH_PATHS = ("/", "/api/v1/search")
_FAILURES = (500, 503)
_COUNTERS = {
    PAGES_READ: "Pages that workers have read.",
    FILES_READ: "Files that workers have read.",
    FILES_FAILED: "Files whose reading or indexing failed.",
}


def install(app: Flask) -> None:
    app.register_blueprint(routes)
    app.before_request(_note_start)
    app.after_request(_count)


@routes.get("/metrics")
def metrics() -> Response:
    library().require_full_access()
    response = Response(generate_latest(_Collector()), content_type=CONTENT_TYPE_PLAIN_0_0_4)
    response.cache_control.no_store = True
    return response


def _note_start() -> None:
    g.started = time.monotonic()


def _count(response: Response) -> Response:
    if response.status_code in _FAILURES:
        counters().add({f"requests_failed {response.status_code}": 1})
    elif response.status_code == 200 and request.path in _SEARCH_PATHS and request.args.get("q"):
        seconds = time.monotonic() - g.started
        within = {f"searches {bound}": 1.0 for bound in SEARCH_BUCKETS if seconds <= bound}
        counters().add(within | {"search_seconds": seconds})
    response.call_on_close(counters().save_if_due)  # once the answer is sent
    return response


class _Collector:
    """It answers during an outage too, which is when it is needed."""

    def collect(self) -> Iterator[Metric]:
        reached = {"catalog": 0, "index": 0}
        with suppress(StoreError):
            yield from [*_gauges(), *_counters()]
            reached["catalog"] = 1
        with suppress(StoreError):
            library().index.generation()
            reached["index"] = 1
        yield _labelled("pagehound_up", "Whether the part can be reached.", "part", reached)


def _gauges() -> Iterator[Metric]:
    status = status_json(library())
    states = status["documents"]
    yield _labelled("pagehound_documents", "Documents in each state.", "state", states)
    for name, about, value in (
        ("pages", "Pages that can be searched.", status["pages"]),
        (
            "outbox_documents",
            "Changed documents that the index does not show yet.",
            status["outbox"],
        ),
        ("unembedded_documents", "Documents that wait for vectors.", status["vectors"]["waiting"]),
        (
            "erasure_waiting_seconds",
            "How long removed text has waited to be erased from the index's files.",
            (status["erasure"] or {}).get("waited_seconds", 0),
        ),
    ):
        yield GaugeMetricFamily(f"pagehound_{name}", about, value)


def _counters() -> Iterator[Metric]:
    counts = counters().read()
    for name, about in _COUNTERS.items():
        yield CounterMetricFamily(f"pagehound_{name}", about, counts[name])
    about = "Requests that met a fault (500) or an outage (503)."
    failures = CounterMetricFamily("pagehound_requests_failed", about, labels=["status"])
    for status in _FAILURES:
        failures.add_metric([str(status)], counts[f"requests_failed {status}"])
    yield failures
    yield HistogramMetricFamily(
        "pagehound_search_seconds",
        "The time to answer a search, in the web app or the API.",
        [
            (str(bound).replace("inf", "+Inf"), counts[f"searches {bound}"])
            for bound in SEARCH_BUCKETS
        ],
        counts["search_seconds"],
    )


def _labelled(name: str, about: str, label: str, values: dict[str, int]) -> Metric:
    gauge = GaugeMetricFamily(name, about, labels=[label])
    for key, value in values.items():
        gauge.add_metric([key], value)
    return gauge
