// The list of logs: finding, ordering and paging it. A timeline exists only while its log is open.

const PAGE = 25;
const OPEN_AT_FIRST = 3;
const PRINT_WIDTH = 940;

const byId = (id) => document.getElementById(id);
const logs = [...byId("list").children];
const opening = new Map();
const viewers = new Map();
let matches = logs;
let page = 0;

function open(log) {
  log.open = true;
  if (!opening.has(log)) {
    const element = log.querySelector(".viewer");
    const build = (content) => viewers.set(log, new Viewer(element, content)).get(log);
    opening.set(log, unpack(element.dataset.packed).then(build));
  }
  return opening.get(log);
}

async function close(log) {
  await opening.get(log);
  if (log.open) return;
  opening.delete(log);
  viewers.delete(log);
  log.querySelector(".viewer").replaceChildren();
}

function onPage() {
  return matches.slice(page * PAGE, (page + 1) * PAGE);
}

function turnTo(number) {
  page = number;
  const shown = new Set(onPage());
  for (const log of logs) log.classList.toggle("off-page", !shown.has(log));
  const range = `${page * PAGE + 1} to ${page * PAGE + shown.size} of ${matches.length}`;
  byId("count").textContent = shown.size ? range : "No log has that name";
  byId("previous").disabled = page === 0;
  byId("next").disabled = (page + 1) * PAGE >= matches.length;
  byId("previous").hidden = byId("next").hidden = logs.length <= PAGE;
}

function arrange() {
  const wanted = byId("filter").value.trim().toLowerCase();
  const key = byId("order").value;
  const ordered = [...logs].sort((a, b) => b.dataset[key] - a.dataset[key]);
  for (const log of logs) log.hidden = !log.querySelector("bdi").textContent.toLowerCase().includes(wanted);
  matches = ordered.filter((log) => !log.hidden);
  byId("list").append(...ordered);
  turnTo(0);
}

// Follows an address such as #log-3/17: episode 17 of log 3.
async function visit(address) {
  const [, id, episode] = address.match(/^#(log-\d+)(?:\/(\d+))?$/) ?? [];
  const log = id && byId(id);
  if (!log) return;
  byId("filter").value = "";
  arrange();
  turnTo(Math.floor(matches.indexOf(log) / PAGE));
  (await open(log)).choose(Number(episode));
  log.scrollIntoView();
}

function redraw(width) {
  for (const viewer of viewers.values()) viewer.draw(width ?? Math.max(byId("list").clientWidth, 360));
}

for (const log of logs) log.addEventListener("toggle", () => (log.open ? open(log) : close(log)));
for (const link of document.querySelectorAll("#unusual a")) {
  link.addEventListener("click", () => link.hash === location.hash && visit(link.hash));
}
byId("filter").addEventListener("input", arrange);
byId("order").addEventListener("change", arrange);
byId("previous").addEventListener("click", () => turnTo(page - 1));
byId("next").addEventListener("click", () => turnTo(page + 1));
byId("open-all").addEventListener("click", () => {
  const anyClosed = onPage().some((log) => !log.open);
  for (const log of onPage()) log.open = anyClosed;
});
addEventListener("hashchange", () => visit(location.hash));
addEventListener("resize", () => redraw());
addEventListener("beforeprint", () => redraw(PRINT_WIDTH));
addEventListener("afterprint", () => redraw());

byId("finder").hidden = logs.length <= OPEN_AT_FIRST;
arrange();
logs.slice(0, logs.length <= OPEN_AT_FIRST ? OPEN_AT_FIRST : 1).forEach(open);
visit(location.hash);
