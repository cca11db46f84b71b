// node tests/web/time_decoding.js RECORDING: the processor time that the page and the command each
// take to decode it. The page's is that of all Chromium's processes, from the press of the button
// to the list of files. Each is the least of three runs.

import assert from 'node:assert/strict';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

import { goTo, launch, MICROTAN, PAGE, run } from './harness.js';
import { statuses } from './tapes.js';

const RUNS = 3;
const path = resolve(process.argv[2]);

function timeCommand() {
  const script = 'TIMEFORMAT="%3U %3S"; { time "$0" decode "$1" --json 2>/dev/null; } 2>&1';
  const lines = run('bash', ['-c', script, MICROTAN, path], { statuses: [0, 1] })
    .trim()
    .split('\n');
  const [user, system] = (lines.pop() ?? '').split(' ').map(Number);
  /** @type {{files: {status: string}[]}} */
  const { files } = JSON.parse(lines.join('\n'));
  return { seconds: user + system, found: files.map(({ status }) => status) };
}

/** Runs in the page, as Playwright's own clicking and polling would add to its time. */
function decode() {
  return new Promise((done) => {
    const results = document.querySelector('[aria-label="Files found"]') ?? document;
    new MutationObserver(() => requestAnimationFrame(done)).observe(results, { childList: true });
    Object(document.querySelector('.recover .primary')).click();
  });
}

async function timePage() {
  const browser = await launch();
  const session = await browser.newBrowserCDPSession();
  async function processorSeconds() {
    const { processInfo } = await session.send('SystemInfo.getProcessInfo');
    return processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
  }
  const page = await browser.newPage();
  page.setDefaultTimeout(0);
  await page.goto(pathToFileURL(PAGE).href);
  await goTo(page, 'Recover');
  await page.locator('.recover input[type=file]').setInputFiles(path);
  await page.getByRole('checkbox').waitFor();
  await page.waitForTimeout(2000); // for the browser to finish starting
  const before = await processorSeconds();
  await page.evaluate(decode);
  const seconds = (await processorSeconds()) - before;
  const found = await statuses(page);
  await browser.close();
  return { seconds, found };
}

let [command, page] = [Infinity, Infinity];
for (let i = 0; i < RUNS; i++) {
  const [theirs, ours] = [timeCommand(), await timePage()];
  assert.deepEqual(ours.found, theirs.found);
  command = Math.min(command, theirs.seconds);
  page = Math.min(page, ours.seconds);
}
console.log(
  `processor ${page.toFixed(2)} s, against ${command.toFixed(2)} s: ${(page / command).toFixed(1)} times`,
);
