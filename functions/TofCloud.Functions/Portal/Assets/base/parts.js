// The pieces that screens are made of. Users' text enters the page only as text nodes.

/** @type {Record<string, PortalScreen>} Each screen registers itself here under the name in its address. */
const screens = {};

/** @param {string} screen @param {Query} query */
const addressOf = (screen, query = {}) => `#/${screen}${queryText(query)}`;

/** @param {string} text @param {string} screen @param {Query} [query] */
const link = (text, screen, query) => element('a', { href: addressOf(screen, query) }, text);

/** @param {Child[]} children */
const paragraph = (...children) => element('p', {}, ...children);

/** @param {Child[]} children */
const aside = (...children) => element('p', { className: 'aside' }, ...children);

/** @param {Child[]} children */
const notice = (...children) => element('p', { className: 'notice', role: 'status' }, ...children);

/** @param {string} text */
const heading = (text) => element('h2', {}, text);

/** @param {unknown} error */
const messageOf = (error) => (error instanceof Error ? error.message : `${error}`);

/** @param {unknown} error */
const failure = (error) => element('p', { className: 'error', role: 'alert' }, messageOf(error));

/** @param {number} count @param {string} one */
const counted = (count, one, many = `${one}s`) => `${asNumber(count)} ${count === 1 ? one : many}`;

/** @param {number} bytes */
const asSize = (bytes) => (bytes < 1e6 ? `${asNumber(Math.ceil(bytes / 1e3))} kB` : `${asNumber(bytes / 1e6, 1)} MB`);

/** @param {unknown} time */
const asTime = (time) => (time ? new Date(`${time}`).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'short' }) : '–');

/** @param {unknown} value */
const asCell = (value) => (typeof value === 'number' ? `${Number(value.toPrecision(7))}` : `${value ?? '–'}`);

/** @param {string[]} names */
const firstFew = (names, most = 5) => names.slice(0, most).join(', ') + (names.length > most ? ` and ${names.length - most} more` : '');

/** @param {string | null | undefined} verdict */
const verdictWord = (verdict) => element('b', { className: verdict ?? '' }, verdict ?? '–');

/** @param {[value: string, label: string][]} figures */
const tiles = (figures) => element(
  'div', { className: 'tiles' }, ...figures.map(([value, label]) => element('div', { className: 'tile' }, element('b', {}, value), label)));

/** @param {string} name For screen readers. @param {string[]} columns @param {Child[][]} rows */
function table(name, columns, rows) {
  /** @param {Child} cell */
  const cellOf = (cell) => element('td', { className: typeof cell === 'string' && cell.length > 60 ? 'long' : '' }, cell);
  return element('div', { className: 'scroll', tabIndex: 0, role: 'group', ariaLabel: name }, element(
    'table',
    {},
    element('thead', {}, element('tr', {}, ...columns.map((column) => element('th', { scope: 'col' }, column)))),
    element('tbody', {}, ...rows.map((row) => element('tr', {}, ...row.map(cellOf))))));
}

/** @param {Partial<HTMLInputElement>} properties */
const input = (properties = {}) => element('input', { autocomplete: 'off', spellcheck: false, ...properties });

/** @param {string[]} names */
const select = (names, chosen = '') => element('select', {}, ...names.map((name) => new Option(name, name, false, name === chosen)));

/** @param {string} label @param {HTMLElement} control */
const field = (label, control) => element('label', {}, label, control);

/**
 * Fields and a button. What `submit` returns, or throws, is shown below them.
 * @param {Child[]} fields @param {string} action @param {() => Promise<Child[] | void>} submit
 */
function form(fields, action, submit, look = 'main') {
  const outcome = element('div', { ariaLive: 'polite' });
  const go = element('button', { className: look }, action);

  /** @param {Event} event */
  async function onsubmit(event) {
    event.preventDefault();
    if (go.ariaDisabled !== 'true') {
      go.ariaDisabled = 'true';
      outcome.replaceChildren(aside('Working…'));
      outcome.replaceChildren(...await submit().catch((error) => [failure(error)]) ?? []);
      go.ariaDisabled = null;
    }
  }

  return element('form', { onsubmit }, element('div', { className: 'fields' }, ...fields, go), outcome);
}

/**
 * Shows what would go, and waits for the answer. Enter and Escape both keep it.
 * @param {string} question @param {string[]} lines @param {string} action @returns {Promise<boolean>}
 */
function ask(question, lines, action) {
  const dialog = element('dialog', { ariaLabel: question }, heading(question), ...lines.map((line) => paragraph(line)));
  dialog.append(element(
    'div', { className: 'fields' }, button('Go back', () => dialog.close()), button(action, () => dialog.close('yes'), 'danger')));
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((answer) => {
    dialog.onclose = () => {
      dialog.remove();
      answer(dialog.returnValue === 'yes');
    };
  });
}

/**
 * A part of a screen that follows the service. It is drawn anew only when the data differ, so that the focus stays.
 * @template T @param {AbortSignal} signal @param {() => Promise<T>} load @param {(data: T) => Child[]} drawData
 * @param {(data: T) => number} secondsToNext
 */
async function live(signal, load, drawData, secondsToNext) {
  const node = element('div', {});
  let [shown, timer] = ['', 0];
  async function refresh() {
    const data = await load();
    if (shown !== (shown = JSON.stringify(data))) {
      node.replaceChildren(...drawData(data));
    }

    schedule(secondsToNext(data));
  }

  /** @param {number} seconds */
  function schedule(seconds) {
    clearTimeout(timer);
    timer = setTimeout(() => signal.aborted || refresh().catch((error) => {
      shown = '';
      node.replaceChildren(failure(error));
      schedule(10);
    }), 1000 * seconds);
  }

  await refresh();
  return { node, refresh };
}
