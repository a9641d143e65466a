// The comparison: a volcano plot, and a table of the molecules that differ most surely.

/** @param {number} probability */
const asProbability = (probability) => (probability < 0.001 ? probability.toExponential(1) : probability.toFixed(3));

/** @param {Volcano} data @param {Contrast} contrast */
function leadingMolecules({ isMass, decimals }, contrast) {
  const headings = [isMass ? 'm/z' : 'Time (ns)', 'Ion', 'log₂ fold', '95 % limits', 'q', 'Labs that agree'];
  const rows = contrast.ions.map((ion, test) => {
    const place = contrast.places[test].toFixed(decimals);
    const cells = [
      button(place, () => goTo.feature?.(contrast.features[test]), 'link'),
      ion ?? '',
      asNumber(contrast.folds[test], 2),
      `${asNumber(contrast.lows[test], 2)} to ${asNumber(contrast.highs[test], 2)}`,
      asProbability(contrast.q[test]),
      contrast.labs[test],
    ];
    const isSameMolecule = test > 0 && contrast.molecules[test] === contrast.molecules[test - 1];
    return element('tr', { className: isSameMolecule ? 'sibling' : '' }, ...cells.map((cell) => element('td', {}, cell)));
  });
  return element(
    'table',
    { className: 'numbers' },
    element('thead', {}, element('tr', {}, ...headings.map((heading) => element('th', {}, heading)))),
    element('tbody', {}, ...rows));
}

charts.volcano = async (figure, data) => {
  const table = element('div', { className: 'scroll', tabIndex: 0, role: 'group', ariaLabel: 'The molecules that differ most surely' });
  figure.after(table);

  /** @param {number} chosen */
  function show(chosen) {
    const contrast = data.contrasts[chosen];
    const { folds, p, q, places } = contrast;
    const kinds = [
      { name: 'Higher, q < 0.05', sign: 1, marker: { color: colours.red, symbol: 'triangle-up', size: 10 } },
      { name: 'Lower, q < 0.05', sign: -1, marker: { color: colours.blue, symbol: 'triangle-down', size: 10 } },
      { name: 'Others', sign: 0, marker: { color: colours.grey, size: 6, opacity: 0.7 } },
    ];
    const traces = kinds.map(({ name, sign, marker }) => {
      const tests = indices(q.length).filter((test) => (q[test] < 0.05 ? Math.sign(folds[test]) : 0) === sign);
      return {
        x: pick(folds, tests),
        y: tests.map((test) => -Math.log10(Math.max(p[test], 1e-300))),
        customdata: pick(contrast.features, tests),
        text: tests.map((test) => `${places[test].toFixed(data.decimals)}<br>q ${asProbability(q[test])}`),
        hoverinfo: 'text',
        mode: 'markers',
        name: asText(name),
        marker,
      };
    });
    const title = `log₂ fold, ${asText(shorten(contrast.name, 44))}`;
    const reach = 1.1 * highest(Array.from(folds, Math.abs));
    table.replaceChildren(leadingMolecules(data, contrast));
    return draw(figure, traces, {
      ...legendOnTop,
      xaxis: axis(title, { range: [-reach, reach], zeroline: true, zerolinecolor: colours.grey }),
      yaxis: axis('−log₁₀ <i>p</i>', { rangemode: 'tozero' }),
    });
  }

  dropDown(figure, 'Contrast', data.contrasts.map(({ name }) => name), show);
  await show(0);
  plotOf(figure).on('plotly_click', ({ points }) => goTo.feature?.(points[0].customdata));
};
