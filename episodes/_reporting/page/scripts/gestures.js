// What the pointer does on a timeline.

const SHORTEST_DRAG = 5;
const GRAB_PIXELS = 5;

class Gestures {
  drag = null;

  constructor(viewer) {
    Object.assign(this, { viewer, log: viewer.log });
    const on = (type, listener) => viewer.svg.addEventListener(type, listener, { passive: false });
    on("pointerdown", (event) => this.press(event));
    on("pointermove", (event) => this.move(event));
    on("pointerup", (event) => this.release(event));
    on("pointercancel", () => this.leave());
    on("pointerleave", (event) => event.pointerType === "touch" || this.leave());
    on("wheel", (event) => this.wheel(event));
    on("dblclick", (event) => this.doubleClick(event));
  }

  // Where the pointer is: its position, the row that it is in, and any boundary that it can grab.
  locate(event) {
    const { drawing, editor, svg } = this.viewer;
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const isIn = (row) => row && row[0] <= y && y <= row[1];
    const position = clamp(drawing.position(x), drawing.left, drawing.right);
    const onLabels = editor.isOn && isIn(drawing.editRow);
    const near = onLabels ? this.boundaryNear(position, true) : undefined;
    return {
      x,
      position,
      onLabels,
      inside: x >= MARGIN.left - GRAB_PIXELS && x <= drawing.end + GRAB_PIXELS,
      onOverview: isIn(drawing.overviewRow),
      boundary: this.viewer.labelling.around(near).length ? near : undefined,
    };
  }

  // With `sparing`, the middle third of a narrow segment stays free to be clicked.
  boundaryNear(position, sparing) {
    const span = spanAt(this.viewer.spans, position) ?? this.viewer.spans.at(-1);
    const edge = nearest([span.left, span.right], position);
    const reach = Math.min(GRAB_PIXELS / this.viewer.drawing.scale, (span.right - span.left) / (sparing ? 3 : 2));
    return Math.abs(edge - position) <= reach ? edge : undefined;
  }

  // A stretch's edge is drawn to a boundary nearby, unless Alt is held.
  edgeAt(position, event) {
    return (event.altKey ? undefined : this.boundaryNear(position)) ?? this.log.snap(position);
  }

  press(event) {
    const start = this.locate(event);
    if (event.button !== 0 || !start.inside) return;
    const marks = this.viewer.editor.isOn !== event.shiftKey;
    const action = start.onOverview ? "scroll" : start.boundary !== undefined ? "boundary" : marks ? "mark" : "zoom";
    this.drag = { start, action, moved: false };
    this.viewer.svg.setPointerCapture(event.pointerId);
    this.move(event);
  }

  // The span between the drag's start and the pointer.
  swept(at, event) {
    const { start, action } = this.drag;
    const ends = {
      zoom: () => [start.position, at.position],
      mark: () => [this.edgeAt(start.position, event), this.edgeAt(at.position, event)],
      boundary: () => [start.boundary, this.log.snap(at.position)],
    }[action]();
    return { left: Math.min(...ends), right: Math.max(...ends) };
  }

  move(event) {
    const { viewer, drag } = this;
    const at = this.locate(event);
    viewer.svg.style.cursor = drag?.action === "boundary" || (!drag && at.boundary !== undefined) ? "ew-resize" : "";
    if (drag?.action === "scroll") {
      const share = (at.x - MARGIN.left) / (viewer.drawing.end - MARGIN.left);
      return viewer.centreOn(share * this.log.width);
    }
    if (drag) drag.moved ||= Math.abs(at.x - drag.start.x) >= (drag.action === "boundary" ? 2 : SHORTEST_DRAG);
    viewer.point((at.inside && !at.onOverview) || drag ? at.position : null, drag?.moved ? this.swept(at, event) : null);
  }

  release(event) {
    const { viewer, drag } = this;
    const at = this.locate(event);
    const span = drag?.moved && this.swept(at, event);
    this.drag = null;
    if (!drag || drag.action === "scroll") return;
    if (!span) viewer.select(spanAt(viewer.spans, at.position));
    else if (drag.action === "boundary") viewer.editor.move(drag.start.boundary, this.log.snap(at.position));
    else if (span.left < span.right) drag.action === "zoom" ? viewer.show(span) : viewer.select(span);
    this.move(event);
  }

  doubleClick(event) {
    const at = this.locate(event);
    if (!at.onLabels) this.viewer.showAll();
    else if (at.boundary === undefined) this.viewer.editor.split(at.position);
    else this.viewer.editor.join(at.boundary);
  }

  leave() {
    this.drag = null;
    this.viewer.point(null);
  }

  // A plain wheel is left to scroll the page. A pinch arrives as a wheel with Ctrl.
  wheel(event) {
    const sideways = event.shiftKey ? event.deltaX + event.deltaY : event.deltaX;
    if (event.ctrlKey || event.metaKey) this.viewer.zoom(Math.exp(event.deltaY / 200), this.locate(event).position);
    else if (event.shiftKey || Math.abs(sideways) > Math.abs(event.deltaY)) this.viewer.pan(sideways / 800);
    else return;
    event.preventDefault();
    this.move(event);
  }
}
