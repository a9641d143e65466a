// How a laboratory fares in each run, and its own rows.

/** @type {[column: string, label: string, factor: number][]} */
const scorecardFigures = [
  ['spectra', 'spectra', 1],
  ['mass_error_ppm', 'ppm mass error', 1],
  ['resolving_power', 'resolving power', 1],
  ['snr', 'signal to noise', 1],
  ['saturated_share', '% saturated', 100],
  ['replicate_cv', '% between replicates', 100],
];

screens.scorecard = {
  title: 'Scorecard',
  tab: 'lab',
  async show(visit) {
    const { dataset, lab } = visit;

    /** @type {Rows} */
    const { rows } = await get(labRoute(visit, '/scorecards'));
    if (rows.length === 0) {
      return [paragraph('No run has this laboratory’s spectra yet. The scorecard appears with the first run after an upload.')];
    }

    /** @param {Row} row */
    const figuresOf = (row) => scorecardFigures.map(([column, , factor]) => asNumber(factor * Number(row[column] ?? NaN)));

    /** @param {Row} row */
    const wordOf = ({ verdict }) => verdictWord(typeof verdict === 'string' ? verdict : null);
    const [latest] = rows;
    return [
      element('p', { className: 'lead' }, `Verdict of run ${latest.run}: `, wordOf(latest)),
      latest.advice ? element('p', { className: 'notice' }, `${latest.advice}`) : '',
      tiles(figuresOf(latest).map((figure, index) => [figure, scorecardFigures[index][1]])),
      heading('History'),
      table(
        'History',
        ['Run', 'Verdict', 'Findings', ...scorecardFigures.map(([, label]) => label)],
        rows.map((row) => [`${row.run} · ${asTime(row.published_at)}`, wordOf(row), asCell(row.findings), ...figuresOf(row)])),
      heading('Download'),
      paragraph('A row for each of the laboratory’s spectra, with its status, flags and corrections. For one spectrum’s intensities, use ',
        link('Search', 'search', { dataset, lab }), '.'),
      form([], 'Download the rows', () => saveCsv(`${dataset}-${lab}-spectra.csv`, datasetRoute(dataset, '/spectra'), { lab })),
    ];
  },
};
