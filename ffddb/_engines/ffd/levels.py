"""The graph, with each arc centered in a level (Section 4.1)."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from ffddb._engines.protocol import Arcs
from ffddb._model.levels import active_levels


@dataclass(slots=True, eq=False)
class Arc:
    tail: int
    head: int
    length: int
    level: int


def arcs_at(level: int, columns: Arcs) -> list[Arc]:
    """Turn columns into arcs of Python integers, which cannot overflow."""
    rows = zip(*(column.tolist() for column in columns), strict=True)
    return [Arc(tail, head, length, level) for tail, head, length in rows]


class LevelGraphs:
    """All the level graphs at once: Γ_T is the arcs whose level is at most T."""

    def __init__(self, step: int, base: int, arcs: Iterable[Arc]) -> None:
        self.step = step
        self.base = base
        self.out: defaultdict[int, dict[int, Arc]] = defaultdict(dict)
        self._centered: defaultdict[int, dict[Arc, None]] = defaultdict(dict)
        for arc in arcs:
            self.add(arc)

    def __iter__(self) -> Iterator[Arc]:
        for arcs in self.out.values():
            yield from arcs.values()

    def active(self) -> list[int]:
        """Return the active levels, youngest first."""
        return active_levels(self.step, self.base)

    def horizon(self, last_step: int) -> int:
        """Return the youngest active level that is not after `last_step`."""
        return next(level for level in self.active() if level <= last_step)

    def advance(self) -> list[int]:
        """Activate the next step's level, and return the levels it folds, youngest first."""
        before = self.active()
        self.step += 1
        after = self.active()
        return [level for level in before if level not in after]

    def centered_in(self, level: int) -> list[Arc]:
        return list(self._centered.get(level, ()))

    def add(self, arc: Arc) -> None:
        self.out[arc.tail][arc.head] = arc
        self._centered[arc.level][arc] = None

    def remove(self, arc: Arc) -> None:
        del self.out[arc.tail][arc.head]
        del self._centered[arc.level][arc]
        if not self._centered[arc.level]:
            del self._centered[arc.level]

    def replace(self, old: Iterable[Arc], new: Iterable[Arc]) -> None:
        for arc in old:
            self.remove(arc)
        for arc in new:
            self.add(arc)

    def present(self, changes: Iterable[Arc]) -> list[Arc]:
        """Return the arcs of the graph that these changes replace or remove."""
        return [arc for change in changes if (arc := self.out[change.tail].get(change.head))]
