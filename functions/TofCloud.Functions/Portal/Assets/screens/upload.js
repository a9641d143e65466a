// Where a laboratory drops its files, and sees which spots to measure again.

/** @param {(files: Promise<LocalFile[]>) => unknown} onFiles */
function dropZone(onFiles) {
  /** @param {string} text @param {boolean} webkitdirectory */
  function picker(text, webkitdirectory) {
    const chooser = input({ type: 'file', multiple: true, webkitdirectory, hidden: true });
    chooser.onchange = () => {
      onFiles(Promise.resolve([...chooser.files ?? []].map(pickedFile)));
      chooser.value = '';
    };
    return [chooser, button(text, () => chooser.click(), webkitdirectory ? 'main' : '')];
  }

  const zone = element(
    'div',
    { className: 'drop' },
    element('p', { className: 'lead' }, 'Drop a folder, an archive or files here'),
    aside('Each spot is checked as it arrives. If an upload is cut short, drop the same folder again.'),
    element('div', { className: 'fields' }, ...picker('Choose a folder', true), ...picker('Choose files', false)));
  zone.ondragover = () => zone.classList.add('over');
  zone.ondragleave = () => zone.classList.remove('over');
  zone.ondrop = ({ dataTransfer }) => {
    zone.classList.remove('over');
    return dataTransfer && onFiles(droppedFiles(dataTransfer));
  };
  return zone;
}

/** @param {Delivery} delivery @param {string | null} chosen @param {(spot: SpotCheck) => unknown} onChoice */
function verdictsOf({ spots, run, unchecked }, chosen, onChoice) {
  const [mostPlates, mostRows] = [8, 200];
  const plates = platesOf([...spots.values()]);
  const current = plates.flatMap(({ places }) => [...places.values()]);
  const bad = current.filter(({ verdict }) => verdict !== 'good');
  const unreadable = bad.filter(({ verdict }) => verdict === 'failed').length;
  const rows = bad.slice(0, mostRows).map((spot) => [
    Object.assign(button(spotName(spot), () => onChoice(spot), 'link'), { name: `row ${spot.path}` }), verdictOf(spot), spot.advice ?? '']);
  const notes = [
    'Choose a spot to see its spectrum.',
    run === null ? 'Resolution and calibration are checked once the dataset has a run.' : `Compared with run ${run}.`,
    spots.size > current.length ? 'Where a spot was measured more than once, its last try counts.' : '',
    plates.length > mostPlates ? `The last ${mostPlates} of ${plates.length} plates are drawn.` : '',
    unchecked > 0 ? `${counted(unchecked, 'spectrum', 'spectra')} (MS/MS, or late in a very large file) will be checked by the run.` : '',
  ];
  return {
    maps: spots.size === 0 ? [] : [
      heading('Spots'),
      tiles([
        [asNumber(current.length - bad.length), '✓ good'],
        [asNumber(bad.length - unreadable), '! to measure again'],
        [asNumber(unreadable), '× cannot be read'],
      ]),
      element('div', { className: 'maps' }, ...plates.slice(-mostPlates).map((plate) => plateMap(plate, chosen, onChoice))),
      aside(notes.join(' ')),
    ],
    list: bad.length === 0 ? [] : [
      heading(bad.length > mostRows ? `The first ${mostRows} spots to look at` : 'Spots to look at'),
      table('Spots to look at', ['Spot', 'Verdict', 'What to do'], rows),
    ],
  };
}

/** @param {Visit} visit @param {StoredFile[]} files */
function sentFolders({ dataset, lab }, files) {
  const rows = [...groupsOf(files.map(({ path }) => folderOf(path)))].map(([folder, members]) => [
    link(folder === '/' ? 'Files without a folder' : folder, 'upload', { dataset, lab, folder }),
    asNumber(members.length),
    asSize(members.reduce((bytes, member) => bytes + files[member].size, 0)),
  ]);
  return [heading('Sent so far'), rows.length > 0 ? table('Sent so far', ['Folder', 'Files', 'Size'], rows) : aside('Nothing yet.')];
}

screens.upload = {
  title: 'Spots',
  tab: 'lab',
  async show(visit) {
    const { caller, dataset, lab, query, signal } = visit;
    const delivery = deliveryOf(visit);
    const [files] = await Promise.all([delivery.storedFiles(), statusOf(dataset)]);
    signal.throwIfAborted();
    const [status, bar] = [element('p', { role: 'status' }), element('progress', { ariaLabel: 'Progress' })];
    const [problems, maps, panel, list, sent] = indices(5).map(() => element('div', {}));
    const reviewing = new AbortController();
    let [chosen, wanted, drawn, timer] = [query.get('spectrum'), query.get('spectrum'), '', 0];
    signal.addEventListener('abort', () => reviewing.abort());

    /** @param {SpotCheck} spot */
    function choose(spot) {
      [chosen, wanted] = [spot.path, null];
      history.replaceState(null, '', addressOf('upload', { dataset, lab, folder: folderOf(spot.file), spectrum: chosen }));
      update();
      return showSpot(panel, visit, spot);
    }

    function update() {
      timer = 0;
      status.textContent = delivery.text;
      Object.assign(bar, { hidden: delivery.total === 0, max: delivery.total || 1, value: delivery.done });
      if (drawn !== (drawn = [delivery.spots.size, delivery.problems.length, delivery.isBusy, chosen].join())) {
        const focused = document.activeElement?.getAttribute('name');
        const parts = verdictsOf(delivery, chosen, choose);
        problems.replaceChildren(...delivery.problems.slice(0, 10).map(failure));
        maps.replaceChildren(...parts.maps);
        list.replaceChildren(...parts.list);
        document.getElementsByName(focused ?? '')[0]?.focus({ preventScroll: true });
      }

      const linked = delivery.spots.get(wanted ?? '');
      if (linked) {
        choose(linked);
      }
    }

    /** @param {Promise<LocalFile[]>} dropped */
    async function upload(dropped) {
      if (delivery.isBusy) {
        problems.append(failure('An upload is under way. Drop these files again when it is done.'));
        return;
      }

      reviewing.abort();
      panel.replaceChildren();
      [chosen, drawn] = [null, ''];
      await delivery.upload(dropped);
      if (!signal.aborted) {
        const [first] = delivery.spots.values();
        history.replaceState(null, '', addressOf('upload', { dataset, lab, folder: first && folderOf(first.file) }));
        sent.replaceChildren(...await delivery.storedFiles().then((now) => sentFolders(visit, now), (error) => [failure(error)]));
      }
    }

    // Thousands of spots would be sorted for each file, so changes are gathered.
    delivery.onChange = () => { timer ||= setTimeout(() => signal.aborted || update(), delivery.spots.size > 400 ? 1000 : 100); };
    const folder = query.get('folder');
    if (folder && !delivery.isBusy) {
      delivery.review(files.filter(({ path }) => folderOf(path) === folder), reviewing.signal);
    }

    delivery.onChange();
    bar.hidden = true;
    sent.append(...sentFolders(visit, files));
    return [caller.role === 'reader' ? '' : dropZone(upload), status, bar, problems, maps, panel, list, sent];
  },
};
