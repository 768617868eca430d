"""The routes and the pages of categories, signatures and rules."""

import io

import pytest
from PIL import Image

from indexer.model.document import SignatureKind
from indexer.model.geometry import Box
from store.catalog.extractions import pack
from tests.documents import document, id_of, put
from tests.indexer.signing import letter
from tests.office import LOW, PHRASES, pages, signed, teach, text

API = "/api/v1"


def test_labelling_training_and_reviewing(client, library):
    refused = client.post(f"{API}/categories/model")
    assert refused.status_code == 409 and "too few examples" in refused.json["error"]
    for kind in PHRASES:
        ids = [put(library, f"{kind}{n}", text(kind, n), flush=False) for n in range(4)]
        answer = client.post(f"{API}/categories/labels", json={"documents": ids, "category": kind})
        assert [each["category"] for each in answer.json["documents"]] == [kind] * 4
    odd = put(library, "odd", "Redshank wade over wet mud by night.")
    bundle = f"{API}/documents/{put(library, 'bundle', *pages('invoice', 'contract'))}"
    report = client.post(f"{API}/categories/model").json
    library.flush_all()
    listed = client.get(f"{API}/categories").json
    assert listed == {"labels": dict.fromkeys(PHRASES, 4), "model": report}
    review = client.get(f"{API}/categories/review").json
    assert ([each["id"] for each in review["documents"]], review["total"]) == ([odd], 1)
    assert review["documents"][0]["category"] is None
    for address in ("/categories", f"/documents/{odd}?panel=category"):
        assert "its none of your categories" in client.get(address).text
    assert [each["category"] for each in client.get(bundle).json["pages"]] == [
        "invoice",
        "contract",
    ]
    assert client.get(f"{API}/search?q=name:bundle&category=contract").json["total"] == 1
    label = {"category": "lease", "category_confidence": None}
    assert client.patch(f"{bundle}/pages/2", json={"category": "lease"}).json == label
    assert label.items() <= client.get(f"{bundle}/pages/2").json.items()
    assert client.patch(f"{bundle}/pages/3", json={"category": "x"}).status_code == 404
    assert client.delete(f"{API}/categories/model").status_code == 204
    assert client.get(f"{API}/categories").json["model"] is None


def test_one_unknown_document_labels_none(client, library):
    wanted = {"documents": [put(library, "a", "Wheat."), id_of("b")], "category": "grain"}
    assert client.post(f"{API}/categories/labels", json=wanted).status_code == 404
    assert library.catalog.label_counts() == {}


def test_signatures_have_crops_which_go_with_their_document(client, library, tmp_path):
    path, box = letter(tmp_path / "a.pdf")
    added = library.upload(io.BytesIO(path.read_bytes()), "a.pdf").id
    both = signed((1, box))["signatures"]
    both += signed((1, Box(0, 0, 0, 0)), kind=SignatureKind.DIGITAL)["signatures"]
    library.catalog.claim("test 1 1 a", 60, added)
    library.catalog.finish(added, "test 1 1 a", *pack(document("Dear all.", signatures=both)))
    url = f"{API}/documents/{added}"
    written, digital = client.get(f"{url}/signatures").json["signatures"]
    assert (digital["kind"], digital["verified"], digital["image"]) == ("digital", False, None)
    crop = Image.open(io.BytesIO(client.get(written["image"]).data)).convert("L")
    assert crop.width > crop.height and crop.getextrema()[0] < 128
    assert [client.get(f"{url}/signatures/{n}/image").status_code for n in (1, 2)] == [404, 404]
    assert (
        client.get(url).json["signed"] and len(client.get(f"{url}/pages/1").json["signatures"]) == 2
    )
    assert "Digital signature, not verified" in client.get(f"/documents/{added}").text
    assert list(library.pictures_folder(added).glob("*.png"))
    client.delete(url)
    assert not library.pictures_folder(added).exists()


def test_rules_and_their_breaches(client, library):
    for name in "abc":
        put(library, name, "Wheat.")
    put(library, "signed", "Wheat.", **signed((1, LOW)))
    rule = client.post(
        f"{API}/rules", json={"category": None, "page": "last", "part": "lower half"}
    ).json
    assert rule["text"] == "a document is signed on its last page, in the lower half"
    assert client.get(f"{API}/rules").json == {"rules": [rule]}
    url = f"{API}/rules/{rule['id']}"
    first = client.get(f"{url}/breaches?limit=2").json
    second = client.get(f"{url}/breaches?limit=2&cursor={first['next']}").json
    names = [each["document"]["name"] for each in first["breaches"] + second["breaches"]]
    assert (names, second["next"]) == (["a", "b", "c"], None)
    assert client.get(f"/rules/{rule['id']}?cursor=2").text.count("No signature was found") == 1
    assert client.post(f"{API}/rules", json={"category": None, "page": "middle"}).status_code == 400
    assert [client.delete(url).status_code for _ in range(2)] == [204, 404]


@pytest.mark.parametrize("name", ["document", "Document"])
def test_a_rule_for_the_category_document_is_the_rule_for_every_document(client, library, name):
    put(library, "a", "Wheat.")
    rule = client.post(f"{API}/rules", json={"category": name}).json
    assert rule["category"] is None
    assert client.post(f"{API}/rules", json={"category": None}).json == rule
    assert len(client.get(f"{API}/rules/{rule['id']}/breaches").json["breaches"]) == 1


def test_a_list_labels_what_the_library_has(client, library):
    put(library, "a.pdf", "Wheat.", folder="may")
    listed = io.BytesIO(b"path;category\r\nC:\\may\\a.pdf;grain\r\nlost.pdf;grain\r\n")
    page = client.post("/categories/list", data={"file": (listed, "labels.csv")}).text
    assert "Labelled 1 document." in page and "lost.pdf" in page
    assert library.catalog.label_counts() == {"grain": 1}


@pytest.mark.parametrize(
    ("path", "form", "message"),
    [
        ("/categories/train", {}, "too few examples"),
        ("/categories/list", {}, "two columns"),
        ("/categories/labels", {"category": "x"}, "No document is ticked"),
        ("/categories/labels", {"document": id_of("a"), "category": " "}, "has no name"),
        ("/rules", {"text": "sign it"}, 'value="sign it"'),
    ],
)
def test_a_form_that_is_refused_says_why(client, library, path, form, message):
    put(library, "a", "Wheat.")
    answer = client.post(path, data=form)
    assert answer.status_code == 400 and message in answer.text


def test_a_category_stays_text_and_a_form_leads_only_to_our_pages(client, library):
    teach(library)
    name, ids = '<b>"x"</b>', [id_of(f"invoice{n}.pdf") for n in range(4)]
    form = {"document": ids, "category": name, "back": "//elsewhere.invalid/library"}
    assert client.post("/categories/labels", data=form).location == "/categories"
    client.post("/rules", data={"text": f"a {name} is signed"})
    assert client.post("/categories/train").status_code == 303
    for path in ("/categories", "/rules", "/library", f"/documents/{ids[0]}", "/?kind=document"):
        page = client.get(path).text
        assert "&lt;b&gt;" in page and "<b>" not in page, path
