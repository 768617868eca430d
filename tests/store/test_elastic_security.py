"""Logins and certificates, against an Elasticsearch of its own that demands both."""

import hashlib
import ssl
import subprocess
from base64 import b64encode
from dataclasses import replace
from unittest.mock import patch
from urllib.parse import quote
from urllib.request import urlopen

import pytest
from elastic_transport import Transport
from elasticsearch import Elasticsearch

from store.errors import SettingError, UnavailableError
from store.settings import Settings
from tests.documents import put, search, texts

PASSWORD = "p@ss/wörd:1"
EXTRA = """xpack.security.enabled: true
xpack.security.http.ssl: {enabled: true, key: key.pem, certificate: server.pem}
"""
# No more than the manual asks for.
ROLES = """pagehound:
  indices: [{names: [pagehound, pagehound.*], privileges: [all]}]
"""


def write_config(folder):
    folder.mkdir(parents=True)
    (folder / "names").write_text("subjectAltName=IP:127.0.0.1\nauthorityKeyIdentifier=keyid")
    # Like the authority that Elasticsearch used to make for itself, this one states no key usage.
    for command in (
        "req -x509 -newkey rsa:2048 -nodes -keyout ca.key -out ca.pem -subj /CN=authority",
        "req -newkey rsa:2048 -nodes -keyout key.pem -out request.pem -subj /CN=server",
        "x509 -req -in request.pem -CA ca.pem -CAkey ca.key -set_serial 1 -extfile names "
        "-out server.pem",
    ):
        subprocess.run(["openssl", *command.split()], cwd=folder, check=True, capture_output=True)
    salt = b"salt" * 8
    key = hashlib.pbkdf2_hmac("sha512", PASSWORD.encode(), salt, 10_000, 32)
    hashed = "$".join(["{PBKDF2}10000", b64encode(salt).decode(), b64encode(key).decode()])
    files = {"users": f"ann:{hashed}\n", "users_roles": "pagehound:ann\n"}
    for name, text in (files | {"roles.yml": ROLES, "extra.yml": EXTRA}).items():
        (folder / name).write_text(text)


@pytest.fixture(scope="module")
def secured(servers, tmp_path_factory):
    with servers.spare("elasticsearch") as own:
        config = own.folder / "elasticsearch" / "config"
        write_config(config)
        own.script("up", "elasticsearch")
        yield Settings(
            data=tmp_path_factory.mktemp("data"),
            elasticsearch_url=own.url("elasticsearch").replace("http:", "https:"),
            elasticsearch_ca_file=config / "ca.pem",
        )


def logged_in(settings, password=PASSWORD):
    url = settings.elasticsearch_url.replace("//", f"//ann:{quote(password, safe='')}@")
    return replace(settings, elasticsearch_url=url)


def test_a_login_in_the_url_with_rights_to_the_index_alone(secured, open_library):
    library = open_library(like=logged_in(secured))
    put(library, "a.pdf", "Wheat.", "More wheat.")
    library.index_identity.rebuild()
    library.flush_all()
    assert library.index.view().point and search(library, "wheat", limit=1)["next"]
    assert (
        library.index.describe() == f"Elasticsearch at {secured.elasticsearch_url}, index pagehound"
    )


@pytest.mark.parametrize(("ours", "theirs"), [("aWQ6a2V5", "aWQ6a2V5"), ("id:key", ("id", "key"))])
def test_an_api_key_is_sent_as_the_official_client_sends_it(open_library, ours, theirs):
    """The test distribution cannot issue keys, as it lacks a module that their index needs."""
    library = open_library("elasticsearch", elasticsearch_api_key=ours)
    with Elasticsearch(library.settings.elasticsearch_url, api_key=theirs) as official:
        expected = official._headers["authorization"]
    sent, perform = [], Transport.perform_request

    def noting(transport, *arguments, headers, **more):
        sent.append(headers["authorization"])
        return perform(transport, *arguments, headers=headers, **more)

    with patch.object(Transport, "perform_request", noting):
        put(library, "a.pdf", "Wheat.")
        assert texts(library, "wheat") == ["Wheat."]
    assert set(sent) == {expected}


def test_each_refusal_names_its_remedy_and_no_secret(secured, open_library, tmp_path):
    by_name = secured.elasticsearch_url.replace("127.0.0.1", "localhost")
    for settings, remedy in [
        (secured, "refused the login"),
        (logged_in(secured, "hunter2"), "refused the login"),
        (replace(secured, elasticsearch_api_key="a:hunter2"), "refused the login"),
        (replace(logged_in(secured), elasticsearch_ca_file=None), r"trusted \(unable to get local"),
        (replace(secured, elasticsearch_url=by_name), r"trusted \(Hostname mismatch.*CA_FILE"),
        (replace(secured, elasticsearch_ca_file=tmp_path / "none.pem"), "CA_FILE cannot be used"),
    ]:
        with pytest.raises((UnavailableError, SettingError), match=remedy) as raised:
            open_library(like=settings).index.describe()
        assert "hunter2" not in str(raised.value)


def test_an_authority_without_key_usage_is_trusted_under_the_defaults_of_python_3_13(
    secured, open_library, monkeypatch
):
    def strict(*arguments, default=ssl.create_default_context, **named):
        context = default(*arguments, **named)
        context.verify_flags |= ssl.VERIFY_X509_STRICT | ssl.VERIFY_X509_PARTIAL_CHAIN
        return context

    with pytest.raises(OSError, match="key usage"):
        urlopen(secured.elasticsearch_url, context=strict(cafile=secured.elasticsearch_ca_file))
    monkeypatch.setattr(ssl, "create_default_context", strict)
    assert open_library(like=logged_in(secured)).index.describe()
