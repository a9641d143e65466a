// Erases a sample everywhere, after showing what that takes.

/** @param {ErasurePlan} plan */
const planLines = (plan) => [
  `${counted(plan.spectra, 'spectrum', 'spectra')} in ${counted(plan.files, 'raw file')} will go: ${firstFew(plan.paths)}.`,
  `So will ${counted(plan.sheet_rows, 'row')} of the sheet, and the results of ${counted(plan.runs.length, 'run')}.`,
  ...plan.notes,
  'This cannot be undone.',
];

screens.withdraw = {
  title: 'Withdraw',
  tab: 'dataset',
  roles: ['admin', 'lab'],
  async show({ dataset, lab, signal }) {
    /** @param {{ receipts: ErasureReceipt[] }} list */
    const drawReceipts = ({ receipts }) => [receipts.length === 0 ? aside('Nothing has been withdrawn.') : table(
      'Receipts',
      ['Begun', 'Kind', 'Laboratory', 'Files', 'State'],
      receipts.map((one) => [asTime(one.started_at), one.kind, one.lab ?? 'all', asNumber(one.files), `${one.state} ${one.message ?? ''}`]),
    )];
    const done = await live(
      signal,
      () => get(datasetRoute(dataset, '/erasures')),
      drawReceipts,
      ({ receipts }) => (receipts.some(({ state }) => state === 'running') ? 2 : 60));
    const [sample, owner] = [input({ required: true }), input({ value: lab })];
    return [
      paragraph('Withdrawing a sample erases its raw files, its rows in the sheet, and every run that holds it. You are asked first.'),
      form([field('Sample', sample), lab ? '' : field('Laboratory (optional)', owner)], 'Show what would go', async () => {
        const [route, wanted] = [datasetRoute(dataset, '/withdrawals'), { sample: sample.value.trim(), lab: owner.value.trim() || null }];

        /** @type {{ plan: ErasurePlan }} */
        const { plan } = await call('POST', route, { ...wanted, dry_run: true });
        if (plan.obstacles.length === 0 && await ask(`Withdraw ${wanted.sample}?`, planLines(plan), 'Withdraw')) {
          await call('POST', route, wanted);
          await done.refresh();
          return [notice('The withdrawal has begun. It goes on if you close this page.')];
        }

        return plan.obstacles.map(failure);
      }),
      heading('Receipts'),
      done.node,
    ];
  },
};
