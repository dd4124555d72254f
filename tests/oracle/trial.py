"""An FFD engine and the brute-force model, taken through the same sequence."""

from oracle.brandes import check_answers
from oracle.invariants import Model, check_tuples
from oracle.sequences import Sequence

from ffddb._callbacks import ignore


class Trial:
    def __init__(self, engine_class, sequence):
        self.sequence = sequence
        self.engine = engine_class.build(sequence.network(), sequence.step, ignore)
        self.model = Model(sequence.network(), sequence.step)

    @classmethod
    def of(cls, engine_class, slots, arcs):
        """Start from a directed graph {(tail, head): length} instead of a random one."""
        sequence = Sequence(0, slots=slots, most_slots=slots, symmetric=False)
        sequence.arcs = dict(arcs)
        return cls(engine_class, sequence)

    def run(self, count):
        """Take random steps, and yield after each."""
        for step in self.sequence.steps(count):
            self._apply(step)
            yield step

    def change_at(self, step, lengths):
        """Make these changes in the given step, after as many empty ones as that takes."""
        while self.sequence.step < step - 1:
            self._apply(self.sequence.change({}))
        self._apply(self.sequence.change(lengths))

    def rescale(self, factor):
        for party in (self.sequence, self.engine, self.model):
            party.rescale(factor)

    def restore(self, pages=None, progress=ignore):
        """Replace the engine by one read from these pages, or else from its own."""
        graph = self.sequence
        pages = self.engine.save() if pages is None else iter(pages)
        restored = self.engine.restore(graph.network(), graph.step, graph.base, pages, progress)
        self.engine.close()
        self.engine = restored

    def check(self):
        check_tuples(self.engine, self.model)
        check_answers(self.engine, self.sequence.arcs, self.sequence.slots)

    def _apply(self, step):
        self.engine.apply(step)
        self.model.apply(step)
