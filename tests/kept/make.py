"""Keeps a library in today's formats: `python -m tests.kept.make NAME`, with SERVICES_DIR set.

Install the models first, so that it has vectors.
"""

import io
import os
import shutil
import sys
import tempfile
from contextlib import chdir, closing
from functools import partial
from pathlib import Path

from bson import json_util

import indexer
from indexer.model.serialization import from_json
from jobs.categories.training import train
from jobs.ingest.embedding import Embedder
from jobs.ingest.enqueue import QueuedFile
from jobs.ingest.progress import Progress
from jobs.ingest.run import IndexRun
from jobs.maintenance.exporting import export_library
from jobs.maintenance.importing import import_library, verified
from store.access.administration import Administration
from store.access.audit import COMMAND_LINE, Action, AuditLog
from store.access.tokens import Tokens
from store.catalog.extractions import pack
from store.catalog.records import Failure, Location, Stamp, State
from store.categories.labels import label_page
from store.editing.changes import edit_document
from store.editing.saved_searches import SavedSearch, SavedSearches
from store.library import Library, file_id
from store.search.request import Request
from store.settings import Settings
from store.signatures.rules import EXAMPLE, SignatureRule, SignatureRules
from tests.containers import mail
from tests.documents import id_of
from tests.files import SAMPLES
from tests.indexer.signing import contract
from tests.office import teach
from tests.servers import Servers, database

NOTE = b"The barley is stored in the north barn.\n"
ATTACHED = b"Item,Price\nShackle,12\nFender,30\n"
PASSWORD = "grist for the mill"
OWNER = "kept 1 1 a"


def place(name):
    shown = os.fsencode(name).decode(errors="replace")
    return Location(shown, "archive", Stamp(1, 10**18), Path("/srv/archive", name))


def read(library, document_id, path):
    library.catalog.claim(OWNER, 60, document_id)
    library.catalog.finish(document_id, OWNER, *pack(from_json(indexer.extract(path, words=True))))


def fill(library):
    catalog = library.catalog
    for sample in (SAMPLES / "estuary-report.pdf", SAMPLES / "harbour-letter.png"):
        catalog.add(file_id(sample), place(sample.name))
        read(library, file_id(sample), sample)
    upload = library.upload(io.BytesIO(NOTE), "note.txt", "post")
    read(library, upload.id, library.original(upload))
    catalog.label(upload.id, {"category": "Grain"})
    edit_document(library, upload, {"note": "Count the sacks.", "tags": ["Stores"]})
    catalog.add(id_of("cut"), place("cut.pdf"), Failure(State.FAILED, "It is cut short."))
    catalog.add(id_of("waits"), place(os.fsdecode(b"caf\xe9.txt")))
    catalog.add(id_of("removed"), place("removed.pdf"))
    catalog.remove(id_of("removed"))
    offer = mail("Offer", "Our prices are attached.", {"prices.csv": ATTACHED})
    queued = QueuedFile(library.upload(io.BytesIO(offer), "offer.eml", "post").id, "offer.eml")
    list(IndexRun(library, Progress()).outcomes(iter([queued]), lambda progress: None))
    teach(library, 3)
    with tempfile.TemporaryDirectory() as folder:
        lease, _ = contract(Path(folder, "lease.pdf"), pages=2)
        catalog.add(lease_id := file_id(lease), place(lease.name))
        read(library, lease_id, lease)
    label_page(library, library.record(lease_id), 2, "contract")
    SignatureRules(catalog).add(SignatureRule.read(EXAMPLE))
    train(library)
    while Embedder(library).advance():
        pass
    library.flush_all()
    SavedSearches(library).save(SavedSearch.of("Barley", Request("barley"), "grain"))
    manage = Administration(catalog, partial(AuditLog(library).add, COMMAND_LINE, Action.RIGHTS))
    manage.add("miller", PASSWORD, is_admin=False)
    manage.join("mill", ["miller"])
    manage.grant("@mill", "uploads:post", can_write=False)


def dump(settings):
    with database(settings) as db:
        return {
            name: {"indexes": list(db[name].list_indexes()), "rows": list(db[name].find())}
            for name in sorted(db.list_collection_names())
        }


def main(folder, scratch):
    folder.mkdir()
    with closing(Library.open(Settings(data=scratch / "data"))) as library:
        fill(library)
        (folder / "token.txt").write_text(Tokens(library.catalog).create("kept", False) + "\n")
        tokens = library.catalog.note("tokens")
        with chdir(folder):  # the audit log names the export's folder
            export_library(library, Path("export"), print)
    passing = shutil.ignore_patterns("*.lock", "incoming")
    shutil.copytree(scratch / "data", folder / "data", ignore=passing)
    servers = Servers(os.environ["SERVICES_DIR"])
    settings = servers.settings(scratch / "other", "mongodb", "elasticsearch")
    with closing(Library.open(settings)) as library:
        list(import_library(library, verified(folder / "export")))
        library.catalog.set_note("tokens", tokens)
    canonical = json_util.CANONICAL_JSON_OPTIONS
    (folder / "mongodb.json").write_text(json_util.dumps(dump(settings), json_options=canonical))
    servers.drop_all()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(__file__).with_name(sys.argv[1]), Path(temporary))
