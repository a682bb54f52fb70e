// Building elements. Text only ever goes in as text.

const byId = (id) => document.getElementById(id);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function shape(parent, tag, attributes = {}) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return parent.appendChild(made);
}

function write(parent, x, y, text, attributes = {}) {
  return Object.assign(shape(parent, "text", { x, y, ...attributes }), { textContent: text });
}

function box(left, right, top, bottom) {
  return `M${left.toFixed(1)} ${top}H${right.toFixed(1)}V${bottom}H${left.toFixed(1)}z`;
}

function uprights(xs, top, bottom) {
  return xs.map((x) => `M${x.toFixed(1)} ${top}V${bottom}`).join("");
}

// A name after a patch of its colour.
function swatch(paint, ...children) {
  const made = element("span", { className: "kind" });
  shape(shape(made, "svg", { width: 16, height: 12 }), "rect", { width: 16, height: 12, rx: 2, fill: paint.fill });
  made.append(...children);
  return made;
}

const measurer = document.createElement("canvas").getContext("2d");
measurer.font = `11.5px ${getComputedStyle(document.body).fontFamily}`;

function textWidth(text) {
  return measurer.measureText(text).width;
}

// Drops the middle, since names differ at their ends.
function fitted(text, room) {
  const letters = [...text];
  for (let kept = Math.min(letters.length - 1, 300); textWidth(text) > room && kept > 1; kept--) {
    const head = Math.floor(kept * 0.4);
    text = `${letters.slice(0, head).join("")}…${letters.slice(head - kept).join("")}`;
  }
  return text;
}

// Makes the button in each `.command` copy the command beside it.
addEventListener("click", async ({ target }) => {
  if (!target.matches(".command button")) return;
  const code = target.parentElement.querySelector("code");
  getSelection().selectAllChildren(code);
  const copied = await navigator.clipboard?.writeText(code.textContent).then(() => true, () => false);
  if (!copied) return; // It is selected, for the user to copy.
  target.textContent = "Copied";
  setTimeout(() => (target.textContent = "Copy"), 1500);
});
