"""Draws a chart as SVG, for a page that needs no scripts and no other files."""

import base64
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from markupsafe import Markup, escape

from app.results.report.axes import Axis, drawable, extent, round_ticks, shortened, thinned
from oracles.views import Chart, Series

COLOURS = {"plan": "#0072B2", "baseline": "#009E73", "target": "#D55E00", "context": "#8C96A0"}
OTHER_COLOURS = ("#E69F00", "#CC79A7", "#56B4E9", "#000000", "#009E73", "#D55E00", "#B8A900")
"""The palette of Okabe and Ito, whose colours stay apart for colour-blind readers."""

_WIDTH, _HEIGHT = 480, 250
_LETTER = 6.2
"""About how wide a letter of a label is."""
_DASHES = ' stroke-dasharray="6 4"'
_BAR_SHARE = 0.8

Point = tuple[float, ...]


@dataclass(frozen=True)
class Drawing:
    """`legend` pairs a small sample of each curve with its name."""

    title: str
    svg: Markup
    legend: list[tuple[Markup, str]]


@dataclass(frozen=True)
class Picture:
    """A chart with its title and legend, as a data address. `shape` is height over width."""

    address: str
    shape: float


def draw(chart: Chart) -> Drawing:
    others = itertools.cycle(OTHER_COLOURS)
    coloured = [(s, COLOURS.get(s.role) or next(others)) for s in chart.series]
    plot = _Plot(chart)
    back_to_front = sorted(coloured, key=lambda pair: pair[0].style == "bars")[::-1]
    parts = [
        *plot.frame(),
        *(plot.band(series, colour) for series, colour in back_to_front if series.style != "bars"),
        *(plot.marks(series, colour) for series, colour in back_to_front),
    ]
    svg = (
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{escape(chart.title)}" '
        f'font-size="11" fill="#4A5560">{"".join(parts)}</svg>'
    )
    return Drawing(chart.title, Markup(svg), [(_sample(s, c), s.name) for s, c in coloured])


def chart_svg(chart: Chart) -> str:
    """A file of its own, with the title and the legend above the chart."""
    return _whole(chart)[0]


def picture(chart: Chart) -> Picture:
    svg, height = _whole(chart)
    content = base64.b64encode(svg.encode(errors="replace")).decode()
    return Picture(f"data:image/svg+xml;base64,{content}", height / _WIDTH)


def _whole(chart: Chart) -> tuple[str, int]:
    drawing, x, y = draw(chart), 12.0, 28
    parts = [f'<text x="12" y="18" font-size="13" font-weight="bold">{escape(chart.title)}</text>']
    for sample, name in drawing.legend:
        width = 34 + _LETTER * len(name)
        x, y = (12.0, y + 16) if x + width > _WIDTH else (x, y)
        label = f'<text x="22" y="10" font-size="11">{escape(name)}</text>'
        parts.append(f'<g transform="translate({x:.0f} {y})">{_unwrapped(sample)}{label}</g>')
        x += width
    place = f'transform="translate(0 {y + 18})" font-size="11" fill="#4A5560"'
    height = y + 18 + _HEIGHT
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {height}" '
        f'font-family="sans-serif"><rect width="{_WIDTH}" height="{height}" fill="#fff"/>'
        f"{''.join(parts)}<g {place}>{_unwrapped(drawing.svg)}</g></svg>"
    ), height


def _unwrapped(svg: str) -> str:
    """Simple viewers cannot show one drawing inside another."""
    return str(svg).partition(">")[2].removesuffix("</svg>")


