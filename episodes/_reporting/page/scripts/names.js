// What kinds and labels are called, and their colours. Kinds that are given one name are merged.

const TAUGHT = run.taught;
const KINDS = new Map(run.kinds.map((kind) => [kind.name, kind]));

class Names {
  constructor() {
    this.refresh();
    store.listeners.push(() => this.refresh());
  }

  refresh() {
    this.renamed = new Map(store.get(RENAMED, []));
    const labels = LOGS.flatMap(({ key }) => store.get(key, []).map(([, , name]) => name));
    const taught = TAUGHT ? [...KINDS.keys()].map((kind) => this.of(kind)) : [];
    const used = new Set([...taught, ...this.renamed.values(), ...labels]);
    // In order of first use, so that a name keeps its digit key.
    this.inUse = [...new Set([...store.get(NAME_ORDER, []), ...used])].filter((name) => used.has(name));
    this.paints = new Map([...KINDS.values()].reverse().map((kind) => [this.of(kind.name), kind.paint]));
    const others = this.inUse.filter((name) => !this.paints.has(name));
    others.forEach((name, index) => this.paints.set(name, run.labelPaints[index % run.labelPaints.length]));
  }

  of(kind) {
    return this.renamed.get(kind) ?? kind;
  }

  // A label has a name of its own; an episode has its kind's.
  ofSpan(span) {
    return span.name ?? this.of(span.kind);
  }

  paintOf(span) {
    if (kindKey.fades(span)) return FADED;
    return this.paints.get(this.ofSpan(span)) ?? run.plainPaints[(span.number ?? 0) % 2];
  }

  // The change to the store that gives a new name the next digit key.
  introducing(name) {
    return { [NAME_ORDER]: [...new Set([...this.inUse, name])] };
  }

  // Labels follow their kind's name, unless another kind keeps that name.
  renameKind(kind, name) {
    const old = this.of(kind);
    const renamed = new Map(this.renamed).set(kind, name || kind);
    const isShared = [...KINDS.keys()].some((other) => other !== kind && this.of(other) === old);
    store.change({
      ...(isShared || !name ? this.introducing(name || kind) : this.relabelling(old, name)),
      [RENAMED]: [...renamed].filter(([own, given]) => own !== given),
    });
  }

  renameLabel(old, name) {
    if (name) store.change(this.relabelling(old, name));
  }

  relabelling(old, name) {
    const swapped = (own) => (own === old ? name : own);
    const changes = { [NAME_ORDER]: [...new Set([...this.inUse.map(swapped), name])] };
    for (const key of [...LOGS.map((log) => log.key), OTHER_LOGS]) {
      const labels = store.get(key, []);
      if (labels.some(([, , own]) => own === old)) changes[key] = labels.map((label) => label.with(2, swapped(label[2])));
    }
    return changes;
  }
}

const names = new Names();
