// What holds for the whole page: the scale, looking or labelling, undo, and the label file.

const VIEW = `view ${run.id}`;
const TYPING = "input:not([type=checkbox]), select";

function setView(changes) {
  const view = { scale: "default", mode: "look", joining: true, ...store.get(VIEW), ...changes };
  if (!run.scales.includes(view.scale)) view.scale = "default";
  store.set(VIEW, view);
  Object.assign(document.body.dataset, { scale: view.scale, mode: view.mode });
  byId("joining").checked = view.joining;
  for (const button of document.querySelectorAll(".switch button")) button.ariaPressed = view[button.name] === button.value;
  store.announce();
}

let shownRenaming = "[]";

// Kinds are also named in tables and strips that Python wrote.
function showKindNames() {
  const renaming = JSON.stringify([...names.renamed]);
  if (renaming === shownRenaming) return;
  shownRenaming = renaming;
  const nameOf = new Map(run.kinds.map((kind) => [kind.id, names.of(kind.name)]));
  for (const marked of document.querySelectorAll("[data-kind]")) {
    const name = nameOf.get(marked.dataset.kind);
    (marked.querySelector("rect") ?? marked).setAttribute("fill", names.paints.get(name).fill);
    marked.querySelector("bdi")?.replaceChildren(printable(name));
  }
}

function showProgress() {
  const labels = allLabels();
  const logs = new Set(labels.map(([, , , log]) => log)).size;
  byId("progress").textContent = labels.length ? `${counted(labels.length, "label")} in ${counted(logs, "log")}` : "No labels yet";
  byId("save").disabled = !labels.length;
  byId("undo").disabled = !store.past.length;
  byId("redo").disabled = !store.future.length;
  byId("forgetful").hidden = store.isLasting;
  byId("names-in-use").replaceChildren(...names.inUse.map((value) => element("option", { value })));
  for (const { row, key } of LOGS) {
    const count = store.get(key, []).length;
    if (count === Number(row.dataset.labels ?? 0)) continue;
    row.dataset.labels = count;
    Object.assign(row.querySelector(".labelled"), { hidden: !count, textContent: counted(count, "label") });
  }
  for (const line of document.querySelectorAll("#unsure [data-log]")) {
    const middle = Number(line.dataset.middle);
    const labelled = store.get(`labels ${byId(line.dataset.log).dataset.key}`, []);
    line.lastElementChild.textContent = printable(labelled.find(([start, end]) => start <= middle && middle < end)?.[2] ?? "");
  }
}

function tell(message) {
  Object.assign(byId("message"), { hidden: false, textContent: printable(message) });
}

function save() {
  if (byId("save").disabled) return;
  saveLabelFile();
  tell(`Saved ${byId("progress").textContent} as labels.csv, among your downloads.`);
  byId("teach").scrollIntoView({ block: "nearest" });
}

// Keys go to the log that was last used, as long as the focus is not on a control.
let activeViewer = null;

function pressKey(event) {
  const { key, target } = event;
  const isShortcut = (event.ctrlKey && !event.altKey) || event.metaKey; // AltGr is Ctrl with Alt.
  if (isShortcut && key === "s" && isLabelling()) return save(), true;
  if (target.matches(TYPING) || (target.matches("a, button, summary, input") && [" ", "Enter"].includes(key))) return false;
  if (isShortcut) {
    const step = { z: event.shiftKey ? "redo" : "undo", y: "redo" }[key.toLowerCase()];
    return Boolean(step) && isLabelling() && (store[step](), true);
  }
  if (key === "?") return byId("help").togglePopover(), true;
  if (key.toLowerCase() === "l" && !isLabelling() && run.labelling) return setView({ mode: "label" }), true;
  const viewer = viewers.has(activeViewer?.element.parentElement) ? activeViewer : viewers.values().next().value;
  if (!viewer || (key === " " && !viewer.selection) || (event.altKey && key.startsWith("Arrow"))) return false;
  // A letter starts a name: it goes on into the field.
  if (viewer.editor.isOn && viewer.selection && /^\p{L}$/u.test(key)) return viewer.editor.field.focus(), false;
  return viewer.act(event.shiftKey && key.startsWith("Arrow") ? `Shift${key}` : key);
}

// Follows an address such as #log-3/fine/17, or #log-3/default/17/label to start labelling there.
function followAddress() {
  const [, id, scale, episode, label] = location.hash.match(/^#(log-\d+)(?:\/(\w+)\/(\d+)(\/label)?)?$/) ?? [];
  if (!id || !byId(id)) return;
  if (scale) setView({ scale, ...(label && { mode: "label" }) });
  visit(byId(id), Number(episode));
}

for (const button of document.querySelectorAll(".switch button")) {
  button.addEventListener("click", (event) => {
    setView({ [button.name]: button.value });
    if (event.detail) button.blur(); // After a click, Enter and Space are for the timeline again.
  });
}
for (const type of ["pointerdown", "focusin"]) {
  byId("list").addEventListener(type, ({ target }) => (activeViewer = viewers.get(target.closest("#list > details")) ?? activeViewer));
}
for (const link of document.querySelectorAll("a[href^='#log-']")) {
  link.addEventListener("click", () => link.hash === location.hash && followAddress());
}
byId("joining").addEventListener("change", ({ target }) => setView({ joining: target.checked }));
byId("undo").addEventListener("click", () => store.undo());
byId("redo").addEventListener("click", () => store.redo());
byId("save").addEventListener("click", save);
byId("load").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", async ({ target }) => {
  const [file] = target.files;
  if (file) tell(loadLabelFile(file.name, await file.text()));
  target.value = "";
});
addEventListener("keydown", (event) => pressKey(event) && event.preventDefault());
addEventListener("hashchange", followAddress);
addEventListener("beforeunload", (event) => !store.isLasting && store.past.length && event.preventDefault());
store.listeners.push(showKindNames, showProgress, () => (byId("message").hidden = true));

byId("fit").textContent = run.commands.fit;
byId("segment").textContent = run.commands.segment;
setView({});
arrange();
logRows.slice(0, logRows.length <= OPEN_AT_FIRST ? OPEN_AT_FIRST : 1).forEach(open);
followAddress();
