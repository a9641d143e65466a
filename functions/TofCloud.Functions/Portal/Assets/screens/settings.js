// What a run takes beside the raw files.

const builtInCalibrants = ['bacterial', 'protein-1', 'protein-2', 'protein-1+2'];

screens.settings = {
  title: 'Settings',
  tab: 'dataset',
  roles: ['admin'],
  async show({ dataset }) {
    const { configuration } = await statusOf(dataset);
    const [sheet, calibrantsFile] = [input({ type: 'file' }), input({ type: 'file' })];
    const inUse = configuration.calibrants ?? 'None';
    const calibrants = select([...new Set(['None', inUse, ...builtInCalibrants])], inUse);
    const compare = input({ value: configuration.compare ?? '' });
    const quiet = input({ type: 'number', min: '0', step: 'any', required: true, value: `${configuration.quiet_minutes}` });
    const present = paragraph();

    /** @param {object} change */
    async function save(change) {
      Object.assign(configuration, await call('PATCH', datasetRoute(dataset), change));
      describeSheet();
      return [notice('Saved. It counts from the next run.')];
    }

    function describeSheet() {
      present.textContent = configuration.sheet
        ? `The sheet is ${configuration.sheet}. To remove it, save without choosing a file.`
        : 'There is no sheet yet. Excel and CSV are read.';
    }

    describeSheet();
    return [
      heading('Sample sheet'),
      present,
      form([field('New sheet', sheet)], 'Save the sheet', async () => {
        const file = sheet.files?.[0];
        const lines = [`All rows of ${configuration.sheet} go, with any that laboratories have added to it.`];
        if (!file && !configuration.sheet) {
          throw new Error('Choose a file first.');
        }

        return configuration.sheet && !await ask(`${file ? 'Replace' : 'Remove'} the sheet?`, lines, file ? 'Replace' : 'Remove')
          ? []
          : save(file ? { sheet: await attachmentOf(file, true) } : { clear: ['sheet'] });
      }),
      heading('Comparison'),
      paragraph('Name a column of the sheet, and the report shows which features differ between its groups.'),
      form([field('Column to compare', compare)], 'Save the comparison', () => save(
        compare.value.trim() ? { compare: compare.value.trim() } : { clear: ['compare'] })),
      heading('Calibrants'),
      paragraph('Known masses put the dataset on a true mass axis.'),
      form([field('List', calibrants), field('Or a file of masses', calibrantsFile)], 'Save the calibrants', async () => {
        const [file, name] = [calibrantsFile.files?.[0], calibrants.value];
        const chosen = name === 'None' ? { clear: ['calibrants'] } : builtInCalibrants.includes(name) ? { calibrants: { name } } : {};
        return save(file ? { calibrants: await attachmentOf(file) } : chosen);
      }),
      heading('Runs that start by themselves'),
      form([field('Minutes without a change (0 for never)', quiet)], 'Save the time', () => save({ quiet_minutes: quiet.valueAsNumber })),
    ];
  },
};
