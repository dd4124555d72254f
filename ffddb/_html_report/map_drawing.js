// The colours of the map's two views, and drawing them on a canvas.

const PAPER = "#fbfaf7";
const INK = "#16181d";
const NEW_EDGE = "#35b779";
const SCORE_COLOURS = ["#c5cad3", "#e6c878", "#f0a23c", "#e8692e", "#c9304a", "#8c1d6b", "#440f62"];
const SCORE_WIDTHS = [1, 1.4, 1.9, 2.5, 3.2, 4, 5];
const SCORE_QUANTILES = [0.55, 0.72, 0.84, 0.92, 0.965, 0.99];
const GAIN_COLOURS = ["#f6c09c", "#ee8a57", "#d6452c", "#98101f"];
const LOSS_COLOURS = ["#b3d3ea", "#6fabd6", "#2f7ab9", "#0f4785"];
const CHANGE_WIDTHS = [1.6, 2.5, 3.6, 5];
const CHANGE_SHARES = [0.015, 0.07, 0.2, 0.5]; // Of the largest change.

const twoDigits = (value) => Number(value.toPrecision(2));
const distinctPositive = (values) => [...new Set(values.map(twoDigits))].filter((each) => each > 0);
const reached = (limits, value) => limits.filter((limit) => value >= limit).length;

// A view sorts the lines into classes, which are drawn in order. A class has the values from
// `low` up to `high`. Scores are very uneven, so their classes are cut at quantiles.
function scoreView(model) {
  const values = model.lines.score;
  const sorted = Float64Array.from(values.filter((value) => value > 0)).sort();
  const cuts = SCORE_QUANTILES.map((share) => sorted[Math.floor(share * sorted.length)] ?? 0);
  const limits = distinctPositive(cuts).filter((limit) => limit <= sorted.at(-1));
  const classes = [0, ...limits].map((low, at) => {
    const shade = Math.round((at * (SCORE_COLOURS.length - 1)) / (limits.length || 1));
    return { low, high: limits[at], colour: SCORE_COLOURS[shade], width: SCORE_WIDTHS[shade] };
  });
  const classOf = Uint8Array.from(values, (value) => reached(limits, value));
  return { name: "score", values, classes, classOf };
}

function changeView(model) {
  const values = model.lines.change;
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const limits = distinctPositive(CHANGE_SHARES.map((share) => share * largest));
  const classes = [{ low: 0, high: limits[0], sign: 0, colour: "#d3d6dc", width: 1 }];
  limits.forEach((low, at) => {
    const shared = { low, high: limits[at + 1], width: CHANGE_WIDTHS[at] };
    classes.push({ ...shared, sign: -1, colour: LOSS_COLOURS[at] });
    classes.push({ ...shared, sign: 1, colour: GAIN_COLOURS[at] });
  });
  const classOf = Uint8Array.from(values, (value) =>
    Math.max(0, 2 * reached(limits, Math.abs(value)) - (value < 0)),
  );
  return { name: "change", values, classes, classOf };
}

// Draws on a canvas. The camera has the point (x, y) at the centre, and `zoom` pixels to a unit.
class MapPainter {
  static LINES_PER_STROKE = 64; // A canvas is much slower at one path of many lines.
  static MOST_CROSSES = 150;
  static MOST_NAMES = 12;

  constructor(context, model, camera) {
    Object.assign(this, { context, model, camera });
    this.spacing = model.typicalLength * camera.zoom; // In pixels, between neighbouring vertices.
    this.thickness = Math.max(0.45, Math.min(2, Math.sqrt(this.spacing / 14)));
    this.showsVertices = this.spacing > 28;
    context.lineCap = context.lineJoin = "round";
  }

  screen(x, y) {
    const { camera } = this;
    return [
      (x - camera.x) * camera.zoom + camera.width / 2,
      (y - camera.y) * camera.zoom + camera.height / 2,
    ];
  }

  paint(view) {
    const { model, camera, thickness } = this;
    const [across, down] = [camera.width, camera.height].map(
      (side) => (side / 2 + 9) / camera.zoom,
    );
    const box = [camera.x - across, camera.y - down, camera.x + across, camera.y + down];
    const visible = model.lineIndex.search(box);
    const byClass = view.classes.map(() => []);
    for (const line of visible) if (!model.isGone(line)) byClass[view.classOf[line]].push(line);
    const added = visible.filter((line) => model.has(line, ADDED));
    this.stroke(added, NEW_EDGE, 5 * thickness + 4);
    view.classes.forEach(({ colour, width }, at) =>
      this.stroke(byClass[at], colour, width * thickness),
    );
    if (this.showsVertices) this.vertices(model.vertexIndex.search(box));
    const crosses = this.removed(visible.filter((line) => model.has(line, REMOVED)));
    this.names(view, visible, crosses);
  }

