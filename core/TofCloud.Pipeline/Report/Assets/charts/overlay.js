// Spectra on top of each other, before and after alignment.

charts.overlay = async (figure, data) => {
  // A spectrum that lacks the peak in view must not have its noise blown up to full height.
  const leastScale = 0.03;
  const spectra = pick(sampledTraces(), data.shown);
  const stages = data.stages.filter((stage) => spectra.some((spectrum) => spectrum[stage]));
  const labs = [...new Set(spectra.map((spectrum) => spectrum.lab))];

  /** @param {Trace} spectrum */
  const isStray = (spectrum) => stages.length > 1 && !spectrum.isAligned;

  /** @param {Trace} spectrum */
  const groupOf = (spectrum) => (isStray(spectrum) ? 'stray' : `lab${spectrum.lab}`);

  // A laboratory keeps the colour that it has in the other charts, unless there are too many to tell apart.
  /** @param {number} lab */
  const labStyle = (lab) => groupStyle(data.labs.count > groupColours.length * groupDashes.length ? labs.indexOf(lab) : lab);

  /** @param {Trace} spectrum @param {Stage} stage @param {number} panel @param {Span} range */
  function traceOf(spectrum, stage, panel, range) {
    const { x, y } = (spectrum.isList ? sticksInView : inView)(spectrum[stage] ?? [], spectrum.heights, range, 700);
    const scale = 100 / Math.max(highest(y), leastScale);
    const { color, dash } = isStray(spectrum) ? { color: colours.grey, dash: 'dot' } : labStyle(spectrum.lab);

    // A spline through very few points overshoots, and through many it only costs time.
    const isSmoothed = !spectrum.isList && x.length > 20 && x.length < 300;
    return {
      x,
      y: y.map((height) => height && height * scale),
      yaxis: panel === 0 ? 'y' : 'y2',
      mode: 'lines',
      line: { color, dash, width: 1.2, shape: isSmoothed ? 'spline' : 'linear' },
      opacity: 0.85,
      name: isStray(spectrum) ? 'Not aligned' : asLabel(data.labs[spectrum.lab]),
      legendgroup: groupOf(spectrum),
      legendrank: isStray(spectrum) ? 2 : 1,
      showlegend: panel === stages.length - 1 && spectrum === spectra.find((other) => groupOf(other) === groupOf(spectrum)),
      hovertext: asText(spectrum.path),
      hoverinfo: 'text',
    };
  }

  /** @param {Span} range */
  function show(range) {
    const domains = stages.length === 1 ? [[0, 1]] : [[0.55, 1], [0, 0.45]];
    /** @param {number[]} domain */
    const heightAxis = (domain) => axis('Intensity (%)', { domain, range: [0, 106], fixedrange: true, dtick: 50 });
    return draw(figure, stages.flatMap((stage, panel) => spectra.map((spectrum) => traceOf(spectrum, stage, panel, range))), {
      height: stages.length === 1 ? 320 : 440,
      xaxis: axis(placeTitle(data.isMass), { range: [...range], anchor: stages.length === 1 ? 'y' : 'y2' }),
      yaxis: heightAxis(domains[0]),
      ...(stages.length > 1 && { yaxis2: heightAxis(domains[1]) }),
      showlegend: data.labs.count > 1 || spectra.some(isStray),
      legend: { itemsizing: 'constant', tracegroupgap: 0 },
      annotations: stages.length === 1 ? [] : stages.map((stage, panel) => panelTitle(stageTitles[stage], 0, domains[panel][1])),
    });
  }

  const ranges = [data.range, ...data.windows.map((window) => window.range)];
  const first = 1 + data.windows.findIndex((window) => window.isStrongest);
  const names = ['Whole range', ...data.windows.map((window) => window.name)];
  const press = choices(figure, 'Show', names, (index) => show(ranges[index]), first);
  await show(ranges[first]);
  onZoom(figure, (range) => {
    press(range ? -1 : 0);
    show(range ?? data.range);
  });
};
