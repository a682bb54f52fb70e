// Draws a range of one log into an SVG element, row by row from the top.

const MARGIN = { left: 104, right: 18 };
const MAX_BOUNDARY_LINES = 150;
const PICTURE_HEIGHT = 66;
const MARKERS = {
  o: "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
  v: "m-4-3.5h8l-4 7.5z",
  X: "m-4-2.5l1.5-1.5 2.5 2.5 2.5-2.5 1.5 1.5-2.5 2.5 2.5 2.5-1.5 1.5-2.5-2.5-2.5 2.5-1.5-1.5 2.5-2.5z",
};

class Drawing {
  // `segments` are the user's labels and suggestions; null leaves their row out.
  constructor(svg, log, view, width, traces, segments) {
    Object.assign(this, { svg, log, left: view.left, right: view.right, width, y: 2, lanes: [] });
    this.end = width - MARGIN.right;
    this.scale = (this.end - MARGIN.left) / (this.right - this.left);
    this.episodes = this.visible(log.found.episodes);
    this.gaps = overlapping(log.gaps, this);
    this.tinted = segments && isLabelling() ? this.visible(segments) : this.episodes;

    svg.replaceChildren();
    this.letters();
    this.band("Episodes", this.episodes, "episodes");
    if (log.labels) this.comparison();
    if (segments) this.userLabels(this.visible(segments));
    if (log.pictures) this.pictures();
    for (const trace of traces) this.lane(trace, "trace");
    this.lane(log.votes, "votes");
    this.bottom = this.y;
    this.coverGaps();
    svg.append(...svg.querySelectorAll("[data-verdict], .name")); // Over the gaps.
    this.axis();
    this.overview();
    svg.setAttribute("viewBox", `0 0 ${width} ${this.y}`);
  }

  x(position) {
    return clamp(MARGIN.left + (position - this.left) * this.scale, MARGIN.left, this.end);
  }

  position(x) {
    return this.left + (x - MARGIN.left) / this.scale;
  }

  span(run, top = 1, bottom = this.bottom) {
    return box(this.x(run.left), this.x(run.right), top, bottom);
  }

  // The runs in a range. Of more than there are pixels, the one at each pixel stands for it.
  visible(runs, range = this) {
    const found = overlapping(runs, range);
    const pixels = Math.round(this.end - MARGIN.left);
    if (found.length <= pixels) return found;
    const edge = (pixel) => range.left + ((range.right - range.left) * pixel) / pixels;
    const at = (pixel) => found[Math.max(bisect(found, ({ left }) => left <= edge(pixel + 0.5)) - 1, 0)];
    const kept = [...new Set(Array.from({ length: pixels }, (_, pixel) => at(pixel)))];
    return kept.map((run, index) => ({ ...run, right: kept[index + 1]?.left ?? run.right }));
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
    if (!this.log.isText) return;
    const [top, bottom] = this.advance(24);
    if (this.scale < 7) return;
    for (let step = Math.ceil(this.left); step + 1 <= this.right; step++) {
      const symbol = this.log.symbols[step];
      const text = [...symbol].length > 2 ? fitted(symbol, this.scale * 0.8) : symbol;
      write(this.svg, this.x(step + 0.5), (top + bottom) / 2, text, { class: "letter", "text-anchor": "middle" });
    }
  }

  // Labels given to the run bring their own paint, which is null where nothing is labelled.
  paintOf(run) {
    return "paint" in run ? run.paint : names.paintOf(run);
  }

  // One path for each colour. `boxOf` gives a run's outline.
  paint(runs, boxOf, field, attributes) {
    const paths = new Map();
    runs.forEach((run, index) => {
      const fill = this.paintOf(run)?.[field];
      // Where episodes were left out of the report and the hole is small, the one before fills it.
      const next = runs[index + 1];
      const right = next?.passed && (next.left - run.right) * this.scale < 12 ? next.left : run.right;
      if (fill) paths.set(fill, (paths.get(fill) ?? "") + boxOf({ left: run.left, right }));
    });
    for (const [fill, d] of paths) shape(this.svg, "path", { d, fill, "shape-rendering": "crispEdges", ...attributes });
  }

