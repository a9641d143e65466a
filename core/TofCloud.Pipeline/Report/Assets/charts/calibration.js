// The mass errors of the calibrants.

charts.calibration = (figure, data) => {
  const text = data.names.map((name, index) => `${asText(name)}<br>${asText(data.paths[index])}`);
  const traces = [
    { name: 'As stored in the file', y: data.storedPpm, marker: { color: colours.grey, symbol: 'circle-open' } },
    { name: 'Calibrated', y: data.residualPpm, marker: { color: colours.blue } },
    {
      name: 'Left out of the fit',
      y: data.leaveOneOutPpm,
      marker: { color: colours.orange, symbol: 'diamond-open', line: { width: 1.5 } },
    },
  ].filter(({ y }) => y.some(Number.isFinite)).map((trace) => ({
    ...trace,
    x: data.mz,
    text,
    mode: 'markers',
    marker: { ...trace.marker, size: markerSize(text.length) },
    hovertemplate: '%{text}<br>%{y:,.1f} ppm<extra></extra>',
  }));
  return draw(figure, traces, {
    ...legendOnTop,
    height: 340,
    xaxis: axis('True <i>m/z</i>'),
    yaxis: axis('Mass error (ppm)', { zeroline: true, zerolinecolor: colours.grey, rangemode: 'tozero' }),
  });
};
