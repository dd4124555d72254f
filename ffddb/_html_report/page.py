"""Assemble the HTML page, with the text that explains each section."""

import base64
import hashlib
from importlib.resources import files

from ffddb._html_report import tables, text
from ffddb._html_report.charts import history_chart, levels_chart
from ffddb._html_report.facts import DRAWN_VERTICES, LEADERS, Facts
from ffddb._html_report.figures import LEADER_COLOURS
from ffddb._html_report.map_data import MapData
from ffddb._html_report.map_section import SCRIPTS, map_section
from ffddb._html_report.network import drawing
from ffddb._wording import counted, describe_rules, describe_sample, format_size

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_NO_VERTICES = '<p class="none">The graph has no vertices.</p>'


def render(facts: Facts, drawn: MapData | None) -> str:
    style, script = _source("page.css"), _source("page.js")
    history = _section("history", "Top scores over time", _history(facts))
    top = _section("top", "Top vertices", _vertices(facts))
    busiest = _section("busiest", "Busiest edges", _edges(facts))
    if drawn is None:
        sections = [_section("network", "The network", _network(facts)), history, top, busiest]
    else:
        style, script = style + _source("map.css"), script + _source(*SCRIPTS)
        sections = [_section("map", "The map", map_section(facts, drawn)), busiest, top, history]
    # With this policy, the browser fetches nothing and runs no other script.
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"{_POLICY}; script-src 'sha256-{digest}'"
    name = text.escaped(facts.name, 80)
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>Betweenness in {name}</title>
<style>{style}</style>
</head>
<body>
<header><h1>Betweenness in <bdi>{name}</bdi></h1><p>{_summary(facts)}</p></header>
{_caveat(facts)}
<main>
{"".join(sections)}
{_section("levels", "FFD's levels", _levels(facts))}
{_section("steps", "Latest steps", tables.log_table(facts))}
</main>
<footer>Written by ffddb.</footer>
<script>{script}</script>
</body>
</html>
"""


def _source(*names: str) -> str:
    return "".join((files("ffddb._html_report") / name).read_text("utf-8") for name in names)


def _section(name: str, title: str, content: str) -> str:
    return f'<section id="{name}"><h2>{title}</h2>{content}</section>'


def _summary(facts: Facts) -> str:
    info = facts.info
    parts = (
        counted(info["vertices"], "vertex", "vertices"),
        counted(info["edges"], "directed edge" if info["directed"] else "undirected edge"),
        f"step {info['step']:,}",
        f"engine {text.escaped(info['engine'])}",
        "estimated scores" if info["estimate"] else "exact scores",
    )
    return "".join(f"<span>{part}</span> " for part in parts)


def _caveat(facts: Facts) -> str:
    info = facts.info
    sentences = []
    if info["estimate"]:
        sentences.append(
            "Every score on this page is an <b>estimate</b> (≈), from the paths that start at "
            f"{describe_sample(info)}."
        )
    elif info["sources"] is not None:
        chosen = counted(info["sources"], "chosen source")
        sentences.append(f"Only the paths that start at {chosen} are counted.")
    sentences += describe_rules(info)
    return f'<p class="caveat">{" ".join(sentences)}</p>' if sentences else ""


def _network(facts: Facts) -> str:
    if not facts.vertices:
        return _NO_VERTICES
    picture, edges = drawing(facts)
    caption = "Larger vertices and thicker edges carry more shortest paths."
    if facts.info["vertices"] > DRAWN_VERTICES:
        caption += f" This is the most central part: the top {DRAWN_VERTICES} vertices."
    if edges < len(facts.central_edges):
        caption += f" The busiest {edges:,} of their {len(facts.central_edges):,} edges are drawn."
    return f"<p>{caption}</p>{picture}"


def _history(facts: Facts) -> str:
    if not facts.vertices:
        return _NO_VERTICES
    last, estimate = facts.info["step"], facts.info["estimate"]
    legend = "".join(
        f'<li style="--colour:{colour}"><bdi>{text.escaped(vertex.caption, 80)}</bdi>'
        f"<span>{text.score(vertex.score, estimate)}</span></li>"
        for vertex, colour in zip(facts.vertices[:LEADERS], LEADER_COLOURS, strict=False)
    )
    if last == 0:
        body = "<p>The graph has not changed since it was loaded. These vertices score highest.</p>"
    elif len(facts.history) == 1:
        body = (
            "<p>Scoring the earlier steps of a graph this large would take too long. To compare "
            "with one step, run <code>ffddb query bc --since STEP</code>. "
            "These vertices score highest now.</p>"
        )
    else:
        points = len(facts.history)
        when = "every step" if points > last else f"{points} evenly spaced steps"
        body = f"<p>The scores of the current top vertices at {when}.</p>"
        body += history_chart(facts, "estimated betweenness" if estimate else "betweenness")
    return f'{body}<ol class="legend">{legend}</ol>'


def _vertices(facts: Facts) -> str:
    if not facts.vertices:
        return _NO_VERTICES
    return (
        "<p>A vertex's betweenness adds up, over all pairs of other vertices, the share of their "
        "shortest paths that pass through it. Click a heading to sort.</p>"
    ) + tables.vertex_table(facts)


def _edges(facts: Facts) -> str:
    if not facts.edges:
        return '<p class="none">The graph has no edges.</p>'
    return (
        "<p>An edge's betweenness adds up, over all pairs of vertices, the share of their "
        "shortest paths that use it.</p>"
    ) + tables.edge_table(facts)


def _levels(facts: Facts) -> str:
    info = facts.info
    if info.get("triples_by_level") is None:
        body = (
            f"<p>The engine {text.escaped(info['engine'])} has no levels. Only the FFD "
            "algorithm has them.</p>"
        )
    else:
        body = (
            "<p>The FFD algorithm stores paths in groups called triples, and sorts them into "
            "levels by age. A level is named after a step. Each triple is counted here at the "
            f"level of its oldest path.</p>{levels_chart(facts)}"
        )
    figures = {
        "ν*, the most arcs on shortest paths from one source": info.get("nu_star"),
        "m*, the arcs on any shortest path": info.get("m_star"),
        "Historical entries": info.get("historical_entries"),
        "Rows kept": info.get("rows_kept"),
    }
    shown = {name: f"{value:,}" for name, value in figures.items() if value is not None}
    if info.get("memory_bytes") is not None:
        shown["Memory"] = format_size(info["memory_bytes"])
    items = "".join(f"<dt>{name}</dt><dd>{value}</dd>" for name, value in shown.items())
    return f"{body}<dl>{items}</dl>"
