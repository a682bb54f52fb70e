// One log's data, unpacked from what payload.py wrote.
//
// A position is a place across the page, in seconds (see ruler.py). A time is on the log's clock.

class Log {
  static async unpack(packed) {
    const text = atob(packed);
    const bytes = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
    const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    const all = new Uint8Array(await new Response(inflated).arrayBuffer());
    const end = all.indexOf(0);
    return new Log(JSON.parse(new TextDecoder().decode(all.subarray(0, end))), all.subarray(end + 1));
  }

  constructor(content, bytes) {
    Object.assign(this, content);
    const series = (header) => new Series(header, bytes, this.tick);
    this.votes = series(this.votes);
    this.traces = this.traces.map(series);
    if (this.track) Object.assign(this.track, { x: series(this.track.x), y: series(this.track.y) });
    this.gaps = rows(this.gaps);
    this.labels &&= runs(this.labels);
    for (const scale of Object.values(this.scales)) scale.episodes = runs(scale.episodes);
  }

  get isText() {
    return this.symbols.length > 0;
  }

  // The episodes and the verdicts on their boundaries, at the scale that the page shows.
  get found() {
    return this.scales[document.body.dataset.scale] ?? this.scales.default;
  }

  sectionAt(position) {
    return this.sections[Math.max(bisect(this.sections, ({ left }) => left <= position) - 1, 0)];
  }

  time(position) {
    return toMicroseconds(position + this.sectionAt(position).offset);
  }

  position(time) {
    const after = bisect(this.sections, ({ left, offset }) => toMicroseconds(left + offset) <= time);
    const limit = this.sections[after]?.left ?? this.width;
    return clamp(toMicroseconds(time - this.sections[Math.max(after - 1, 0)].offset), 0, limit);
  }

  // The nearest place where a step begins.
  snap(position) {
    const resumed = this.gaps[bisect(this.gaps, ({ right }) => right <= position) - 1]?.right ?? 0;
    const step = toMicroseconds(resumed + Math.round((position - resumed) / this.step) * this.step);
    return clamp(spanAt(this.gaps, Math.max(step, position))?.right ?? step, 0, this.width);
  }

  // As the axis reads there.
  reading(position) {
    const { shift, sign } = this.sectionAt(position);
    if (!this.clocked) return `step ${Math.floor(position + shift + 1e-6)}`;
    return `${sign}${(position + shift).toFixed(clamp(1 - Math.floor(Math.log10(this.step * 1.01)), 0, 6))} s`;
  }

  // Gaps are left out.
  duration(span) {
    const recorded = without([span], this.gaps).reduce((sum, { left, right }) => sum + right - left, 0);
    return duration(recorded, this.clocked);
  }

  // For --start and --end.
  argument(position) {
    return `${this.time(position)}${this.clocked ? "s" : ""}`;
  }
}

// A signal whose values each hold until the next position. NaN is unknown.
class Series {
  constructor(header, bytes, tick) {
    Object.assign(this, header);
    const { at, count, base, resolution } = header;
    this.positions = integers(bytes, at, count).map((ticks) => ticks * tick);
    this.values = integers(bytes, at + 4 * count, count).map((level) => (level ? (base + level) * resolution : NaN));
    this.slack = tick / 2;
    const first = this.values.find((value) => !Number.isNaN(value));
    this.isConstant = this.values.every((value) => value === first || Number.isNaN(value));
  }

  indexAt(position) {
    return Math.max(bisect(this.positions, (own) => own <= position + this.slack) - 1, 0);
  }

  valueAt(position) {
    return this.values[this.indexAt(position)];
  }

  text(value) {
    if (Number.isNaN(value)) return "no value";
    if (this.categories) return this.categories[value];
    const digits = clamp(Math.floor(Math.log10(Math.abs(value) / this.resolution + 1)) + 1, 1, 15);
    return `${this.thinned ? "≈ " : ""}${Number(value.toPrecision(digits))} ${this.unit}`.trim();
  }
}

// Zigzag-coded differences, as four planes of bytes.
function integers(bytes, at, count) {
  const values = new Float64Array(count);
  for (let i = 0, sum = 0; i < count; i++) {
    const code = bytes[at + i] | (bytes[at + count + i] << 8) | (bytes[at + 2 * count + i] << 16) | (bytes[at + 3 * count + i] << 24);
    values[i] = sum += (code >>> 1) ^ -(code & 1);
  }
  return values;
}

function rows(columns) {
  return columns.left.map((_, index) => Object.fromEntries(Object.entries(columns).map(([name, values]) => [name, values[index]])));
}

function runs(columns) {
  const made = rows(columns);
  made.forEach((run, index) => {
    run.number = (index && made[index - 1].number + 1) + run.passed;
    run.right ??= made[index + 1].left;
  });
  return made;
}
