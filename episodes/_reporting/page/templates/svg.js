// Building elements. Text only ever goes in as text.

function shape(parent, tag, attributes = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

function write(parent, x, y, text, attributes = {}) {
  shape(parent, "text", { x, y, ...attributes }).textContent = text;
}

function box(left, right, top, bottom) {
  return `M${left.toFixed(1)} ${top}H${right.toFixed(1)}V${bottom}H${left.toFixed(1)}z`;
}

function uprights(xs, top, bottom) {
  return xs.map((x) => `M${x.toFixed(1)} ${top}V${bottom}`).join("");
}

const measurer = document.createElement("canvas").getContext("2d");
measurer.font = `11.5px ${getComputedStyle(document.body).fontFamily}`;

function textWidth(text) {
  return measurer.measureText(text).width;
}

// Drops the middle, since names differ at their ends.
function fitted(text, room) {
  const letters = [...text];
  for (let kept = letters.length - 1; textWidth(text) > room && kept > 1; kept--) {
    const head = Math.floor(kept * 0.4);
    text = `${letters.slice(0, head).join("")}…${letters.slice(head - kept).join("")}`;
  }
  return text;
}
