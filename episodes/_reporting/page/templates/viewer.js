// One log's timeline, with zoom and hover.

const DEEPEST_ZOOM = 1e-6;
const SHORTEST_DRAG = 5;
const COARSE_PIXELS = 8;
const MOST_LABELS_LISTED = 24;

// The reverse of payload.py.
async function unpack(packed) {
  const bytes = Uint8Array.from(atob(packed), (character) => character.charCodeAt(0));
  const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const log = await new Response(inflated).json();
  for (const table of ["episodes", "labels", "gaps"]) {
    const columns = Object.entries(log[table] ?? {});
    const row = (_, index) => Object.fromEntries(columns.map(([name, values]) => [name, values[index]]));
    log[table] &&= log[table].left.map(row);
  }
  for (const runs of [log.episodes, log.labels ?? []]) {
    runs.forEach((run, index) => {
      run.number = (index && runs[index - 1].number + 1) + run.passed;
      run.right ??= runs[index + 1].left;
      run.end ??= runs[index + 1]?.start;
    });
  }
  for (const curve of [log.votes, ...log.traces]) {
    let units = 0;
    curve.positions = curve.strides.map((stride) => (units += stride) * curve.unit);
  }
  return log;
}

class Viewer {
  constructor(element, log) {
    Object.assign(this, { element, log, chosen: null, dragStart: null });
    element.append(document.getElementById("viewer").content.cloneNode(true));
    element.querySelector(".thinned").hidden = !log.thinned;
    this.svg = element.querySelector("svg");
    this.listen();
    this.listLabels();
    this.show(0, log.symbols.length ? this.legibleSymbols() : log.width);
  }

  legibleSymbols() {
    const widest = Math.max(...this.log.symbols.slice(0, 30).map(textWidth));
    return Math.floor((this.element.clientWidth - MARGIN.left) / (widest * 1.3 + 2));
  }

  listLabels() {
    const named = this.log.symbols.length ? [] : (this.log.labels ?? []).filter((run) => run.name);
    const fills = new Map(named.map((run) => [run.name, run.paint[0]]));
    const legend = this.element.querySelector(".legend");
    legend.hidden = fills.size === 0 || fills.size > MOST_LABELS_LISTED;
    for (const [name, fill] of legend.hidden ? [] : fills) {
      const entry = Object.assign(document.createElement("span"), { className: "kind" });
      shape(shape(entry, "svg", { width: 16, height: 12 }), "rect", { width: 16, height: 12, rx: 2, fill });
      entry.append(name);
      legend.append(entry);
    }
  }

  listen() {
    const on = (type, listener) => this.svg.addEventListener(type, listener, { passive: false });
    on("pointerdown", (event) => this.press(event));
    on("pointermove", (event) => this.move(event));
    on("pointerup", (event) => this.release(event));
    on("pointercancel", () => this.leave());
    on("pointerleave", (event) => event.pointerType === "touch" || this.leave());
    on("wheel", (event) => this.wheel(event));
    on("dblclick", () => this.act("0"));
    on("keydown", (event) => !event.ctrlKey && !event.metaKey && this.act(event.key) && event.preventDefault());
    for (const button of this.element.querySelectorAll("button")) {
      button.addEventListener("click", () => this.act(button.dataset.key));
    }
  }

  show(left, right) {
    const whole = this.log.width;
    const width = Math.min(Math.max(right - left, whole * DEEPEST_ZOOM, this.log.clocked ? 0 : 3), whole);
    this.left = Math.min(Math.max((left + right - width) / 2, 0), whole - width);
    this.right = this.left + width;
    this.draw();
  }

  draw(width = Math.max(this.element.clientWidth, 360)) {
    this.drawing = new Drawing(this.svg, this.log, this.left, this.right, width);
    for (const episode of this.drawing.inView(this.chosen ? [this.chosen] : [])) {
      shape(this.svg, "path", { d: this.drawing.span(episode), class: "chosen" });
    }
    this.element.querySelector(".coarse").hidden = this.log.grain * this.drawing.scale < COARSE_PIXELS;
    this.overlay = shape(this.svg, "path");
    hideTooltip();
  }

  // Zooms to an episode and its neighbourhood.
  choose(number) {
    this.chosen = this.log.episodes.find((episode) => episode.number === number);
    if (!this.chosen) return;
    const usual = this.log.width / (this.log.episodes.at(-1).number + 1);
    const length = this.chosen.right - this.chosen.left;
    const margin = Math.max(length, Math.min(4 * usual, 20 * length));
    this.show(this.chosen.left - margin, this.chosen.right + margin);
  }

  zoom(factor, centre = (this.left + this.right) / 2) {
    this.show(centre - (centre - this.left) * factor, centre + (this.right - centre) * factor);
  }

  pan(share) {
    const shift = (this.right - this.left) * share;
    this.show(this.left + shift, this.right + shift);
  }

  act(key) {
    const action = {
      "+": () => this.zoom(0.5),
      "=": () => this.zoom(0.5),
      "-": () => this.zoom(2),
      ArrowLeft: () => this.pan(-0.5),
      ArrowRight: () => this.pan(0.5),
      0: () => this.show(0, this.log.width),
    }[key];
    action?.();
    return Boolean(action);
  }

  positionOf(event) {
    const frame = this.svg.getBoundingClientRect();
    return this.drawing.position(((event.clientX - frame.left) * this.drawing.width) / frame.width);
  }

  // A plain wheel is left to scroll the page. A pinch arrives as a wheel with Ctrl.
  wheel(event) {
    const sideways = event.shiftKey ? event.deltaX + event.deltaY : event.deltaX;
    if (event.ctrlKey || event.metaKey) this.zoom(Math.exp(event.deltaY / 200), this.positionOf(event));
    else if (event.shiftKey || Math.abs(sideways) > Math.abs(event.deltaY)) this.pan(sideways / 800);
    else return;
    event.preventDefault();
  }

  press(event) {
    if (event.button !== 0) return;
    this.move(event);
    this.dragStart = this.positionOf(event);
    this.svg.setPointerCapture(event.pointerId);
  }

  dragged(event) {
    if (this.dragStart === null) return null;
    const ends = [this.dragStart, this.positionOf(event)];
    const [left, right] = [Math.max(Math.min(...ends), this.left), Math.min(Math.max(...ends), this.right)];
    return (right - left) * this.drawing.scale < SHORTEST_DRAG ? null : { left, right };
  }

  move(event) {
    const position = this.positionOf(event);
    const range = this.dragged(event);
    const inside = !range && position >= this.left && position <= this.right;
    const gap = inside && runAt(this.drawing.gaps, position);
    const episode = inside && runAt(this.drawing.episodes, position);
    this.outline(range || gap || episode, range ? "selection" : "pointed");
    if (gap) showTooltip(event, "Gap in the recording", { Duration: gap.duration });
    else if (episode) showTooltip(event, `Episode ${episode.number}`, episodeFacts(this.log, episode, position));
    else hideTooltip();
  }

  release(event) {
    const range = this.dragged(event);
    this.dragStart = null;
    if (range) this.show(range.left, range.right);
  }

  leave() {
    this.dragStart = null;
    this.outline(null);
    hideTooltip();
  }

  outline(range, style) {
    this.overlay.setAttribute("d", range ? this.drawing.span(range) : "");
    this.overlay.setAttribute("class", style ?? "");
  }
}
