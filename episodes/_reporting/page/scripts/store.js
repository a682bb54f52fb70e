// The user's work: kept in the browser's storage, with undo.

const run = JSON.parse(document.body.dataset.run);

class Store {
  values = new Map();
  listeners = [];
  past = [];
  future = [];
  isLasting = true;

  constructor() {
    // Another tab has written. Undoing from here would overwrite its work.
    addEventListener("storage", ({ key }) => {
      if (key?.startsWith("episodes view")) return;
      [this.values, this.past, this.future] = [new Map(), [], []];
      this.announce();
    });
  }

  get(key, fallback) {
    if (!this.values.has(key)) this.values.set(key, this.guarded(() => JSON.parse(localStorage.getItem(`episodes ${key}`))));
    return this.values.get(key) ?? fallback;
  }

  // For how the page looks, which undo passes over.
  set(key, value) {
    this.values.set(key, value);
    this.guarded(() =>
      value?.length === 0 || value === null
        ? localStorage.removeItem(`episodes ${key}`)
        : localStorage.setItem(`episodes ${key}`, JSON.stringify(value)),
    );
  }

  // Sets several keys as one step.
  change(changes) {
    const differs = ([key, value]) => JSON.stringify(value) !== JSON.stringify(this.get(key, []));
    if (!Object.entries(changes).some(differs)) return;
    this.future = [];
    this.apply(changes, this.past);
  }

  undo() {
    if (this.past.length) this.apply(this.past.pop(), this.future);
  }

  redo() {
    if (this.future.length) this.apply(this.future.pop(), this.past);
  }

  apply(changes, history) {
    history.push(Object.fromEntries(Object.keys(changes).map((key) => [key, this.get(key, null)])));
    for (const [key, value] of Object.entries(changes)) this.set(key, value);
    this.announce();
  }

  announce() {
    for (const listener of this.listeners) listener();
  }

  // Storage may be switched off or full. The work then lasts as long as the page.
  guarded(action) {
    try {
      return action();
    } catch {
      this.isLasting = false;
      return null;
    }
  }
}

const store = new Store();

// Labels are [start, end, name] on the log's clock. They are kept by log and not by report, so
// the next report on the same log has them too.
const LOGS = [...byId("list").children].map((row) => ({ row, name: JSON.parse(row.dataset.name), key: `labels ${row.dataset.key}` }));
const RENAMED = `kinds ${run.id}`;
const NAME_ORDER = `names ${run.id}`;
const OTHER_LOGS = `other logs ${run.id}`;
