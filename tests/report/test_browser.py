"""The page in headless Chromium."""

import networkx as nx
import pytest
from report.hostile import HOSTILE


def column(page, table, position):
    return page.locator(f"#{table} tbody tr:visible td:nth-child({position})").all_text_contents()


def test_search(report, visit):
    names = ["Zoë", *(f"stop {number}" for number in range(1, 300))]
    page = visit(report(nx.path_graph(names), engine="rows"))
    assert len(column(page, "vertices", 2)) == 100

    page.fill("#vertices input", "ZOE")  # It is among the rows not shown at first.
    assert column(page, "vertices", 2) == ["Zoë"]
    assert page.text_content("#vertices output") == "1 of 300"
    page.fill("#vertices input", ".*")
    assert column(page, "vertices", 2) == []
    page.fill("#vertices input", "")
    page.click("#vertices .more")
    assert sorted(column(page, "vertices", 2)) == sorted(names)
    assert page.is_hidden("#vertices .more")

    page.fill("#edges input", "stop 150")
    assert sorted(column(page, "edges", 2)) == ["stop 149", "stop 150"]


def test_sort(report, visit):
    names = [f"v{number}" for number in range(71)]
    page = visit(report(nx.path_graph(names), engine="rows"))
    scores = [f"{score:,}" for score in sorted(at * (70 - at) for at in range(71))]

    page.click("#vertices th:has-text('Vertex')")
    assert column(page, "vertices", 2) == names
    page.click("#vertices th:has-text('Vertex')")
    assert column(page, "vertices", 2) == names[::-1]
    page.click("#vertices th:has-text('Betweenness')")
    assert column(page, "vertices", 3) == scores[::-1]
    page.press("#vertices th:has-text('Betweenness') button", "Enter")
    assert column(page, "vertices", 3) == scores
    page.fill("#vertices input", "v7")
    assert column(page, "vertices", 2) == ["v70", "v7"]


@pytest.mark.parametrize("first", [0, 5, 9])  # Each label is among the six leaders in some turn.
def test_labels_stay_text(report, visit, first):
    labels = [*HOSTILE][first:] + [*HOSTILE][:first]
    graph = nx.star_graph(labels)
    graph.add_edges_from((label, leaf) for leaf, label in enumerate(labels[:6]))
    page = visit(report(graph, lambda db: db.set_edge(labels[0], labels[1], 2)))

    assert set(column(page, "vertices", 2)) == {*HOSTILE.values(), *"012345"}
    leaders = {HOSTILE[label][:20] for label in labels[:6]}
    for place in (".legend bdi", "text.leader"):
        assert {name[:20] for name in page.locator(place).all_text_contents()} == leaders
    assert page.evaluate("window.broken") is None
    assert page.locator("script").count() == 1
    assert page.locator("img, b, [src], [onerror]").count() == 0
    for width in (1280, 700):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    page.fill("#vertices input", "</script>")
    assert column(page, "vertices", 2) == [next(iter(HOSTILE))]
