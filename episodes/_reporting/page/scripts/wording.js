// Numbers and names as people read them, by the rules of wording.py.

const TIME_UNITS = [
  [2 * 365.25 * 86400, 365.25 * 86400, "years"],
  [3 * 86400, 86400, "days"],
  [0.1, 1, "s"],
  [1e-4, 1e-3, "ms"],
  [1e-9, 1e-6, "µs"],
];

// Spells out the characters that would reorder a line or cannot be seen.
function printable(text) {
  return text.replace(/(?![\u200c\u200d])[\p{Cc}\p{Cf}\p{Cs}\p{Cn}\p{Zl}\p{Zp}]/gu, (character) => {
    const code = character.codePointAt(0);
    const [letter, digits] = code < 0x100 ? ["x", 2] : code < 0x10000 ? ["u", 4] : ["U", 8];
    return `\\${letter}${code.toString(16).padStart(digits, "0")}`;
  });
}

function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

function number(value, digits = 3) {
  const size = Math.abs(value);
  if (size + 0.5 >= 10 ** digits && size < 1e7) return Math.round(value).toLocaleString("en");
  const rounded = Number(value.toPrecision(digits));
  return size >= Math.max(1e7, 10 ** digits) || (size && size < 1e-4) ? rounded.toExponential() : String(rounded);
}

// Both numbers, with as many digits as it takes to show how far apart they are.
function rangeEnds(low, high) {
  let digits = 3;
  while (digits < 10 && high > low && high - low < Math.max(-low, high) * 10 ** (2 - digits)) digits++;
  return [number(low, digits), number(high, digits)];
}

function duration(amount, clocked = true) {
  if (!clocked) return counted(Math.round(amount), "step");
  if (amount >= 180 && amount < 3 * 86400) {
    const [count, large, small] = Math.round(amount) >= 3600 ? [Math.round(amount / 60), "h", "min"] : [Math.round(amount), "min", "s"];
    return `${Math.floor(count / 60)} ${large}${count % 60 ? ` ${count % 60} ${small}` : ""}`;
  }
  const [, size, unit] = TIME_UNITS.find(([threshold]) => amount >= threshold) ?? [0, 1, "s"];
  return `${number(amount / size)} ${unit}`;
}
