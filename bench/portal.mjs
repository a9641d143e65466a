// Run by bench/portal.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { chromium } from 'playwright-core';

const [tool, executablePath, data, scratch, count] = process.argv.slice(2);
const seconds = (since) => `${((performance.now() - since) / 1000).toFixed(1)} s`;

/** Real spectra, each on a spot of its own. */
function writePlate(plate) {
  const bacteria = join(data, 'bacteria');
  const fids = readdirSync(bacteria, { recursive: true }).filter((path) => path.endsWith('fid')).sort();
  for (let index = 0; index < 96; index++) {
    const spot = `${'ABCDEFGH'[Math.floor(index / 12)]}${(index % 12) + 1}`;
    const [from, to] = [join(bacteria, dirname(fids[index % fids.length])), join(plate, `s${index}`, `0_${spot}`, '1', '1SLin')];
    mkdirSync(to, { recursive: true });
    copyFileSync(join(from, 'fid'), join(to, 'fid'));
    writeFileSync(join(to, 'acqu'), readFileSync(join(from, 'acqu'), 'latin1').replace(/^##\$(PATCHNO|SPOTNO|TgIDS)=.*\s*/gm, ''), 'latin1');
  }

  return plate;
}

/** Short peak lists, so that the count of files is what is measured. */
function writeLists(folder) {
  mkdirSync(folder);
  for (let index = 0; index < count; index++) {
    writeFileSync(join(folder, `${index}.txt`), [3, 4, 5, 6, 7].map((peak) => `${1000 * peak + (index % 7)} ${100 + index}\n`).join(''));
  }

  return folder;
}

async function drop(page, folder) {
  const { x, y } = await page.locator('.drop').boundingBox();
  const session = await page.context().newCDPSession(page);
  for (const type of ['dragEnter', 'dragOver', 'drop']) {
    await session.send('Input.dispatchDragEvent', { type, x: x + 20, y: y + 20, data: { items: [], files: [folder], dragOperationsMask: 1 } });
  }
}

async function measurePlate(page) {
  const plate = writePlate(join(scratch, 'plate'));
  await page.locator('.drop').waitFor();
  const began = performance.now();
  await drop(page, plate);
  await page.locator('.map button').first().waitFor();
  const first = seconds(began);
  await page.locator('.map button').nth(95).waitFor();
  console.log(`96 spots: the first verdict after ${first}, and all after ${seconds(began)}.`);
}

async function measureMany(page) {
  const folder = writeLists(join(scratch, 'lists'));
  const sent = [];
  let longestMs = 0;
  const stored = () => page.evaluate(async () => (await new Delivery('bench', 'many').storedFiles()).map(({ path }) => path));
  page.on('request', (request) => request.method() === 'PUT' && sent.push(new URL(request.url()).pathname.split('/bench/')[1]));
  page.on('dialog', (leaving) => leaving.accept());
  await page.exposeFunction('noteTask', (milliseconds) => { longestMs = Math.max(longestMs, milliseconds); });
  await page.addInitScript(() => new PerformanceObserver(
    (tasks) => tasks.getEntries().forEach(({ duration }) => globalThis.noteTask(duration))).observe({ type: 'longtask' }));
  await page.reload();
  const began = performance.now();
  await drop(page, folder);
  while (sent.length < count / 2) {
    await page.waitForTimeout(200);
  }

  await page.reload();
  await page.waitForTimeout(1000);
  const early = new Set(await stored());
  sent.length = 0;
  await drop(page, folder);
  await page.getByText('Done.').waitFor();
  const [twice, missing] = [sent.filter((path) => early.has(path)).length + sent.length - new Set(sent).size, count - (await stored()).length];
  console.log(`${count} files, reloaded after ${early.size}: ${seconds(began)}, ${twice} sent twice, ${missing} missing.`);
  console.log(`The page's longest task took ${longestMs > 0 ? longestMs : 'under 50'} ms.`);
}

const serve = spawn(tool, ['serve', '--data', join(scratch, 'service'), '--port', '0', '--quiet-minutes', '0']);
const args = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update', '--disable-sync'];
const browser = await chromium.launch({ executablePath, args });
try {
  serve.stderr.pipe(process.stderr);
  const [greeting] = await once(createInterface(serve.stdout), 'line');
  const [address, token] = [/http:\S+/.exec(greeting)[0], readFileSync(join(scratch, 'service', 'admin.token'), 'utf8').trim()];
  const headers = { Authorization: `Bearer ${token}` };
  await fetch(`${address}/api/datasets/bench`, { method: 'PATCH', headers, body: '{ "tables": "compact" }' });
  const page = await browser.newPage();
  page.setDefaultTimeout(3_600_000);
  await page.goto(`${address}/#token=${token}`);
  await page.getByText('New dataset').waitFor();
  await page.goto(`${address}/#/upload?dataset=bench&lab=oslo`);
  await measurePlate(page);
  await page.goto(`${address}/#/upload?dataset=bench&lab=many`);
  await measureMany(page);
} finally {
  await browser.close();
  serve.kill();
  await once(serve, 'exit');
}
