// A map of each plate on its laboratory's scorecard.

/**
 * Clear at the laboratory's usual value, and full colour at a difference of 1: orange above it, blue below.
 * @param {number} difference
 */
const shadeOf = (difference) => (Number.isFinite(difference)
  ? `color-mix(in srgb, ${difference > 0 ? colours.red : colours.blue} ${Math.min(100 * Math.abs(difference), 100)}%, var(--paper))`
  : colours.grey);

/** @param {number[]} spectra Those of one plate. @param {(spectrum: number) => number} differenceOf */
function plateMap(spectra, differenceOf) {
  const { rows, columns, paths, plates, plate, flags } = spectrumIndex();
  const [top, left] = [lowest(pick(rows, spectra)), lowest(pick(columns, spectra))];
  const [height, width] = [highest(pick(rows, spectra)) - top + 1, highest(pick(columns, spectra)) - left + 1];
  const name = plates[plate[spectra[0]]] || 'Plate';
  const grid = element('div', { className: 'plate', role: 'img', ariaLabel: `Map of ${name}` });
  grid.style.gridTemplateColumns = `14px repeat(${width}, minmax(0, 22px))`;

  /** @param {HTMLElement} cell @param {number} row @param {number} column */
  function put(cell, row, column) {
    cell.style.gridArea = `${row + 2} / ${column + 2}`;
    grid.append(cell);
  }

  /** @param {number} row */
  const letterOf = (row) => String.fromCharCode(65 + row);
  indices(height).forEach((row) => put(element('span', {}, letterOf(top + row)), row, -1));
  indices(width).filter((column) => column % Math.ceil(width / 12) === 0)
    .forEach((column) => put(element('span', {}, `${left + column + 1}`), -1, column));
  for (const [spot, turns] of groupsOf(spectra.map((one) => `${letterOf(rows[one])}${columns[one] + 1}`))) {
    const readings = pick(spectra, turns);
    const shown = readings.find((one) => flags[one]) ?? readings[0];
    const well = element('i', { title: `${spot}: ${paths[shown]}`, onclick: () => goTo.spectrum?.(shown) }, flags[shown] ? '×' : '');
    well.style.background = shadeOf(median(readings.map(differenceOf)));
    put(well, rows[shown] - top, columns[shown] - left);
  }

  return element('div', {}, element('small', {}, shorten(name, 36)), grid);
}

charts.plates = (figure, { fullPpm }) => {
  const mostPlates = 6;
  const index = spectrumIndex();
  const byLab = groupsOf(index.lab);
  const measures = [
    { name: 'Mass error', key: [`−${asNumber(fullPpm)} ppm`, `+${asNumber(fullPpm)} ppm`], values: index.errorPpm, fullRatio: 0 },
    { name: 'Signal', key: ['a third of the laboratory’s usual', 'three times'], values: index.snr, fullRatio: 3 },
    { name: 'Resolution', key: ['half the laboratory’s usual', 'twice'], values: index.resolvingPower, fullRatio: 2 },
  ];

  /** @param {number} chosen */
  function show(chosen) {
    const { key, values, fullRatio } = measures[chosen];
    plotOf(figure).replaceChildren(element('p', { className: 'key' }, key[0], element('i', {}), key[1]));
    for (const place of /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll('.plates'))) {
      const spectra = (byLab.get(Number(place.dataset.lab)) ?? []).filter((one) => index.rows[one] >= 0);
      const usual = median(pick(values, spectra));

      /** @param {number} one */
      const differenceOf = (one) => (fullRatio ? Math.log(values[one] / usual) / Math.log(fullRatio) : values[one] / fullPpm);
      const plates = [...groupsOf(pick(index.plate, spectra)).values()];
      place.replaceChildren(
        ...plates.slice(0, mostPlates).map((turns) => plateMap(pick(spectra, turns), differenceOf)),
        plates.length > mostPlates ? `and ${plates.length - mostPlates} more plates` : '');
    }
  }

  choices(figure, 'Plate maps show', measures.map(({ name }) => name), show);
  show(0);
};
