"""The manual covers the product, and its examples are real."""

import re
import shlex
from dataclasses import fields

import click
import pytest

from scripts.cli import cli
from server.app import create_app
from store.fields import FACETS, FILTER_PARSERS, FILTERS
from store.settings import PREFIX, Settings
from tests.files import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MANUAL = "\n".join(page.read_text() for page in PAGES)


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text()


@pytest.mark.parametrize("command", cli.commands.values(), ids=cli.commands)
def test_every_command_and_option_is_there(command):
    assert f"pagehound {command.name}" in command.help
    assert f"pagehound {command.name}" in MANUAL
    for option in (each for each in command.params if isinstance(each, click.Option)):
        assert option.help
        assert re.search(rf"{option.opts[0]}\b", MANUAL), option.opts[0]


def test_the_settings_are_those_in_the_table_with_their_defaults():
    rows = dict(re.findall(rf"^\| `{PREFIX}(\w+)` \| (.*?) \|", page("running"), re.MULTILINE))
    assert list(rows) == [each.name.upper() for each in fields(Settings)]
    for each in fields(Settings):
        if isinstance(each.default, int | str):
            default = {"True": "yes", "False": "no"}.get(str(each.default), str(each.default))
            assert rows[each.name.upper()].strip("`") == default


def test_the_routes_are_those_in_the_tables(library):
    described = create_app(library).test_client().get("/api/v1/openapi.json").json["paths"]
    routes = {
        f"{method.upper()} {path.removeprefix('/api/v1').replace('document_id', 'id')}"
        for path, methods in described.items()
        for method in methods
    }
    assert set(re.findall(r"^\| `([A-Z]+ /\S*)`", MANUAL, re.MULTILINE)) == routes


def test_every_filter_is_there_with_examples_that_it_can_read():
    examples = re.findall(r'`([a-z]+):"?([^`"]+)"?`', page("searching"))
    examples = [(name, value) for name, value in examples if ".." not in value]  # no conditions
    assert {name for name, _ in examples} == set(FILTERS)
    examples += [(name, syntax.example) for name, syntax in FILTERS.items()]
    assert [each for each in examples if not FILTER_PARSERS[each[0]](each[1])] == []


def test_every_facet_is_in_the_api_manual():
    assert [each for each in FACETS.values() if f"`{each.argument}`" not in page("api")] == []


def test_troubleshooting_quotes_real_messages():
    packages = ("indexer", "jobs", "scripts", "server", "store")
    source = "".join(file.read_text() for each in packages for file in (ROOT / each).rglob("*.py"))
    source = re.sub(r'"\s*\n\s*f?"', "", source)  # a string that is wrapped
    headings = re.findall(r"^### (.*)", page("troubleshooting"), re.MULTILINE)
    quoted = re.findall(r'"(.*?)"', " ".join(headings))
    assert len(quoted) >= len(headings) > 0
    assert [each for each in quoted if each not in source] == []


def test_the_files_that_the_manual_names_exist():
    named = re.findall(r"`((?:indexer|jobs|scripts|server|store|tests)/[\w/.]*)`", MANUAL)
    assert named
    assert [each for each in named if not (ROOT / each).exists()] == []


def test_the_example_commands_have_only_options_that_exist():
    blocks = "".join(re.findall(r"```sh\n(.*?)```", MANUAL, re.DOTALL))
    for words in map(shlex.split, re.findall(r"^pagehound .*", blocks, re.MULTILINE)):
        command = cli.commands[words[1]]
        command = command.commands[words[2]] if isinstance(command, click.Group) else command
        known = {name for each in command.params for name in each.opts}
        assert {word for word in words if word.startswith("--")} <= known, words


@pytest.mark.parametrize("source", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(source):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", source.read_text()):
        target = source.parent / name if name else source
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
