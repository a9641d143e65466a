// Lists of numbers, and the blocks of data that the page carries.

/** @param {number} count */
const indices = (count) => Array.from({ length: count }, (_, index) => index);

/** @type {<T>(values: ArrayLike<T>, chosen: number[]) => T[]} */
const pick = (values, chosen) => chosen.map((index) => values[index]);

/** @param {Iterable<number | null>} values */
const highest = (values) => [...values].map((value) => value ?? NaN).reduce((most, value) => (value > most ? value : most), -Infinity);

/** @param {Iterable<number | null>} values */
const lowest = (values) => [...values].map((value) => value ?? NaN).reduce((least, value) => (value < least ? value : least), Infinity);

/** @param {number[]} values */
function median(values) {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * The indices that share each value, in the order of first appearance.
 * @template T @param {T[]} values @returns {Map<T, number[]>}
 */
function groupsOf(values) {
  const groups = new Map();
  values.forEach((value, index) => (groups.get(value) ?? groups.set(value, []).get(value)).push(index));
  return groups;
}

/**
 * The first index whose value is not below the given one.
 * @param {Numbers} rising @param {number} value
 */
function firstFrom(rising, value) {
  let low = 0;
  for (let high = rising.length; low < high;) {
    const middle = (low + high) >>> 1;
    [low, high] = rising[middle] < value ? [middle + 1, high] : [low, middle];
  }

  return low;
}

/**
 * The points in a range, thinned to the lowest and highest of each screen column, so that no peak is lost.
 * @param {Numbers} x @param {Numbers} y @param {Span} range
 */
function inView(x, y, [from, to], columns = 1200) {
  const start = Math.max(firstFrom(x, from) - 1, 0);
  const end = Math.min(firstFrom(x, to) + 1, x.length);
  /** @param {number} index */
  const columnOf = (index) => Math.floor((columns * (x[index] - from)) / (to - from));

  /** @type {number[]} */
  const kept = [];
  for (let index = start; index < end;) {
    let [low, high] = [index, index];
    for (const column = columnOf(index++); index < end && columnOf(index) === column; index++) {
      low = y[index] < y[low] ? index : low;
      high = y[index] > y[high] ? index : high;
    }

    kept.push(...(low === high ? [low] : [Math.min(low, high), Math.max(low, high)]));
  }

  return { x: pick(x, kept), y: pick(y, kept) };
}

/**
 * The peaks of a list that lie in a range, as upright lines.
 * @param {Numbers} x @param {Numbers} y @param {Span} range
 */
function sticksInView(x, y, [from, to]) {
  const shown = indices(x.length).slice(firstFrom(x, from), firstFrom(x, to));
  return { x: shown.flatMap((index) => [x[index], x[index], null]), y: shown.flatMap((index) => [0, y[index], null]) };
}

/**
 * Reads a block of data from the page. Long arrays are stored as little-endian bytes in base64.
 * @param {Element | null} script
 */
function readData(script) {
  const arrayTypes = Object.entries({ $u16: Uint16Array, $f32: Float32Array, $f64: Float64Array });
  return JSON.parse(script?.textContent ?? '', (_, value) => {
    const stored = value && arrayTypes.find(([name]) => typeof value[name] === 'string');
    if (!stored) {
      return value;
    }

    const letters = atob(value[stored[0]]);
    const bytes = new Uint8Array(letters.length).map((__, index) => letters.charCodeAt(index));
    return new stored[1](bytes.buffer);
  });
}

/**
 * Computes a value when it is first wanted.
 * @template T @param {() => T} compute @returns {() => T}
 */
function once(compute) {
  /** @type {T | undefined} */
  let value;
  return () => (value ??= compute());
}
