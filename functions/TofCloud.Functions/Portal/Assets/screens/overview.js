// Who has sent what, what failed, and the run.

/** @param {DatasetStatus} status */
function runState({ dataset, latest, configuration }) {
  const progress = latest?.progress;
  const mishap = latest && ['failed', 'cancelled', 'unchanged'].includes(latest.state) ? latest : null;
  const startsAlone = dataset.has_changes && configuration.quiet_minutes > 0 && dataset.active_run === null;
  return [
    element('p', { role: 'status', className: 'lead' }, stateOf(dataset), progress ? `: ${progress.step}.` : '.'),
    progress ? element('progress', {
      ariaLabel: 'Run', max: progress.steps, value: progress.step_number - 1 + progress.chunk / Math.max(progress.chunks, 1) }) : '',
    mishap ? notice(`Run ${mishap.run} ended as ${mishap.state}. ${mishap.message ?? ''}`) : '',
    startsAlone ? aside(`A run starts by itself once nothing has changed for ${counted(configuration.quiet_minutes, 'minute')}.`) : '',
  ];
}

/** @param {string} dataset @param {LabState[]} labs */
function labTable(dataset, labs) {
  const rows = labs.map((one) => [
    link(one.lab, one.spectra === null ? 'upload' : 'scorecard', { dataset, lab: one.lab }),
    verdictWord(one.verdict),
    asNumber(one.files),
    asSize(one.bytes),
    asTime(one.last_upload),
    ...[one.spectra, one.flagged, one.failed].map(asCell),
  ]);
  return table('Laboratories', ['Laboratory', 'Verdict', 'Files', 'Size', 'Last upload', 'Spectra', 'Flagged', 'Failed'], rows);
}

screens.overview = {
  title: 'Overview',
  tab: 'dataset',
  async show({ caller, dataset, signal }) {
    const isAdmin = caller.role === 'admin';
    const start = form([], 'Start a run', async () => {
      await call('POST', datasetRoute(dataset, '/runs'), {});
      await state.refresh();
    });
    const cancel = form([], 'Cancel the run', async () => {
      if (await ask('Cancel the run?', ['What it has written so far is deleted. The published run and all raw files stay.'], 'Cancel it')) {
        await call('POST', datasetRoute(dataset, '/cancel'));
        await state.refresh();
      }
    }, 'danger');
    const details = element('div', {});

    /** @param {DatasetStatus} status */
    const isWorking = (status) => (status.dataset.active_run ?? status.dataset.queued_run) !== null;

    /** @type {LabList} */
    let sent;
    let sentAsOf = '';

    // Counting the files lists them all, so it is not repeated with each step of a run.
    async function load() {
      const status = await statusOf(dataset);
      const asOf = [status.dataset.published_run, status.dataset.has_changes && Math.floor(Date.now() / 60_000)].join();
      if (asOf !== sentAsOf) {
        [sent, sentAsOf] = [await get(datasetRoute(dataset, '/labs')), asOf];
      }

      return { ...status, ...sent };
    }

    /** @param {DatasetStatus & LabList} status */
    function drawStatus(status) {
      const { labs } = status;
      const summary = status.published?.summary;
      const failed = [...new Map([...status.failures, ...status.quarantined].map(({ path, cause }) => [path, cause]))];
      [start.hidden, cancel.hidden] = [!isAdmin || isWorking(status) || labs.length === 0, !isAdmin || !isWorking(status)];
      details.replaceChildren(
        summary ? summaryTiles(summary) : '',
        ...(summary?.warnings ?? []).slice(0, 5).map((warning) => element('p', { className: 'notice' }, warning)),
        heading('Laboratories'),
        labs.length > 0 ? labTable(dataset, labs) : paragraph('No laboratory has sent anything yet.'),
        ...(failed.length === 0 ? [] : [heading('What failed'), table('What failed', ['File', 'Why'], failed)]));
      return runState(status);
    }

    const state = await live(signal, load, drawStatus, (status) => (isWorking(status) ? 1 : 15));
    const lab = input({ required: true, maxLength: 100 });
    const adding = [
      heading('Add data'),
      paragraph(link('Invite a laboratory', 'invitations', { dataset }), ', or upload in its name.'),
      form([field('Laboratory', lab)], 'Upload for it', async () => {
        location.hash = addressOf('upload', { dataset, lab: lab.value.trim() });
      }, ''),
    ];
    return [state.node, start, cancel, details, ...(isAdmin ? adding : [])];
  },
};
