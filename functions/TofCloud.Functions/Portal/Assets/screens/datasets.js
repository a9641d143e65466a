/** @param {DatasetInfo} dataset */
function stateOf({ active_run: active, queued_run: queued, published_run: published, has_changes: hasChanges }) {
  const atRest = published === null ? 'No run yet' : hasChanges ? 'Has changed since its last run' : 'Up to date';
  return active !== null ? `Run ${active} is at work` : queued !== null ? `Run ${queued} is waiting` : atRest;
}

screens.datasets = {
  title: 'Datasets',
  async show({ caller }) {
    /** @type {{ datasets: DatasetInfo[] }} */
    const { datasets } = await get('datasets');
    const rows = datasets.map((one) => [link(one.name, 'overview', { dataset: one.name }), asCell(one.published_run), stateOf(one)]);
    const isAdmin = caller.role === 'admin';
    const name = input({ required: true, maxLength: 100, pattern: '[^\\/\\\\]*[^\\/\\\\.]', title: 'No slashes, and no dot at the end' });
    const isNew = () => datasets.every((one) => one.name !== name.value.trim());
    const creation = form([field('Name of the dataset', name)], 'Create', async () => {
      await call('PATCH', datasetRoute(name.value.trim()), isNew() ? { tables: 'compact' } : {});
      location.hash = addressOf('overview', { dataset: name.value.trim() });
    });
    return [
      rows.length > 0
        ? table('Datasets', ['Dataset', 'Published run', 'State'], rows)
        : paragraph(`There is no dataset yet. ${isAdmin ? 'Create the first below.' : 'Ask your coordinator to create one.'}`),
      ...(isAdmin ? [heading('New dataset'), creation] : []),
    ];
  },
};
