// Calls to the service. The token goes into one header, and nowhere else.

const tokenKey = 'tofcloud-token';
const storedToken = () => sessionStorage.getItem(tokenKey) ?? localStorage.getItem(tokenKey);

function forgetToken() {
  sessionStorage.removeItem(tokenKey);
  localStorage.removeItem(tokenKey);
}

/** @param {number} milliseconds */
const pause = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

/** @param {Query} query */
function queryText(query) {
  const given = Object.entries(query).filter(([, value]) => (value ?? '') !== '');
  return given.length > 0 ? `?${new URLSearchParams(given.map(([name, value]) => [name, `${value}`]))}` : '';
}

/** @param {string} dataset */
const datasetRoute = (dataset, rest = '') => `datasets/${encodeURIComponent(dataset)}${rest}`;

/** @param {{ dataset: string, lab: string }} place @param {string} rest */
const labRoute = ({ dataset, lab }, rest) => datasetRoute(dataset, `/labs/${encodeURIComponent(lab)}${rest}`);

/**
 * Outlasts a short loss of the connection, or a busy server.
 * @param {string} address @param {RequestInit} request
 */
async function fetchPatiently(address, request, retrySeconds = [1, 2, 4, 8]) {
  for (const seconds of [...retrySeconds, 0]) {
    const response = await fetch(address, request).catch(() => null);
    if (response && (seconds === 0 || (response.status < 502 && response.status !== 429))) {
      return response;
    }

    await pause(1000 * seconds);
  }

  throw new Error('The service cannot be reached. Check the network connection, and try again.');
}

/** @param {string} method @param {string} route @param {object} [body] */
async function send(method, route, body) {
  const token = storedToken();
  const headers = { Authorization: `Bearer ${token}`, 'Content-Type': 'application/json' };

  // A second try at making a token or starting an erasure could do it twice.
  const mayRepeat = method === 'GET' || /\/(files|checks)$/.test(route);
  const response = await fetchPatiently(`/api/${route}`, { method, headers, body: JSON.stringify(body) }, mayRepeat ? undefined : []);
  if (response.status === 401 && token !== null && token === storedToken()) {
    signOut('This token is unknown or has been revoked. Ask your coordinator for a new invitation.');
  }

  if (!response.ok) {
    const problem = await response.json().catch(() => null);
    throw new Error(problem?.detail ?? `The service answered ${response.status}. Try again shortly.`);
  }

  return response;
}

/** @type {<T>(method: string, route: string, body?: object) => Promise<T>} */
const call = async (method, route, body) => (await send(method, route, body)).json();

/** @type {<T>(route: string, query?: Query) => Promise<T>} */
const get = (route, query = {}) => call('GET', route + queryText(query));

/** @type {(dataset: string) => Promise<DatasetStatus>} */
const statusOf = (dataset) => get(datasetRoute(dataset));

/**
 * Saves all pages of a query as one CSV file.
 * @param {string} name @param {string} route @param {Query} query
 */
async function saveCsv(name, route, query) {
  const pages = [];
  for (let cursor = /** @type {string | null} */ (''); cursor !== null;) {
    const response = await send('GET', route + queryText({ ...query, format: 'csv', cursor }));
    pages.push(await response.blob());
    cursor = response.headers.get('TofCloud-Next') || null;
  }

  const href = URL.createObjectURL(new Blob(pages, { type: 'text/csv' }));
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * A sheet or a list of calibrants, as a request names it. A large one goes to storage first.
 * @param {File} file
 */
async function attachmentOf(file, mayWaitInStorage = false) {
  if (mayWaitInStorage && file.size > 4 << 20) {
    /** @type {{ id: string, url: string }} */
    const place = await call('POST', 'sheets');
    await putBlob(place.url, file, { 'x-ms-blob-type': 'BlockBlob' });
    return { name: file.name, upload: place.id };
  }

  const reader = new FileReader();
  await new Promise((resume, fail) => {
    reader.onload = resume;
    reader.onerror = () => fail(reader.error);
    reader.readAsDataURL(file);
  });
  return { name: file.name, content: `${reader.result}`.split(',').at(-1) };
}
