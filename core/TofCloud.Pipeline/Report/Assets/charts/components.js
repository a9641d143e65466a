// Principal components, coloured by laboratory or by a column of the sheet.

charts.components = (figure, data) => {
  const first = Math.max(data.columns.findIndex(({ values }) => new Set(values).size > 1), 0);
  let [column, vertical] = [data.columns[first], 1];

  /** @param {number[]} members @param {object} marker */
  const pointsOf = (members, marker, name = '') => ({
    x: pick(data.components[0].scores, members),
    y: pick(data.components[vertical].scores, members),
    mode: 'markers',
    marker: { size: markerSize(data.paths.length) + 1, opacity: 0.85, line: { color: '#fff', width: 0.5 }, ...marker },
    name,
    text: members.map((index) => [
      data.paths[index], `Sample: ${data.samples[index]}`, `${column.name}: ${column.values[index] ?? 'not given'}`,
    ].map(asText).join('<br>')),
    hoverinfo: 'text',
  });

  function traces() {
    const all = indices(data.paths.length);
    const given = all.filter((index) => column.values[index] !== null);
    const missing = all.filter((index) => column.values[index] === null);
    const groups = [...groupsOf(column.values)].filter(([value]) => value !== null);
    const numbers = pick(column.values, given).map(Number);
    const isScale = !column.isLab && groups.length > groupColours.length && numbers.every(Number.isFinite);

    /** @param {number[]} members @param {number} turn */
    const styleOf = (members, turn) => groupStyle(column.isLab ? data.lab[members[0]] : turn);
    const colorbar = { title: { text: asLabel(column.name) }, thickness: 12 };
    const blanks = { ...pointsOf(missing, { color: colours.grey, symbol: 'circle-open' }, 'not given'), showlegend: !isScale };
    return [
      ...(isScale
        ? [{ ...pointsOf(given, { color: numbers, colorscale: 'Viridis', colorbar }), showlegend: false }]
        : groups.map(([value, members], turn) => pointsOf(members, styleOf(members, turn), asLabel(`${value}`)))),
      ...(missing.length > 0 ? [blanks] : []),
    ];
  }

  /** @param {number} index */
  const componentAxis = (index) => axis(`PC ${index + 1} (${(100 * data.components[index].share).toFixed(1)} % of variance)`);
  const show = () => draw(figure, traces(), { height: 420, showlegend: true, xaxis: componentAxis(0), yaxis: componentAxis(vertical) });
  choices(figure, 'Colour by', data.columns.map(({ name }) => shorten(name)), (index) => {
    column = data.columns[index];
    show();
  }, first);
  choices(figure, 'Axes', data.components.slice(1).map((_, index) => `PC 1 and ${index + 2}`), (index) => {
    vertical = index + 1;
    show();
  });
  return show();
};
