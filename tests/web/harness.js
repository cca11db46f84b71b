// Drives the page in headless Chromium, from a file: address, as a user would. A test fails on any
// error in the console, and on any request for something outside the page.

import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { after, test } from 'node:test';
import { fileURLToPath, pathToFileURL } from 'node:url';

import { chromium } from 'playwright-core';

/** @import { Browser, BrowserContextOptions, Page } from 'playwright-core' */

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const SHARED = resolve(ROOT, '../shared');
const BUILD = process.env.MICROTAN_BUILD ?? join(ROOT, 'build');
export const PAGE = join(BUILD, 'web/microtan.html');
export const MICROTAN = join(BUILD, 'microtan');
export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

const PATIENCE_MILLISECONDS = 1000 * Number(process.env.MICROTAN_TEST_PATIENCE ?? 90);

// Left on, the first four start processes for every window, which cost more than most tests do.
// The list replaces Playwright's own, so the rest are what matters of that.
const UNWANTED_FEATURES = [
  'WebUIOmniboxPopup',
  'WebUIOmniboxAimPopup',
  'WebUIOmniboxFullPopup',
  'SpareRendererForSitePerProcess',
  'AimEnabled',
  'DestroyProfileOnBrowserClose',
  'LensOverlay',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'Translate',
];
const QUIET_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  `--disable-features=${UNWANTED_FEATURES.join()}`,
];

/** @param {string} name Debian keeps MAME in /usr/games */
export function findProgram(name) {
  const folders = [...(process.env.PATH ?? '').split(delimiter), '/usr/games'];
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

/** @param {string[]} [args] */
export function launch(args = []) {
  return chromium.launch({
    executablePath: findProgram('chromium'),
    args: [...QUIET_FLAGS, ...args],
  });
}

/** @type {Promise<Browser> | undefined} for the tests that need no flags of their own */
let sharedBrowser;

/**
 * @typedef {object} TestOptions
 * @property {{shared?: string[], programs?: string[], roms?: string[]}} [needs] or it is skipped
 * @property {string[] | ((folder: string) => string[])} [args] for a Chromium of its own
 * @property {(() => unknown) | string} [init] a function or a file, run before the page's script
 * @property {(folder: string) => string} [file] to open in place of the page
 */

/**
 * Says why a test cannot run. CI has all but the ROMs, so there the rest is a failure.
 * @param {TestOptions['needs']} needs
 */
function findLack({ shared = [], programs = [], roms = [] } = {}) {
  const lack = [
    ...shared.filter((path) => !existsSync(join(SHARED, path))).map((path) => `../shared/${path}`),
    ...programs.filter((name) => !findProgram(name)).map((name) => `the program ${name}`),
  ][0];
  if (lack && process.env.MICROTAN_REQUIRE_SHARED === '1') assert.fail(`needs ${lack}`);
  const rom = roms.find((path) => !existsSync(join(process.env.MICROTAN_TEST_ROMS ?? ROOT, path)));
  return lack ?? (rom && `${rom} in the folder MICROTAN_TEST_ROMS`);
}

/**
 * Rejects at the first thing that no page of ours may do.
 * @param {Page} page
 * @param {string} address
 * @returns {Promise<never>}
 */
function firstFault(page, address) {
  return new Promise((_resolve, reject) => {
    const fail = (/** @type {string} */ text) => reject(new Error(text));
    page.on('pageerror', reject);
    page.on(
      'console',
      (message) => message.type() === 'error' && fail(`The console says: ${message.text()}`),
    );
    page.on('dialog', (dialog) =>
      dialog.type() === 'beforeunload'
        ? dialog.accept()
        : fail(`A dialog says: ${dialog.message()}`),
    );
    page.context().on('request', (request) => {
      const url = request.url().split('#')[0];
      if (url !== address && !/^(blob|data):/.test(url)) fail(`A request for ${url}`);
    });
  });
}

let hasTests = false;

/**
 * @param {string} title
 * @param {(tools: {page: Page, folder: string}) => Promise<void>} body `folder` is empty at first
 * @param {TestOptions & BrowserContextOptions} [options]
 */
export function pageTest(title, body, { needs, args, init, file, ...contextOptions } = {}) {
  if (!hasTests) after(async () => (await sharedBrowser)?.close());
  hasTests = true;
  test(title, async (t) => {
    const lack = findLack(needs);
    if (lack) {
      console.log(`SKIP: needs ${lack}`);
      t.skip();
      return;
    }
    const folder = mkdtempSync(join(tmpdir(), 'microtan-'));
    t.after(() => rmSync(folder, { recursive: true }));
    const flags = typeof args === 'function' ? args(folder) : args;
    const browser = await (flags ? launch(flags) : (sharedBrowser ??= launch()));
    const context = await browser.newContext({
      viewport: { width: 1280, height: 800 },
      ...contextOptions,
    });
    t.after(() => (flags ? browser : context).close());
    context.setDefaultTimeout(PATIENCE_MILLISECONDS);
    if (init) await context.addInitScript(typeof init === 'string' ? { path: init } : init);

    const page = await context.newPage();
    const address = pathToFileURL(file?.(folder) ?? PAGE).href;
    async function use() {
      await page.goto(address);
      await body({ page, folder });
      await page.title(); // by which time any last fault has been reported
    }
    await Promise.race([firstFault(page, address), use()]);
  });
}

/**
 * @param {Page} page
 * @param {string} title of a view
 */
export function goTo(page, title) {
  return page.getByRole('navigation').getByRole('link', { name: title }).click();
}

/**
 * Chooses the files in Open, and waits until it lists them.
 * @param {Page} page
 * @param {string[]} paths
 */
export async function openFiles(page, ...paths) {
  await goTo(page, 'Open');
  const before = await page.locator('.open article').count();
  const chooser = page.waitForEvent('filechooser');
  await page.getByRole('button', { name: 'Choose files' }).click();
  await (await chooser).setFiles(paths);
  await page
    .locator('.open article')
    .nth(before + paths.length - 1)
    .waitFor();
}

/**
 * The file that an action saves, under the name that the page gave it.
 * @param {Page} page
 * @param {() => Promise<unknown>} action
 * @param {string} [folder] if absent, the path has a name of the browser's own
 */
export async function saved(page, action, folder) {
  const [download] = await Promise.all([page.waitForEvent('download'), action()]);
  if (!folder) return download.path();
  const path = join(folder, download.suggestedFilename());
  await download.saveAs(path);
  return path;
}

/**
 * Runs a program, and gives its standard output.
 * @param {string} program
 * @param {string[]} args
 * @param {{cwd?: string, statuses?: number[], env?: NodeJS.ProcessEnv}} [options] `statuses` are those allowed
 */
export function run(program, args, { statuses = [0], ...options } = {}) {
  const { status, stdout, stderr } = spawnSync(program, args, {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    ...options,
  });
  assert.ok(
    statuses.includes(status ?? -1),
    `${program} ${args.join(' ')} gave ${status}: ${stdout}${stderr}`,
  );
  return stdout;
}

/**
 * Runs the command.
 * @param {string[]} args
 * @param {Parameters<typeof run>[2]} [options]
 */
export function microtan(args, options) {
  return run(MICROTAN, args, options);
}
