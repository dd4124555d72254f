"""A user's program, which is never run. A test checks it with strict mypy."""

from typing import Any, assert_type

import ffddb


def use(db: ffddb.Database) -> None:
    assert_type(db.undo().moved(), list[ffddb.Move])
    db.set_edge("a", "b", "1/3").moved()
    db.remove_vertex(7, dry_run=True).moved(top=3)
    assert_type(db.info()["levels"], list[int])
    assert_type(db.log()[0]["undoes"], int | None)
    assert_type(ffddb.rank(db.betweenness()), list[tuple[str | int | tuple[Any, ...], float]])
    ffddb.compare({"a": 1.0}, {"a": 2.0})
    ffddb.create(":memory:", "roads.csv", weight="km", min_weight=0.5, notify=print)

    # Strict mypy reports an ignore that is not needed, so each of these must be an error.
    db.set_edge("a", "b").moves()  # type: ignore[union-attr]
    print(db.info()["level"])  # type: ignore
    ffddb.create(":memory:", "roads.csv", wieght="km")  # type: ignore[call-arg]
    ffddb.creat(":memory:")  # type: ignore[attr-defined]
