// MS/MS spectra in outline.

charts.fragments = (figure, data) => {
  const mostBars = 30;
  const binWidth = Math.ceil((highest(data.fragments) + 1) / mostBars);
  const bins = [...groupsOf(data.fragments.map((count) => Math.floor(count / binWidth)))];
  const bars = {
    type: 'bar',
    x: bins.map(([bin]) => (bin + 0.5) * binWidth - 0.5),
    y: bins.map(([, members]) => members.length),
    width: 0.9 * binWidth,
    marker: { color: colours.grey },
    showlegend: false,
    hovertemplate: '%{y} spectra<extra></extra>',
  };
  const hasPrecursors = data.precursorMz.some(Number.isFinite);
  const hasTimes = data.minutes.every(Number.isFinite) && highest(data.minutes) > lowest(data.minutes);
  const precursors = [...groupsOf(data.charges)].sort(([a], [b]) => a - b).map(([charge, members]) => ({
    x: hasTimes ? pick(data.minutes, members) : members.map((index) => index + 1),
    y: pick(data.precursorMz, members),
    xaxis: 'x2',
    yaxis: 'y2',
    mode: 'markers',
    marker: { ...groupStyle(Math.abs(charge)), size: markerSize(data.paths.length), opacity: 0.8 },
    name: charge === 0 ? 'No charge given' : `${Math.abs(charge)}${charge > 0 ? '+' : '−'}`,
    text: members.map((index) => `${asText(data.paths[index])}<br>${data.fragments[index]} fragments`),
    hoverinfo: 'text',
  }));
  return draw(figure, hasPrecursors ? [bars, ...precursors] : [bars], {
    height: 320,
    showlegend: hasPrecursors,
    xaxis: axis('Fragments per spectrum', { domain: [0, hasPrecursors ? 0.42 : 1], rangemode: 'tozero', showgrid: false }),
    yaxis: axis('Spectra', { dtick: highest(bars.y) < 6 ? 1 : undefined }),
    ...(hasPrecursors && {
      xaxis2: axis(hasTimes ? 'Retention time (min)' : 'Spectrum, in order', { domain: [0.54, 1], anchor: 'y2' }),
      yaxis2: axis('Precursor <i>m/z</i>', { anchor: 'x2' }),
    }),
  });
};
