// The network as the map holds it: decoded from `map_data.py`, and indexed by place.

const [ABSENT, KEPT, REMOVED, ADDED] = [0, 1, 2, 3];

// Finds the items whose boxes touch a box. Nearby items form groups, which have boxes of their own.
class BoxIndex {
  static GROUP = 64;

  // `boxes` has the left, top, right and bottom of each item in turn.
  constructor(boxes) {
    const count = boxes.length / 4;
    const { GROUP } = BoxIndex;
    const by = (axis) => (a, b) => boxes[4 * a + axis] - boxes[4 * b + axis];
    this.boxes = boxes;
    this.order = Int32Array.from({ length: count }, (_, item) => item).sort(by(0));
    const strip = GROUP * Math.ceil(Math.sqrt(count / GROUP));
    for (let at = 0; at < count; at += strip) this.order.subarray(at, at + strip).sort(by(1));
    this.groups = [];
    for (let at = 0; at < count; at += GROUP) {
      const items = this.order.subarray(at, at + GROUP);
      this.groups.push({ items, box: this.around(items) });
    }
  }

  around(items) {
    const box = [Infinity, Infinity, -Infinity, -Infinity];
    for (const item of items) {
      for (let side = 0; side < 4; side++) {
        box[side] = (side < 2 ? Math.min : Math.max)(box[side], this.boxes[4 * item + side]);
      }
    }
    return box;
  }

  search([left, top, right, bottom]) {
    const touches = (boxes, at) =>
      boxes[at] <= right &&
      boxes[at + 1] <= bottom &&
      boxes[at + 2] >= left &&
      boxes[at + 3] >= top;
    const found = [];
    for (const { items, box } of this.groups) {
      if (!touches(box, 0)) continue;
      for (const item of items) if (touches(this.boxes, 4 * item)) found.push(item);
    }
    return found;
  }
}

class MapModel {
  static async read(script) {
    const characters = atob(script.textContent);
    const bytes = new Uint8Array(characters.length).map((_, at) => characters.charCodeAt(at));
    const json = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new MapModel(await new Response(json).json());
  }

  constructor(data) {
    Object.assign(this, data);
    const { lines, vertices } = data;
    this.points = Int32Array.from(data.points);
    for (let at = 2; at < this.points.length; at++) this.points[at] += this.points[at - 2];
    this.lineCount = lines.tail.length;
    this.firstBend = new Int32Array(this.lineCount + 1).fill(vertices.label.length);
    lines.bends.forEach((bends, line) => (this.firstBend[line + 1] = this.firstBend[line] + bends));

    const boxes = new Int32Array(4 * this.lineCount);
    this.spans = new Float64Array(this.lineCount);
    for (let line = 0; line < this.lineCount; line++) {
      let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
      this.walk(line, (x, y) => {
        [left, right] = [Math.min(left, x), Math.max(right, x)];
        [top, bottom] = [Math.min(top, y), Math.max(bottom, y)];
      });
      boxes.set([left, top, right, bottom], 4 * line);
      this.spans[line] = Math.hypot(right - left, bottom - top);
    }
    this.lineIndex = new BoxIndex(boxes);
    const corner = (_, at) => this.points[2 * (at >> 2) + (at & 1)];
    this.vertexIndex = new BoxIndex(Int32Array.from({ length: 4 * vertices.label.length }, corner));
    const all = [this.vertexIndex, this.lineIndex].map((index) => index.around(index.order));
    this.box = all[0].map((side, at) => (at < 2 ? Math.min : Math.max)(side, all[1][at]));
    this.size = Math.max(this.box[2] - this.box[0], this.box[3] - this.box[1], 1);
    this.typicalLength = this.spans.slice().sort()[this.lineCount >> 1] || this.size / 10;
    [this.removed, this.added] = [REMOVED, ADDED].map((status) =>
      [...lines.tail.keys()].filter((line) => this.has(line, status)),
    );
  }

  // Whether either direction of a line has this status.
  has(line, status) {
    return this.lines.status[line] === status || this.lines.backStatus[line] === status;
  }

  isGone(line) {
    return !this.has(line, KEPT) && !this.has(line, ADDED);
  }

  place(point) {
    return [this.points[2 * point], this.points[2 * point + 1]];
  }

  // Call `visit(x, y, isFirst)` for each point of a line.
  walk(line, visit) {
    const { points, firstBend } = this;
    const [tail, head] = [2 * this.lines.tail[line], 2 * this.lines.head[line]];
    visit(points[tail], points[tail + 1], true);
    for (let at = 2 * firstBend[line]; at < 2 * firstBend[line + 1]; at += 2) {
      visit(points[at], points[at + 1], false);
    }
    visit(points[head], points[head + 1], false);
  }

  segments(line) {
    const found = [];
    let last;
    this.walk(line, (x, y) => {
      if (last) found.push({ x: last[0], y: last[1], dx: x - last[0], dy: y - last[1] });
      last = [x, y];
    });
    return found;
  }

  // Return the point half way along a line, and the line's direction there.
  middle(line) {
    const segments = this.segments(line);
    let rest = segments.reduce((sum, { dx, dy }) => sum + Math.hypot(dx, dy), 0) / 2;
    for (const { x, y, dx, dy } of segments) {
      const length = Math.hypot(dx, dy);
      const share = rest / length || 0;
      if (share <= 1)
        return { x: x + share * dx, y: y + share * dy, angle: Math.atan(dy / dx) || 0 };
      rest -= length;
    }
  }

  nearestLine(x, y, radius) {
    const toSegment = (segment) => {
      const { dx, dy } = segment;
      const [px, py] = [x - segment.x, y - segment.y];
      const share = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
      return Math.hypot(px - share * dx, py - share * dy);
    };
    const distance = (line) =>
      this.segments(line).reduce((least, each) => Math.min(least, toSegment(each)), Infinity);
    return nearest(this.lineIndex, x, y, radius, distance);
  }

  nearestVertex(x, y, radius) {
    const distance = (vertex) => Math.hypot(this.place(vertex)[0] - x, this.place(vertex)[1] - y);
    return nearest(this.vertexIndex, x, y, radius, distance);
  }

  // The ground that one unit covers at this height on the map, or null if that is not known.
  metresAt(y) {
    const { metres, mercator } = this;
    return mercator ? metres / Math.cosh(mercator.top - y * mercator.step) : metres;
  }
}

function nearest(index, x, y, radius, distance) {
  let best = null;
  for (const item of index.search([x - radius, y - radius, x + radius, y + radius])) {
    const found = distance(item);
    if (found <= radius) [best, radius] = [item, found];
  }
  return best;
}