  stroke(lines, colour, width) {
    const { context, model } = this;
    const { zoom } = this.camera;
    const [left, top] = this.screen(0, 0);
    const visit = (x, y, isFirst) =>
      isFirst
        ? context.moveTo(left + x * zoom, top + y * zoom)
        : context.lineTo(left + x * zoom, top + y * zoom);
    Object.assign(context, { strokeStyle: colour, lineWidth: width });
    for (let at = 0; at < lines.length; at += MapPainter.LINES_PER_STROKE) {
      context.beginPath();
      for (const line of lines.slice(at, at + MapPainter.LINES_PER_STROKE)) model.walk(line, visit);
      context.stroke();
    }
  }

  disc([x, y], radius, fill, outline) {
    const { context } = this;
    Object.assign(context, { fillStyle: fill, strokeStyle: outline, lineWidth: 1.2 });
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }

  vertices(vertices) {
    for (const vertex of vertices) {
      const isRemoved = this.model.vertices.status[vertex] === REMOVED;
      const place = this.screen(...this.model.place(vertex));
      this.disc(place, 1.4 * this.thickness, isRemoved ? INK : "white", "#69717e");
    }
  }

  // Draw them dashed, with a cross that shows even where a line is too short to see.
  removed(lines) {
    const { context, model, thickness } = this;
    this.stroke(
      lines.filter((line) => model.isGone(line)),
      PAPER,
      4 * thickness,
    );
    context.setLineDash([1.5 * thickness, 4 * thickness]);
    this.stroke(lines, INK, 2 * thickness);
    context.setLineDash([]);
    const crosses = [];
    for (const line of lines.length <= MapPainter.MOST_CROSSES ? lines : []) {
      const middle = model.middle(line);
      const [x, y] = this.screen(middle.x, middle.y);
      if (crosses.some((other) => Math.hypot(other[0] - x, other[1] - y) < 14)) continue;
      crosses.push([x, y]);
      this.disc([x, y], 8.5, INK, "white");
      Object.assign(context, { strokeStyle: "white", lineWidth: 2 });
      context.stroke(new Path2D(`M${x - 3.2} ${y - 3.2}l6.4 6.4m0 -6.4l-6.4 6.4`));
    }
    return crosses;
  }

  // Write the most notable names in view beside their lines, where they cover no other.
  names(view, visible, crosses) {
    const { context, model, camera } = this;
    // A very short line may not run the way its street does, so it is a poor place for the name.
    const size = (line) =>
      Math.abs(view.values[line]) * Math.min(1, (model.spans[line] * camera.zoom) / 25);
    const least = this.showsVertices ? 0 : 2;
    const named = visible.filter((line) => model.lines.name[line] && view.classOf[line] >= least);
    const [taken, written] = [[...crosses], new Set()];
    context.font = `600 11.5px ${getComputedStyle(document.body).fontFamily}`;
    Object.assign(context, { textAlign: "center", textBaseline: "middle", lineWidth: 3.5 });
    Object.assign(context, { fillStyle: "#262b35", strokeStyle: PAPER });
    const isFree = ([x, y]) =>
      Math.min(x, y, camera.width - x, camera.height - y) > 10 &&
      taken.every((other) => Math.hypot(other[0] - x, other[1] - y) > 19);
    for (const line of named.sort((a, b) => size(b) - size(a)).slice(0, 2000)) {
      const name = model.names[model.lines.name[line]];
      if (written.has(name)) continue;
      if (written.size === MapPainter.MOST_NAMES * (this.showsVertices ? 3 : 1)) break;
      const shown = [...name].length > 32 ? `${[...name].slice(0, 31).join("")}…` : name;
      const middle = model.middle(line);
      const [cos, sin] = [Math.cos(middle.angle), Math.sin(middle.angle)];
      const gap = 8 + (view.classes[view.classOf[line]].width * this.thickness) / 2;
      const [x, y] = this.screen(middle.x, middle.y).map(
        (at, axis) => at + gap * [sin, -cos][axis],
      );
      const { width } = context.measureText(shown);
      const count = Math.ceil(width / 10);
      const along = Array.from({ length: count + 1 }, (_, at) => (at / count - 0.5) * width);
      const covered = along.map((offset) => [x + offset * cos, y + offset * sin]);
      if (!covered.every(isFree)) continue;
      taken.push(...covered);
      written.add(name);
      context.save();
      context.transform(cos, sin, -sin, cos, x, y);
      context.strokeText(shown, 0, 0);
      context.fillText(shown, 0, 0);
      context.restore();
    }
  }

  highlight({ line, vertex }, view) {
    if (line === undefined) {
      this.disc(this.screen(...this.model.place(vertex)), 6, "white", INK);
      return;
    }
    const { colour, width } = view.classes[view.classOf[line]];
    this.stroke([line], INK, width * this.thickness + 5);
    this.stroke([line], this.model.isGone(line) ? PAPER : colour, width * this.thickness + 1);
    if (this.model.has(line, REMOVED)) this.removed([line]);
  }
}
