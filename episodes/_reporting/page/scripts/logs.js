// The list of logs: finding, ordering and paging it. A timeline exists only while its log is open.

const PAGE = 25;
const OPEN_AT_FIRST = 3;
const PRINT_WIDTH = 900;

const logRows = LOGS.map(({ row }) => row);
const opening = new Map();
const viewers = new Map();
let matches = logRows;
let page = 0;

function open(row) {
  row.open = true;
  if (!opening.has(row)) {
    const container = row.querySelector(".viewer");
    const { key } = LOGS.find((log) => log.row === row);
    const build = (log) => viewers.set(row, new Viewer(container, log, key)).get(row);
    opening.set(row, Log.unpack(container.dataset.packed).then(build));
  }
  return opening.get(row);
}

async function close(row) {
  await opening.get(row);
  if (row.open) return;
  opening.delete(row);
  viewers.delete(row);
  row.querySelector(".viewer").replaceChildren();
}

function onPage() {
  return matches.slice(page * PAGE, (page + 1) * PAGE);
}

function turnTo(number) {
  page = number;
  const shown = new Set(onPage());
  for (const row of logRows) row.classList.toggle("off-page", !shown.has(row));
  const range = `${page * PAGE + 1} to ${page * PAGE + shown.size} of ${matches.length}`;
  byId("count").textContent = shown.size ? range : "No log has that name";
  byId("previous").disabled = page === 0;
  byId("next").disabled = (page + 1) * PAGE >= matches.length;
  byId("previous").hidden = byId("next").hidden = logRows.length <= PAGE;
}

function arrange() {
  const wanted = byId("filter").value.trim().toLowerCase();
  const key = byId("order").value;
  const ordered = [...logRows].sort((a, b) => b.dataset[key] - a.dataset[key]);
  for (const row of logRows) row.hidden = !row.querySelector("bdi").textContent.toLowerCase().includes(wanted);
  matches = ordered.filter((row) => !row.hidden);
  byId("list").append(...ordered);
  turnTo(0);
}

// Opens a log wherever it is in the list, and zooms to one of its episodes.
async function visit(row, episode) {
  byId("filter").value = "";
  arrange();
  turnTo(Math.floor(matches.indexOf(row) / PAGE));
  const viewer = await open(row);
  viewer.select(viewer.log.found.episodes.find(({ number }) => number === episode));
  viewer.showSelection();
  row.scrollIntoView();
  viewer.focus();
}

function redraw(width) {
  for (const viewer of viewers.values()) viewer.draw(width);
}

for (const row of logRows) row.addEventListener("toggle", () => (row.open ? open(row) : close(row)));
byId("filter").addEventListener("input", arrange);
byId("order").addEventListener("change", arrange);
byId("previous").addEventListener("click", () => turnTo(page - 1));
byId("next").addEventListener("click", () => turnTo(page + 1));
byId("open-all").addEventListener("click", () => {
  const anyClosed = onPage().some((row) => !row.open);
  for (const row of onPage()) row.open = anyClosed;
});
addEventListener("resize", () => redraw());
addEventListener("beforeprint", () => redraw(PRINT_WIDTH));
addEventListener("afterprint", () => redraw());
store.listeners.push(() => viewers.forEach((viewer) => viewer.refresh()));
byId("finder").hidden = logRows.length <= OPEN_AT_FIRST;
