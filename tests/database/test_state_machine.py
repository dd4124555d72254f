"""Mix updates, failed transactions, undo, checkpoints and reopening, against exact scores."""

import shutil
import tempfile
from pathlib import Path

import pytest
from database.model import ENGINES, created, perform
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import ffddb

randoms = st.randoms(use_true_random=True)


class Analysis(RuleBasedStateMachine):
    db = None

    @initialize(
        in_memory=st.booleans(),
        graph=st.integers(0, 9),
        directed=st.booleans(),
        strength=st.booleans(),
        engine=st.sampled_from(ENGINES),
    )
    def load(self, in_memory, **options):
        self.folder = Path(tempfile.mkdtemp())
        self.path = ":memory:" if in_memory else self.folder / "net.db"
        self.db, model = created(self.path, **options)
        self.steps, self.undoable = [model], []

    def commit(self, model):
        self.undoable.append(self.steps[-1])
        self.steps.append(model)

    @rule(rng=randoms)
    def update(self, rng):
        model = self.steps[-1].copy()
        step = perform(self.db, model.draw(rng))
        assert (step.pairs_cut, step.pairs_joined) == self.steps[-1].pair_changes(model)
        self.commit(model)

    @rule(rng=randoms)
    def what_if(self, rng):
        model = self.steps[-1].copy()
        step = perform(self.db, model.draw(rng), dry_run=True)
        scores = self.db.betweenness() | {move.vertex: move.after for move in step.moved()}
        assert {vertex: scores.get(vertex, 0) for vertex in model.vertices} == model.scores()
        assert (step.pairs_cut, step.pairs_joined) == self.steps[-1].pair_changes(model)

    @rule(rng=randoms, size=st.integers(0, 6), fails=st.booleans())
    def transaction(self, rng, size, fails):
        model = self.steps[-1].copy()
        try:
            with self.db.transaction():
                for _ in range(size):
                    perform(self.db, model.draw(rng))
                if fails:
                    self.db.remove_vertex("nobody")
            self.commit(model)
        except ffddb.NotFoundError:
            assert fails

    @rule(dry_run=st.booleans())
    def undo(self, dry_run):
        if not self.undoable:
            with pytest.raises(ffddb.NotFoundError):
                self.db.undo()
        elif self.db.undo(dry_run=dry_run) and not dry_run:
            self.steps.append(self.undoable.pop())

    @rule()
    def checkpoint(self):
        assert self.db.checkpoint() == len(self.steps) - 1

    @rule(engine=st.sampled_from(ENGINES), without_rows=st.booleans())
    def switch(self, engine, without_rows):
        """With no memory for its cache, the engine rows makes every step by the pair update."""
        self.db.set_engine(engine, memory=0 if engine == "rows" and without_rows else "1GB")

    @precondition(lambda self: self.path != ":memory:")
    @rule()
    def reopen(self):
        self.db.close()
        self.db = ffddb.open(self.path)

    @precondition(lambda self: self.path != ":memory:")
    @rule(rng=randoms)
    def update_elsewhere(self, rng):
        model = self.steps[-1].copy()
        with ffddb.open(self.path) as other:
            perform(other, model.draw(rng))
        self.commit(model)

    @rule(rng=randoms)
    def look_back(self, rng):
        step = rng.randrange(len(self.steps))
        assert self.db.betweenness(at=step) == self.steps[step].scores()
        edge_scores = self.steps[step].by_key(self.db.edge_betweenness(at=step))
        assert edge_scores == self.steps[step].edge_scores()

    @invariant()
    def matches_the_model(self):
        assert self.db.step == len(self.steps) - 1
        self.steps[-1].check(self.db)

    def teardown(self):
        if self.db is not None:
            with self.db:
                self.db.check()
            shutil.rmtree(self.folder)


TestAnalysis = Analysis.TestCase
TestAnalysis.settings = settings(
    max_examples=30, stateful_step_count=40, deadline=None, derandomize=True, database=None
)
