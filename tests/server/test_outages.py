"""What a user is told while a server is down, and that what was accepted is not lost."""

import io
import re
import socket
import ssl
import subprocess
import sys
import threading
from socketserver import BaseRequestHandler, TCPServer

import pytest

from store.catalog.records import State
from tests.documents import id_of, put, texts
from tests.files import environment, pagehound, write_pdf
from tests.server.conftest import client_of

SCHEMES = {"mongodb_url": "mongodb", "elasticsearch_url": "http", "broker_url": "redis"}


@pytest.fixture
def down():
    """Gives a setting whose port is ours, and where nothing listens."""
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        port = closed.getsockname()[1]
        yield lambda name: {name: f"{SCHEMES[name]}://ann:hunter2@127.0.0.1:{port}"}


def upload(client):
    return client.post("/api/v1/documents", data={"file": (io.BytesIO(b"Barley."), "b.txt")})


def test_without_mongodb_every_answer_is_503_and_no_upload_is_accepted(open_library, down):
    with client_of(open_library(**down("mongodb_url"))) as client:
        answers = [upload(client), client.get("/api/v1/search?q=x"), client.get("/")]
    for answer in answers:
        assert answer.status_code == 503 and answer.headers["Retry-After"]
        assert "PAGEHOUND_MONGODB_URL" in answer.text and "hunter2" not in answer.text


def test_without_the_search_server_only_searches_fail(open_library, down):
    library = open_library("elasticsearch")
    put(library, "a.pdf", "Wheat.")
    with client_of(open_library(like=library.settings, **down("elasticsearch_url"))) as client:
        answer = client.get("/api/v1/search?q=wheat")
        assert answer.status_code == 503 and "ELASTICSEARCH_URL" in answer.json["error"]
        assert upload(client).status_code == 202
        labelled = client.patch(f"/api/v1/documents/{id_of('a.pdf')}", json={"category": "grain"})
        assert labelled.status_code == 200
    library.flush_all()
    assert texts(library, "category:grain") == ["Wheat."]
    assert [record.name for record in library.all_records(State.QUEUED)] == ["b.txt"]


def test_without_redis_an_upload_waits_in_the_catalog(open_library, down):
    library = open_library(**down("broker_url"))
    with client_of(library) as client:
        accepted = upload(client)
    assert (accepted.status_code, library.catalog.queued(5)) == (202, [accepted.json["id"]])


@pytest.mark.parametrize("name", SCHEMES)
def test_the_commands_say_which_server_is_down(name, down, tmp_path):
    given = {"data": tmp_path / "data", **down(name)}
    index = pagehound("index", write_pdf(tmp_path / "a.pdf", "Wheat."), **given)
    doctor = pagehound("doctor", **given)
    assert (index.returncode, doctor.returncode) == (1, 1)
    (failure,) = [line for line in doctor.stdout.splitlines() if line.startswith("failed")]
    for said in (index.stderr, failure):
        assert "does not answer" in said and f"PAGEHOUND_{name.upper()}" in said
        assert "hunter2" not in said and "Traceback" not in said


def test_the_embedded_store_loads_no_servers_client(tmp_path):
    arguments = ["index", str(write_pdf(tmp_path / "a.pdf", "Wheat."))]
    code = (
        "import atexit, sys, server.gunicorn_app, jobs.ingest.service; "
        "from scripts.cli import cli; "
        f"atexit.register(lambda: print(*sys.modules)); cli({arguments})"
    )
    loaded = subprocess.check_output(
        [sys.executable, "-c", code], env=environment(tmp_path / "data"), text=True
    ).split()
    assert "tantivy" in loaded
    assert not {"pymongo", "elasticsearch", "opensearchpy", "celery", "redis"} & set(loaded)


@pytest.mark.parametrize(
    ("name", "url"), [("mongodb_url", "mongodb://{}/?tls=true"), ("broker_url", "rediss://{}/0")]
)
def test_an_untrusted_certificate_is_named_with_openssls_reason(tmp_path, name, url):
    """The handshake fails before either protocol begins, so any server of TLS will do."""
    make = "openssl req -x509 -newkey rsa:2048 -nodes -keyout a.key -out a.pem -subj /CN=a"
    subprocess.run(make.split(), cwd=tmp_path, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "a.pem", tmp_path / "a.key")
    with TCPServer(("127.0.0.1", 0), BaseRequestHandler) as server:
        server.socket = context.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = url.format(f"127.0.0.1:{server.server_address[1]}")
        said = pagehound("doctor", data=tmp_path, **{name: address}).stdout
        server.shutdown()
    assert re.search(r"not trusted \(self.signed certificate\)", said), said
