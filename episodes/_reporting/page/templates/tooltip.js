// What is known of the episode under the pointer.

const tooltip = document.getElementById("tooltip");
const descriptions = new Map(
  [...document.querySelectorAll("[data-kind]")].map((row) => [
    row.dataset.kind,
    row.querySelector(".description").textContent,
  ]),
);

function runAt(runs, position) {
  return runs?.find((run) => run.left <= position && position < run.right);
}

function episodeFacts(log, episode, position) {
  const opened = episode.number > 0;
  const unit = log.clocked ? " s" : "";
  return {
    Kind: [episode.name, descriptions.get(episode.name)].filter(Boolean).join(": "),
    Text: log.symbols.slice(episode.left, episode.right).join(" "),
    From: episode.start + unit,
    To: episode.end + unit,
    Duration: episode.duration,
    "Label here": runAt(log.labels, position)?.name,
    Confidence: opened && episode.confidence,
    "Cut by channels": episode.channels,
    "Cut by experts": episode.experts,
  };
}

function showTooltip(event, title, facts) {
  const element = (tag, text) => Object.assign(document.createElement(tag), { textContent: text });
  const list = element("dl", "");
  for (const [name, value] of Object.entries(facts)) {
    if (value) list.append(element("dt", name), element("dd", value));
  }
  tooltip.replaceChildren(element("strong", title), list);
  tooltip.hidden = false;
  const place = (pointer, size, room) => Math.max(0, pointer + size + 32 < room ? pointer + 16 : pointer - size - 16);
  tooltip.style.left = `${place(event.clientX, tooltip.offsetWidth, innerWidth)}px`;
  tooltip.style.top = `${place(event.clientY, tooltip.offsetHeight, innerHeight)}px`;
}

function hideTooltip() {
  tooltip.hidden = true;
}

addEventListener("scroll", hideTooltip);
