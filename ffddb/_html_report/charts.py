"""The chart of the top vertices' scores over the steps, and the chart of FFD's levels."""

from matplotlib.ticker import EngFormatter, MaxNLocator, StrMethodFormatter

from ffddb._html_report.facts import LEADERS, Facts
from ffddb._html_report.figures import ACCENT, LEADER_COLOURS, figure, inline


def history_chart(facts: Facts, quantity: str) -> str:
    """Plot the top vertices' scores. A vertex scores 0 at a step where it did not exist."""
    steps = list(facts.history)
    with figure(440, 300) as drawn:
        axes = drawn.add_subplot(xlabel="step", ylabel=quantity)
        for rank, vertex in reversed(list(enumerate(facts.vertices[:LEADERS]))):
            scores = [facts.history[step].get(vertex.label, 0) for step in steps]
            axes.plot(steps, scores, "o-", color=LEADER_COLOURS[rank], lw=2, ms=4, clip_on=False)
        axes.set_ylim(bottom=0)
        axes.xaxis.set_major_locator(MaxNLocator(7, integer=True))
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        large = axes.get_ylim()[1] >= 1e4
        axes.yaxis.set_major_formatter(EngFormatter() if large else StrMethodFormatter("{x:,g}"))
        axes.grid(axis="y")
        drawn.tight_layout(pad=0.4)
        return inline(drawn, "The scores of the top vertices at each step")


def levels_chart(facts: Facts) -> str:
    levels = facts.info["levels"]
    triples = [facts.info["triples_by_level"].get(str(level), 0) for level in levels]
    with figure(540, 20 + 28 * len(levels)) as drawn:
        axes = drawn.add_subplot(xlim=(0, 1.35 * max(*triples, 1)), xticks=[])
        bars = axes.barh([f"level {level:,}" for level in levels], triples, 0.62, color=ACCENT)
        axes.bar_label(bars, [f"{count:,}" for count in triples], padding=5)
        axes.set_ylim(len(levels) - 0.5, -0.5)
        axes.spines["bottom"].set_visible(False)
        drawn.tight_layout(pad=0.4)
        return inline(drawn, "Triples by level")
