// Draws a range of one log into an SVG element, lane by lane from the top.

const MARGIN = { left: 128, right: 18 };
const MOST_BOUNDARY_LINES = 150;
const MARKERS = {
  o: "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
  v: "m-4-3.5h8l-4 7.5z",
  X: "m-4-2.5l1.5-1.5 2.5 2.5 2.5-2.5 1.5 1.5-2.5 2.5 2.5 2.5-1.5 1.5-2.5-2.5-2.5 2.5-1.5-1.5 2.5-2.5z",
};

class Drawing {
  constructor(svg, log, left, right, width) {
    Object.assign(this, { svg, log, left, right, width, y: 2 });
    this.end = width - MARGIN.right;
    this.scale = (this.end - MARGIN.left) / (right - left);
    this.episodes = this.inView(log.episodes);
    this.gaps = this.inView(log.gaps);

    svg.replaceChildren();
    this.letters();
    this.band("Episodes", this.episodes);
    if (log.labels) this.comparison();
    this.curve(log.votes, "votes");
    for (const trace of log.traces) this.curve(trace, "trace");
    this.bottom = this.y;
    this.coverGaps();
    svg.append(...svg.querySelectorAll("[data-verdict], .name")); // Over the gaps.
    this.axis();
    svg.setAttribute("viewBox", `0 0 ${width} ${this.y}`);
  }

  x(position) {
    return Math.min(Math.max(MARGIN.left + (position - this.left) * this.scale, MARGIN.left), this.end);
  }

  position(x) {
    return this.left + (x - MARGIN.left) / this.scale;
  }

  span(run, top = 1, bottom = this.bottom) {
    return box(this.x(run.left), this.x(run.right), top, bottom);
  }

  inView(runs) {
    return runs.filter((run) => run.right > this.left && run.left < this.right);
  }

  advance(height) {
    return [this.y, (this.y += height)];
  }

  beside(y, text, style) {
    write(this.svg, MARGIN.left - 8, y, fitted(text, MARGIN.left - 8), { class: style, "text-anchor": "end" });
  }

  rule(y, style = "rule") {
    shape(this.svg, "path", { d: `M${MARGIN.left} ${y}H${this.end}`, class: style });
  }

  letters() {
    if (!this.log.symbols.length) return;
    const [top, bottom] = this.advance(24);
    if (this.scale < 7) return;
    for (let step = Math.ceil(this.left); step + 1 <= this.right; step++) {
      const symbol = this.log.symbols[step];
      const text = [...symbol].length > 2 ? fitted(symbol, this.scale * 0.8) : symbol;
      write(this.svg, this.x(step + 0.5), (top + bottom) / 2, text, { class: "letter", "text-anchor": "middle" });
    }
  }

  // Where runs were thinned out and the view is too wide to tell, each fills in for the next.
  paint(runs, top, bottom, fillOf, attributes) {
    const paths = new Map();
    runs.forEach((run, index) => {
      if (!run.paint) return;
      const next = runs[index + 1]?.left ?? run.right;
      const right = (next - run.right) * this.scale < 12 ? next : run.right;
      const fill = fillOf(run.paint);
      paths.set(fill, (paths.get(fill) ?? "") + this.span({ left: run.left, right }, top, bottom));
    });
    for (const [fill, d] of paths) shape(this.svg, "path", { d, fill, "shape-rendering": "crispEdges", ...attributes });
  }

  band(title, runs) {
    const [top, bottom] = this.advance(28);
    const middle = (top + bottom) / 2;
    this.beside(middle, title, "title");
    this.paint(runs, top, bottom, ([fill]) => fill, { class: title.toLowerCase() });
    const wide = runs.filter((run) => this.x(run.right) - this.x(run.left) > 7);
    const partings = wide.filter((run) => run.left > this.left).map((run) => this.x(run.left));
    shape(this.svg, "path", { d: uprights(partings, top, bottom), stroke: "#fff" });
    for (const run of wide.filter((run) => run.name)) {
      const [left, right] = this.clearOfGaps(run);
      const room = right - left - 6;
      if (room < Math.min(textWidth(run.name), 90)) continue;
      const [, colour, ink] = run.paint;
      const style = { fill: ink, stroke: colour, "stroke-width": 5, "paint-order": "stroke", "stroke-linejoin": "round" };
      write(this.svg, (left + right) / 2, middle, fitted(run.name, room), { ...style, "text-anchor": "middle" });
    }
  }

