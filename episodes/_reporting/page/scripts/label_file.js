// The label file that `episodes fit --labels` reads: log,start,end,label.

const HEADER = "log,start,end,label";
// As in _cells.py: a spreadsheet must not take a name for a formula.
const FORMULA = /^'*(?![-+]?\d+(\.\d+)?$)(\s*[=+\-@]|[\t\r])/;

function csvCell(text) {
  if (FORMULA.test(text)) text = `'${text}`;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function csvRows(text) {
  const found = [[]];
  for (const [, quoted, bare, end] of text.matchAll(/(?:"((?:[^"]|"")*)"|([^,\r\n]*))(,|\r\n?|\n|$)/g)) {
    const cell = quoted?.replaceAll('""', '"') ?? bare;
    found.at(-1).push(cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell);
    if (end !== ",") found.push([]);
  }
  return found.filter((row) => row.some(Boolean));
}

// Every label as [start, end, name, log], with those loaded for logs that this report lacks.
function allLabels() {
  const own = LOGS.flatMap(({ key, name }) => store.get(key, []).map((label) => [...label, name]));
  return [...own, ...store.get(OTHER_LOGS, [])];
}

function saveLabelFile() {
  const lines = allLabels().map(([start, end, name, log]) => [csvCell(log), start, end, csvCell(name)].join(","));
  if (!lines.length) return;
  const href = URL.createObjectURL(new Blob([[HEADER, ...lines, ""].join("\n")], { type: "text/csv" }));
  element("a", { href, download: "labels.csv" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// Lays a file's labels over the present ones, as one step. Gives a line on what happened.
function loadLabelFile(fileName, text) {
  const [header, ...lines] = csvRows(text);
  if (header?.join(",") !== HEADER) return `${fileName} was not loaded: its first line must be ${HEADER}.`;
  const byLog = new Map();
  for (const [index, [log, start, end, name]] of lines.entries()) {
    const [left, right] = [start, end].map((cell) => (cell?.trim() ? toMicroseconds(Number(cell)) : NaN));
    if (!(Number.isFinite(right - left) && left < right && name?.trim())) {
      return `${fileName} was not loaded: row ${index + 2} needs a start, a later end and a label.`;
    }
    if (!byLog.has(log)) byLog.set(log, []);
    byLog.get(log).push({ left, right, name: name.trim() });
  }
  const keys = new Map(LOGS.map(({ name, key }) => [name, key]));
  const changes = { [OTHER_LOGS]: store.get(OTHER_LOGS, []).filter((label) => !byLog.has(label[3])) };
  for (const [log, spans] of byLog) {
    const present = keys.has(log) ? store.get(keys.get(log), []).map(([left, right, name]) => ({ left, right, name })) : [];
    const merged = spans.reduce((below, span) => overlay(below, [span]), present).map((s) => [s.left, s.right, s.name]);
    if (keys.has(log)) changes[keys.get(log)] = merged;
    else changes[OTHER_LOGS].push(...merged.map((label) => [...label, log]));
  }
  store.change(changes);
  const absent = [...byLog.keys()].filter((log) => !keys.has(log)).length;
  const note = absent ? ` It names ${counted(absent, "log")} not in this report: their labels are saved with the rest; give those logs to fit too.` : "";
  return `Loaded ${counted(lines.length, "label")} from ${fileName}.${note}`;
}
