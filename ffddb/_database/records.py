"""The types of the dicts that public methods take and return."""

from typing import Any, NotRequired, SupportsFloat, TypedDict

from ffddb._model.labels import Label


class Estimate(dict[Any, float]):
    """Scores that were estimated from a sample of sources. Exact scores come as a plain `dict`.

    Example:
        >>> db = ffddb.create(":memory:", [(1, 2), (2, 3), (3, 4)], sample=2)
        >>> isinstance(db.betweenness(), ffddb.Estimate)
        True
    """


class ReadKeywords(TypedDict, total=False):
    """The keywords of `create` and `Database.update_to` that say how a graph is read.

    A column is given by its name, or by its position counted from 1. What is left out or None is
    detected from the input.

    Attributes:
        source: The column of each edge's first vertex.
        target: The column of each edge's second vertex.
        weight: The column or attribute that holds the weights.
        unweighted: Ignore any weights, and give every edge the length 1.
        strength: The weights are strengths, so an edge's length is 1 / weight.
        duplicates: What to do with a repeated edge: "shortest" (the default), "sum", "count",
            "last" or "error".
        min_weight: Raise every smaller weight to this one, instead of refusing zero and below.
        skip_invalid: Skip bad rows with a note, instead of refusing the input.
        input_format: The file's format, such as "graphml".
        encoding: The file's text encoding.
        header: Whether a table's first row names its columns.
        delimiter: A table's field delimiter.
        decimal: The decimal mark, "." or ",".
        sheet: Which sheet, relation, network or array to read, if the file holds several.
        attributes: Keep the attributes of the graph, its vertices and its edges. The default is
            True.

    Example:
        >>> keywords: ffddb.ReadKeywords = {"strength": True}
        >>> ffddb.create(":memory:", [("a", "b", 4)], **keywords).distance("a", "b")
        0.25
    """

    source: str | int | None
    target: str | int | None
    weight: str | int | None
    unweighted: bool
    strength: bool | None
    duplicates: str
    min_weight: SupportsFloat | str | None
    skip_invalid: bool
    input_format: str | None
    encoding: str | None
    header: bool | None
    delimiter: str | None
    decimal: str | None
    sheet: str | None
    attributes: bool


class LogEntry(TypedDict):
    """One step, as `Database.log` lists it.

    Attributes:
        step: The step's number.
        time: When it was made, in ISO 8601 and UTC.
        summary: One line that says what was asked for.
        changed_edges: How many edges it added, removed or gave another weight.
        vertices: The number of vertices after it.
        edges: The number of edges after it.
        engine: The engine in use after it.
        reset: "scheduled" if it folded FFD's levels into one, "rebuild" if the engine was built
            again from the graph, and otherwise None.
        undoes: The step that it reverted, if it is an undo.

    Example:
        >>> ffddb.create(":memory:", [("a", "b")]).log()[0]["summary"]
        'load a graph'
    """

    step: int
    time: str
    summary: str
    changed_edges: int
    vertices: int
    edges: int
    engine: str
    reset: str | None
    undoes: int | None