  band(title, runs, style) {
    const [top, bottom] = this.advance(28);
    this.beside((top + bottom) / 2, title, "title");
    this.paint(runs, (run) => this.span(run, top, bottom), "fill", { class: style });
    const wide = runs.filter((run) => this.x(run.right) - this.x(run.left) > 7 && run.left > this.left);
    shape(this.svg, "path", { d: uprights(wide.map((run) => this.x(run.left)), top, bottom), stroke: "#fff" });
    for (const run of runs) this.nameRun(run, (top + bottom) / 2);
  }

  nameRun(run, y, style) {
    const paint = this.paintOf(run);
    if (!paint || this.x(run.right) - this.x(run.left) < 10) return;
    const name = printable(names.ofSpan(run));
    const [left, right] = this.clearOfGaps(run);
    const room = right - left - 6;
    if (!name || room < Math.min(textWidth(name), 70)) return;
    style ??= { fill: paint.ink, stroke: paint.colour, class: "on-paint" };
    // A kind that is still called by its letter says more with the start of its description.
    const clause = !run.name && name === run.kind && !TAUGHT && KINDS.get(run.kind)?.description.split("; ")[0];
    const text = clause && textWidth(`${name}: ${clause}`) <= room ? `${name}: ${clause}` : fitted(name, room);
    write(this.svg, (left + right) / 2, y, text, { ...style, "text-anchor": "middle" });
  }

  // The widest piece of a run between visible gaps, in pixels.
  clearOfGaps(run) {
    const visible = this.gaps.filter((gap) => (gap.right - gap.left) * this.scale > 3);
    const pieces = without([run], visible).map((piece) => [this.x(piece.left), this.x(piece.right)]);
    return pieces.reduce((a, b) => (b[1] - b[0] > a[1] - a[0] ? b : a), [0, 0]);
  }

  boundaries(runs) {
    return runs.length > MAX_BOUNDARY_LINES ? [] : runs.filter((run) => run.left > this.left).map((run) => this.x(run.left));
  }

  comparison() {
    this.advance(4);
    for (const verdict of this.log.found.verdicts) {
      const y = this.advance(14)[0] + 7;
      const seen = verdict.at.filter((at) => at >= this.left && at <= this.right);
      const xs = new Set(seen.map((at) => Math.round(this.x(at))));
      this.beside(y, verdict.title, "scale");
      this.rule(y);
      const d = [...xs].map((x) => `M${x} ${y}${MARKERS[verdict.marker]}`).join("");
      shape(this.svg, "path", { d, fill: verdict.colour, "data-verdict": verdict.noun });
    }
    const top = this.advance(5)[1];
    this.band("Labels", this.visible(this.log.labels), "labels");
    shape(this.svg, "path", { d: uprights(this.boundaries(this.episodes), top - 3, top + 7), class: "found" });
  }

  // Labels are solid. Suggestions are pale, and appear only while labelling.
  userLabels(segments) {
    this.advance(6);
    const [top, bottom] = (this.editRow = this.advance(34));
    const shown = isLabelling() ? segments : segments.filter((segment) => segment.name);
    const boxOf = (run) => this.span(run, top, bottom);
    this.beside((top + bottom) / 2, "Your labels", "title");
    shape(this.svg, "path", { d: boxOf(this), class: "edit-row" });
    this.paint(shown.filter((run) => !run.name), boxOf, "colour", { opacity: 0.16 });
    this.paint(shown.filter((run) => run.name), boxOf, "fill", { class: "confirmed" });
    shape(this.svg, "path", { d: uprights(this.boundaries(shown), top, bottom), class: "handles" });
    for (const run of shown) this.nameRun(run, (top + bottom) / 2, run.name ? undefined : { class: "suggested" });
  }

