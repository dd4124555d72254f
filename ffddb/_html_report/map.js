// The map's camera and controls.

class NetworkMap {
  static QUICK_MILLISECONDS = 30; // A slower drawing waits until the map has stopped moving.
  static SETTLE_MILLISECONDS = 140;

  constructor(section, model) {
    this.find = (selector) => section.querySelector(selector);
    this.model = model;
    this.words = new MapWords(this.model);
    this.canvas = this.find("canvas");
    this.camera = { x: 0, y: 0, zoom: 1, width: 0, height: 0 };
    // The last full drawing, which is moved and stretched until the next one is made.
    this.picture = { canvas: document.createElement("canvas"), milliseconds: 0 };
    this.pointers = new Map();
    this.isWhole = true;
    this.viewButtons = [...section.querySelectorAll("[data-view]")];
    this.margin = this.viewButtons.length ? 52 : 28; // So that the buttons hide nothing.
    for (const button of this.viewButtons) button.onclick = () => this.show(button.dataset.view);
    this.find("[data-zoom=in]").onclick = () => this.zoomBy(2);
    this.find("[data-zoom=out]").onclick = () => this.zoomBy(0.5);
    this.find("[data-zoom=all]").onclick = () => this.showAll();
    this.listen();
    this.show("score");
    new ResizeObserver(() => this.resize()).observe(this.canvas);
  }

  show(name) {
    this.view = (name === "score" ? scoreView : changeView)(this.model);
    for (const each of this.viewButtons)
      each.setAttribute("aria-pressed", each.dataset.view === name);
    this.find("aside").replaceChildren(...this.words.panel(this.view, (line) => this.goTo(line)));
    this.picture.camera = null;
    this.redraw();
  }

  resize() {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    Object.assign(this.camera, { width, height });
    for (const canvas of [this.canvas, this.picture.canvas]) {
      canvas.width = Math.round(width * devicePixelRatio);
      canvas.height = Math.round(height * devicePixelRatio);
    }
    this.picture.camera = null;
    if (this.isWhole) this.showAll();
    this.draw(); // At once, since resizing has cleared the canvas.
  }

  // Return the camera's place and zoom that show this box, with a margin in pixels.
  fit([left, top, right, bottom], margin) {
    const [width, height] = [this.camera.width, this.camera.height].map((side) =>
      Math.max(side - 2 * margin, side / 2),
    );
    const zoom = Math.min(width / (right - left || 1), height / (bottom - top || 1));
    return { x: (left + right) / 2, y: (top + bottom) / 2, zoom };
  }

  showAll() {
    this.moveTo(this.fit(this.model.box, this.margin));
    this.isWhole = true;
  }

  goTo(line) {
    const { model, camera } = this;
    const { x, y } = model.middle(line);
    const closest = this.fit(model.lineIndex.around([line]), 120).zoom;
    this.moveTo({ x, y, zoom: Math.min(closest, Math.max(camera.zoom, 45 / model.typicalLength)) });
    this.point({ line }, camera.width / 2, camera.height / 2);
  }

  moveTo({ x, y, zoom }) {
    const [left, top, right, bottom] = this.model.box;
    const within = (value, low, high) => Math.max(low, Math.min(high, value));
    Object.assign(this.camera, { x: within(x, left, right), y: within(y, top, bottom), zoom });
    this.isWhole = false;
    this.point(null);
    this.redraw();
  }

  panBy(across, down) {
    const { x, y, zoom } = this.camera;
    this.moveTo({ x: x - across / zoom, y: y - down / zoom, zoom });
  }

  // Keep what is at this pixel where it is.
  zoomBy(factor, pixelX = this.camera.width / 2, pixelY = this.camera.height / 2) {
    const { camera } = this;
    const least = this.fit(this.model.box, this.margin).zoom / 2;
    const zoom = Math.max(least, Math.min(2, camera.zoom * factor));
    const [x, y] = this.ground(pixelX, pixelY);
    const kept = camera.zoom / zoom;
    this.moveTo({ x: x + (camera.x - x) * kept, y: y + (camera.y - y) * kept, zoom });
  }

  ground(pixelX, pixelY) {
    const { x, y, zoom, width, height } = this.camera;
    return [x + (pixelX - width / 2) / zoom, y + (pixelY - height / 2) / zoom];
  }

