"""Describe a database."""

from dataclasses import asdict
from fractions import Fraction
from typing import cast

from ffddb._database.options import with_resources
from ffddb._database.records import Info
from ffddb._database.session import Session
from ffddb._database.snapshot import is_estimate
from ffddb._model.levels import active_levels


def info(session: Session, statistics: bool) -> Info:
    state = session.state() if statistics else None
    store = session.store
    (settings, head), checkpoint = store.latest(), store.checkpoint_record()
    settings = with_resources(session.options, settings)
    facts: Info = {
        "vertices": head.vertices,
        "edges": head.edges,
        "directed": settings.directed,
        "engine": state.engine.name if state else head.engine,
        "step": head.step,
        "checkpoint_step": checkpoint.step if checkpoint else None,
        "levels": active_levels(head.step, state.base if state else head.base),
        "strength": settings.strength,
        "scale": head.scale,
        "rounded": bool(head.rounded),
        "estimate": is_estimate(settings, head.vertices),
        "sample": settings.sample,
        "seed": settings.seed,
        "sources": None if settings.sources is None else len(settings.sources),
        "targets": settings.role_sizes.get("targets"),
        "source_weights": settings.role_sizes.get("source_weights"),
        "target_weights": settings.role_sizes.get("target_weights"),
        "terminals": settings.role_sizes.get("terminals"),
        "cutoff": None if settings.cutoff is None else _number(Fraction(settings.cutoff)),
        "requested_engine": settings.engine,
        "memory_budget": settings.memory,
        "threads": settings.threads,
        "scheduler": settings.scheduler,
        "file_bytes": store.size(),
    }
    if state is None:
        return facts
    sizes = asdict(state.engine.statistics())
    if by_level := sizes["triples_by_level"]:
        sizes["triples_by_level"] = {str(at): by_level[at] for at in sorted(by_level, reverse=True)}
    return cast(Info, {**facts, **sizes})


def _number(value: Fraction) -> int | float:
    return int(value) if value.denominator == 1 and value < 2**63 else float(value)
