"""The map's place in the page. The scripts fill it in from the data."""

import base64
import json
import zlib

from ffddb._html_report.facts import Facts
from ffddb._html_report.map_data import MapData
from ffddb._wording import counted

SCRIPTS = ("map_model.js", "map_drawing.js", "map_panel.js", "map.js")


def map_section(facts: Facts, drawn: MapData) -> str:
    step, info = facts.earlier.step, facts.info
    since = f"since step {step:,}" if step else "since the load"
    data = drawn.columns | {
        "since": since,
        "directed": info["directed"],
        "estimate": info["estimate"],
    }
    # In base 64, no user's text can end the script element.
    packed = zlib.compress(json.dumps(data, separators=(",", ":")).encode(), 4)
    encoded = base64.b64encode(packed).decode()
    views = ""
    if facts.earlier.scores is not None:
        views = (
            '<div class="views" role="group" aria-label="What the colours show">'
            '<button type="button" data-view="score">Betweenness</button>'
            f'<button type="button" data-view="change">Change {since}</button></div>'
        )
    return f"""<div class="atlas"><div class="frame">
<canvas tabindex="0" role="application" aria-label="A map of the network. Use the arrow keys to pan, plus and minus to zoom, and 0 to see all of it."></canvas>
{views}<div class="zoom">
<button type="button" data-zoom="in" aria-label="Zoom in">+</button>
<button type="button" data-zoom="out" aria-label="Zoom out">−</button>
<button type="button" data-zoom="all" aria-label="Show the whole network">All</button></div>
<div class="scale" hidden></div><div class="tip" role="status" hidden></div></div>
<aside></aside></div>
<noscript><p>The map needs JavaScript.</p></noscript>
<p class="notes">{" ".join(_notes(facts, drawn, since))}</p>
<script type="text/plain">{encoded}</script>"""  # noqa: E501


def _notes(facts: Facts, drawn: MapData, since: str) -> list[str]:
    notes = ["Drag to pan, scroll or pinch to zoom, and point at an edge or a vertex to name it."]
    if any(drawn.columns["lines"]["backStatus"]):
        notes.append("A two-way edge is one line, which shows the sum of both directions.")
    if drawn.unplaced_vertices:
        missing = counted(drawn.unplaced_vertices, "vertex has", "vertices have")
        notes.append(f"{missing} no coordinates.")
    if drawn.undrawn_edges:
        notes.append(f"{counted(drawn.undrawn_edges, 'edge is', 'edges are')} not drawn.")
    if facts.earlier.scores is None and facts.earlier.step < facts.info["step"]:
        notes.append(
            f"To see where the traffic went {since}, run <code>ffddb report FILE --since 0</code>. "
            "On a graph this large it takes as long as loading did."
        )
    return notes
