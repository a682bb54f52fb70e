// What is drawn over a timeline as the pointer moves: the cursor, its readings and the selection.

function drawCursor(layer, drawing, position) {
  const x = drawing.x(position);
  shape(layer, "path", { d: uprights([x], 0, drawing.bottom + 5), class: "cursor" });
  for (const lane of drawing.lanes) {
    const value = spanAt(drawing.gaps, position) ? NaN : lane.series.valueAt(position);
    write(layer, lane.valueX, lane.valueY, fitted(lane.series.text(value), drawing.end - lane.valueX), { class: "value halo" });
    const cy = lane.y(lane.height(value));
    if (Number.isFinite(cy)) shape(layer, "circle", { cx: x, cy, r: 2.5, class: "value" });
  }
  const text = spanAt(drawing.gaps, position) ? "gap" : cursorTime(drawing, position);
  const width = textWidth(text) + 12;
  const left = Math.min(x - width / 2, drawing.width - width);
  shape(layer, "rect", { x: left, y: drawing.bottom + 5, width, height: 18, rx: 3, class: "value" });
  write(layer, left + width / 2, drawing.bottom + 14, text, { class: "time", "text-anchor": "middle" });
}

// In the axis' unit, and in the seconds that commands take.
function cursorTime({ log, left, right }, position) {
  const { size, name } = timeUnit(log, right - left);
  const { shift, sign } = log.sectionAt(position);
  return size > 1 ? `${sign}${((position + shift) / size).toFixed(2)} ${name} = ${log.reading(position)}` : log.reading(position);
}

function drawSelection(layer, drawing, span, style) {
  if (overlapping([span], drawing).length) shape(layer, "path", { d: drawing.span(span), class: style });
}