  // A picture over each episode that has room for one, the longest episodes first.
  pictures() {
    const { at, urls, aspect } = this.log.pictures;
    const [top] = this.advance(PICTURE_HEIGHT + 8);
    const width = PICTURE_HEIGHT * aspect;
    const taken = [];
    this.beside(top + 8 + PICTURE_HEIGHT / 2, "Camera", "title");
    const inView = ({ left, right }) => ({ left: Math.max(left, this.left), right: Math.min(right, this.right) });
    for (const episode of this.episodes.map(inView).sort((a, b) => b.right - b.left - (a.right - a.left))) {
      const index = pictureIn(this.log.pictures, episode, middleOf(episode));
      const x = clamp(this.x(at[index]) - width / 2, MARGIN.left, this.end - width);
      if (index < 0 || taken.some((other) => Math.abs(other - x) < width + 2)) continue;
      taken.push(x);
      shape(this.svg, "image", { href: urls[index], x, y: top + 8, width, height: PICTURE_HEIGHT });
      shape(this.svg, "path", { d: `M${this.x(at[index])} ${top + 2}l5 6h-10z` });
    }
  }

  lane(series, style) {
    const isVotes = style === "votes";
    const name = fitted(series.title, (this.end - MARGIN.left) * 0.7);
    const nameY = this.advance(22)[1] - 9;
    const lane = new Lane(series, this, this.y, isVotes);
    const [top, bottom] = this.advance(lane.bottom - lane.top);
    write(this.svg, MARGIN.left, nameY, name, { class: isVotes ? "name scale" : "name" });
    if (this.tinted.length <= MAX_BOUNDARY_LINES) {
      this.paint(this.tinted, (run) => this.span(run, top, bottom), "colour", { opacity: 0.13 });
      shape(this.svg, "path", { d: uprights(this.boundaries(this.tinted), top, bottom), class: "boundaries" });
    }
    this.rule(bottom);
    for (const [height, text] of lane.scale) this.beside(lane.y(height), text, "scale y");
    if (series.unit && lane.scale.length > 1) this.beside(lane.y(0.5), series.unit, "scale unit");
    const line = lane.line((position) => this.x(position), this.end);
    shape(this.svg, "path", { d: isVotes ? `${line}V${lane.y(0)}H${MARGIN.left}z` : line, class: style });
    this.lanes.push(Object.assign(lane, { valueX: MARGIN.left + textWidth(name) + 10, valueY: nameY }));
  }

  coverGaps() {
    const d = this.gaps.map((gap) => this.span(gap, 0, this.bottom + 1)).join("");
    shape(this.svg, "path", { d, fill: "url(#paint-gap)", class: "gaps" });
    for (const gap of this.gaps.filter((gap) => this.x(gap.right) - this.x(gap.left) > 14)) {
      const middle = `${(this.x(gap.left) + this.x(gap.right)) / 2} ${this.bottom / 2}`;
      const turned = { transform: `translate(${middle}) rotate(-90)`, "text-anchor": "middle" };
      write(this.svg, 0, 0, `gap of ${duration(gap.seconds)}`, { class: "scale halo", ...turned });
    }
  }

  axis() {
    const [top] = this.advance(42);
    const marks = ticks(this.log, this.left, this.right, clamp((this.end - MARGIN.left) / 70, 3, 10));
    this.rule(top, "axis");
    shape(this.svg, "path", { d: uprights(marks.map(({ at }) => this.x(at)), top, top + 5), class: "axis" });
    for (const { at, text } of marks) write(this.svg, this.x(at), top + 14, text, { class: "tick", "text-anchor": "middle" });
    const text = caption(this.log, this.right - this.left);
    write(this.svg, (MARGIN.left + this.end) / 2, top + 32, text, { class: "scale", "text-anchor": "middle" });
  }

  // The whole log, with the range in view framed. It works as a scroll bar.
  overview() {
    const [top, bottom] = (this.overviewRow = this.advance(16));
    if (this.right - this.left >= this.log.width) return;
    const x = (position) => MARGIN.left + ((this.end - MARGIN.left) * position) / this.log.width;
    const episodes = this.visible(this.log.found.episodes, { left: 0, right: this.log.width });
    this.beside((top + bottom) / 2, "Whole log", "scale");
    this.paint(episodes, (run) => box(x(run.left), x(run.right), top + 4, bottom - 4), "colour", { opacity: 0.6 });
    shape(this.svg, "path", { d: box(x(this.left), x(this.right), top + 1, bottom - 1), class: "window" });
  }
}

// The index of the picture within a span that is nearest to a position, or -1.
function pictureIn({ at }, span, position) {
  const own = at.slice(bisect(at, (p) => p < span.left), bisect(at, (p) => p < span.right));
  return at.indexOf(nearest(own, position));
}
