// The ions of each molecule, in a row.

charts.charges = (figure, { molecules, isMass, decimals }) => {
  const ions = molecules.flatMap((molecule, row) => molecule.ions.map((ion) => ({ ...ion, row })));
  const parents = molecules.map(({ place }, row) => ({ place, row, label: '', note: 'singly charged monomer' }));

  /** @param {string} name @param {DrawnIon[]} members @param {string} color @param {string} symbol */
  const markers = (name, members, color, symbol) => ({
    x: members.map(({ place }) => place),
    y: members.map(({ row }) => row),
    text: members.map(({ label }) => asText(label)),
    hovertext: members.map(({ place, note }) => `${place.toFixed(decimals)}: ${asText(note)}`),
    hoverinfo: 'text',
    mode: 'markers+text',
    textposition: 'top center',
    textfont: { size: 11 },
    marker: { color, symbol, size: 9 },
    name,
  });
  const spans = molecules.map((molecule) => [molecule.place, ...molecule.ions.map(({ place }) => place)]);
  const joins = {
    x: spans.flatMap((places) => [lowest(places), highest(places), null]),
    y: spans.flatMap((_, row) => [row, row, null]),
    mode: 'lines',
    line: { color: colours.grey, width: 1.5 },
    showlegend: false,
    hoverinfo: 'skip',
  };
  return draw(figure, [
    joins,
    markers('Higher charge', ions.filter((ion) => !ion.isMultimer), colours.orange, 'diamond'),
    markers('Singly charged', parents, colours.blue, 'circle'),
    markers('Multimer', ions.filter((ion) => ion.isMultimer), colours.green, 'square'),
  ], {
    ...legendOnTop,
    height: 130 + 26 * molecules.length,
    xaxis: logAxis(placeTitle(isMass), spans.flat()),
    yaxis: axis(isMass ? 'Molecule (<i>m/z</i>)' : 'Molecule (ns)', {
      range: [-0.6, molecules.length],
      fixedrange: true,
      showgrid: false,
      tickvals: indices(molecules.length),
      ticktext: molecules.map(({ place }) => place.toFixed(decimals)),
    }),
  });
};
