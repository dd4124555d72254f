"""NetworkX's own tests of its four betweenness functions, answered by the backend."""

import networkx as nx
import pytest
from networkx.algorithms.centrality import betweenness, betweenness_subset
from networkx.algorithms.centrality.tests import (
    test_betweenness_centrality,
    test_betweenness_centrality_subset,
)

from ffddb._analysis import one_off

for module in test_betweenness_centrality, test_betweenness_centrality_subset:
    found = {name: each for name, each in vars(module).items() if name.lower().startswith("test")}
    assert len(found) >= 2
    globals().update(found)


@pytest.fixture(autouse=True)
def _only_the_backend_answers(monkeypatch, request):
    """Fail a test that builds no engine of ours, or that reaches NetworkX's own code."""
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["ffddb"])
    if request.node.name == "test_k_out_of_bounds_raises":  # The backend declines these calls.
        yield
        return
    if request.node.nodeid.endswith("EdgeSubsetBetweennessCentrality::test_diamond_multi_path"):
        reason = "it expects tied paths to count unequally: see docs/networkx.md"
        request.applymarker(pytest.mark.xfail(reason=reason, raises=AssertionError))
    calls, scored_engine = [], one_off.scored_engine

    def counted(*arguments, **keywords):
        calls.append(arguments)
        return scored_engine(*arguments, **keywords)

    monkeypatch.setattr(one_off, "scored_engine", counted)
    for own in betweenness, betweenness_subset:  # All four functions end by calling this.
        monkeypatch.setattr(own, "_rescale", lambda *_, **__: pytest.fail("NetworkX answered"))
    yield
    assert calls
