// Editing one log's labels.
//
// The user works on segments: the episodes found, overlaid with their own edits. A segment with a
// `name` is a label, which they confirmed. One with only a `kind` is a suggestion, and is not saved.

class Labelling {
  constructor(log, key) {
    Object.assign(this, { log, labelsKey: key, draftsKey: `drafts ${run.id} ${key}` });
    this.refresh();
  }

  refresh() {
    const read = (key, field) =>
      store
        .get(key, [])
        .map(([start, end, text]) => ({ left: this.log.position(start), right: this.log.position(end), [field]: text }))
        .filter(({ left, right }) => right > left);
    this.labels = read(this.labelsKey, "name");
    this.edits = overlay(read(this.draftsKey, "kind"), this.labels);
    this.segments = overlay(this.log.found.episodes, this.edits);
  }

  save(edits, alsoChanged = {}) {
    const stored = (spans) => spans.map((s) => [this.log.time(s.left), this.log.time(s.right), s.name ?? s.kind]);
    store.change({
      [this.labelsKey]: stored(edits.filter((edit) => edit.name)),
      [this.draftsKey]: stored(edits.filter((edit) => !edit.name)),
      ...alsoChanged,
    });
  }

  put(...spans) {
    this.save(overlay(this.edits, spans));
  }

  // Makes labels of the spans. With `joining`, each joins any neighbour that has its name.
  label(spans, name, joining) {
    const labels = spans.map((span) => ({ left: span.left, right: span.right, name: name ?? names.ofSpan(span), isNew: true }));
    const edits = [];
    for (const edit of overlay(this.edits, labels.filter((label) => label.name))) {
      const last = edits.at(-1);
      const joins = joining && edit.name && last?.name === edit.name && last.right === edit.left && (last.isNew || edit.isNew);
      if (joins) edits[edits.length - 1] = { ...edit, left: last.left };
      else edits.push(edit);
    }
    this.save(edits, name ? names.introducing(name) : {});
  }

  // Back to the episodes that were found.
  clear(span) {
    this.save(without(this.edits, [span]));
  }

  // The segments that lie mostly within a span.
  within(span) {
    return overlapping(this.segments, span).filter((own) => span.left <= middleOf(own) && middleOf(own) < span.right);
  }

  // The segments that end and begin at a boundary.
  around(boundary) {
    const index = bisect(this.segments, ({ left }) => left < boundary);
    const [before, after] = [this.segments[index - 1], this.segments[index]];
    return before?.right === boundary && after?.left === boundary ? [before, after] : [];
  }

  addBoundary(position) {
    const segment = spanAt(this.segments, position);
    if (segment?.left < position) this.put({ ...segment, right: position }, { ...segment, left: position });
  }

  // A label wins over a suggestion, and otherwise the longer segment wins.
  removeBoundary(boundary) {
    const [before, after] = this.around(boundary);
    if (!before) return;
    const weight = (segment) => segment.right - segment.left + (segment.name ? this.log.width : 0);
    this.put({ ...(weight(after) > weight(before) ? after : before), left: before.left, right: after.right });
  }

  moveBoundary(boundary, position) {
    const [before, after] = this.around(boundary);
    if (!before || position === boundary) return;
    this.put(position > boundary ? { ...before, right: position } : { ...after, left: position });
  }
}
