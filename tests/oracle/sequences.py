"""Seeded random graphs and steps, with so few weights that ties are everywhere."""

import random
from itertools import pairwise, permutations

import numpy as np
from oracle.brandes import brandes

from ffddb._engines.protocol import Arcs, Network, Update
from ffddb._model.levels import reset_is_due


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

    Missing options are drawn at random from the seed. Slots grow now and then, up to `most_slots`.
    With `epoch`, resets come that many steps apart instead of when they are due. If `ranked`, most
    arcs join near numbers and are as long as their difference, so that long paths tie too.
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
        ranked=None,
        epoch=None,
    ):
        self.random = draw = random.Random(seed)
        self.slots = draw.randint(most_slots // 2, most_slots) if slots is None else slots
        self.most_slots = most_slots
        self.symmetric = draw.random() < 0.4 if symmetric is None else symmetric
        self.heaviest = heaviest or draw.choice([1, 2, 3, 3, 3, 6])
        self.density = density or draw.choice([0.25, 0.4, 0.6])
        # `ranked` overrides the density and most lengths, so it is off if either was given.
        drawn = draw.random() < 0.4 and not (heaviest or density)
        self.ranked = drawn if ranked is None else ranked
        self.epoch = epoch
        self._undoings = [{}]
        self.step = self.base = 0
        self.arcs = {}
        pairs = permutations(range(self.slots), 2)
        self.arcs = self._really_changed({pair: self._length_or_none(pair) for pair in pairs})

    def network(self):
        """Return the graph as it is now, its arcs in no order."""
        arcs = list(self.arcs.items())
        random.Random(self.step).shuffle(arcs)
        return Network(self.slots, to_columns(dict(arcs)))

    def steps(self, count):
        """Yield random steps, changing the graph as each is drawn."""
        kinds = {
            self._set: 2,
            self._remove: 3,
            self._reweigh: 2,
            self._vertex: 2,
            self._several: 1,
            self._rival: 6,
            self._undo: 5,
            dict: 1,  # An empty step.
        }
        for _ in range(count):
            if self.slots < self.most_slots and self.random.random() < 0.1:
                self.slots = min(self.most_slots, self.slots + self.random.randint(1, 2))
            (kind,) = self.random.choices(list(kinds), list(kinds.values()))
            yield self.change(kind() if self.slots > 1 else {})

    def change(self, lengths):
        """Return the step that sets these lengths, where 0 removes an arc, and take it."""
        changes = self._really_changed(lengths)
        self._undoings.append({arc: self.arcs.get(arc, 0) for arc in changes})
        self.arcs = {arc: length for arc, length in (self.arcs | changes).items() if length}
        self.step += 1
        if self.epoch is None:
            reset = reset_is_due(self.step, self.base, self.slots)
        else:
            reset = self.step - self.base >= self.epoch
        if reset:
            self.base = self.step
        return Update(self.slots, to_columns(changes), reset=reset)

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

    def _length(self, arc):
        if self.ranked and self.random.random() < 0.8:
            return abs(arc[0] - arc[1])
        return self.random.randint(1, self.heaviest)

    def _length_or_none(self, arc):
        chance = self.density
        if self.ranked:
            chance = 0.75 if abs(arc[0] - arc[1]) <= 2 else 0.03
        return self._length(arc) if self.random.random() < chance else 0

    def _pair(self):
        return tuple(self.random.sample(range(self.slots), 2))

    def _arc(self):
        return self.random.choice(list(self.arcs)) if self.arcs else self._pair()

    def _set(self):
        arc = self._pair()
        return {arc: self._length(arc)}

    def _remove(self):
        return {self._arc(): 0}

    def _reweigh(self):
        return {self._arc(): self.random.randint(1, self.heaviest)}

    def _several(self):
        arcs = [self._pair() for _ in range(self.random.randint(2, 8))]
        return {arc: self._length_or_none(arc) for arc in arcs}

    def _rival(self):
        """Add an arc that ties with the shortest paths between its ends, or is just shorter."""
        tail = self.random.randrange(self.slots)
        distances = brandes(self.arcs, [tail], sources=[tail]).distances[tail]
        heads = [head for head in distances if head != tail and (tail, head) not in self.arcs]
        if not heads:
            return self._set()
        head = self.random.choice(heads)
        return {(tail, head): distances[head] - self.random.randint(0, 1)}

    def _undo(self):
        """Take back a recent step, which tends to restore historical distances."""
        return self.random.choice(self._undoings[-5:])

    def _vertex(self):
        """Replace every arc at one vertex, sometimes by none."""
        vertex = self.random.randrange(self.slots)
        isolate = self.random.random() < 0.15
        others = [other for other in range(self.slots) if other != vertex]
        arcs = [arc for other in others for arc in ((vertex, other), (other, vertex))]
        return {arc: 0 if isolate else self._length_or_none(arc) for arc in arcs}


class Detours(Sequence):
    """A path on which arcs come and go that tie with a part of it, or are shorter.

    Random graphs this small seldom have long shortest paths. Here ties keep arriving in the
    interior of historical triples, which leaves those partly selected.
    """

    def __init__(self, seed, *, slots=8, epoch=None):
        super().__init__(seed, slots=slots, most_slots=slots, symmetric=False, epoch=epoch)
        self.arcs = dict.fromkeys(pairwise(range(slots)), 2)

    def steps(self, count):
        for _ in range(count):
            detours = [(tail, head) for tail, head in self.arcs if head > tail + 1]
            if self.random.random() < len(detours) / 7:
                yield self.change({self.random.choice(detours): 0})
                continue
            span = self.random.choice([2, 2, 2, 3, 4, 4, 5])
            tail = self.random.randrange(self.slots - span)
            yield self.change({(tail, tail + span): 2 * span - (span > 3)})