class _Plot:
    def __init__(self, chart: Chart) -> None:
        self._chart = chart
        self._bars = [series for series in chart.series if series.style == "bars"]
        places = sorted({x for series in self._bars for x in series.x if drawable(x)})
        self._slot = min((b - a for a, b in itertools.pairwise(places)), default=1.0)
        low, high = extent(self._heights(), margin=0.06)
        whole = not chart.percent and all(_is_whole(series.y) for series in chart.series)
        self._y_ticks = round_ticks(low, high, 5, chart.percent, whole)
        widest = max((len(label) for _, label in self._y_ticks), default=0)
        left = 12 + _LETTER * widest + (18 if chart.y_label else 0)
        self._y = Axis(low, high, _HEIGHT - (40 if chart.x_label else 24), 8)
        has_points = any(series.style == "points" for series in chart.series)
        self._x = Axis(*extent(self._places(), 0.03 * has_points), left, _WIDTH - 24)

    def _heights(self) -> Iterator[float]:
        """The first bands of a search can be vast, so a band gets only so much room."""
        heights = [y for series in self._chart.series for y in series.y if drawable(y)]
        yield from heights + [0.0] * bool(self._bars)
        ends = (end for s in self._chart.series for end in (s.low, s.high) if end is not None)
        reach = sorted(y for end in ends for y in end if drawable(y))
        if reach:
            low, high = extent([*heights, reach[len(reach) // 20], reach[-1 - len(reach) // 20]])
            yield from (max(reach[0], 2 * low - high), min(reach[-1], 2 * high - low))

    def _places(self) -> Iterator[float]:
        for series in self._chart.series:
            yield from _step_edges(series) if series.style == "steps" else series.x
        for series in self._bars:
            yield from (x + side * self._slot / 2 for x in series.x for side in (-1, 1))

    def frame(self) -> Iterator[str]:
        chart, x, y = self._chart, self._x, self._y
        for value, label in self._y_ticks:
            yield f'<path d="M{x.start:.1f} {y(value):.1f}H{x.end}" stroke="#E4E8EC"/>'
            yield _text(x.start - 6, y(value) + 4, label, "end")
        whole = all(_is_whole(series.x) for series in chart.series)
        ticks = chart.x_ticks if len(chart.x_ticks) else round_ticks(x.low, x.high, 6, whole=whole)
        for value, label in thinned(ticks, x, _LETTER):
            yield f'<path d="M{x(value):.1f} {y.start}v4" stroke="#8C96A0"/>'
            half = _LETTER * len(label) / 2
            yield _text(min(max(x(value), half), _WIDTH - half), y.start + 16, label)
        yield f'<path d="M{x.start:.1f} {y.start}H{x.end}" stroke="#8C96A0"/>'
        yield _text((x.start + x.end) / 2, _HEIGHT - 6, shortened(chart.x_label, 60))
        upright = _text(-(y.start + y.end) / 2, 12, shortened(chart.y_label, 38))
        yield f'<g transform="rotate(-90)">{upright}</g>'

    def band(self, series: Series, colour: str) -> str:
        if series.low is None or series.high is None:
            return ""
        stretches = _stretches(series, series.low, series.high)
        if series.style in ("points", "bars") or len(series.x) == 1:
            whiskers = "".join(
                f"M{self._centre(series, x):.1f} {self._level(low):.1f}V{self._level(high):.1f}"
                for x, low, high in itertools.chain(*stretches)
            )
            ink = "#22303C" if series.style == "bars" else colour
            return f'<path class="band" d="{whiskers}" stroke="{ink}" stroke-width="1.5"/>'
        outlines = ([p[:2] for p in part] + [p[::2] for p in part[::-1]] for part in stretches)
        shape = "".join(f"{self._path(outline)}Z" for outline in outlines)
        return f'<path class="band" d="{shape}" fill="{colour}" fill-opacity="0.18"/>'

    def marks(self, series: Series, colour: str) -> str:
        stretches = _stretches(series, series.y)
        if series.style == "bars":
            bars = "".join(self._bar(series, x, y) for x, y in itertools.chain(*stretches))
            return f'<g fill="{colour}" fill-opacity="0.8">{bars}</g>{self.band(series, colour)}'
        lines = [] if series.style == "points" else [s for s in stretches if len(set(s)) > 1]
        dots = "".join(
            f'<circle cx="{self._x(x):.1f}" cy="{self._y(y):.1f}" r="3.5"/>'
            for stretch in stretches
            if stretch not in lines
            for x, y in stretch
        )
        line = "".join(map(self._path, lines))
        curve = line and f'<path class="curve" d="{line}" {_stroke(series, colour)}/>'
        return f'{curve}<g fill="{colour}" stroke="#FFF" stroke-width="0.8">{dots}</g>'

    def _bar(self, series: Series, x: float, y: float) -> str:
        width = self._bar_width()
        left, (top, foot) = self._centre(series, x) - width / 2, sorted((self._y(y), self._y(0)))
        return f'<rect x="{left:.1f}" y="{top:.1f}" width="{width:.2f}" height="{foot - top:.1f}"/>'

    def _bar_width(self) -> float:
        slot = self._x(self._x.low + self._slot) - self._x.start
        return _BAR_SHARE * slot / len(self._bars)

    def _centre(self, series: Series, x: float) -> float:
        """Bars at one place stand side by side."""
        if series.style != "bars":
            return self._x(x)
        place = next(i for i, other in enumerate(self._bars) if other is series)
        return self._x(x) + (place - (len(self._bars) - 1) / 2) * self._bar_width()

    def _level(self, y: float) -> float:
        return self._y(min(max(y, self._y.low), self._y.high))

    def _path(self, points: Sequence[Point]) -> str:
        places = (f"{self._x(x):.1f} {self._level(y):.1f}" for x, y in points)
        return "M" + "L".join(place for place, _ in itertools.groupby(places))


def _stretches(series: Series, *columns: Sequence[float]) -> list[list[Point]]:
    """The unbroken runs of (x, a value from each column). A missing number breaks the curve."""
    points: list[Point] = list(zip(series.x, *columns, strict=True))
    if series.style == "steps":
        spans = zip(itertools.pairwise(_step_edges(series)), points, strict=True)
        points = [(x, *point[1:]) for ends, point in spans for x in ends]
    runs = itertools.groupby(points, lambda point: drawable(*point))
    return [list(run) for is_drawn, run in runs if is_drawn]


def _step_edges(series: Series) -> list[float]:
    x = list(series.x)
    return [*x, 2 * x[-1] - x[-2] if len(x) > 1 else x[0] + 1] if x else []


def _is_whole(values: Sequence[float]) -> bool:
    return all(float(value).is_integer() for value in values if drawable(value))


def _stroke(series: Series, colour: str) -> str:
    dashes = _DASHES if series.style == "dashed" or series.role == "target" else ""
    width = 2 if series.role == "plan" else 1.5
    return f'fill="none" stroke="{colour}" stroke-width="{width}" stroke-linejoin="round"{dashes}'


def _text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(words)}</text>'


def _sample(series: Series, colour: str) -> Markup:
    shape = {
        "bars": f'<rect x="4" y="1" width="10" height="10" fill="{colour}" fill-opacity="0.8"/>',
        "points": f'<circle cx="9" cy="6" r="3.5" fill="{colour}"/>',
    }.get(series.style, f'<path d="M1 6H17" {_stroke(series, colour)}/>')
    return Markup(f'<svg width="18" height="12" aria-hidden="true">{shape}</svg>')
