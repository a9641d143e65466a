// Each feature's scatter, beside what its error bars predict.

/**
 * The median of each point's neighbours.
 * @param {Numbers} x @param {Numbers} y
 */
function runningMedian(x, y) {
  const known = indices(x.length).filter((index) => y[index] > 0);
  const reach = Math.max(5, Math.round(known.length / 12));
  const centres = indices(known.length).filter((turn) => turn % Math.ceil(reach / 2) === 0 || turn === known.length - 1);
  const medians = centres.map((turn) => median(pick(y, known.slice(Math.max(turn - reach, 0), turn + reach + 1))));
  return { x: pick(x, pick(known, centres)), y: medians };
}

charts.scatter = (figure, data) => {
  const series = [
    { name: 'Before alignment', values: data.beforePpm, color: colours.grey, symbol: 'circle-open', dash: 'solid' },
    { name: data.afterName, values: data.afterPpm, color: colours.blue, symbol: 'circle', dash: 'solid' },
    { name: 'Predicted uncertainty', values: data.predictedPpm, color: colours.orange, symbol: 'diamond-open', dash: 'dash' },
  ].filter(({ values }) => values?.some((value) => value > 0));
  const text = data.spectra.map((count, index) => `${count} spectra${data.snr[index] > 0 ? `, S/N ${asNumber(data.snr[index])}` : ''}`);
  const points = series.map(({ name, values, color, symbol }) => ({
    x: data.places,
    y: values,
    text,
    mode: 'markers',
    marker: { color, symbol, size: markerSize(2 * values.length), opacity: data.hasTrend ? 0.55 : 1 },
    name,
    legendgroup: name,
    showlegend: !data.hasTrend,
    hovertemplate: `${name}: %{y:,.1f} ppm<br>at %{x:,.2f}; %{text}<extra></extra>`,
  }));
  const lines = series.map(({ name, values, color, dash }) => ({
    ...runningMedian(data.places, values), mode: 'lines', line: { color, dash, width: 2.5 }, name, legendgroup: name, hoverinfo: 'skip',
  }));
  return draw(figure, data.hasTrend ? [...points, ...lines] : points, {
    ...legendOnTop,
    xaxis: axis(placeTitle(data.isMass)),
    yaxis: logAxis('Standard deviation (ppm of <i>m/z</i>)', series.flatMap(({ values }) => [...values])),
  });
};
