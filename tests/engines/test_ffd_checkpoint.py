"""Saving and restoring FFD, in the encoding of docs/checkpoint.md."""

import random

import pytest
from oracle.brandes import check_answers
from oracle.sequences import Sequence
from oracle.trial import Trial

from ffddb._engines.ffd import PythonFfd, checkpoint, fixup
from ffddb._engines.protocol import Page
from ffddb._model.columns import DamagedCheckpointError, pack, unpack

WIDTHS = {"levels": 2, "history": 4, "tuples": 4}

# The path 0 → 1 → 2 → 3 of unit arcs, after step 1 added the shortcut (0, 2). The arcs (0, 1),
# (0, 2), (1, 2) and (2, 3) have numbers 0 to 3, and the levels 0 and 1 have positions 0 and 1.
EXAMPLE = {
    "levels": [(1, 1)],
    "history": [(0, 2, 2, 0), (0, 3, 3, 0)],
    "tuples": [
        (0, 0, 1, 0),
        (1, 1, 1, 1),
        (0, 2, 2, 0),
        (1, 3, 2, 1),
        (0, 3, 3, 0),
        (2, 2, 1, 0),
        (2, 3, 2, 0),
        (3, 3, 1, 0),
    ],
}


def example(engine_class):
    trial = Trial.of(engine_class, 4, {(0, 1): 1, (1, 2): 1, (2, 3): 1})
    trial.change_at(1, {(0, 2): 1})
    return trial


def page_of(section, rows):
    return Page(section, pack(*([row[i] for row in rows] for i in range(WIDTHS[section]))))


def encode(sections):
    return [page_of(section, rows) for section, rows in sections.items()]


def decode(pages):
    sections = {}
    for section, data in pages:
        columns = (column.tolist() for column in unpack(data, WIDTHS[section]))
        sections.setdefault(section, []).extend(zip(*columns, strict=True))
    return sections


def edited(section, index, *rows):
    """Return the example's pages with one row replaced by these."""
    before = EXAMPLE[section]
    return encode(EXAMPLE | {section: [*before[:index], *rows, *before[index + 1 :]]})


def test_the_pages_are_as_documented(ffd_engine):
    trial = example(ffd_engine)
    saved = decode(trial.engine.save())
    assert list(saved) == list(EXAMPLE)
    assert saved | {"tuples": set(saved["tuples"])} == EXAMPLE | {"tuples": set(EXAMPLE["tuples"])}
    trial.restore(encode(EXAMPLE))
    trial.check()
    assert sorted(trial.engine.tuples(0, 3).entries) == [(2, 1), (3, 0)]


def test_the_triples_of_a_pair_may_come_in_any_order(ffd_engine):
    trial = example(ffd_engine)
    rows = [EXAMPLE["tuples"][index] for index in (0, 2, 1, 4, 3, 5, 6, 7)]
    trial.restore(encode(EXAMPLE | {"tuples": rows}))
    trial.check()


@pytest.mark.parametrize("seed", range(600, 625))
def test_history_survives_restoring_at_random_steps(ffd_engine, seed):
    trial = Trial(ffd_engine, Sequence(seed, most_slots=7))
    for _ in trial.run(36):
        if trial.sequence.random.random() < 0.3:
            trial.restore()
        trial.check()


def test_small_pages_keep_each_source_whole(monkeypatch):
    trial = example(PythonFfd)
    monkeypatch.setattr(checkpoint, "PAGE_BYTES", 1)
    pages = list(trial.engine.save())
    rows = EXAMPLE["tuples"]
    assert pages[2:] == [page_of("tuples", part) for part in (rows[:5], rows[5:7], rows[7:])]
    trial.restore(pages)
    trial.check()


def test_restoring_runs_no_search(monkeypatch):
    trial = example(PythonFfd)
    monkeypatch.delattr(fixup, "_Fixup")
    trial.restore()
    trial.check()


LEVELS, HISTORY, TUPLES = encode(EXAMPLE)

