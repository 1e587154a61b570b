"""A result as a notebook shows it."""

from html import escape

from dueline.charts.gantt_chart import gantt_chart
from dueline.charts.picture import picture
from dueline.charts.text import printable, result_facts
from dueline.instances.result import Result


def result_html(result: Result) -> str:
    """HTML without scripts, so that it also shows where a notebook is only viewed."""
    if result.schedule is None:
        parts = [_paragraph(", ".join(f"{caption}: {value}" for caption, value in result_facts(result)))]
    else:
        svg = picture(gantt_chart(result), "svg").decode()
        parts = [svg[svg.index("<svg") :].replace("<svg", '<svg style="max-width: 100%; height: auto"', 1)]
    parts += [_paragraph(reason.explanation) for reason in (result.conflict, result.bottleneck) if reason]
    return f"<div>{''.join(parts)}</div>"


def _paragraph(text: str) -> str:
    # Notebooks leave <pre> alone when they look for $formulas$.
    lines = "\n".join(map(printable, text.split("\n")))
    return f'<pre style="white-space: pre-wrap">{escape(lines)}</pre>'
