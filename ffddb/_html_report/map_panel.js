// The map's words: the legend, the lists beside it, and what is said of a line or a vertex.

// Strings become text nodes, so a user's text is never read as HTML.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

class MapWords {
  static LISTED = 7;

  constructor(model) {
    this.model = model;
    this.about = model.estimate ? "≈" : "";
    const format = (options) => new Intl.NumberFormat("en", options).format;
    this.compact = format({ notation: "compact", maximumSignificantDigits: 3 });
    this.large = format({ maximumFractionDigits: 2 });
    this.small = format({ maximumSignificantDigits: 3 });
  }

  number(value) {
    if (Math.abs(value) >= 1000) return this.large(Math.round(value));
    return (Math.abs(value) < 1 ? this.small : this.large)(value);
  }

  signed(value, format = (size) => this.number(size)) {
    return this.about + (value > 0 ? "+" : value < 0 ? "−" : "") + format(Math.abs(value));
  }

  ends(line) {
    const { lines, vertices, directed } = this.model;
    const arrow = !directed ? " – " : lines.backStatus[line] === ABSENT ? " → " : " ↔ ";
    const [tail, head] = [lines.tail[line], lines.head[line]].map((end) => vertices.label[end]);
    return [element("bdi", "", tail), arrow, element("bdi", "", head)];
  }

  name(columns, item) {
    const name = this.model.names[columns.name[item]];
    return name && [element("bdi", "", name)];
  }

  describe({ line, vertex }) {
    const { lines, vertices, since } = this.model;
    const [columns, item] = line === undefined ? [vertices, vertex] : [lines, line];
    const id = line === undefined ? [element("bdi", "", vertices.label[vertex])] : this.ends(line);
    const [name, score] = [this.name(columns, item), columns.score[item]];
    const facts = [["Betweenness", this.about + this.number(score)]];
    const word = (status) => ({ [REMOVED]: "removed", [ADDED]: "added" })[status];
    let news = word(columns.status[item]);
    if (line !== undefined && lines.backStatus[line] !== ABSENT) {
      const [forward, back] = [lines.forward[line], Math.max(0, score - lines.forward[line])];
      facts.push(["→", this.about + this.number(forward)], ["←", this.about + this.number(back)]);
      const backNews = word(lines.backStatus[line]);
      if (news !== backNews) {
        news = [news && `→ ${news}`, backNews && `← ${backNews}`].filter(Boolean).join(", ");
      }
    }
    if (columns.change) {
      const change = columns.change[item];
      const percent = Math.abs((100 * change) / (score - change));
      const share = percent && percent < 1e5 ? ` (${this.small(percent)}%)` : "";
      facts.push([`Change ${since}`, this.signed(change) + share]);
    }
    const rows = facts.flatMap(([term, value]) => [
      element("dt", "", term),
      element("dd", "", value),
    ]);
    return [
      element("strong", "", ...(name ?? id)),
      element("small", "", line === undefined ? "vertex " : "edge ", ...(name ? id : [])),
      ...(news ? [element("em", "", `${news[0].toUpperCase()}${news.slice(1)} ${since}`)] : []),
      element("dl", "", ...rows),
    ];
  }

  legend(view) {
    const { model, compact } = this;
    const row = (kind, words, colour = "", width = 0) => {
      const swatch = element("i", kind);
      if (colour) Object.assign(swatch.style, { background: colour, height: `${width + 1}px` });
      return element("li", "", swatch, words);
    };
    const range = ({ low, high, sign }) => {
      const mark = sign > 0 ? "+" : sign < 0 ? "−" : "";
      if (!low) return high ? `${sign === 0 ? "within ±" : "under "}${compact(high)}` : "all edges";
      return mark + compact(low) + (high ? ` to ${mark}${compact(high)}` : " or more");
    };
    const signedLow = ({ low, sign }) => low * (sign ?? 1);
    const rows = [...view.classes]
      .sort((a, b) => signedLow(b) - signedLow(a))
      .map((each) => row("", range(each), each.colour, each.width));
    if (model.removed.length) rows.push(row("removed", `removed ${model.since}`));
    if (model.added.length) rows.push(row("", `added ${model.since}`, NEW_EDGE, 7));
    const quantity = model.estimate ? "Estimated edge betweenness" : "Edge betweenness";
    const title = view.name === "score" ? quantity : `Change ${model.since}`;
    return [element("h3", "", title), element("ul", "key", ...rows)];
  }

  // List the lines with the largest values. A name is listed once, and so is a run of lines
  // that have none.
  list(title, candidates, values, isSigned, most, choose) {
    const { lines } = this.model;
    const [items, seen] = [[], new Set()];
    for (const line of candidates.sort((a, b) => Math.abs(values[b]) - Math.abs(values[a]))) {
      if (items.length === most) break;
      const keys = lines.name[line]
        ? [`name ${lines.name[line]}`]
        : [lines.tail[line], lines.head[line]];
      const isRepeat = keys.some((key) => seen.has(key));
      for (const key of keys) seen.add(key);
      if (isRepeat && this.model.names.length > 1) continue;
      const value = values[line];
      const shown = isSigned ? this.signed(value, this.compact) : this.about + this.compact(value);
      const name = element("span", "", ...(this.name(lines, line) ?? this.ends(line)));
      const button = element("button", "", name, element("span", "", value ? shown : ""));
      button.addEventListener("click", () => choose(line));
      items.push(element("li", "", button));
    }
    return items.length ? [element("h3", "", title), element("ol", "places", ...items)] : [];
  }

  // `choose(line)` is called when the reader picks a line from a list.
  panel(view, choose) {
    const { model } = this;
    const { values } = view;
    const { LISTED } = MapWords;
    const bySign = (title, sign, most) => {
      const lines = [...values.keys()].filter((at) => values[at] * sign > 0 && !model.isGone(at));
      return this.list(title, lines, values, view.name === "change", most, choose);
    };
    const lists =
      view.name === "score"
        ? bySign("Busiest", 1, LISTED + 3)
        : [...bySign("Gained most", 1, LISTED - 2), ...bySign("Lost most", -1, LISTED - 4)];
    const { change, score } = model.lines;
    const [gone, lost] = [[...model.removed], change ?? score];
    const removed = this.list("Removed", gone, lost, lost === change, LISTED, choose);
    return [...this.legend(view), ...removed, ...lists];
  }
}