MALFORMED = {
    "no pages": [],
    "a missing section": [LEVELS, TUPLES],
    "no last section": [LEVELS, HISTORY],
    "sections out of order": [HISTORY, LEVELS, TUPLES],
    "an unknown section": [LEVELS, HISTORY, TUPLES, Page("rows", TUPLES.data)],
    "a repeated page": [LEVELS, HISTORY, TUPLES, TUPLES],
    "a page cut short": [LEVELS, HISTORY, Page("tuples", TUPLES.data[:-1])],
    "a page that goes on": [LEVELS, HISTORY, Page("tuples", TUPLES.data + b"\0")],
    "ragged columns": [Page("levels", pack([1], [1, 1])), HISTORY, TUPLES],
    "the level of no arc": edited("levels", 0, (4, 1)),
    "an arc at no level": edited("levels", 0, (1, 2)),
    "the history of no vertex": edited("history", 1, (0, 2**40, 3, 0)),
    "a horizon at no level": edited("history", 0, (0, 2, 2, 9)),
    "a triple of no arc": edited("tuples", 4, (0, 2**64 - 1, 3, 0)),
    "a triple at no level": edited("tuples", 4, (0, 3, 3, 2)),
    "a triple with no interior": edited("tuples", 4, (0, 3, 2**64 - 1, 0)),
    "an arc of another weight": edited("tuples", 7, (3, 3, 2, 0)),
    "an arc with no triple": edited("tuples", 7),
}

INCONSISTENT = {
    "an arc at the wrong level": edited("levels", 0),
    "an arc listed at the base level": edited("levels", 0, (0, 0), (1, 1)),
    "history out of order": encode(EXAMPLE | {"history": EXAMPLE["history"][::-1]}),
    "a horizon at the current step": edited("history", 1, (0, 3, 3, 1)),
    "history of the current distance": edited("history", 1, (0, 3, 2, 0)),
    "history with no triple": edited("history", 1, (0, 3, 4, 0)),
    "a triple on a forgotten entry": edited("history", 0),
    "triples out of order": encode(EXAMPLE | {"tuples": EXAMPLE["tuples"][::-1]}),
    "a repeated triple": edited("tuples", 6, (2, 3, 2, 0), (2, 3, 2, 0)),
    "a triple at the wrong level": edited("tuples", 3, (1, 3, 2, 0)),
    "a missing shortest triple": encode(
        EXAMPLE
        | {"history": [(0, 2, 2, 0)], "tuples": EXAMPLE["tuples"][:3] + EXAMPLE["tuples"][5:]}
    ),
    "a source split over pages": [
        LEVELS,
        HISTORY,
        page_of("tuples", EXAMPLE["tuples"][:2]),
        page_of("tuples", EXAMPLE["tuples"][2:]),
    ],
}


@pytest.mark.parametrize("fault", MALFORMED)
def test_malformed_pages_are_refused(ffd_engine, fault):
    with pytest.raises(DamagedCheckpointError):
        example(ffd_engine).restore(MALFORMED[fault])


@pytest.mark.parametrize("fault", INCONSISTENT)
def test_inconsistent_pages_are_refused(fault):
    with pytest.raises(DamagedCheckpointError):
        example(PythonFfd).restore(INCONSISTENT[fault])


def damage(pages, draw):
    """Change one byte, or drop, repeat or nudge one row."""
    if draw.random() < 0.3:
        index = draw.randrange(len(pages))
        data = bytearray(pages[index].data)
        data[draw.randrange(len(data))] ^= 1 << draw.randrange(8)
        return [*pages[:index], pages[index]._replace(data=bytes(data)), *pages[index + 1 :]]
    sections = decode(pages)
    rows = draw.choice([rows for rows in sections.values() if rows])
    index = draw.randrange(len(rows))
    nudged = list(rows[index])
    column = draw.randrange(len(nudged))
    nudged[column] = abs(nudged[column] + draw.choice([-1, 1]))
    rows[index : index + 1] = draw.choice([[], [rows[index]] * 2, [nudged], [nudged]])
    return encode(sections)


@pytest.mark.parametrize("seed", range(700, 760))
def test_random_damage_is_refused_or_harmless(seed):
    """Some edits of the history describe another past of the same graph, which is no fault."""
    sequence, draw = Sequence(seed, slots=6, most_slots=6, density=0.5), random.Random(seed)
    trial = Trial(PythonFfd, sequence)
    for _ in trial.run(draw.choice([7, 11, 13, 15])):
        pass
    pages = list(trial.engine.save())
    refused = 0
    for _ in range(20):
        try:
            trial.restore(damage(pages, draw))
        except DamagedCheckpointError:
            refused += 1
    assert refused >= 12
    for step in sequence.steps(10):
        trial.engine.apply(step)
        check_answers(trial.engine, sequence.arcs, sequence.slots)
