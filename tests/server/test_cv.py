import io
import json
import tempfile
from contextlib import closing

import pytest

from store.library import Library
from store.settings import Settings
from tests.indexer.cv import cvs
from tests.server.conftest import client_of


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    settings = Settings(data=tmp_path_factory.mktemp("data"))
    with closing(Library.open(settings)) as library, client_of(library) as made:
        yield made


@pytest.fixture(scope="module")
def cv(tmp_path_factory):
    return cvs.sidebar(tmp_path_factory.mktemp("cv") / "cv.pdf").read_bytes()


@pytest.fixture(scope="module")
def learned(site, cv):
    return post(site, "", file=cv).json


def post(client, path, **files):
    data = {name: (io.BytesIO(content), name) for name, content in files.items()}
    return client.post(f"/api/v1/templates{path}", data=data)


def test_an_upload_is_learnt_from(learned):
    assert (learned["columns"], learned["fields"]["name"]) == (2, "ORLA QUILL")
    assert learned["counts"]["lines"] == len(learned["boxes"]["lines"]) > 20
    assert learned["picture"].startswith("data:image/jpeg")


def test_a_document_is_learnt_from_with_corrections(client, library, cv, learned):
    record = library.upload(io.BytesIO(cv), "cv.pdf", "")
    skills = next(run["id"] for run in learned["runs"] if run["text"] == "Skills")
    found = client.get(f"/api/v1/documents/{record.id}/template?tag={skills}=heading:interests")
    assert 'kind="interests"' in found.json["xml"]


def test_content_is_dressed_and_no_file_is_left(site, learned, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    answer = post(
        site, "/apply", template=learned["xml"].encode(), content=cvs.EXAMPLE.read_bytes()
    )
    assert answer.mimetype == "application/pdf"
    assert "Example Harbour Labs" in cvs.text_of(answer.data)
    assert list(tmp_path.iterdir()) == []
    assert site.get("/api/v1/documents").json["documents"] == []


def test_a_client_cannot_name_a_file_of_the_server(site, learned, tmp_path):
    (photo := tmp_path / "me.png").write_bytes(cvs.png("lime"))
    content = json.dumps({"basics": {"name": "Ada Brook", "image": str(photo)}}).encode()
    made = post(site, "/apply?format=json", template=learned["xml"].encode(), content=content).json
    assert made["warnings"][0].startswith("basics.image is left out")
    assert made["pages"] == len(made["pictures"]) == 1


def test_faults_are_named(site, learned):
    answer = post(site, "/apply", template=learned["xml"].encode(), content=b"basics: {}")
    assert answer.status_code == 409 and "basics.name" in answer.json["error"]
    assert "content" in post(site, "/apply", template=b"<a/>").json["error"]
    assert post(site, "", file=bytes(36 * 2**20)).status_code == 413


def test_the_schema_is_served(site):
    assert b'name="TemplateItem"' in site.get("/api/v1/templates/schema").data
