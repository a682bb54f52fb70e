// One open log: the range in view, the cursor, the selection, and the parts that show them.

const DEEPEST_ZOOM = 1e-6;
const COARSE_PIXELS = 6;

class Viewer {
  cursor = null;
  selection = null;

  constructor(container, log, key) {
    Object.assign(this, { element: container, log });
    container.append(byId("viewer").content.cloneNode(true));
    this.svg = this.part(".timeline");
    this.labelling = new Labelling(log, key);
    this.editor = new Editor(this);
    this.details = new Details(this);
    this.legend = new Legend(this);
    this.picker = new ChannelPicker(this);
    new Gestures(this);
    if (log.track) this.addPath();
    for (const button of container.querySelectorAll("button[data-key]")) {
      button.addEventListener("click", () => (this.focus(), this.act(button.dataset.key)));
    }
    this.view = { left: 0, right: log.isText ? Math.min(this.legibleSymbols(), log.width) : log.width };
    this.refresh();
  }

  part(selector) {
    return this.element.querySelector(selector);
  }

  focus() {
    this.svg.focus({ preventScroll: true });
  }

  legibleSymbols() {
    const widest = Math.max(...this.log.symbols.slice(0, 30).map(textWidth));
    return Math.max(Math.floor((this.svg.clientWidth - MARGIN.left) / (widest * 1.3 + 2)), 3);
  }

  addPath() {
    const svg = this.part(".path svg");
    this.part(".path").hidden = false;
    this.part(".path figcaption").textContent = `Path from above: ${this.log.track.name}`;
    this.path = new PathMap(svg, this.log.track);
    svg.addEventListener("pointermove", (event) => this.point(this.path.positionOf(event)));
    svg.addEventListener("pointerleave", () => this.point(null));
    svg.addEventListener("click", () => {
      if (this.cursor !== null) this.select(spanAt(this.spans, this.cursor), { reveal: true });
      this.focus();
    });
  }

  // What a click selects.
  get spans() {
    return this.editor.isOn ? this.labelling.segments : this.log.found.episodes;
  }

  // After a change to the labels, the names, the channels, the scale or the mode.
  refresh() {
    this.labelling.refresh();
    this.legend.update();
    this.editor.listNames();
    this.editor.update();
    this.part(".thinned").hidden = !this.log.found.thinned;
    this.draw();
  }

  draw(width = Math.max(this.svg.clientWidth, 360)) {
    const traces = this.picker.shown;
    const segments = this.editor.isOn || this.labelling.labels.length ? this.labelling.segments : null;
    this.drawing = new Drawing(this.svg, this.log, this.view, width, traces, segments);
    this.path?.draw(this.drawing.tinted, this.view);
    const isCoarse = (trace) => trace.thinned && (3 * this.log.width * this.drawing.scale) / trace.count > COARSE_PIXELS;
    this.part(".coarse").hidden = !traces.some(isCoarse);
    this.layer = shape(this.svg, "g", { class: "layer" });
    this.point(this.cursor);
  }

  // Puts the cursor at a position, or with null takes it away. `swept` is a drag in progress.
  point(position, swept = null) {
    const { layer, drawing, view } = this;
    this.cursor = position;
    layer.replaceChildren();
    if (this.selection) drawSelection(layer, drawing, this.selection, "chosen");
    if (swept) drawSelection(layer, drawing, swept, "swept");
    if (position !== null && position >= view.left && position <= view.right) drawCursor(layer, drawing, position);
    this.path?.mark(position, this.selection);
    this.details.update();
  }

  select(span, { reveal = false } = {}) {
    this.selection = span ? { left: span.left, right: span.right } : null;
    this.editor.update();
    const isInView = span?.left >= this.view.left && span?.right <= this.view.right;
    if (span && reveal && !isInView) this.centreOn(middleOf(span), 1.2 * (span.right - span.left));
    else this.point(this.cursor);
  }

  show({ left, right }) {
    const whole = this.log.width;
    const width = Math.min(Math.max(right - left, whole * DEEPEST_ZOOM, 3 * this.log.step), whole);
    const start = clamp((left + right - width) / 2, 0, whole - width);
    this.view = { left: start, right: start + width };
    this.draw();
  }

  showAll() {
    this.show({ left: 0, right: this.log.width });
  }

  // Zooms to the selection and its neighbourhood.
  showSelection() {
    if (!this.selection) return;
    const { left, right } = this.selection;
    const usual = this.log.width / (this.log.found.episodes.at(-1).number + 1);
    const margin = Math.max((right - left) / 2, Math.min(2 * usual, 20 * (right - left)));
    this.show({ left: left - margin, right: right + margin });
  }

  centreOn(position, leastWidth = 0) {
    const half = Math.max(this.view.right - this.view.left, leastWidth) / 2;
    this.show({ left: position - half, right: position + half });
  }

  zoom(factor, centre = this.cursor ?? middleOf(this.view)) {
    const { left, right } = this.view;
    this.show({ left: centre - (centre - left) * factor, right: centre + (right - centre) * factor });
  }

  pan(share) {
    this.centreOn(middleOf(this.view) + (this.view.right - this.view.left) * share);
  }

  // By a step, or by a pixel where that is more.
  nudgeCursor(direction) {
    const from = this.cursor ?? this.selection?.left ?? middleOf(this.view);
    const to = this.log.snap(from + direction * Math.max(this.log.step, 1 / this.drawing.scale));
    this.point(clamp(to, this.view.left, this.view.right));
  }

  // Does what a key stands for. Gives false if it stands for nothing.
  act(key) {
    const action = {
      "+": () => this.zoom(0.5),
      "=": () => this.zoom(0.5),
      "-": () => this.zoom(2),
      0: () => this.showAll(),
      " ": () => this.showSelection(),
      ",": () => this.nudgeCursor(-1),
      ".": () => this.nudgeCursor(1),
      Escape: () => this.select(null),
      ArrowLeft: () => this.pan(-0.5),
      ArrowRight: () => this.pan(0.5),
      ShiftArrowLeft: () => this.pan(-0.5),
      ShiftArrowRight: () => this.pan(0.5),
      ...(this.editor.isOn ? this.editor.actions : {}),
    }[key];
    action?.();
    return Boolean(action);
  }
}