class Info(TypedDict):
    """What `Database.info` returns.

    The keys from `memory_bytes` on are the engine's statistics. They are left out with
    `statistics=False`, and are None where the engine has no such thing.

    Attributes:
        vertices: The number of vertices.
        edges: The number of edges.
        directed: Whether the graph is directed.
        engine: The engine in use.
        step: The last step.
        checkpoint_step: The step of the checkpoint, or None in memory.
        levels: FFD's active levels, newest first.
        strength: Whether the weights are strengths.
        scale: The number of the engine's units in a length of 1, as text.
        rounded: Whether no unit of 63 bits held every length exactly. Ties are kept all the same,
            except by a forced FFD, which warns.
        estimate: Whether the scores are estimated from a sample.
        sample: The size of the sample that was asked for.
        seed: The seed of the sample.
        sources: The number of sources that were named.
        targets: The number of targets that were named.
        source_weights: The number of vertices that were given a source weight above 0.
        target_weights: The number of vertices that were given a target weight above 0.
        terminals: The number of terminals.
        cutoff: The greatest distance at which a pair counts.
        requested_engine: The engine that was asked for, which may be "auto".
        memory_budget: The engine's budget in bytes, if one was given.
        threads: The engine's number of threads, if one was given.
        scheduler: The address of the Dask scheduler, if there is one.
        file_bytes: The size on disk, or None in memory.
        memory_bytes: The memory that the engine holds.
        nu_star: The most arcs on the shortest paths from any one vertex.
        m_star: The number of arcs that lie on some shortest path.
        triples_by_level: The number of FFD's triples at each level, with the level as text.
        historical_entries: The number of FFD's distances that are no longer the shortest.
        rows_kept: The number of sources whose rows the engine `rows` holds.
        triples_touched: The triples that steps have added or removed since the engine was loaded.

    Example:
        >>> ffddb.create(":memory:", [("a", "b")]).info()["vertices"]
        2
    """

    vertices: int
    edges: int
    directed: bool
    engine: str
    step: int
    checkpoint_step: int | None
    levels: list[int]
    strength: bool
    scale: str
    rounded: bool
    estimate: bool
    sample: int | None
    seed: int | None
    sources: int | None
    targets: int | None
    source_weights: int | None
    target_weights: int | None
    terminals: int | None
    cutoff: int | float | None
    requested_engine: str
    memory_budget: int | None
    threads: int | None
    scheduler: str | None
    file_bytes: int | None
    memory_bytes: NotRequired[int | None]
    nu_star: NotRequired[int | None]
    m_star: NotRequired[int | None]
    triples_by_level: NotRequired[dict[str, int] | None]
    historical_entries: NotRequired[int | None]
    rows_kept: NotRequired[int | None]
    triples_touched: NotRequired[int | None]


class CheckResult(TypedDict):
    """What `Database.check` verified.

    Attributes:
        step: The step that was checked.
        vertices: The number of scores that were compared.
        checkpoint_pages: The number of pages whose checksums were verified.
        recomputed_by: What computed the scores that they were compared with.

    Example:
        >>> ffddb.create(":memory:", [("a", "b")]).check()["recomputed_by"]
        'Brandes in Python'
    """

    step: int
    vertices: int
    checkpoint_pages: int
    recomputed_by: str


class DistanceEntry(TypedDict):
    """A distance that a pair has, or had at an earlier level. The paper keeps these in DL.

    Attributes:
        weight: The distance.
        horizon: The newest active level that is not after the last step with this distance.

    Example:
        >>> ffddb.create(":memory:", [("x", "y", 2)]).tuples("x", "y")["dl"]
        [{'weight': 2, 'horizon': 0}]
    """

    weight: int | float
    horizon: int


class TripleEntry(TypedDict):
    """The paths from x to y that have one length, one first arc (x, a) and one last arc (b, y).

    Attributes:
        a: The vertex after x.
        b: The vertex before y.
        weight: The length of the paths.
        by_level: The number of paths at each level, with the level as text.
        selected: How many of them are, or once were, shortest paths (the paper's P*).
        beta: Whether all of them are selected.

    Example:
        >>> db = ffddb.create(":memory:", [("x", "m"), ("m", "y")])
        >>> db.tuples("x", "y")["triples"]
        [{'a': 'm', 'b': 'm', 'weight': 2, 'by_level': {'0': 1}, 'selected': 1, 'beta': True}]
    """

    a: Label
    b: Label
    weight: int | float
    by_level: dict[str, int]
    selected: int
    beta: bool


class Tuples(TypedDict):
    """What FFD holds for a pair (x, y), under the paper's names. `Database.tuples` returns it.

    Attributes:
        dl: The pair's current and earlier distances, shortest first.
        triples: Its paths, grouped by length, first arc and last arc.
        ln: The vertices that follow x on those paths, by the length as text.
        rn: The vertices that precede y on those paths, by the length as text.

    Example:
        >>> ffddb.create(":memory:", [("x", "m"), ("m", "y")]).tuples("x", "y")["ln"]
        {'2': ['m']}
    """

    dl: list[DistanceEntry]
    triples: list[TripleEntry]
    ln: dict[str, list[Label]]
    rn: dict[str, list[Label]]
