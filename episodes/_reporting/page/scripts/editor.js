// The controls and keys that label one log's selection.

const isLabelling = () => document.body.dataset.mode === "label";

class Editor {
  constructor(viewer) {
    Object.assign(this, { viewer, log: viewer.log, labelling: viewer.labelling });
    this.field = viewer.part(".editor input");
    this.field.addEventListener("keydown", (event) => {
      if (event.isComposing || !["Enter", "Escape"].includes(event.key)) return;
      const typed = this.takeTyped();
      viewer.focus();
      if (event.key === "Enter") this.name(typed);
      event.stopPropagation();
    });
    viewer.part(".editor").hidden = !this.isAble;
    viewer.part(".inexact").hidden = this.log.exact;
  }

  get isAble() {
    return this.log.exact && !this.log.isText;
  }

  get isOn() {
    return this.isAble && isLabelling();
  }

  // The segment that the selection is, if it is one.
  get segment() {
    const { selection } = this.viewer;
    const segment = selection && spanAt(this.labelling.segments, selection.left);
    return segment && sameSpan(segment, selection) ? segment : null;
  }

  // By the key that does it. Buttons name the same keys.
  get actions() {
    const digits = names.inUse.slice(0, 9).map((name, index) => [index + 1, () => this.name(name)]);
    return {
      ...Object.fromEntries(digits),
      ArrowLeft: () => this.step(-1),
      ArrowRight: () => this.step(1),
      Enter: () => this.name(this.takeTyped()),
      "/": () => this.split(),
      Backspace: () => this.join(),
      Delete: () => this.viewer.selection && this.labelling.clear(this.viewer.selection),
      "[": () => this.moveEdge("left"),
      "]": () => this.moveEdge("right"),
    };
  }

  takeTyped() {
    const typed = this.field.value.trim();
    this.field.value = "";
    return typed;
  }

  update() {
    const { selection } = this.viewer;
    const segment = this.segment;
    for (const control of this.viewer.element.querySelectorAll(".editor :is(input, button)")) control.disabled = !selection;
    const suggestion = segment && printable(names.ofSpan(segment));
    this.field.placeholder = selection ? suggestion || "Type a name" : "Select or drag first";
  }

  listNames() {
    const button = (name, index) => {
      const key = index < 9 ? [element("kbd", {}, String(index + 1))] : [];
      const made = element("button", {}, swatch(names.paints.get(name), element("bdi", {}, printable(name)), ...key));
      made.addEventListener("click", () => (this.name(name), this.viewer.focus()));
      return made;
    };
    this.viewer.part(".editor .names").replaceChildren(...names.inUse.slice(0, 24).map(button));
  }

  confirm(spans, name) {
    this.labelling.label(spans, name, byId("joining").checked);
  }

  // Without a name, confirms the suggestions that are selected. Then goes on to the next segment.
  name(name) {
    const { selection } = this.viewer;
    if (!selection) return;
    const wasSegment = this.segment;
    const suggestions = this.labelling.within(selection).filter((segment) => names.ofSpan(segment));
    if (name) this.confirm([selection], name);
    else if (suggestions.length) this.confirm(suggestions);
    else return this.field.focus();
    this.viewer.select(spanAt(this.labelling.segments, middleOf(selection)));
    if (wasSegment) this.step(1);
  }

  step(direction) {
    const { selection, view } = this.viewer;
    const { segments } = this.labelling;
    const after = bisect(segments, ({ right }) => right <= (selection?.right ?? view.left));
    const before = bisect(segments, ({ left }) => left < (selection?.left ?? view.right)) - 1;
    const next = segments[direction > 0 ? after : before];
    if (next) this.viewer.select(next, { reveal: true });
  }

  // At the cursor, or without one in the middle of the selection.
  split(position = this.viewer.cursor ?? (this.viewer.selection && middleOf(this.viewer.selection))) {
    if (position === null) return;
    const boundary = this.log.snap(position);
    this.labelling.addBoundary(boundary);
    this.viewer.select(this.labelling.around(boundary)[0] ?? this.viewer.selection);
  }

  join(boundary = this.viewer.selection?.left) {
    if (!this.labelling.around(boundary).length) return;
    this.labelling.removeBoundary(boundary);
    this.viewer.select(spanAt(this.labelling.segments, boundary));
  }

  moveEdge(edge) {
    const { selection, cursor } = this.viewer;
    if (!selection || cursor === null) return;
    const moved = { left: selection.left, right: selection.right, [edge]: this.log.snap(cursor) };
    if (moved.left >= moved.right) return;
    if (this.segment) this.move(selection[edge], moved[edge]);
    else this.viewer.select(moved);
  }

  // The selection follows, if this is its edge.
  move(boundary, position) {
    const { selection } = this.viewer;
    if (!this.labelling.around(boundary).length) return;
    this.labelling.moveBoundary(boundary, position);
    const [before, after] = this.labelling.around(position);
    if (selection?.right === boundary) this.viewer.select(before);
    else if (selection?.left === boundary) this.viewer.select(after);
  }
}
