// A channel scaled to its lane, for the range in view.

const MAX_NAMED_CATEGORIES = 6;

class Lane {
  // With `fromZero`, the scale includes zero.
  constructor(series, view, top, fromZero) {
    const rows = Math.min(series.categories?.length ?? 0, MAX_NAMED_CATEGORIES);
    Object.assign(this, { series, top, bottom: top + Math.max(46, 12 * rows) });
    this.first = series.indexAt(view.left);
    this.stop = Math.max(bisect(series.positions, (position) => position < view.right), this.first + 1);
    const values = series.values.subarray(this.first, this.stop);
    this.scale = series.categories ? this.scaleCategories(values) : this.scaleNumbers(values, fromZero);
  }

  // Sets `height`, from 0 to 1 for a value, and gives the [height, text] to write beside the lane.
  scaleNumbers(values, fromZero) {
    let [low, high] = fromZero ? [0, 0] : [Infinity, -Infinity];
    for (let i = 0; i < values.length; i++) {
      if (values[i] < low) low = values[i];
      if (values[i] > high) high = values[i];
    }
    const level = fromZero ? 0 : 0.5;
    this.height = (value) => (high > low ? (value / 2 - low / 2) / (high / 2 - low / 2) : value * 0 + level);
    if (high > low) return rangeEnds(low, high).map((text, height) => [height, text]);
    return [[level, high < low ? "no values" : number(low)]];
  }

  scaleCategories(values) {
    const present = [...new Set(values)].filter((value) => value >= 0).sort((a, b) => a - b);
    const heights = new Map(present.map((value, rank) => [value, present.length > 1 ? rank / (present.length - 1) : 0.5]));
    this.height = (value) => heights.get(value) ?? NaN;
    if (present.length > MAX_NAMED_CATEGORIES || !present.length) return [[0.5, `${present.length || "no"} values`]];
    return present.map((value) => [heights.get(value), this.series.categories[value]]);
  }

  y(height) {
    return this.bottom - 4 - height * (this.bottom - this.top - 8);
  }

  // An SVG path. Each half pixel gets only its lowest, highest and last value.
  line(xOf, end) {
    const { positions, values } = this.series;
    const level = (value) => this.y(this.height(value)).toFixed(1);
    let [d, held] = ["", NaN];
    for (let i = this.first; i < this.stop; ) {
      const x = Math.round(xOf(positions[i]) * 2) / 2;
      let [low, high] = [Infinity, -Infinity];
      for (; i < this.stop && xOf(positions[i]) <= x + 0.25; i++) {
        if (values[i] < low) low = values[i];
        if (values[i] > high) high = values[i];
      }
      const last = values[i - 1];
      if (!Number.isNaN(held)) d += `H${x}`;
      else if (low <= high) d += `M${x} ${level(low)}`;
      if (low < high) d += `V${level(low)}V${level(high)}`;
      if (!Number.isNaN(last)) d += `V${level(last)}`;
      held = last;
    }
    return Number.isNaN(held) ? d : `${d}H${end}`;
  }
}
