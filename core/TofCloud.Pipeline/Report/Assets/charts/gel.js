// A row of pixels for each spectrum.

/**
 * The highest point in each column of pixels. A profile is joined up where its points lie further apart than that.
 * @param {Trace} spectrum @param {Numbers} places @param {Span} range @param {number} columns
 */
function gelRow(spectrum, places, [from, to], columns) {
  const row = new Float32Array(columns);
  /** @param {number} point */
  const columnOf = (point) => (columns * (places[point] - from)) / (to - from);
  const end = Math.min(firstFrom(places, to) + 1, places.length);
  for (let point = Math.max(firstFrom(places, from) - 1, 0); point < end; point++) {
    const [here, height] = [columnOf(point), spectrum.heights[point]];
    const isJoined = !spectrum.isList && point + 1 < end;
    const next = isJoined ? columnOf(point + 1) : here;
    const rise = isJoined ? (spectrum.heights[point + 1] - height) / (next - here) : 0;
    const last = Math.min(spectrum.isList ? here + 1 : Math.max(here, next - 0.5), columns - 1);
    for (let column = Math.max(Math.floor(here), 0); column <= last; column++) {
      row[column] = Math.max(row[column], height + rise * Math.min(Math.max(column + 0.5 - here, 0), next - here));
    }
  }

  return row;
}

/** @param {Trace[]} spectra @param {Stage} stage @param {Span} range @param {number[]} tops @param {number} columns */
function gelImage(spectra, stage, range, tops, columns) {
  const canvas = element('canvas', { width: columns, height: spectra.length });
  const pixels = new ImageData(columns, spectra.length);
  const ink = [8, 36, 74];
  spectra.forEach((spectrum, row) => gelRow(spectrum, spectrum[stage] ?? [], range, columns).forEach((height, column) => {
    const darkness = Math.min(Math.sqrt(height / tops[row]), 1);
    pixels.data.set([...ink.map((channel) => 255 - darkness * (255 - channel)), 255], 4 * (row * columns + column));
  }));
  canvas.getContext('2d')?.putImageData(pixels, 0, 0);
  return canvas.toDataURL();
}

/**
 * The name of each row's band: its laboratory, or within a lone laboratory its folder, where a few folders divide the spectra.
 * @param {Trace[]} spectra @param {Labs} labs
 */
function gelBands(spectra, labs) {
  const mostFolders = 16;
  const folders = spectra.map(({ path }) => /^[^/]+\/([^/]+)\//.exec(path)?.[1] ?? '');
  const count = new Set(folders).size;
  const isByFolder = labs.count === 1 && folders.every(Boolean) && count > 1 && count <= Math.min(spectra.length / 2, mostFolders);
  return isByFolder ? folders : spectra.map(({ lab }) => labs[lab]);
}

charts.gel = async (figure, data) => {
  const spectra = sampledTraces();
  const rows = indices(spectra.length);
  const bands = gelBands(spectra, data.labs);
  const starts = rows.filter((row) => row === 0 || bands[row] !== bands[row - 1]);
  const middles = starts.map((start, index) => (start + (starts[index + 1] ?? spectra.length) - 1) / 2);
  const named = indices(starts.length).filter((index) => index % Math.ceil(starts.length / 24) === 0);
  const isEachNamed = spectra.length <= 30 && starts.length === 1;

  // The highest peaks run into full ink, which leaves more shades for the many weak ones.
  const tops = spectra.map((spectrum) => 0.6 * highest(gelRow(spectrum, spectrum.after, data.range, 100)) || 1);
  const stages = data.stages.filter((name) => spectra.some((spectrum) => spectrum[name]));
  let [stage, range] = [/** @type {Stage} */ ('after'), data.range];

  function show() {
    const [from, to] = range;

    // An image has no hover text, so an invisible point in each row carries the spectrum's name.
    const names = {
      x: rows.map(() => from),
      y: rows,
      text: spectra.map((spectrum) => asText(spectrum.path)),
      mode: 'markers',
      marker: { opacity: 0 },
      hoverinfo: 'text',
    };
    return draw(figure, [names], {
      height: 76 + Math.min(32 * spectra.length, 440),
      hovermode: 'y',
      xaxis: axis(placeTitle(data.isMass), { range: [from, to], showgrid: false, mirror: true }),
      yaxis: axis('', {
        range: [spectra.length - 0.5, -0.5],
        fixedrange: true,
        showgrid: false,
        mirror: true,
        tickfont: { size: isEachNamed ? 11 : 13 },
        tickvals: isEachNamed ? rows : pick(middles, named),
        ticktext: isEachNamed
          ? spectra.map(({ path }) => asLabel(path.slice(path.indexOf('/') + 1)))
          : pick(starts, named).map((row) => asLabel(bands[row])),
      }),
      shapes: starts.slice(1, starts.length > 24 ? 0 : undefined).map((row) => ({
        type: 'line', xref: 'paper', x0: 0, x1: 1, y0: row - 0.5, y1: row - 0.5, line: { color: colours.orange, width: 1 },
      })),
      images: [{
        source: gelImage(spectra, stage, range, tops, Math.max(figure.clientWidth - 200, 300)),
        xref: 'x', yref: 'y', x: from, y: -0.5, sizex: to - from, sizey: spectra.length, sizing: 'stretch', layer: 'below',
      }],
    });
  }

  choices(figure, 'Show', stages.map((name) => stageTitles[name]), (index) => {
    stage = stages[index];
    show();
  }, stages.length - 1);
  await show();
  onZoom(figure, (zoomed) => {
    range = zoomed ?? data.range;
    show();
  });
};
