"""Layouts that wait on the disk."""

import gc

import pytest

from indexer import Options, pipeline
from indexer.model.page import Word
from indexer.model.spill import load_spilled, spill
from tests.files import ROOT


def spilled(path, folder):
    survey = pipeline.survey(path, Options())
    numbers = range(1, survey.page_count + 1)
    for layout in pipeline.read_pages(path, numbers, Options()):
        spill(layout, folder / str(layout.info.number))
    return survey, [folder / str(number) for number in numbers]


@pytest.mark.parametrize("name", ["estuary-report.pdf", "harbour-letter.png"])
def test_they_give_the_same_document(tmp_path, name):
    path = ROOT / "samples" / name
    survey, files = spilled(path, tmp_path)
    joined = pipeline.assemble(name, survey, list(map(load_spilled, files)))
    assert joined == pipeline.read_document(path, Options())


def test_their_words_stay_there_until_asked_for(tmp_path):
    def words_in_memory():
        gc.collect()
        return sum(type(each) is Word for each in gc.get_objects())

    _, files = spilled(ROOT / "samples" / "estuary-report.pdf", tmp_path)
    before = words_in_memory()
    lines = [line for block in load_spilled(files[0]).blocks for line in block.lines]
    assert words_in_memory() == before
    assert [word.text for word in lines[0].words] == lines[0].text.split()
