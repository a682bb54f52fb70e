// The robot's path from above, coloured by kind.

const MAP = { size: 280, margin: 16 };

class PathMap {
  constructor(svg, track) {
    Object.assign(this, { svg, track });
    const { positions } = track.x;
    const [[west, east], [south, north]] = [track.x, track.y].map(({ values }) =>
      values.reduce(([low, high], value) => [value < low ? value : low, value > high ? value : high], [Infinity, -Infinity]),
    );
    this.scale = (MAP.size - 2 * MAP.margin) / Math.max(east - west, north - south, 0.01);
    this.height = clamp((north - south) * this.scale + 2 * MAP.margin, 120, MAP.size) + 18;
    this.points = Array.from(positions, (position, i) => ({
      position,
      x: MAP.size / 2 + (track.x.values[i] - (west + east) / 2) * this.scale,
      y: (this.height - 18) / 2 - (track.y.values[i] - (south + north) / 2) * this.scale,
    }));
    this.known = this.points.filter(({ x, y }) => Number.isFinite(x + y));
    svg.setAttribute("viewBox", `0 0 ${MAP.size} ${this.height}`);
    shape(svg, "path", { d: this.line({ left: 0, right: Infinity }), class: "elsewhere" });
    [this.selected, this.coloured] = [shape(svg, "path", { class: "selected" }), shape(svg, "g")];
    this.annotate();
    this.robot = shape(svg, "circle", { r: 4.5, class: "robot", visibility: "hidden" });
  }

  annotate() {
    const [start] = this.known;
    shape(this.svg, "rect", { x: start.x - 3, y: start.y - 3, width: 6, height: 6, class: "start" });
    const rough = MAP.size / 4 / this.scale;
    const power = 10 ** Math.floor(Math.log10(rough));
    const metres = power * [5, 2, 1].find((factor) => factor * power <= rough * 1.001);
    const y = this.height - 10;
    shape(this.svg, "path", { d: `M8 ${y - 3}v3h${metres * this.scale}v-3`, class: "bar" });
    write(this.svg, 13 + metres * this.scale, y + 1, metres < 1000 ? `${number(metres)} m` : `${number(metres / 1000)} km`);
    const [right, up] = this.track.axes;
    write(this.svg, MAP.size - 8, y + 1, `□ start · ${right} → · ${up} ↑`, { "text-anchor": "end" });
  }

  // An SVG path of the points in a span, without those that move less than half a pixel.
  line(span) {
    let [d, last] = ["", null];
    const stop = Math.min(this.track.x.indexAt(span.right) + 1, this.points.length);
    for (let i = this.track.x.indexAt(span.left); i < stop; i++) {
      const point = this.points[i];
      if (!Number.isFinite(point.x + point.y)) last = null;
      else if (!last || i === stop - 1 || Math.abs(point.x - last.x) + Math.abs(point.y - last.y) > 0.5) {
        d += `${last ? "L" : "M"}${point.x.toFixed(1)} ${point.y.toFixed(1)}${last ? "" : "h0"}`;
        last = point;
      }
    }
    return d;
  }

  // Only the range in view is coloured.
  draw(runs, view) {
    this.view = view;
    this.coloured.replaceChildren();
    for (const run of runs.filter((run) => !kindKey.fades(run))) {
      const d = this.line({ left: Math.max(run.left, view.left), right: Math.min(run.right, view.right) });
      shape(this.coloured, "path", { d, stroke: names.paintOf(run).colour });
    }
  }

  mark(position, selection) {
    const point = position === null ? null : this.points[this.track.x.indexAt(position)];
    const isKnown = Number.isFinite(point?.x + point?.y);
    this.robot.setAttribute("visibility", isKnown ? "visible" : "hidden");
    if (isKnown) this.robot.setAttribute("transform", `translate(${point.x} ${point.y})`);
    if (!sameSpan(selection, this.selection)) this.selected.setAttribute("d", selection ? this.line(selection) : "");
    this.selection = selection;
  }

  // When the robot was nearest to the pointer. Of several visits, one in view is preferred.
  positionOf(event) {
    const pointer = new DOMPoint(event.clientX, event.clientY).matrixTransform(this.svg.getScreenCTM().inverse());
    let [best, least] = [null, 24];
    for (const { x, y, position } of this.known) {
      const distance = Math.hypot(x - pointer.x, y - pointer.y) + (position < this.view.left || position > this.view.right ? 6 : 0);
      if (distance < least) [best, least] = [position, distance];
    }
    return best;
  }
}
