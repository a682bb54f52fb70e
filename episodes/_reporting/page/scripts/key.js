// The key above the logs. While kinds are ticked there, all others fade.

const FADED = { fill: "#e4e8ec", colour: "#dde2e7", ink: "#8793a0" };

class Key {
  ticked = new Set();
  style = document.head.appendChild(element("style"));

  constructor() {
    store.listeners.push(() => this.refresh());
    for (const key of document.querySelectorAll(".key")) key.addEventListener("change", () => store.announce());
  }

  refresh() {
    const { scale, mode } = document.body.dataset;
    const boxes = mode === "look" ? document.querySelectorAll(`.key[data-at="${scale}"] :checked`) : [];
    const ids = [...boxes].map((box) => box.value);
    this.ticked = new Set(ids.map((id) => run.kinds[id].name));
    const rule = ids.length ? `.strip [data-kind]:not(${ids.map((id) => `[data-kind="${id}"]`)}) { fill: ${FADED.fill}; }` : "";
    if (rule !== this.style.textContent) this.style.textContent = rule;
  }

  // A label is no kind, and never fades.
  fades(span) {
    return this.ticked.size > 0 && !span.name && !this.ticked.has(span.kind);
  }
}

const kindKey = new Key();
