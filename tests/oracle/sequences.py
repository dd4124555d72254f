"""Seeded random graphs and steps, with so few weights that ties are everywhere."""

import random
from itertools import permutations

import numpy as np

from ffddb._engines.protocol import Arcs, Network, Step
from ffddb._levels import reset_is_due


def to_columns(arcs):
    """Turn {(tail, head): length} into `Arcs`."""
    tails, heads = ([arc[end] for arc in arcs] for end in (0, 1))
    lengths = np.array(list(arcs.values()), np.int64)
    return Arcs(np.array(tails, np.int32), np.array(heads, np.int32), lengths)


def from_columns(arcs):
    """Turn `Arcs` into {(tail, head): length}."""
    rows = zip(*(column.tolist() for column in arcs), strict=True)
    return {(tail, head): length for tail, head, length in rows}


class Sequence:
    """A changing graph. `arcs`, `slots`, `step` and `base` are as the latest step left them.

    What is not given is drawn from the seed. Slots grow now and then, up to `most_slots`. With
    `epoch`, resets come that many steps apart instead of when they are due.
    """

    def __init__(
        self,
        seed,
        *,
        slots=None,
        most_slots=8,
        symmetric=None,
        heaviest=None,
        density=None,
        epoch=None,
    ):
        self.random = draw = random.Random(seed)
        self.slots = draw.randint(most_slots // 2, most_slots) if slots is None else slots
        self.most_slots = most_slots
        self.symmetric = draw.random() < 0.4 if symmetric is None else symmetric
        self.heaviest = heaviest or draw.choice([1, 2, 3, 3, 3, 6])
        self.density = density or draw.choice([0.25, 0.4, 0.6])
        self.epoch = epoch
        self.step = self.base = 0
        self.arcs = {}
        pairs = permutations(range(self.slots), 2)
        self.arcs = self._really_changed({pair: self._length_or_none() for pair in pairs})

    def network(self):
        """Return the graph as it is now, its arcs in no order."""
        arcs = list(self.arcs.items())
        random.Random(self.step).shuffle(arcs)
        return Network(self.slots, to_columns(dict(arcs)))

    def steps(self, count):
        """Yield random steps, changing the graph as each is drawn."""
        kinds = [self._set, self._remove, self._reweigh, self._vertex, self._several, dict]
        for _ in range(count):
            if self.slots < self.most_slots and self.random.random() < 0.1:
                self.slots = min(self.most_slots, self.slots + self.random.randint(1, 2))
            (kind,) = self.random.choices(kinds, [5, 4, 4, 4, 2, 1])
            yield self.change(kind() if self.slots > 1 else {})

    def change(self, lengths):
        """Return the step that sets these lengths, where 0 removes an arc, and take it."""
        changes = self._really_changed(lengths)
        self.arcs = {arc: length for arc, length in (self.arcs | changes).items() if length}
        self.step += 1
        if self.epoch is None:
            reset = reset_is_due(self.step, self.base, self.slots)
        else:
            reset = self.step - self.base >= self.epoch
        if reset:
            self.base = self.step
        return Step(self.slots, to_columns(changes), reset=reset)

    def rescale(self, factor):
        """Multiply the lengths. Later ones are small again, as after a finer unit is needed."""
        self.arcs = {arc: length * factor for arc, length in self.arcs.items()}

    def _really_changed(self, lengths):
        wanted = {}
        for (tail, head), length in lengths.items():
            wanted[tail, head] = length
            if self.symmetric:
                wanted[head, tail] = length
        return {arc: length for arc, length in wanted.items() if length != self.arcs.get(arc, 0)}

    def _length(self):
        return self.random.randint(1, self.heaviest)

    def _length_or_none(self):
        return self._length() if self.random.random() < self.density else 0

    def _pair(self):
        return tuple(self.random.sample(range(self.slots), 2))

    def _arc(self):
        return self.random.choice(list(self.arcs)) if self.arcs else self._pair()

    def _set(self):
        return {self._pair(): self._length()}

    def _remove(self):
        return {self._arc(): 0}

    def _reweigh(self):
        return {self._arc(): self._length()}

    def _several(self):
        return {self._pair(): self._length_or_none() for _ in range(self.random.randint(2, 8))}

    def _vertex(self):
        """Replace every arc at one vertex, sometimes by none."""
        vertex = self.random.randrange(self.slots)
        isolate = self.random.random() < 0.15
        others = [other for other in range(self.slots) if other != vertex]
        arcs = [arc for other in others for arc in ((vertex, other), (other, vertex))]
        return {arc: 0 if isolate else self._length_or_none() for arc in arcs}
