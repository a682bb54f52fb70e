// The time axis while zooming. It follows the rules of ticks.py, so that both read alike.

function timeUnit(log, width) {
  if (!log.clocked || width < 20 * 60) return { size: 1, name: "s" };
  return width < 6 * 3600 ? { size: 60, name: "min" } : { size: 3600, name: "h" };
}

function caption(log, width) {
  return log.clocked ? `Time (${timeUnit(log, width).name})${log.origin}` : "Step";
}

function ticks(log, left, right, count) {
  const { size } = timeUnit(log, right - left);
  const rough = Math.max((right - left) / size / count, log.clocked ? 0 : 1);
  const power = 10 ** Math.floor(Math.log10(rough));
  const interval = power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.8);
  const decimals = Math.max(0, -Math.floor(Math.log10(interval) + 1e-9));
  const found = [];
  let free = left;
  for (const section of log.sections) {
    const add = (reading, digits) => {
      const format = { minimumFractionDigits: digits, maximumFractionDigits: digits };
      const at = reading * size - section.shift;
      found.push({ at, text: section.sign + (reading + 0).toLocaleString("en", format) });
      free = at + interval * size * 0.7;
    };
    const low = (Math.max(free, section.left) + section.shift) / size;
    const high = (Math.min(right, section.right) + section.shift) / size;
    const first = Math.ceil(low / interval - 1e-6);
    const last = Math.floor(high / interval + 1e-6);
    const hasRoom = low <= high && section.left >= free + interval * size * 0.3;
    if (first > last && hasRoom) add(low, decimals + (interval < 10));
    for (let multiple = first; multiple <= last; multiple++) add(multiple * interval, decimals);
  }
  return found;
}
