"""What only the Python engine has: its explicit indexes (invariant 4) and its lazy scores."""

import gc
from collections import Counter
from itertools import pairwise

import pytest
from oracle.sequences import Detours, Sequence
from oracle.trial import Trial

from ffddb._engines.ffd import PythonFfd, accumulate
from ffddb._engines.ffd.records import CURRENT


def name(triple):
    first, last = triple.first, triple.last
    return first.tail, first.head, last.tail, last.head, triple.bucket.weight


def leaves(index):
    """Flatten nested containers into rows. An empty one that was left behind is a row too."""
    if isinstance(index, dict):
        return [(key, *row) for key, inner in index.items() for row in leaves(inner) or [()]]
    if isinstance(index, set | list):
        return [row for item in index for row in leaves(item)]
    return [(index if isinstance(index, int) else name(index),)]


def stored_indexes(tuples):
    """Return every member of every index, as (index, x, y, weight, keys..., member)."""
    found = Counter()

    def note(owner, indexes):
        for label, index in indexes.items():
            found.update((label, owner.x, owner.y, owner.weight, *row) for row in leaves(index))

    for bucket in tuples.all_buckets():
        assert tuples.buckets[bucket.x][bucket.y, bucket.weight] is bucket
        assert bucket.first_hops
        note(bucket, {"LN": bucket.first_hops, "RN": bucket.last_hops, "β=0": bucket.waiting})
    for entry in tuples.all_entries():
        note(entry, {"P*": entry.selected})
        for label, side in (("L", entry.left), ("R", entry.right)):
            note(
                entry, {label: side.local, f"{label}*": side.shortest, f"{label}C*": side.centered}
            )
    return found


def expected_indexes(model):
    """Derive the same rows from the brute-force triples, by the definitions of Table 2."""
    rows, references = set(), Counter()
    for (x, y), pair in model.expected().items():
        for a, b, weight, by_level, _, beta in pair.triples:
            triple, own = (x, a, b, y, weight), (x, y, weight)
            rows |= {("LN", *own, a, triple), ("RN", *own, b, triple)}
            if not beta:
                rows.add(("β=0", *own, triple))
            levels = [level for level in by_level if level <= dict(pair.entries).get(weight, -1)]
            rows |= {("P*", *own, level, triple) for level in levels}
            for label, subpath, hop, end, arc in (
                ("L", (a, y, weight - model.arcs[x, a]), b, x, (x, a)),
                ("R", (x, b, weight - model.arcs[b, y]), a, y, (b, y)),
            ):
                rows.add((label, *subpath, hop, end, triple))
                references.update((f"{label}*", *subpath, level, end) for level in levels)
                if model.arc_level(arc) in levels:
                    rows.add((f"{label}C*", *subpath, model.arc_level(arc), end))
    return Counter(rows | {(*row, count) for row, count in references.items()})


def check_indexes(trial):
    tuples, graph, model = trial.engine._tuples, trial.engine._graph, trial.model
    assert stored_indexes(tuples) == expected_indexes(model)
    current = {entry for row in tuples.current for entry in row.values()}
    assert current == {entry for entry in tuples.all_entries() if entry.last_step == CURRENT}
    centered = {
        (arc.tail, arc.head): level for level in model.levels() for arc in graph.centered_in(level)
    }
    assert centered == {arc: model.arc_level(arc) for arc in model.arcs}
    for triple in (triple for bucket in tuples.all_buckets() for triple in bucket):
        x, a, b, y, weight = name(triple)
        assert (triple.first, triple.last) == (graph.out[x][a], graph.out[b][y])
        assert triple.prefix is tuples.entries[x][b, weight - triple.last.length]
        assert triple.suffix is tuples.entries[a][y, weight - triple.first.length]


@pytest.mark.parametrize("seed", range(500, 520))
def test_every_index_is_exact_after_every_step(seed):
    trial = Trial(PythonFfd, Sequence(seed, most_slots=7) if seed % 4 else Detours(seed))
    check_indexes(trial)
    for _ in trial.run(36):
        check_indexes(trial)
        if trial.sequence.step % 11 == 0:
            trial.rescale(2)
            trial.restore()
            check_indexes(trial)


def test_a_step_touches_and_rescores_only_what_it_changes(monkeypatch):
    trial = Trial.of(PythonFfd, 9, dict.fromkeys(pairwise(range(9)), 1))
    trial.engine.scores()
    rescored, build_dag = [], accumulate.build_dag
    monkeypatch.setattr(
        accumulate, "build_dag", lambda *given: rescored.append(given[-1]) or build_dag(*given)
    )
    # On the path 0 → ... → 8, the arc (1, 2) lies between 2 sources and 7 targets. Each of those
    # 14 pairs loses one triple and gains one.
    trial.change_at(1, {(1, 2): 5})
    assert trial.engine.statistics().triples_touched == 28
    assert rescored == [0, 1]
    # Step 2 folds level 1. The dummy update does the same work again, and changes no DAG.
    trial.change_at(2, {})
    assert trial.engine.statistics().triples_touched == 56
    assert rescored == [0, 1]


def test_accumulation_survives_more_than_1e308_paths():
    # A chain of 1,100 diamonds: joint 3i forks to 3i + 1 and 3i + 2, which meet at 3i + 3.
    end = 3 * 1100
    dag = {}
    for joint in range(0, end, 3):
        dag |= {joint: [joint + 1, joint + 2], joint + 1: [joint + 3], joint + 2: [joint + 3]}
    found = accumulate.accumulate(dag | {end: []})
    # A joint carries every later vertex; a side carries half of those from the next joint on.
    assert found.on_targets.tolist() == [
        end - vertex if vertex % 3 == 0 else (end - vertex // 3 * 3 - 2) / 2
        for vertex in range(1, end + 1)
    ]


def test_loading_and_restoring_report_progress():
    sequence = Sequence(1, slots=70, density=0.2, heaviest=9)
    loading, restoring = [], []
    engine = PythonFfd.build(sequence.network(), 0, lambda *report: loading.append(report))
    PythonFfd.restore(sequence.network(), 0, 0, engine.save(), lambda *r: restoring.append(r))
    for reports in (loading, restoring):
        done = [report[1] for report in reports]
        assert len(done) > 2
        assert done == sorted(done)
        assert {report[2] for report in reports} == {done[-1]}


def test_an_interrupt_leaves_the_cycle_collector_running():
    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        PythonFfd.build(Sequence(1).network(), 0, interrupt)
    assert gc.isenabled()
