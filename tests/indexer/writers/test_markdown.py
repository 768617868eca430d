from dataclasses import replace

from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from indexer.model.document import Role
from indexer.writers.markdown import to_markdown
from tests.documents import document, figure, paragraph, table

READER = MarkdownIt("commonmark").enable(["table", "strikethrough"])


def test_everything_but_furniture_in_reading_order():
    made = document(
        paragraph("Harbour Office", role=Role.FURNITURE, top=0.01),
        paragraph("Landings", role=Role.TITLE, top=0.05),
        replace(paragraph("Ports", role=Role.HEADING), level=1),
        paragraph("• Leith", role=Role.LIST, top=0.12),
        paragraph("• Wick", role=Role.LIST, top=0.14),
        paragraph("See below [1].", top=0.95),
        paragraph("3) Oban", role=Role.LIST, page=2, top=0.95),
        figure("Figure 1. The quay."),
        table(["Port", "Tonnes"], ["Leith", "4"], caption="Table 1. Cargo.", notes="Estimates."),
        table(["Port", "Tonnes"], ["Wick", ""], page=2, continues=True),
    )
    assert to_markdown(made, lambda index: f"figure-{index}.png") == (
        "# Landings\n\n## Ports\n\n- Leith\n- Wick\n\n"
        "![Figure on page 1](figure-0.png)\n\nFigure 1. The quay.\n\nTable 1. Cargo.\n\n"
        "| Port | Tonnes |\n| --- | --- |\n| Leith | 4 |\n| Wick |  |\n\nEstimates.\n\n"
        "See below [1].\n\n3. Oban\n"
    )


MARKUP = [*"\\`*_~<>&#[]()!|-+=:.;1a ", "<script>", "&amp;", "](x)", "http://x", "1. ", "<1@b.c>"]


@given(st.lists(st.sampled_from(MARKUP), min_size=1, max_size=9).map("".join).filter(str.strip))
def test_any_text_is_read_back_as_that_text(typed):
    text = " ".join(typed.split())
    made = document(
        paragraph(text, role=Role.HEADING),
        text,
        paragraph(f"• {text}", role=Role.LIST),
        paragraph(text, role=Role.QUOTED),
        table([text], [text], caption=text),
    )
    inline = [each.children for each in READER.parse(to_markdown(made)) if each.type == "inline"]
    assert [[(x.type, x.content) for x in each] for each in inline] == [[("text", text)]] * 7
