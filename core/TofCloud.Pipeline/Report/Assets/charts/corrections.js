// Each spectrum's correction, by laboratory or by date.

charts.corrections = (figure, data) => {
  const panels = [
    { title: 'Offset<br>(ns)', values: data.offsetNs },
    { title: 'Scale − 1<br>(ppm)', values: data.scalePpm },
    { title: '<i>m/z</i> shift<br>(ppm)', values: data.shiftPpm },
  ].filter((panel) => panel.values.some(Number.isFinite));
  const labs = [...groupsOf(data.lab)];
  const dates = Array.from(data.acquiredMs, (ms) => (
    Number.isFinite(ms) ? new Date(ms).toISOString().slice(0, 19).replace('T', ' ') : null));

  /** @param {number} panel */
  const suffixOf = (panel) => (panel === 0 ? '' : panel + 1);

  // Each laboratory has a band of the same width, which its spectra cross in their order.
  /** @type {number[]} */
  const bands = [];
  labs.forEach(([, members], band) => members.forEach((index, turn) => {
    bands[index] = band - 0.4 + (0.8 * (turn + 0.5)) / members.length;
  }));
  const named = indices(labs.length).filter((band) => band % Math.ceil(labs.length / 24) === 0);

  /** @param {boolean} byDate */
  function show(byDate) {
    const traces = panels.flatMap(({ values }, panel) => labs.map(([lab, members]) => ({
      x: byDate ? pick(dates, members) : pick(bands, members),
      y: pick(values, members),
      yaxis: `y${suffixOf(panel)}`,
      mode: 'markers',
      marker: { ...groupStyle(lab), size: markerSize(data.lab.length) - 1, opacity: 0.8 },
      name: asLabel(data.labs[lab]),
      legendgroup: `lab${lab}`,
      showlegend: panel === 0,
      text: members.map((index) => `${asText(data.paths[index])}<br>${dates[index] ?? 'no date'}`),
      hovertemplate: '%{text}<br>%{y:,.1f}<extra></extra>',
    })));
    const anchor = `y${suffixOf(panels.length - 1)}`;
    /** @type {Layout} */
    const layout = {
      height: 90 + 135 * panels.length,
      margin: { ...stackedMargin, l: 104 },
      showlegend: byDate,
      legend: { itemsizing: 'constant', tracegroupgap: 0 },
      xaxis: byDate ? axis('Acquired', { type: 'date', anchor }) : axis(labs.length > 1 ? 'Laboratory' : 'Spectra, in order', {
        type: 'linear',
        anchor,
        showgrid: false,
        range: [-0.45, labs.length - 0.55],
        tickvals: named,
        ticktext: named.map((band) => asLabel(data.labs[labs[band][0]])),
      }),
    };
    panels.forEach(({ title }, panel) => {
      const gap = 0.2;
      const top = 1 - panel / (panels.length - gap);
      const domain = [Math.max(top - (1 - gap) / (panels.length - gap), 0), top];
      layout[`yaxis${suffixOf(panel)}`] = stackedAxis(title, domain, { zeroline: true, zerolinecolor: colours.grey });
    });
    return draw(figure, traces, layout);
  }

  const hasDates = new Set(dates.filter(Boolean)).size > 1;
  choices(figure, 'Arrange', hasDates ? [labs.length > 1 ? 'By laboratory' : 'In order', 'By date'] : [], (index) => show(index === 1));
  return show(false);
};
