"""The command, as the SDK's own client starts it."""

import re

import anyio
from mcp import Client, StdioServerParameters

from tests.files import PAGEHOUND, environment, pagehound, serving


def ask(data, calls, *arguments, **settings):
    """Gives the tools, and the answer to each call."""

    async def talk():
        command = StdioServerParameters(
            command=PAGEHOUND, args=["mcp", *arguments], env=environment(data, **settings)
        )
        async with Client(command) as client:
            tools = (await client.list_tools()).tools
            return tools, [await client.call_tool(*call) for call in calls]

    return anyio.run(talk)


def test_each_tool_answers_briefly_with_its_source(sample_data):
    report = "estuary-report.pdf"
    tools, (found, page, table, figure, beyond, unknown) = ask(
        sample_data,
        [
            ("search", {"query": "north quay peak 2024"}),
            ("read_page", {"document": report, "page": 1}),
            ("get_table", {"document": report, "index": 0}),
            ("get_figure", {"document": report, "index": 0}),
            ("read_page", {"document": report, "page": 99}),
            ("read_page", {"document": "0" * 64, "page": 1}),
        ],
        password="asked of nobody here",
    )
    assert [each.name for each in tools] == ["search", "read_page", "get_table", "get_figure"]
    assert all(each.annotations.read_only_hint for each in tools)
    source = (
        rf"{report}, page 1\ndocument: (\w{{64}})\nlink: http://127.0.0.1:8000/documents/\1\?page=1"
    )
    for answer, expected in (
        (found, "Gauge: North Quay; Peak 2023: 4.90"),
        (page, "## 1 Summary"),
        (table, "| North Quay | 4.90 | 5.41 | 9 |"),
        (figure, "Figure 1. Monthly high water"),
    ):
        text = answer.content[0].text
        assert re.search(source, text) and expected in text and len(text) < 6000
    assert "For get_table: index 0." in found.content[0].text
    assert figure.content[1].mime_type == "image/jpeg"
    assert beyond.is_error and "There is no page 99" in beyond.content[0].text
    assert unknown.is_error and "No document has that id" in unknown.content[0].text


def test_a_remote_library_needs_a_token(sample_data, tmp_path):
    token = pagehound("token", "create", "assistant", data=sample_data).stdout.strip()
    calls = [("search", {"query": "redshank"})]
    with serving("--no-worker", data=sample_data, password="a long password") as server:
        _, (found,) = ask(tmp_path / "none", calls, "--url", server.url, token=token)
        _, (refused,) = ask(tmp_path / "none", calls, "--url", server.url)
    assert "Redshank now nest" in found.content[0].text and server.url in found.content[0].text
    assert refused.is_error and "pagehound token create" in refused.content[0].text
    assert not (tmp_path / "none").exists()
