"""Any sequence of changes leaves the library as a few dictionaries say."""

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test

from jobs.ingest import intake
from store.catalog.extractions import pack
from store.catalog.records import Location, Stamp
from store.library import file_id
from tests.documents import document, search

NAMES = st.sampled_from(["a.txt", "b.txt", "c.txt"])
WORDS = ["wheat", "rye", "barley"]
TEXTS = st.sampled_from([*WORDS, "wheat rye"])
OWNER = "test 1 1 a"


class Changes(RuleBasedStateMachine):
    def __init__(self, library, folder):
        super().__init__()
        self.library, self.folder = library, folder
        self.files = {}  # name: text
        self.labels = {}  # text: category

    @rule(name=NAMES, text=TEXTS)
    def add_or_change(self, name, text):
        (path := self.folder / name).write_text(text)
        intake.register_file(self.library, path, Location(name, "", Stamp.of(path.stat()), path))
        if record := self.library.catalog.claim(OWNER, 60):
            self.library.catalog.finish(record.id, OWNER, *pack(document(text)))
        self.keep(self.files | {name: text})

    @rule(name=NAMES)
    def delete_the_file(self, name):
        self.library.catalog.forget(self.folder / name)
        self.keep({other: text for other, text in self.files.items() if other != name})

    @rule(name=NAMES)
    def remove(self, name):
        if gone := self.files.get(name):
            self.library.remove(file_id(self.folder / name))
            self.keep({other: text for other, text in self.files.items() if text != gone})

    @rule(name=NAMES, category=st.sampled_from(["food", "feed", None]))
    def label(self, name, category):
        if name in self.files:
            self.library.catalog.label(file_id(self.folder / name), {"category": category})
            self.labels[self.files[name]] = category

    @rule(word=st.sampled_from(WORDS))
    def find(self, word):
        self.library.flush_all()
        matching = {text for text in self.files.values() if word in text}
        assert self.found(word) == sorted(matching)
        food = [text for text in sorted(matching) if self.labels.get(text) == "food"]
        assert self.found(f"{word} category:food") == food

    def teardown(self):
        for word in WORDS:
            self.find(word)
        records = list(self.library.all_records())
        assert sorted(at.name for each in records for at in each.locations) == sorted(self.files)
        for name in self.files:
            self.library.catalog.forget(self.folder / name)

    def keep(self, files):
        self.files = files
        self.labels = {text: each for text, each in self.labels.items() if text in files.values()}

    def found(self, query):
        return sorted(hit["text"] for hit in search(self.library, query, "sentence")["hits"])


def test_the_library_follows_the_model(library, tmp_path):
    examples = 5 if library.settings.mongodb_url else 25
    run_state_machine_as_test(
        lambda: Changes(library, tmp_path),
        settings=settings(max_examples=examples, stateful_step_count=25),
    )
