"""The oracles are themselves checked, since everything else leans on them."""

from itertools import product

import networkx
import pytest
from oracle.brandes import brandes, check_answers
from oracle.invariants import check_tuples
from oracle.sequences import Detours, Sequence
from oracle.trial import Trial

from ffddb._engines.ffd import PythonFfd


@pytest.mark.parametrize("seed", range(10))
def test_exact_brandes_agrees_with_networkx(seed):
    sequence = Sequence(seed, slots=12)
    graph = networkx.DiGraph()
    graph.add_nodes_from(range(12))
    graph.add_weighted_edges_from((*arc, length) for arc, length in sequence.arcs.items())
    exact = brandes(sequence.arcs, range(12))
    options = {"weight": "weight", "normalized": False}
    assert networkx.betweenness_centrality(graph, **options) == pytest.approx(exact.vertex_scores)
    assert networkx.edge_betweenness_centrality(graph, **options) == pytest.approx(
        exact.edge_scores
    )
    assert exact.distances == dict(networkx.all_pairs_dijkstra_path_length(graph))
    for target, count in exact.path_counts[0].items():
        assert count == len(list(networkx.all_shortest_paths(graph, 0, target, "weight")))


def test_the_checks_notice_an_engine_that_missed_a_step():
    trial = Trial.of(PythonFfd, 3, {(0, 1): 1, (1, 2): 1})
    trial.model.apply(trial.sequence.change({(0, 2): 2}))
    with pytest.raises(AssertionError):
        check_tuples(trial.engine, trial.model)
    with pytest.raises(AssertionError):
        check_answers(trial.engine, trial.sequence.arcs, 3)


def test_the_sequences_reach_the_hard_cases():
    seen = set()
    for kind, seed in product([Sequence, Detours], range(6)):
        trial = Trial(PythonFfd, kind(seed))
        slots = trial.sequence.slots
        for step in trial.run(20):
            pairs = trial.model.expected().values()
            triples = [triple for pair in pairs for triple in pair.triples]
            cases = {
                "reset": step.reset,
                "growth": step.slots > slots,
                "empty step": not len(step.arcs.tails),
                "history": any(len(pair.entries) > 1 for pair in pairs),
                "several levels": any(len(triple.by_level) > 1 for triple in triples),
                "partly selected": any(triple.selected and not triple.beta for triple in triples),
            }
            seen |= {name for name, happened in cases.items() if happened}
    assert seen == set(cases)
