// Draws verdicts as the plates that the spots are on.

const verdictMarks = { good: '✓', again: '!', failed: '×' };
const verdictNames = { good: 'Good', again: 'Measure again', failed: 'Cannot be read' };

/** @param {SpotCheck} spot */
const verdictOf = ({ verdict, reasons }) => verdictNames[verdict] + (reasons.length > 0 ? `: ${reasons.join(', ')}` : '');

/** @param {SpotCheck} spot */
const spotName = ({ spot, sample }) => (spot ? `${spot} (${sample})` : sample);

/**
 * Spectra by plate and by place on it, counted in rows of 24. A sample's latest try at a spot takes the place of its earlier ones,
 * while another sample on the same spot means that the plate was used again. Spectra without a spot fill rows of 12.
 * @param {SpotCheck[]} spots
 */
function platesOf(spots) {
  /** @type {Map<string, { name: string, hasSpots: boolean, places: Map<number, SpotCheck> }>} */
  const plates = new Map();
  const { compare } = new Intl.Collator('en', { numeric: true });
  let loose = 0;
  for (const spot of [...spots].sort((a, b) => compare(a.acquired ?? '', b.acquired ?? '') || compare(a.path, b.path))) {
    const hasSpots = spot.row !== null && spot.column !== null && spot.row < 16 && spot.column < 24;
    const [row, column] = hasSpots ? [Number(spot.row), Number(spot.column)] : [Math.floor(loose / 12) % 8, loose % 12];

    // Samples that were dropped without a folder around them are still one plate.
    const folder = folderOf(spot.file) === spot.sample ? 'without a name' : folderOf(spot.file);
    const title = hasSpots ? `Plate ${spot.plate ?? folder}` : 'Spectra without a spot';
    for (let use = hasSpots ? 1 : 1 + Math.floor(loose++ / 96); ; use++) {
      const name = use > 1 ? `${title} (${use})` : title;
      const plate = plates.get(name) ?? { name, hasSpots, places: new Map() };
      plates.set(name, plate);
      if ((plate.places.get(24 * row + column)?.sample ?? spot.sample) === spot.sample) {
        plate.places.set(24 * row + column, spot);
        break;
      }
    }
  }

  return [...plates.values()];
}

/**
 * One stop for the Tab key, within which the arrow keys move.
 * @param {ReturnType<typeof platesOf>[0]} plate @param {string | null} chosen @param {(spot: SpotCheck) => unknown} onChoice
 */
function plateMap({ name, hasSpots, places }, chosen, onChoice) {
  const isDense = [...places.keys()].some((place) => place >= 8 * 24 || place % 24 >= 12);
  const [rows, columns] = isDense ? [16, 24] : [hasSpots ? 8 : Math.ceil(places.size / 12), 12];

  /** @param {string | number} text */
  const edge = (text) => element('span', { ariaHidden: 'true' }, hasSpots ? `${text}` : '');
  const buttons = new Map([...places].sort(([a], [b]) => a - b).map(([place, spot], index) => {
    const label = `${spotName(spot)}. ${verdictOf(spot)}`;
    const made = button(verdictMarks[spot.verdict], () => onChoice(spot), spot.verdict);
    Object.assign(made, { name: spot.path, title: label, ariaLabel: label, ariaCurrent: `${spot.path === chosen}` });
    made.tabIndex = index === 0 ? 0 : -1;
    made.onkeydown = (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -24, ArrowDown: 24 }[event.key];
      if (step) {
        event.preventDefault();
        indices(384).map((far) => buttons.get(place + step * (far + 1))).find(Boolean)?.focus();
      }
    };
    return [place, made];
  }));
  const cells = indices(rows).flatMap((row) => [
    edge(String.fromCharCode(65 + row)), ...indices(columns).map((column) => buttons.get(24 * row + column) ?? element('i', {}))]);
  const map = element('div', { className: isDense ? 'map dense' : 'map', role: 'group', ariaLabel: name });
  map.append(edge(''), ...indices(columns).map((column) => edge(column + 1)), ...cells);
  return element('div', {}, element('h3', { title: name }, shorten(name, 32)), element('div', { className: 'scroll' }, map));
}
