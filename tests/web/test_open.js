import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { microtan, openFiles, pageTest, ROOT } from './harness.js';

/** @import { Page } from 'playwright-core' */

/**
 * @param {Page} page
 * @param {string} name
 */
function cardText(page, name) {
  return page.getByRole('article', { name }).innerText();
}

pageTest('a sample is described as the command describes it', async ({ page }) => {
  await page.getByRole('button', { name: 'bounce.hex' }).click();
  const [facts] = JSON.parse(microtan(['info', join(ROOT, 'samples/bounce.hex'), '--json'])).files;
  const text = await cardText(page, 'bounce.hex');
  assert.match(text, /Machine code · Intel HEX/);
  assert.ok(text.includes(`${facts.size} bytes`), text);
  assert.ok(text.includes(`0400-0${facts.end.toString(16).toUpperCase()}`), text);
});

pageTest('a raw binary takes the address that is typed', async ({ page, folder }) => {
  writeFileSync(join(folder, 'code.bin'), Uint8Array.of(0xa9, 0x01, 0x8d, 0x00, 0x02, 0x00));
  await openFiles(page, join(folder, 'code.bin'));
  assert.match(await cardText(page, 'code.bin'), /0400-0405/);
  await page.getByLabel('Load at').fill('1c00');
  await page.keyboard.press('Enter');
  await page.getByText('1C00-1C05').waitFor();
});

pageTest('a damaged file is refused with its place', async ({ page, folder }) => {
  writeFileSync(join(folder, 'bad.hex'), ':03040000010203F3\n:0304030001020300\n:00000001FF\n');
  await openFiles(page, join(folder, 'bad.hex'));
  assert.match(await page.getByRole('alert').innerText(), /bad\.hex.*2.*checksum/);
});
