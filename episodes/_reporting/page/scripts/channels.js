// Which channels a timeline shows. The choice holds for all logs of a group.

class ChannelPicker {
  constructor(viewer) {
    Object.assign(this, { log: viewer.log, key: `view channels ${run.id} ${viewer.log.group}` });
    this.list = viewer.part(".picker .choices");
    this.filter = viewer.part(".picker input");
    const picker = viewer.part(".picker");
    picker.hidden = !this.log.traces.length;
    picker.addEventListener("toggle", () => picker.open && (this.fill(), this.filter.focus()));
    this.filter.addEventListener("input", () => this.fill());
    viewer.part(".picker button").addEventListener("click", () => (this.choose(null), this.fill()));
    viewer.part(".picker .absent").hidden = !this.log.absentChannels;
    viewer.part(".picker .absent span").textContent = counted(this.log.absentChannels, "more channel");
  }

  get shown() {
    const chosen = store.get(this.key)?.names;
    const own = chosen?.flatMap((name) => this.log.traces.find((trace) => trace.name === name) ?? []);
    return own && (own.length || !chosen.length) ? own : this.log.traces.slice(0, this.log.shownAtFirst);
  }

  choose(traces) {
    store.set(this.key, traces && { names: traces.map((trace) => trace.name) });
    store.announce();
  }

  fill() {
    const wanted = this.filter.value.trim().toLowerCase();
    const shown = this.shown;
    const choice = (trace) => {
      const box = element("input", { type: "checkbox", checked: shown.includes(trace) });
      box.addEventListener("change", () => this.choose(box.checked ? [...this.shown, trace] : this.shown.filter((t) => t !== trace)));
      const remark = trace.isConstant ? [element("span", { className: "aside" }, "constant")] : [];
      return element("label", { title: trace.name }, box, element("bdi", {}, trace.title), ...remark);
    };
    const others = this.log.traces.filter((trace) => !shown.includes(trace));
    others.sort((a, b) => a.isConstant - b.isConstant || a.title.localeCompare(b.title, "en", { numeric: true }));
    const matches = [...shown, ...others].filter(({ name, title }) => `${name} ${title}`.toLowerCase().includes(wanted));
    this.list.replaceChildren(...matches.map(choice));
  }
}

addEventListener("pointerdown", ({ target }) => {
  for (const picker of document.querySelectorAll(".picker[open]")) picker.open = picker.contains(target);
});
