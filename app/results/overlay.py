"""Several runs on one pair of axes."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from app.results.trace import Trace
from app.results.trace_views import spent_label, trace_charts
from oracles.views import Chart, Series


def overlay(traces: Mapping[str, Trace] | Iterable[tuple[str, Trace]]) -> list[Chart]:
    """A chart for the objective and for each target, with a curve for each run, under its label.

    Runs share a chart only where they measure the same thing.
    """
    labelled = traces.items() if isinstance(traces, Mapping) else traces
    groups: dict[tuple[str, str], list[tuple[str, Chart]]] = {}
    for label, trace in labelled:
        outline = trace.outline
        wanted = {outline.objective.name, *(lim.family or lim.name for lim in outline.limits)}
        for chart in trace_charts(trace):
            if chart.title in wanted and chart.x_label == spent_label(outline):
                groups.setdefault((chart.title, chart.y_label), []).append((label, chart))
    return [_combined(group) for group in groups.values()]


def _combined(group: list[tuple[str, Chart]]) -> Chart:
    curves = [
        Series(label, chart.series[0].x, chart.series[0].y, role="other" if place else "plan")
        for place, (label, chart) in enumerate(group)
    ]
    span = [0, max(curve.x[-1] for curve in curves)]
    levels = {
        (level.name, level.y[0]): replace(level, x=span)
        for _, chart in group
        for level in chart.series
        if level.style == "dashed"
    }
    return replace(group[0][1], series=[*curves, *levels.values()])
