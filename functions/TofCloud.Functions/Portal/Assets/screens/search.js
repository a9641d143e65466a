// Finds features by mass, and spectra by a column or by likeness. The question stands in the address.

const shownSpectrumColumns = ['lab', 'sample', 'status', 'flags', 'peaks'];

/**
 * The query that the address asks for, and the columns worth showing; null for all.
 * @param {Visit} visit @returns {{ title: string, route: string, query: Query, columns: string[] | null }}
 */
function searchOf({ dataset, lab, query }) {
  const { mz, tolerance, feature, column, value = '', like, spectrum } = Object.fromEntries(query);

  /** @type {(title: string, rest: string, asked: Query, columns?: string[]) => ReturnType<typeof searchOf>} */
  const within = (title, rest, asked, columns) => ({ title, route: datasetRoute(dataset, rest), query: asked, columns: columns ?? null });
  const listed = [...new Set(['path', ...shownSpectrumColumns, column ?? 'path'])];
  return mz ? { title: `Features near m/z ${mz}, in all datasets`, route: 'mass', query: { mz, tolerance }, columns: null }
    : feature ? within(`Feature ${feature}`, '/feature', { name: feature, lab })
    : like ? within(`Spectra like ${like}`, '/similar', { path: like })
    : spectrum ? within(`Features of ${spectrum}`, '/spectrum', { path: spectrum })
    : column ? within(`Spectra whose ${column} is ${value}`, '/spectra', { lab, where: `${column}=${value}` }, listed)
    : within('Spectra', '/spectra', { lab }, listed);
}

/** @param {Visit} visit */
async function searchResults(visit) {
  const { dataset, lab } = visit;
  const { title, route, query, columns } = searchOf(visit);

  /** @type {Rows} */
  const found = await get(route, { ...query, limit: /^mass$|\/similar$/.test(route) ? null : 100 });
  const shown = (columns ?? found.columns).filter((column) => found.columns.includes(column));

  /** @param {Row} row @param {string} column */
  const cellOf = (row, column) => (
    column === 'path' ? link(`${row.path}`, 'search', { dataset, lab, spectrum: `${row.path}` })
    : column === 'feature' ? link(`${row.feature}`, 'search', { dataset: `${row.dataset ?? dataset}`, lab, feature: `${row.feature}` })
    : asCell(row[column]));
  return found.rows.length === 0 ? [heading(title), paragraph('Nothing was found. Check the spelling, or widen the tolerance.')] : [
    heading(title),
    route.endsWith('/spectrum') ? paragraph(link('Find spectra like this one', 'search', { dataset, lab, like: query.path })) : '',
    form([found.next ? aside('The first 100 rows are shown.') : ''], 'Download as CSV', () => saveCsv('search.csv', route, query), ''),
    table(title, shown, found.rows.map((row) => shown.map((column) => cellOf(row, column)))),
  ];
}

screens.search = {
  title: 'Search',
  tab: 'dataset',
  async show(visit) {
    const { dataset, lab, query } = visit;
    if (!(await statusOf(dataset)).published) {
      return [paragraph('There is nothing to search until the first run has been published.')];
    }

    /** @param {string} action @param {[name: string, label: string, more?: Partial<HTMLInputElement>][]} asked */
    function question(action, asked) {
      const boxes = asked.map(([name, , more]) => input({ name, required: true, value: query.get(name) ?? '', ...more }));
      return form(boxes.map((box, index) => field(asked[index][1], box)), action, async () => {
        location.hash = addressOf('search', { dataset, lab, ...Object.fromEntries(boxes.map((box) => [box.name, box.value.trim()])) });
      }, '');
    }

    return [
      question('Find the mass', [
        ['mz', 'm/z', { type: 'number', step: 'any' }], ['tolerance', 'Tolerance (optional)', { required: false, placeholder: '2Da' }]]),
      question('Find the spectra', [['column', 'Column of the sheet'], ['value', 'Value']]),
      question('Find the most alike', [['like', 'Path of a spectrum', { size: 44 }]]),
      ...await searchResults(visit).catch((error) => [failure(error)]),
    ];
  },
};