  // The widest piece of a run between visible gaps, in pixels.
  clearOfGaps(run) {
    const inside = (gap) => gap.left >= run.left && gap.left < run.right && (gap.right - gap.left) * this.scale > 3;
    const edges = [run.left, ...this.gaps.filter(inside).flatMap((gap) => [gap.left, gap.right]), run.right];
    const pieces = edges.flatMap((edge, index) => (index % 2 ? [] : [[this.x(edge), this.x(edges[index + 1])]]));
    return pieces.reduce((a, b) => (b[1] - b[0] > a[1] - a[0] ? b : a));
  }

  boundaries() {
    const opened = this.episodes.filter((episode) => episode.left > this.left);
    return opened.length > MOST_BOUNDARY_LINES ? [] : opened.map((episode) => this.x(episode.left));
  }

  comparison() {
    this.advance(4);
    for (const verdict of this.log.verdicts) {
      const y = this.advance(14)[0] + 7;
      const seen = verdict.at.filter((at) => at >= this.left && at <= this.right);
      const xs = new Set(seen.map((at) => Math.round(this.x(at))));
      this.beside(y, verdict.title, "scale");
      this.rule(y);
      const d = [...xs].map((x) => `M${x} ${y}${MARKERS[verdict.marker]}`).join("");
      shape(this.svg, "path", { d, fill: verdict.colour, "data-verdict": verdict.noun });
    }
    const top = this.advance(5)[1];
    this.band("Labels", this.inView(this.log.labels));
    shape(this.svg, "path", { d: uprights(this.boundaries(), top - 3, top + 7), class: "found" });
  }

  curve(curve, style) {
    const name = fitted(curve.name, this.end - MARGIN.left);
    const nameY = this.advance(22)[1] - 9;
    const [top, bottom] = this.advance(Math.max(42, 12 * curve.scale.length));
    const y = (height) => bottom - 4 - height * (bottom - top - 8);
    write(this.svg, MARGIN.left, nameY, name, { class: style === "votes" ? "name title" : "name" });
    if (this.episodes.length <= MOST_BOUNDARY_LINES) {
      this.paint(this.episodes, top, bottom, ([, colour]) => colour, { opacity: 0.13 });
      shape(this.svg, "path", { d: uprights(this.boundaries(), top, bottom), class: "boundaries" });
    }
    this.rule(bottom);
    for (const [height, text] of curve.scale) this.beside(y(height), text, "scale");
    const line = this.line(curve, y);
    const d = style === "votes" ? `${line}V${y(0)}H${MARGIN.left}z` : line;
    shape(this.svg, "path", { d, class: style });
  }

  // Each height holds until the next. Within one half pixel, only new extremes are drawn.
  line({ positions, heights, top }, y) {
    const first = Math.max(positions.findLastIndex((position) => position <= this.left), 0);
    const level = (height) => y(height / top).toFixed(1);
    let [d, column, low, high, held] = ["", -1, 0, 0, -1];
    for (let i = first; i < positions.length && positions[i] < this.right; i++) {
      const x = Math.round(this.x(positions[i]) * 2) / 2;
      const height = heights[i];
      if (x !== column) {
        d += held < 0 ? "" : `V${level(held)}H${x}`;
        [column, low, high] = [x, Infinity, -1];
      }
      if (height >= 0 && held < 0) d += `M${x} ${level(height)}`;
      else if (height >= 0 && (height < low || height > high)) d += `V${level(height)}`;
      if (height >= 0) [low, high] = [Math.min(low, height), Math.max(high, height)];
      held = height;
    }
    return held < 0 ? d : `${d}V${level(held)}H${this.end}`;
  }

  coverGaps() {
    const d = this.gaps.map((gap) => this.span(gap, 0, this.bottom + 1)).join("");
    shape(this.svg, "path", { d, fill: "url(#paint-gap)", class: "gaps" });
    for (const gap of this.gaps.filter((gap) => this.x(gap.right) - this.x(gap.left) > 14)) {
      const middle = `${(this.x(gap.left) + this.x(gap.right)) / 2} ${this.bottom / 2}`;
      const turned = { transform: `translate(${middle}) rotate(-90)`, "text-anchor": "middle" };
      write(this.svg, 0, 0, `gap of ${gap.duration}`, { class: "scale halo", ...turned });
    }
  }

  axis() {
    const [top] = this.advance(42);
    const count = Math.min(Math.max((this.end - MARGIN.left) / 70, 3), 10);
    const marks = ticks(this.log, this.left, this.right, count);
    this.rule(top, "axis");
    shape(this.svg, "path", { d: uprights(marks.map(({ at }) => this.x(at)), top, top + 5), class: "axis" });
    for (const { at, text } of marks) write(this.svg, this.x(at), top + 14, text, { class: "tick", "text-anchor": "middle" });
    const text = caption(this.log, this.right - this.left);
    write(this.svg, (MARGIN.left + this.end) / 2, top + 32, text, { class: "scale", "text-anchor": "middle" });
  }
}
