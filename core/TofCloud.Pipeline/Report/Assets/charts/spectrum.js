// One spectrum at a time: its raw points, baseline, peaks and peak widths.

/**
 * Labels for the highest peaks in view, as many as stand side by side without covering a higher neighbour.
 * @param {Peaks} peaks @param {number[]} visible @param {Span} range @param {number} plotWidth
 */
function peakLabels(peaks, visible, [from, to], plotWidth) {
  const pixelsPerLabel = 15;
  const gap = (pixelsPerLabel * (to - from)) / plotWidth;
  const mostLabels = 28;

  /** @type {number[]} */
  const labelled = [];

  /** @type {(peak: number, distance: number) => (other: number) => boolean} */
  const isWithin = (peak, distance) => (other) => Math.abs(peaks.places[other] - peaks.places[peak]) < distance;

  /** @param {number} peak */
  const isHidden = (peak) => visible.filter(isWithin(peak, gap / 2)).some((other) => peaks.tops[other] > peaks.tops[peak]);
  for (const peak of [...visible].sort((a, b) => peaks.heights[b] - peaks.heights[a])) {
    if (labelled.length < mostLabels && !labelled.some(isWithin(peak, gap)) && !isHidden(peak)) {
      labelled.push(peak);
    }
  }

  return labelled.map((peak) => ({
    x: peaks.places[peak],
    y: peaks.tops[peak],
    text: `${peaks.places[peak].toFixed(peaks.decimals)} <b>${asText(peaks.states[peak] ?? '')}</b>`,
    textangle: -90,
    font: { size: 11 },
    bgcolor: 'rgba(255, 255, 255, 0.7)',
    borderpad: 0,
    showarrow: false,
    yanchor: 'bottom',
    yshift: 6,
  }));
}

/** @param {Peaks} peaks @param {number} peak */
function peakText(peaks, peak) {
  /** @param {string} name @param {number} value @param {number} digits */
  const known = (name, value, digits) => (
    Number.isFinite(value) ? [`${name} ${value.toLocaleString('en', { maximumSignificantDigits: digits })}`] : []);
  return [
    [peaks.places[peak].toFixed(peaks.decimals + 1), ...known('±', peaks.sigmas[peak], 2), asText(peaks.states[peak] ?? '')].join(' '),
    ...known('height', peaks.heights[peak], 4),
    ...known('FWHM', peaks.widths[peak], 3),
    ...known('S/N', peaks.snrs[peak], 3),
  ].join('<br>');
}

/** @param {HTMLElement} figure @param {RawSpectrum} spectrum @param {Span} range */
function drawSpectrum(figure, spectrum, range) {
  const { peaks, baseline, width } = spectrum;
  const raw = (spectrum.isList ? sticksInView : inView)(spectrum.places, spectrum.intensities, range);
  const visible = indices(peaks.places.length).filter((peak) => peaks.places[peak] >= range[0] && peaks.places[peak] <= range[1]);
  const floor = baseline ? inView(baseline.places, baseline.values, range) : { x: [], y: [] };
  const heights = [...raw.y, ...floor.y, ...pick(peaks.tops, visible)].filter(Number.isFinite);
  const [low, high] = heights.length > 0 ? [lowest(heights), highest(heights)] : [0, 1];
  const rawName = spectrum.isList ? 'Points as read' : 'Raw trace';
  const span = high - low || 1;
  const text = visible.map((peak) => peakText(peaks, peak));

  /** @param {Numbers} values @param {object} more */
  const peakPoints = (values, more) => ({
    x: pick(peaks.places, visible),
    y: pick(values, visible),
    text,
    hoverinfo: 'text',
    mode: 'markers',
    marker: { color: colours.red, size: 5 },
    ...more,
  });

  /** @type {object[]} */
  const traces = [
    { ...raw, mode: 'lines', line: { color: colours.blue, width: 1 }, name: rawName, hoverinfo: 'skip' },
    { ...floor, mode: 'lines', line: { color: colours.orange, width: 2 }, name: 'Baseline', hoverinfo: 'skip' },
    peakPoints(peaks.tops, { name: spectrum.peakName }),
  ];

  /** @type {Layout} */
  const layout = {
    height: width ? 540 : 420,
    ...legendOnTop,
    margin: stackedMargin,
    xaxis: axis(placeTitle(spectrum.isMass), { range: [...range], anchor: width ? 'y2' : 'y' }),
    yaxis: stackedAxis('Intensity (as recorded)', [width ? 0.25 : 0, 1], {
      range: [low - 0.02 * span, high + 0.36 * span],
      fixedrange: true,
      exponentformat: high > 1e6 || high < 1e-3 ? 'power' : 'none',
    }),
    annotations: peakLabels(peaks, visible, range, figure.clientWidth - 100),
    shapes: (spectrum.masked ?? []).map(({ range: [x0, x1] }) => ({
      type: 'rect', x0, x1, yref: 'paper', y0: 0, y1: 1, fillcolor: colours.grey, opacity: 0.2, line: { width: 0 }, layer: 'below',
    })),
  };
  if (width) {
    const learned = inView(width.places, width.values, range);
    traces.push(
      peakPoints(peaks.widths, { yaxis: 'y2', showlegend: false, marker: { color: colours.red, size: 4, opacity: 0.6 } }),
      { ...learned, yaxis: 'y2', mode: 'lines', line: { color: colours.green, width: 2 }, name: 'Learned width', hoverinfo: 'skip' });
    const title = `FWHM (${spectrum.isMass ? '<i>m/z</i>' : 'ns'})`;
    layout.yaxis2 = stackedAxis(title, [0, 0.2], { rangemode: 'tozero', fixedrange: true, nticks: 4 });
  }

  return draw(figure, traces, layout);
}

charts.spectrum = async (figure, data) => {
  const note = element('p', { className: 'aside' });
  plotOf(figure).before(note);
  let shown = data.spectra[0];

  /** @param {number} index */
  function choose(index) {
    shown = data.spectra[index];
    note.textContent = shown.note;
    return drawSpectrum(figure, shown, shown.range);
  }

  choices(figure, 'Show', data.spectra.map(({ name }) => shorten(name, 40)), choose);
  await choose(0);
  onZoom(figure, (range) => drawSpectrum(figure, shown, range ?? shown.range));
};

/** @param {HTMLElement} figure @param {FilterStages} data @param {Span} range */
function drawStages(figure, { stages, isMass }, range) {
  const share = 1 / stages.length;

  /** @param {number} panel */
  const number = (panel) => (panel === 0 ? '' : `${panel + 1}`);

  /** @type {Layout} */
  const layout = {
    height: 80 + 160 * stages.length,
    showlegend: false,
    margin: stackedMargin,
    xaxis: axis(placeTitle(isMass), { range: [...range], anchor: `y${number(stages.length - 1)}` }),
  };
  const traces = stages.map(({ name, places, intensities }, panel) => {
    const bottom = 1 - (panel + 1) * share;
    layout[`yaxis${number(panel)}`] = stackedAxis(name, [Math.max(bottom, 0), bottom + 0.88 * share], { fixedrange: true, nticks: 4 });
    const line = { color: colours.blue, width: 1 };
    return { ...inView(places, intensities, range), yaxis: `y${number(panel)}`, mode: 'lines', line, name };
  });
  return draw(figure, traces, layout);
}

charts.stages = async (figure, data) => {
  await drawStages(figure, data, data.range);
  onZoom(figure, (range) => drawStages(figure, data, range ?? data.range));
};
