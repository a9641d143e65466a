// The sample of baseline-corrected spectra that the overlay, the gel view and the look-ups draw.

/**
 * The place of every point, from that of every so-manyth.
 * @param {Numbers} knots @param {PackedTrace} trace
 */
const placesOf = (knots, { levels, pointsPerKnot }) => Float64Array.from(levels, (_, point) => {
  const knot = Math.floor(point / pointsPerKnot);
  const share = point / pointsPerKnot - knot;
  return share === 0 ? knots[knot] : knots[knot] + share * (knots[knot + 1] - knots[knot]);
});

/** @type {() => Trace[]} Unpacks what TraceSample wrote. Heights are stored as square roots in 16 bits. */
const sampledTraces = once(() => readData(document.getElementById('traces')).spectra.map((/** @type {PackedTrace} */ trace) => ({
  ...trace,
  heights: Float32Array.from(trace.levels, (level) => (level / 0xffff) ** 2),
  before: trace.before && placesOf(trace.before, trace),
  after: placesOf(trace.after, trace),
})));

/** @type {() => SpectrumIndex} */
const spectrumIndex = once(() => readData(document.getElementById('index')));

const stageTitles = { before: 'Before alignment', after: 'After alignment' };
