// One feature at a time: the aligned traces there, and its intensity by laboratory or by a column of the sheet.

/**
 * Undoes LookUpSection's packing: square roots of shares of the feature's highest cell, and 0xffff for null.
 * @param {Features} data @param {number} column
 */
function intensitiesOf({ levels, tops, paths }, column) {
  const own = levels.subarray(column * paths.length, (column + 1) * paths.length);
  return Array.from(own, (level) => (level === 0xffff ? NaN : tops[column] * (level / 0xfffe) ** 2));
}

/**
 * The rows of each value, with numbers in their own order.
 * @param {Features} data @param {Colouring} colouring
 */
function stripsOf(data, { values, isLab }) {
  const groups = [...groupsOf(values.map((value) => value ?? 'not given'))];
  const areNumbers = groups.every(([name]) => Number.isFinite(Number(name)));
  groups.sort(([a], [b]) => (areNumbers ? Number(a) - Number(b) : a.localeCompare(b, 'en', { numeric: true })));
  return groups.map(([name, rows], turn) => ({ name, rows, style: groupStyle(isLab ? data.lab[rows[0]] : turn) }));
}

/** @param {HTMLElement} figure @param {Features} data @param {number} column @param {Colouring} colouring */
function drawFeature(figure, data, column, colouring) {
  const [mostTraces, reachInWidths, goldenSection] = [36, 4, 0.618034];
  const place = data.places[column];
  const reach = reachInWidths * data.fwhms[column] || 1e-3 * place;
  const range = [place - reach, place + reach];
  const intensities = intensitiesOf(data, column);
  const strips = stripsOf(data, colouring);
  const traceOf = new Map(sampledTraces().map((trace) => [trace.path, trace]));
  const usualGain = median(sampledTraces().map(({ gain }) => gain));

  const lines = strips.flatMap(({ name, rows, style }) => rows.flatMap((row) => traceOf.get(data.paths[row]) ?? [])
    .slice(0, Math.ceil(mostTraces / strips.length))
    .map((trace) => {
      const { x, y } = (trace.isList ? sticksInView : inView)(trace.after, trace.heights, range);
      return {
        x,
        y: y.map((height) => height && height * (trace.gain / usualGain || 1)),
        mode: 'lines',
        line: { color: style.color, dash: style.dash, width: 1.1 },
        opacity: 0.75,
        hovertext: `${asText(trace.path)}<br>${asText(name)}`,
        hoverinfo: 'text',
      };
    }));
  const below = { xaxis: 'x2', yaxis: 'y2' };
  const points = strips.map(({ name, rows, style }, strip) => ({
    ...below,
    x: rows.map((_, turn) => strip + 0.5 * (((0.5 + turn * goldenSection) % 1) - 0.5)),
    y: pick(intensities, rows),
    mode: 'markers',
    marker: { ...style, size: markerSize(data.paths.length) - 1, opacity: 0.75 },
    text: rows.map((row) => `${asText(data.paths[row])}<br>${asText(name)}`),
    hovertemplate: '%{text}<br>%{y:.3g}<extra></extra>',
  }));
  const medians = {
    ...below,
    x: strips.flatMap((_, strip) => [strip - 0.35, strip + 0.35, null]),
    y: strips.map(({ rows }) => median(pick(intensities, rows))).flatMap((middle) => [middle, middle, null]),
    mode: 'lines',
    line: { color: colours.grey, width: 2.5 },
    hoverinfo: 'skip',
  };
  const named = indices(strips.length).filter((strip) => strip % Math.ceil((36 * strips.length) / figure.clientWidth) === 0);
  const heights = { rangemode: 'tozero', fixedrange: true, exponentformat: 'power' };
  return draw(figure, [...lines, ...points, medians], {
    height: 560,
    showlegend: false,
    xaxis: axis(placeTitle(data.isMass), { range }),
    yaxis: axis('Aligned traces', { ...heights, domain: [0.58, 1], showticklabels: false, ticks: '' }),
    xaxis2: axis(asLabel(colouring.name), {
      anchor: 'y2',
      showgrid: false,
      range: [-0.6, strips.length - 0.4],
      tickvals: named,
      ticktext: named.map((strip) => asText(shorten(strips[strip].name, 16))),
    }),
    yaxis2: axis('Intensity in the matrix', { ...heights, domain: [0, 0.43], anchor: 'x2' }),
    shapes: [{ type: 'line', x0: place, x1: place, yref: 'y domain', y0: 0, y1: 1, line: { color: colours.grey, width: 1, dash: 'dot' } }],
  });
}

charts.feature = (figure, data) => {
  const note = element('p', { className: 'found', ariaLive: 'polite' });
  plotOf(figure).before(note);
  let [column, colouring] = [0, data.columns[data.firstColumn]];

  function show(chosen = column) {
    column = chosen;
    const facts = `: a peak in ${asNumber(data.spectra[column])} of the spectra. ${data.ions[column] ?? ''}`;
    note.replaceChildren(element('b', {}, data.names[column]), facts);
    return drawFeature(figure, data, column, colouring);
  }

  /** @param {string} typed */
  function find(typed) {
    const all = indices(data.names.length);
    const wanted = Number(typed.replace(/,(?=\d{3}\b)/, '').replace(',', '.'));
    return Number.isFinite(wanted)
      ? all.sort((a, b) => Math.abs(data.places[a] - wanted) - Math.abs(data.places[b] - wanted)).slice(0, 5)
      : all.filter((one) => data.names[one].includes(typed));
  }

  searchBox(figure, data.isMass ? 'Feature at m/z' : 'Feature at time (ns)', find, (one) => data.names[one], show, () => 'Type a number.');
  dropDown(figure, 'Intensity by', data.columns.map(({ name }) => name), (index) => {
    colouring = data.columns[index];
    show();
  }, data.firstColumn);
  goTo.feature = (feature) => {
    figure.scrollIntoView();
    return data.features.includes(feature)
      ? show(data.features.indexOf(feature))
      : note.replaceChildren('The report has no room for that feature, and still shows the one before. The matrix has all.');
  };
  return show();
};
