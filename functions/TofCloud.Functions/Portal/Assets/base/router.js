// Shows the screen that the address names. All of an address stands after the '#', which a browser sends to no server.

const tabOrder = {
  dataset: ['overview', 'results', 'search', 'settings', 'withdraw'],
  lab: ['upload', 'scorecard', 'sheet', 'search', 'withdraw'],
};

/** @type {Caller | null} */
let signedIn = null;
let visiting = new AbortController();

/** @param {string} title @param {Child[]} above @param {Child[]} content */
function showPage(title, above, content) {
  const body = element('div', {}, ...content);
  const top = element('h1', { tabIndex: -1 }, title);
  document.title = `${title} · TofCloud`;
  document.querySelector('main')?.replaceChildren(top, ...above, body);
  document.querySelector('header')?.replaceChildren(element('b', {}, 'TofCloud'), ...(signedIn ? [menuOf(signedIn)] : []));
  top.focus();
  return body;
}

/** @param {Caller} caller */
const menuOf = ({ role, lab }) => element(
  'nav',
  { ariaLabel: 'Service' },
  link('Datasets', 'datasets'),
  role === 'admin' ? link('Invitations', 'invitations') : '',
  element('span', {}, lab ?? (role === 'admin' ? 'Coordinator' : 'Reader')),
  button('Sign out', () => signOut(''), 'link'));

/** @param {string} reason */
function signOut(reason) {
  forgetToken();
  signedIn = null;
  visiting.abort();
  forgetDeliveries();
  document.querySelector('dialog')?.close();
  showPage('Sign in', [], signInForm(reason));
}

/** @param {PortalScreen} screen @param {Caller} caller */
const isOpenTo = (screen, caller) => screen.roles?.includes(caller.role) ?? true;

/** @param {Visit} visit @param {string} current */
function tabsOf({ caller, dataset, lab }, current) {
  const tabs = tabOrder[lab ? 'lab' : 'dataset'].filter((name) => isOpenTo(screens[name], caller)).map((name) => Object.assign(
    link(screens[name].title, name, { dataset, lab: caller.lab ? null : lab }), { ariaCurrent: name === current ? 'page' : null }));
  const back = lab && !caller.lab ? [link('← All laboratories', 'overview', { dataset })] : [];
  return element('nav', { className: 'tabs', ariaLabel: 'Dataset' }, ...back, ...tabs);
}

/** Takes the token out of an invitation link, before anything else can see or bookmark it. */
function acceptInvitation() {
  const invitation = new URLSearchParams(location.hash.slice(1));
  const [token, dataset] = [invitation.get('token'), invitation.get('dataset')];
  if (token !== null) {
    history.replaceState(null, '', dataset ? addressOf('overview', { dataset }) : addressOf('datasets'));
    signOut('');
    sessionStorage.setItem(tokenKey, token.replace(/\W/g, ''));
  }
}

async function navigate() {
  acceptInvitation();
  if (storedToken() === null) {
    signOut('');
    return;
  }

  visiting.abort();
  const { signal } = (visiting = new AbortController());
  const loading = () => [element('p', { className: 'aside', role: 'status' }, 'Loading…')];
  let body = showPage('TofCloud', [], loading());
  try {
    const caller = signedIn ?? /** @type {Caller} */ (await get('me'));
    signal.throwIfAborted();
    signedIn = caller;
    const [, asked, search] = /^#?\/?([^?]*)(.*)/.exec(location.hash) ?? [];
    const name = asked === 'overview' && caller.lab ? 'upload' : asked || 'datasets';
    const query = new URLSearchParams(search);
    const visit = { caller, query, signal, dataset: query.get('dataset') ?? '', lab: caller.lab ?? query.get('lab') ?? '' };
    const screen = Object.hasOwn(screens, name) ? screens[name] : null;
    if (!screen || !isOpenTo(screen, caller) || (screen.tab && !visit.dataset) || (screen.tab === 'lab' && !visit.lab)) {
      showPage('No such page', [], [paragraph('There is nothing here that you may see. ', link('Go to the datasets.', 'datasets'))]);
      return;
    }

    body = screen.tab
      ? showPage([visit.dataset, visit.lab].filter(Boolean).join(' · '), [tabsOf(visit, name)], loading())
      : showPage(screen.title, [], loading());
    document.title = screen.tab ? `${screen.title} · ${document.title}` : document.title;
    body.replaceChildren(...await screen.show(visit));
  } catch (error) {
    body.replaceChildren(failure(error), button('Try again', navigate));
  }
}

addEventListener('DOMContentLoaded', navigate);
addEventListener('hashchange', navigate);

// A file that is dropped beside its target would take the place of the page, and end an upload.
addEventListener('dragover', (event) => event.preventDefault());
addEventListener('drop', (event) => event.preventDefault());