  listen() {
    const { canvas, pointers } = this;
    const on = (type, handle) => canvas.addEventListener(type, handle, { passive: false });
    const pixel = (event) => {
      const { left, top } = canvas.getBoundingClientRect();
      return [event.clientX - left, event.clientY - top];
    };
    on("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      // A pinch on a touchpad comes as small turns of the wheel with Ctrl held.
      this.zoomBy(
        2 ** Math.max(-1, Math.min(1, -pixels / (event.ctrlKey ? 70 : 250))),
        ...pixel(event),
      );
    });
    on("dblclick", (event) => this.zoomBy(2, ...pixel(event)));
    on("pointerdown", (event) => {
      if (event.button) return;
      canvas.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, pixel(event));
      this.dragged = pointers.size > 1 ? Infinity : 0;
    });
    on("pointermove", (event) => {
      if (pointers.has(event.pointerId)) this.drag(event.pointerId, pixel(event));
      else this.pointAt(...pixel(event), 7);
    });
    on("pointerup", (event) => {
      if (pointers.delete(event.pointerId) && this.dragged < 6) this.pointAt(...pixel(event), 14);
    });
    on("pointercancel", (event) => pointers.delete(event.pointerId));
    on("pointerleave", (event) => event.pointerType === "mouse" && this.point(null));
    on("keydown", (event) => {
      const act = {
        ArrowLeft: () => this.panBy(80, 0),
        ArrowRight: () => this.panBy(-80, 0),
        ArrowUp: () => this.panBy(0, 80),
        ArrowDown: () => this.panBy(0, -80),
        "+": () => this.zoomBy(2),
        "=": () => this.zoomBy(2),
        "-": () => this.zoomBy(0.5),
        0: () => this.showAll(),
        Enter: () => this.pointAt(this.camera.width / 2, this.camera.height / 2, 80),
        Escape: () => this.point(null),
      }[event.key];
      if (!act || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      act();
    });
  }

  // One pointer pans. With two, the map also zooms about the one that did not move.
  drag(id, to) {
    const from = this.pointers.get(id);
    this.pointers.set(id, to);
    const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
    this.dragged += distance(from, to);
    const other = [...this.pointers].find(([each]) => each !== id)?.[1];
    if (!other) return this.panBy(to[0] - from[0], to[1] - from[1]);
    this.panBy((to[0] - from[0]) / 2, (to[1] - from[1]) / 2);
    const factor = (distance(to, other) || 1) / (distance(from, other) || 1);
    this.zoomBy(factor, (to[0] + other[0]) / 2, (to[1] + other[1]) / 2);
  }

  // Name what is within `reach` pixels. Where vertices are too dense to be drawn, lines come first.
  pointAt(pixelX, pixelY, reach) {
    const { model } = this;
    const { zoom } = this.camera;
    const [x, y] = this.ground(pixelX, pixelY);
    const line = model.nearestLine(x, y, reach / zoom);
    const vertex = model.nearestVertex(x, y, (line === null ? reach : 7) / zoom);
    const isVertex = vertex !== null && (line === null || this.painter(this.canvas).showsVertices);
    this.point(isVertex ? { vertex } : line === null ? null : { line }, pixelX, pixelY);
  }

  point(target, pixelX, pixelY) {
    const tip = this.find(".tip");
    if (!target && !this.target) return;
    this.target = target;
    tip.hidden = !target;
    this.redraw();
    if (!target) return;
    tip.replaceChildren(...this.words.describe(target));
    const beside = (at, size, room) =>
      Math.max(0, at + 16 + size > room ? at - 16 - size : at + 16);
    tip.style.left = `${beside(pixelX, tip.offsetWidth, this.camera.width)}px`;
    tip.style.top = `${beside(pixelY, tip.offsetHeight, this.camera.height)}px`;
  }

  painter(canvas) {
    const context = canvas.getContext("2d");
    const ratio = canvas.width / this.camera.width;
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    return new MapPainter(context, this.model, this.camera);
  }

  redraw() {
    this.canvas.setAttribute("aria-busy", true);
    this.frame ??= requestAnimationFrame(() => this.draw());
  }

  draw(hasSettled = false) {
    const { camera, picture } = this;
    cancelAnimationFrame(this.frame);
    clearTimeout(this.timer);
    this.frame = null;
    if (!camera.width || !camera.height) return;
    const isStale = () => ["x", "y", "zoom"].some((key) => picture.camera?.[key] !== camera[key]);
    const isQuick = picture.milliseconds < NetworkMap.QUICK_MILLISECONDS;
    const started = performance.now();
    const repaints = isStale() && (hasSettled || isQuick || !picture.camera);
    if (repaints) {
      this.cleared(picture.canvas).paint(this.view);
      picture.camera = { ...camera };
    }
    const painter = this.cleared(this.canvas);
    const stretch = camera.zoom / picture.camera.zoom;
    const [width, height] = [camera.width * stretch, camera.height * stretch];
    const [x, y] = painter.screen(picture.camera.x, picture.camera.y);
    painter.context.drawImage(picture.canvas, x - width / 2, y - height / 2, width, height);
    if (repaints) picture.milliseconds = performance.now() - started;
    if (this.target) painter.highlight(this.target, this.view);
    this.drawScale();
    if (isStale()) this.timer = setTimeout(() => this.draw(true), NetworkMap.SETTLE_MILLISECONDS);
    this.canvas.setAttribute("aria-busy", isStale());
  }

  cleared(canvas) {
    const painter = this.painter(canvas);
    painter.context.fillStyle = PAPER;
    painter.context.fillRect(0, 0, this.camera.width, this.camera.height + 1);
    return painter;
  }

  drawScale() {
    const perPixel = this.model.metresAt(this.camera.y) / this.camera.zoom;
    if (!perPixel) return;
    const power = 10 ** Math.floor(Math.log10(120 * perPixel));
    const metres = power * ([5, 2].find((each) => each * power <= 120 * perPixel) ?? 1);
    const scale = this.find(".scale");
    const { small } = this.words;
    scale.hidden = false;
    scale.style.width = `${metres / perPixel}px`;
    scale.textContent = metres < 1000 ? `${small(metres)} m` : `${small(metres / 1000)} km`;
  }
}

const mapSection = document.querySelector("#map");
MapModel.read(mapSection.querySelector("script")).then(
  (model) => new NetworkMap(mapSection, model),
);
