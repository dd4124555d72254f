"""The core's pair update and exact Brandes, taken through the same steps."""

import numpy as np
from oracle.brandes import brandes, check_scores
from oracle.sequences import to_columns

from ffddb import _core
from ffddb._callbacks import ignore

_WIDE_UNIT = 10**50  # Thirds and sevenths of it have to be rounded.


class PairTrial:
    """`selection` has `source_weights` and `target_weights`, as lists by slot, and `terminals`.

    If it is `wide`, lengths may be fractions. If it is undirected, give either arc of each edge.
    """

    def __init__(
        self, slots, arcs, directed=True, *, wide=False, cutoff=None, threads=2, **selection
    ):
        self.slots, self.directed, self.selection = slots, directed, selection
        self._wide, self._cutoff, self._threads = wide, cutoff, threads
        self.arcs = self._both_ways(arcs)
        self.core = self._make()
        self.core.compute(True)

    @property
    def searches(self):
        """Those since the sums were last computed from scratch."""
        return self.core.save()[3]

    def change(self, lengths, slots=None, **selection):
        """Take a step. Return its number of searches, or None if it computed everything again."""
        changes = self._both_ways(lengths)
        changes = {arc: new for arc, new in changes.items() if new != self.arcs.get(arc, 0)}
        self.arcs = {arc: length for arc, length in (self.arcs | changes).items() if length}
        selects = selection or slots not in (None, self.slots)
        self.slots, self.selection = slots or self.slots, self.selection | selection
        before = self.searches
        self.core.apply(self.slots, *self._columns(changes), self._selected() if selects else None)
        return self.searches - before if self.searches else None

    def update(self, lengths, **others):
        """Take a step that must be done by the pair update, and return its number of searches."""
        searches = self.change(lengths, **others)
        assert searches is not None
        return searches

    def resume(self, searches=None):
        """Carry on in a new object, from the saved sums."""
        *sums, saved_searches = self.core.save()
        self.core = self._make()
        self.core.restore(*sums, saved_searches if searches is None else searches)

    def scores(self):
        return self.core.scores()

    def arc_scores(self):
        return self.core.edge_scores()

    def exact(self):
        weights = self.selection.get("source_weights")
        sources = None if weights is None else np.flatnonzero(weights).tolist()
        return brandes(self.arcs, range(self.slots), sources, cutoff=self._cutoff, **self.selection)

    def check(self):
        check_scores(self, self.exact(), self.directed)

    def _make(self):
        cutoff = None if self._cutoff is None else self._words([self._cutoff])
        graph = self.slots, *self._columns(self.arcs), self.directed
        core_class = _core.WidePairScores if self._wide else _core.PairScores
        return core_class.make(*graph, self._selected(), cutoff, self._threads, ignore)

    def _both_ways(self, arcs):
        both = {}
        for (tail, head), length in arcs.items():
            both[tail, head] = length
            if not self.directed:
                both[head, tail] = length
        return both

    def _columns(self, arcs):
        tails, heads, _ = to_columns(dict.fromkeys(arcs, 1))
        return tails, heads, self._words(list(arcs.values()))

    def _words(self, lengths):
        if not self._wide:
            return np.array(lengths, np.int64)
        content = b"".join(round(each * _WIDE_UNIT).to_bytes(32, "little") for each in lengths)
        return np.frombuffer(content, "<i8").astype(np.int64)

    def _selected(self):
        sides = ("source_weights", "target_weights")
        weights = [np.array(self.selection.get(side, [1] * self.slots), float) for side in sides]
        terminals = np.zeros(self.slots, np.uint8)
        terminals[list(self.selection.get("terminals", ()))] = 1
        return *weights, terminals
