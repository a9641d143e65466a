screens.sheet = {
  title: 'Sample sheet',
  tab: 'lab',
  roles: ['admin', 'lab'],
  async show(visit) {
    const file = input({ type: 'file', required: true });
    return [
      paragraph('A sheet in Excel or CSV says what your samples are. It needs a column “sample” or “path”, and may have any others:'),
      element('pre', {}, 'sample,group,age\nS01,case,54\nS02,control,61'),
      paragraph('Upload the spectra first. The sheet describes those that are there now, and counts from the next run.'),
      form([field('Sheet', file)], 'Send the sheet', async () => {
        /** @type {{ described: number, spectra: number, warnings: string[] }} */
        const outcome = await call('PUT', labRoute(visit, '/sheet'), await attachmentOf(/** @type {FileList} */ (file.files)[0]));
        const described = `The sheet describes ${asNumber(outcome.described)} of ${counted(outcome.spectra, 'spectrum', 'spectra')}.`;
        return [paragraph(described), ...outcome.warnings.map((warning) => notice(warning))];
      }),
    ];
  },
};
