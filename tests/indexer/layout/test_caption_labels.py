import pytest

from indexer.layout.caption_labels import cited_figures, leading_label
from indexer.model.layout import CaptionKind


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("Fig. 3 The bay", "3"),
        ("FIGURE 12: The bay", "12"),
        ("F I G U R E 1 The bay", "1"),
        ("Supplementary Figure S2. The bay", "S2"),
        ("Şekil 2.1. Körfez", "2.1"),
        ("Слика 4. Залив", "4"),
        ("Slika 5.23: Zaliv", "5.23"),
        ("Рисунок А.1 – Залив", "А.1"),
        ("Abb. 5: Die Bucht", "5"),
        ("Figure IV – La baie", "IV"),
        ("Figura 7. La bahía", "7"),
        ("Gráfico 2 - A baía", "2"),
        ("图 3-1 海湾", "3.1"),
        ("图2海湾", "2"),
        ("Flg. 3. The bay", "3"),
        ("Figure l. The bay", "1"),
        ("Figure . The bay", "1"),
        ("$ekil 2,1. Körfez", "2.1"),
        ("Cnuka 4. 3anuB", "4"),
    ],
)
def test_figure_labels(text, number):
    assert leading_label(text)[:2] == (CaptionKind.FIGURE, number)


@pytest.mark.parametrize(
    "text",
    [
        "FIGURES",
        "Figures of speech",
        "Figure. The bay",
        "Figure out the cost",
        "figure 3 and",
        "Chart a course",
        "Map I drew",
    ],
)
def test_other_lines_have_no_label(text):
    label = leading_label(text)
    assert label is None or label.rest.strip()[0].islower()


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("It rose (Fig. 2a).", {"2"}),
        ("See Figures 2 and 4.", {"2", "4"}),
        ("Şekil 2.1'de görülmektedir.", {"2.1"}),
        ("Као на слици 4.", {"4"}),
        ("See Figure A.1 and Figure IV.", {"A.1", "IV"}),
        ("Као на графикону 1.", {"1"}),
        ("In Figure 1, 2 of the ports grew.", {"1"}),
        ("See Figs. 1, 3 and 5.", {"1", "3", "5"}),
        ("如图3所示", {"3"}),
        ("The config 3 is wrong.", set()),
    ],
)
def test_citations(text, numbers):
    assert set(cited_figures(text)) == numbers
