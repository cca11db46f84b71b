// Tapes for the tests of Recover, Mend and the report, and the steps that they share.

import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { goTo, microtan, openFiles, run, saved } from './harness.js';

/** @import { Page } from 'playwright-core' */

export const RATE = 22050;
export const WAV_HEADER_SIZE = 44;

/**
 * @param {string} input a program file
 * @param {string} path
 * @param {string[]} options of `encode`
 */
export function encode(input, path, ...options) {
  microtan(['encode', input, '--rate', `${RATE}`, '-o', path, ...options]);
  return path;
}

/**
 * NAME.wav, holding bytes at 0400 that depend only on the name.
 * @param {string} folder
 * @param {string} name
 * @param {number} size
 * @param {string[]} options of `encode`
 */
export function makeTape(folder, name, size, ...options) {
  const bytes = createHash('shake128', { outputLength: size }).update(name).digest();
  const input = join(folder, `${name}.bin`);
  writeFileSync(input, bytes);
  return { bytes, path: encode(input, join(folder, `${name}.wav`), '--at', '400', ...options) };
}

/**
 * A copy of a tape from `encode`, with silences.
 * @param {string} from
 * @param {string} to
 * @param {[seconds: number, length: number][]} holes
 */
export function makeHoles(from, to, ...holes) {
  const wav = readFileSync(from);
  const offsetOf = (/** @type {number} */ seconds) =>
    WAV_HEADER_SIZE + 2 * Math.round(seconds * RATE);
  for (const [seconds, length] of holes) wav.fill(0, offsetOf(seconds), offsetOf(seconds + length));
  writeFileSync(to, wav);
  return to;
}

/**
 * @param {Page} page
 * @param {string | RegExp} name
 */
export function press(page, name) {
  return page.getByRole('button', { name, exact: true }).click();
}

/** @param {Page} page */
export async function waitForFiles(page) {
  await page.getByRole('button', { name: 'Recover', exact: true }).waitFor();
  await page.getByRole('region', { name: 'Files found' }).waitFor();
}

/**
 * Opens recordings and decodes them. One alone is decoded unasked.
 * @param {Page} page
 * @param {string[]} paths
 */
export async function recover(page, ...paths) {
  await openFiles(page, ...paths);
  await goTo(page, 'Recover');
  if (paths.length > 1) await press(page, 'Recover');
  await waitForFiles(page);
}

/** @param {Page} page */
export function statuses(page) {
  return page.locator('.catalogue .status').allInnerTexts();
}

/**
 * Each file of a folder, by name, in hex.
 * @param {string} folder
 */
export function contentsOf(folder) {
  return Object.fromEntries(
    readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'hex')]),
  );
}

/**
 * Presses "Save all", and unpacks the archive with a program that is not ours.
 * @param {Page} page
 * @param {string} folder
 */
export async function saveAll(page, folder) {
  run('/usr/bin/python3', [
    '-m',
    'zipfile',
    '-e',
    await saved(page, () => press(page, 'Save all')),
    folder,
  ]);
  return contentsOf(folder);
}

/**
 * Waits until the scope shows a waveform, and measures it in the middle of the chosen byte.
 * @param {Page} page
 */
export async function measureWave(page) {
  await page.locator('.timeline[aria-busy=false] .wave').first().waitFor({ state: 'attached' });
  return page.locator('.scope').evaluate((scope) => {
    const { x, width } = /** @type {SVGRectElement} */ (scope.querySelector('.marker')).getBBox();
    const waves = /** @type {NodeListOf<SVGPolylineElement>} */ (scope.querySelectorAll('.wave'));
    const [points] = [...waves]
      .map((wave) => [...wave.points].filter((point) => point.x >= x && point.x <= x + width))
      .sort((first, second) => second.length - first.length);
    const heights = points.map(({ y }) => y);
    const [top, bottom] = [Math.min(...heights), Math.max(...heights)];
    const isHigh = heights.map((y) => y < (top + bottom) / 2);
    const cycles = isHigh.filter((high, i) => high && isHigh[i - 1] === false).length;
    return { points: points.length, height: bottom - top, cycles };
  });
}
