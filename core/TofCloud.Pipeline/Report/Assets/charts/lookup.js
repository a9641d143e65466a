// Any spectrum by its name: its figures, and its trace with the fitted curves where the page holds it.

/** @param {string} word Quoted for a POSIX shell where it has to be. */
const asArgument = (word) => (/^\w[\w./=+-]*$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** @param {SpectrumIndex} index @param {number} one */
function commandFor({ paths, files, parts }, one) {
  const [file, part] = [files[one] ?? paths[one], parts[one]];
  const which = part ? ` --spectrum ${asArgument(part)}` : '';
  return `tofcloud inspect ${asArgument(/^[-@]/.test(file) ? `./${file}` : file)}${which} --plot spectrum.html`;
}

/** @param {SpectrumIndex} index @param {number} one */
function factsOf(index, one) {
  const facts = [
    `sample ${index.samples[one]}`,
    index.labs[index.lab[one]],
    index.flags[one] ?? 'ok',
    `${asNumber(index.peaks[one])} peaks`,
    Number.isFinite(index.errorPpm[one]) && `mass error ${asNumber(index.errorPpm[one])} ppm`,
    Number.isFinite(index.resolvingPower[one]) && `resolving power ${asNumber(index.resolvingPower[one])}`,
    index.snr[one] > 0 && `S/N ${asNumber(index.snr[one])}`,
  ];
  return `: ${facts.filter(Boolean).join(' · ')}. ${index.messages[one] ?? ''}`;
}

/**
 * The height of one fitted peak at a place, from the table of its line shape.
 * @param {FittedPeaks} fit @param {number} peak @param {number} place
 */
function fittedHeight({ places, heights, widths, shapes, distances }, peak, place) {
  const distance = (place - places[peak]) / widths[peak];
  const above = firstFrom(distances, distance);
  if (above === 0 || above === distances.length) {
    return 0;
  }

  const shape = shapes[Math.floor((peak * shapes.length) / places.length)].heights;
  const share = (distance - distances[above - 1]) / (distances[above] - distances[above - 1]);
  return heights[peak] * (shape[above - 1] + share * (shape[above] - shape[above - 1]));
}

/** @param {HTMLElement} figure @param {Trace} trace @param {Span} range @param {boolean} isMass */
function drawFitted(figure, trace, range, isMass) {
  const [mostSinglePeaks, steps] = [30, 600];
  const { x, y } = (trace.isList ? sticksInView : inView)(trace.after, trace.heights, range);

  /** @type {object[]} */
  const lines = [{ x, y: y.map((height) => height && height * trace.top), name: 'Trace', line: { color: colours.blue, width: 1.2 } }];
  const { fit } = trace;
  if (fit) {
    const reachOf = fit.widths.map((width) => width * fit.distances[fit.distances.length - 1]);
    const near = indices(fit.places.length)
      .filter((peak) => fit.places[peak] + reachOf[peak] > range[0] && fit.places[peak] - reachOf[peak] < range[1]);
    const even = indices(steps + 1).map((step) => range[0] + (step * (range[1] - range[0])) / steps);
    const flanks = near.flatMap((peak) => [-1.5, -1, -0.5, 0, 0.5, 1, 1.5].map((widths) => fit.places[peak] + widths * fit.widths[peak]));
    const places = [...even, ...flanks].filter((place) => place >= range[0] && place <= range[1]).sort((a, b) => a - b);
    const sum = places.map((place) => near.reduce((total, peak) => total + fittedHeight(fit, peak, place), 0));
    lines.push({ x: places, y: sum, name: 'Fit', line: { color: colours.red, width: 1.2 } });
    if (near.length <= mostSinglePeaks) {
      lines.unshift({
        x: near.flatMap(() => [...places, null]),
        y: near.flatMap((peak) => [...places.map((place) => fittedHeight(fit, peak, place)), null]),
        name: 'Single peaks',
        line: { color: colours.green, width: 1, dash: 'dot' },
      });
    }
  }

  return draw(figure, lines.map((line) => ({ ...line, mode: 'lines', hovertemplate: '%{x:,.2f}<extra></extra>' })), {
    ...legendOnTop,
    height: 340,
    xaxis: axis(placeTitle(isMass), { range: [...range] }),
    yaxis: axis('Intensity above the baseline', { rangemode: 'tozero', fixedrange: true }),
  });
}

charts.lookup = async (figure, { isMass, total }) => {
  const index = spectrumIndex();
  const note = element('div', { className: 'found', ariaLive: 'polite' });
  plotOf(figure).before(note);

  /** @type {Trace | undefined} */
  let trace;

  /** @param {Span | null} range */
  const zoom = (range) => trace && drawFitted(figure, trace, range ?? [trace.after[0], trace.after[trace.after.length - 1]], isMass);

  /** @param {number} one */
  function show(one) {
    trace = sampledTraces().find(({ position }) => position === index.positions[one]);
    plotOf(figure).hidden = !trace;
    note.replaceChildren(
      element('p', {}, element('b', {}, index.paths[one]), factsOf(index, one)),
      element('p', { className: 'aside' }, trace ? 'This draws it from its raw file:' : 'Its trace is not in the report. This draws it:'),
      element('pre', {}, commandFor(index, one)));
    return zoom(null);
  }

  /** @param {string} typed */
  function find(typed) {
    const words = typed.toLowerCase().split(/\s+/);
    const texts = index.paths.map((path, one) => `${path} ${index.samples[one]} ${index.flags[one] ?? ''}`.toLowerCase());
    return indices(texts.length).filter((one) => words.every((word) => texts[one].includes(word)));
  }

  searchBox(figure, 'Spectrum, sample or flag', find, (one) => shorten(index.paths[one], 44), show, (typed) => (total > index.paths.length
    ? `None of those listed matches. This draws any file: tofcloud inspect ${asArgument(typed)} --plot spectrum.html`
    : 'No spectrum matches.'));
  goTo.spectrum = (one) => {
    figure.scrollIntoView();
    return show(one);
  };

  const held = new Set(sampledTraces().map(({ position }) => position));
  await show(Math.max(index.positions.findIndex((position) => held.has(position)), 0));
  if (trace) {
    onZoom(figure, zoom);
  }
};
