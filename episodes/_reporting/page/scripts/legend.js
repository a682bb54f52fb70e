// Below a timeline: its kinds and labels. While labelling, each can be renamed here.

const MAX_LEGEND_ROWS = 60;

class Legend {
  constructor(viewer) {
    Object.assign(this, { viewer, log: viewer.log });
    const given = this.log.isText ? [] : (this.log.labels ?? []).filter((run) => run.name);
    const paints = new Map(given.map((run) => [run.name, run.paint]));
    const list = viewer.part(".given-labels");
    list.hidden = !paints.size || paints.size > MAX_LEGEND_ROWS;
    if (!list.hidden) list.append(...[...paints].map(([name, paint]) => swatch(paint, printable(name))));
  }

  update() {
    const present = new Set(this.log.found.episodes.map((episode) => episode.kind));
    const kinds = [...KINDS.values()].filter((kind) => present.has(kind.name));
    const kindNames = new Set([...KINDS.keys()].map((kind) => names.of(kind)));
    const others = isLabelling() ? names.inUse.filter((name) => !kindNames.has(name)) : [];
    const rows = [...kinds.map((kind) => this.kindRow(kind)), ...others.map((name) => this.labelRow(name))];
    const table = this.viewer.part(".kinds");
    const focused = [...table.querySelectorAll("input")].indexOf(document.activeElement);
    table.replaceChildren(...rows.slice(0, MAX_LEGEND_ROWS));
    table.querySelectorAll("input")[focused]?.select();
    table.querySelectorAll("input")[focused]?.focus();
  }

  kindRow({ name: kind, description }) {
    const name = names.of(kind);
    const about = element("span", { className: "aside description" }, description);
    if (!isLabelling()) return element("div", {}, swatch(names.paints.get(name), element("bdi", {}, printable(name))), about);
    const open = this.viewer.labelling.segments.filter((segment) => !segment.name && segment.kind === kind);
    const confirm = element("button", { disabled: !open.length }, ["Confirmed", "Confirm 1"][open.length] ?? `Confirm all ${open.length}`);
    confirm.addEventListener("click", () => this.viewer.editor.confirm(open));
    const field = this.field(name, `Name of kind ${printable(kind)}`, (text) => names.renameKind(kind, text));
    field.placeholder = printable(kind);
    return element("div", {}, swatch(names.paints.get(name), field), confirm, about);
  }

  labelRow(name) {
    const field = this.field(name, `Name of label ${printable(name)}`, (text) => names.renameLabel(name, text));
    return element("div", {}, swatch(names.paints.get(name), field), element("span", { className: "aside" }, "Your label"));
  }

  field(value, ariaLabel, rename) {
    const input = element("input", { value, ariaLabel, spellcheck: false });
    input.setAttribute("list", "names-in-use");
    input.addEventListener("change", () => afterClick(() => rename(input.value.trim())));
    return input;
  }
}

// A field is left by pressing on something else, which must not be redrawn before its click ends.
let isPressed = false;
addEventListener("pointerdown", () => (isPressed = true), true);
for (const type of ["pointerup", "pointercancel"]) addEventListener(type, () => (isPressed = false), true);

function afterClick(action) {
  if (isPressed) addEventListener("click", action, { once: true, capture: true });
  else setTimeout(action);
}
