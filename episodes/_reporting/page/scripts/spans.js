// Lists of spans {left, right}, in order and without overlaps.

// Positions and times are kept to the microsecond, so that equal ones compare equal.
const toMicroseconds = (seconds) => Number(seconds.toFixed(6));
const middleOf = (span) => (span.left + span.right) / 2;
const sameSpan = (a, b) => a?.left === b?.left && a?.right === b?.right;

// How many leading items pass a test that, once failed, fails for all later items.
function bisect(items, passes) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (passes(items[middle])) low = middle + 1;
    else high = middle;
  }
  return low;
}

function spanAt(spans, position) {
  const span = spans[bisect(spans, ({ right }) => right <= position)];
  return span?.left <= position ? span : undefined;
}

function overlapping(spans, { left, right }) {
  return spans.slice(bisect(spans, (span) => span.right <= left), bisect(spans, (span) => span.left < right));
}

// The parts of `spans` that lie outside all of `holes`.
function without(spans, holes) {
  return spans.flatMap((span) => {
    const cuts = overlapping(holes, span);
    if (!cuts.length) return [span];
    const lefts = [span.left, ...cuts.map((hole) => hole.right)];
    return lefts.map((left, i) => ({ ...span, left, right: cuts[i]?.left ?? span.right })).filter((s) => s.right > s.left);
  });
}

function overlay(below, above) {
  return [...without(below, above), ...above].sort((a, b) => a.left - b.left);
}

function nearest(values, wanted) {
  return values.reduce((best, value) => (Math.abs(value - wanted) < Math.abs(best - wanted) ? value : best), Infinity);
}
