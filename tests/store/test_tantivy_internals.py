"""What pagehound assumes of Tantivy's files. A failure here means that Tantivy has changed them."""

import json

import pytest
import tantivy

from store.fields import FIELDS
from store.index.entries import INDEX_FORMAT
from store.index.tantivy.checksums import _is_sound
from store.index.tantivy.merge import create_index, merge, open_index
from store.index.tantivy.segments import _OPENING_LOCK, META, SegmentList, commit_id
from tests.files import ROOT


@pytest.fixture
def folder(tmp_path):
    """Written by Tantivy alone: two segments, one of them with a deleted entry."""
    create_index(folder := tmp_path / "index")
    writer = open_index(folder).writer(num_threads=1)
    for names in ("abc", "de"):
        for name in names:
            writer.add_document(tantivy.Document(document=name))
        writer.commit()
    writer.delete_documents_by_term("document", "a")
    writer.commit()
    writer.wait_merging_threads()
    return folder


def test_the_list_of_segments_is_written_back_as_tantivy_wrote_it(folder):
    segments, theirs = SegmentList(folder), json.loads((folder / META).read_bytes())
    for each in theirs["segments"]:
        each["segment_id"] = each["segment_id"].replace("-", "")
    assert [(each.entries, each.deleted) for each in segments.all] == [(3, 1), (2, 0)]
    assert json.loads(segments.meta_of(segments.all)) == theirs


def test_a_segment_has_just_the_files_that_we_know_and_each_ends_in_its_checksum(folder):
    known = {name for each in SegmentList(folder).all for name in each.files}
    assert {each.name for each in folder.glob("[0-9a-f]*")} == known
    assert all(_is_sound(folder / name) for name in known)
    assert (folder / _OPENING_LOCK).exists()


def test_decoys_make_it_merge_and_the_result_is_a_new_commit(folder):
    segments, before = SegmentList(folder), commit_id(folder)
    merge(segments, segments.all)
    segments.publish()
    searcher = open_index(folder).searcher()
    assert (searcher.num_segments, searcher.num_docs) == (1, 4)
    assert commit_id(folder) != before


def test_the_fields_are_those_of_the_kept_index_of_this_format(folder):
    """Tantivy knows a field by its position. Raise INDEX_FORMAT, and keep a library of it."""
    kept = ROOT.glob(f"tests/kept/*/data/index/format-{INDEX_FORMAT}/{META}")
    schemas = [json.loads(each.read_bytes())["schema"] for each in (folder / META, next(kept))]
    assert schemas[0] == schemas[1]
    assert {each.name for each in FIELDS} <= {each["name"] for each in schemas[0]}
