"""The report's two charts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from reportlab.graphics.charts.barcharts import VerticalBarChart
from reportlab.graphics.charts.linecharts import HorizontalLineChart
from reportlab.graphics.shapes import Circle, Drawing, String
from reportlab.lib.colors import HexColor

_COLOURS = HexColor("#9db4bd"), HexColor("#0f6b72")
_WIDTH, _HEIGHT = 230, 150


def high_water() -> Drawing:
    chart: Any = HorizontalLineChart()
    chart.data = [
        (4.6, 4.7, 4.8, 4.4, 4.2, 4.1, 4.2, 4.4, 4.7, 4.8, 4.9, 4.7),
        (4.8, 5.1, 4.9, 4.5, 4.3, 4.2, 4.3, 4.5, 4.8, 5.0, 5.4, 4.9),
    ]
    chart.valueAxis.valueMin, chart.valueAxis.valueMax, chart.valueAxis.valueStep = 4, 5.5, 0.5
    for index, colour in enumerate(_COLOURS):
        chart.lines[index].strokeColor, chart.lines[index].strokeWidth = colour, 1.8
    return _framed(chart, list("JFMAMJJASOND"), ("2023", "2024"), "metres above datum")


def wave_heights() -> Drawing:
    chart: Any = VerticalBarChart()
    chart.data = [(92, 84, 77, 71), (88, 51, 30, 18)]
    chart.valueAxis.valueMin, chart.valueAxis.valueMax, chart.valueAxis.valueStep = 0, 100, 25
    for index, colour in enumerate(_COLOURS):
        chart.bars[index].fillColor, chart.bars[index].strokeColor = colour, None
    return _framed(chart, ["0 m", "40 m", "80 m", "120 m"], ("mudflat", "marsh"), "centimetres")


def _framed(chart: Any, categories: list[str], series: Sequence[str], unit: str) -> Drawing:
    chart.x, chart.y, chart.width, chart.height = 26, 18, _WIDTH - 32, _HEIGHT - 42
    chart.categoryAxis.categoryNames = categories
    chart.valueAxis.visibleGrid, chart.valueAxis.gridStrokeColor = True, HexColor("#dddddd")
    for axis in (chart.categoryAxis, chart.valueAxis):
        axis.labels.fontName, axis.labels.fontSize = "Sans", 7.5
    drawing = Drawing(_WIDTH, _HEIGHT)
    drawing.add(chart)
    drawing.add(String(26, _HEIGHT - 17, unit, fontName="Sans", fontSize=7.5))
    for index, (name, colour) in enumerate(zip(series, _COLOURS, strict=True)):
        left = 136 + 46 * index
        drawing.add(Circle(left + 3, _HEIGHT - 14.5, 3, fillColor=colour, strokeColor=None))
        drawing.add(String(left + 9, _HEIGHT - 17, name, fontName="Sans", fontSize=7.5))
    return drawing
