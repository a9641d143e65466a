// A run's report and files, and what changed since the run before it.

/** @param {RunSummary} summary */
const summaryTiles = (summary) => tiles([
  [asNumber(summary.spectra), 'spectra'],
  [asNumber(summary.flagged), 'flagged'],
  [asNumber(summary.failed), 'failed'],
  [asNumber(summary.features), 'features'],
  [asNumber(summary.scatter_after_ppm ?? NaN), 'ppm mass scatter'],
]);

/** @param {RunChanges} answer */
function changesOf({ previous, changes }) {
  if (!changes) {
    return paragraph('There is no earlier run to compare it with.');
  }

  /** @param {Movement | null} moved @param {string} unit */
  const movement = (moved, unit) => (moved
    ? `Half moved by up to ${asNumber(moved.median_size, 1)} ${unit}, and 95 % by up to ${asNumber(moved.size_95, 1)} ${unit}.`
    : 'Nothing in common to compare.');
  const { spectra, features } = changes;
  const rows = [
    ['Spectra', `${asNumber(spectra.old)} in run ${previous}, and ${asNumber(spectra.new)} now.`],
    ['Added', firstFew(spectra.added)],
    ['Removed', firstFew(spectra.removed)],
    ['Status', firstFew(spectra.status_changed.map((one) => `${one.path}: ${one.old} → ${one.new}`))],
    ['Features', Object.entries(features).filter(([, some]) => some.length).map(([kind, some]) => `${some.length} ${kind}`).join(', ')],
    ['Masses', movement(changes.mass_ppm, 'ppm')],
    ['Intensities', movement(changes.intensity_percent, '%')],
    ['Settings', firstFew(changes.settings.map((one) => `${one.name}: ${one.old ?? 'none'} → ${one.new ?? 'none'}`)) || 'The same.'],
  ];
  return table('Changes', ['What', `Since run ${previous}`], rows.filter(([, text]) => text));
}

/** @param {{ files: FileAddress[] }} answer */
function resultFiles({ files }) {
  // The report opens at the storage's address, which is another origin, so it cannot read this page's token.
  /** @param {FileAddress} file @param {string} text */
  const open = ({ url, path }, text) => element(
    'a', { href: url, target: /\.(html|json)$/.test(path) ? '_blank' : '', rel: 'noopener noreferrer' }, text);
  const report = files.find(({ path }) => path === 'report.html');
  const rows = files.filter((file) => file !== report).map((file) => [open(file, file.path), asSize(file.size)]);
  return [
    report ? element('p', { className: 'lead' }, open(report, 'Open the report')) : '',
    element('details', {}, element('summary', {}, `Download ${counted(rows.length, 'file')}`), table('Files', ['File', 'Size'], rows)),
  ];
}

screens.results = {
  title: 'Results',
  tab: 'dataset',
  roles: ['admin', 'reader'],
  async show({ dataset, query, signal }) {
    /** @type {{ runs: RunInfo[] }} */
    const { runs } = await get(datasetRoute(dataset, '/runs'));
    runs.sort((a, b) => b.run - a.run);
    const published = runs.filter(({ state }) => state === 'published');
    const shown = published.find(({ run }) => `${run}` === query.get('run')) ?? published[0];
    if (!shown) {
      return [paragraph('No run has been published yet. ', link('Start one on the overview.', 'overview', { dataset }))];
    }

    // Signed addresses last half an hour.
    const route = datasetRoute(dataset, `/runs/${shown.run}`);
    const files = await live(signal, () => get(`${route}/files`), resultFiles, () => 600);
    const comparing = aside('Comparing…');
    get(`${route}/changes`).then(changesOf).catch(failure).then((found) => comparing.replaceWith(found));
    return [
      paragraph(`Run ${shown.run}, published ${asTime(shown.finished_at)}.`),
      shown.summary ? summaryTiles(shown.summary) : '',
      files.node,
      heading('What changed'),
      comparing,
      heading('All runs'),
      table('Runs', ['Run', 'State', 'Ended', 'Message'], runs.map(({ run, state, finished_at: ended, message }) => [
        state === 'published' ? link(`Run ${run}`, 'results', { dataset, run }) : `Run ${run}`, state, asTime(ended), message ?? ''])),
    ];
  },
};
