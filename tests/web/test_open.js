import assert from 'node:assert/strict';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { microtan, openFiles, PAGE, pageTest, ROOT, saved, SHARED } from './harness.js';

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

pageTest('a program is saved as another type', async ({ page, folder }) => {
  await page.getByRole('button', { name: 'ripples.hex' }).click();
  await page.getByRole('button', { name: 'Save as' }).click();
  const path = await saved(
    page,
    () => page.getByRole('button', { name: 'S-records' }).click(),
    folder,
  );
  assert.equal(path, join(folder, 'ripples.s19'));
  assert.equal(
    readFileSync(path, 'utf8'),
    microtan(['convert', join(ROOT, 'samples/ripples.hex'), '--to', 's19', '-o', '-']),
  );
});

pageTest('dropped files are opened, and their text stays text', async ({ page }) => {
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(['10 PRINT "<img src=x>"\n'], '<i>one.bas'));
    transfer.items.add(new File([], 'empty'));
    transfer.items.add(new File(['fLaC and nothing that a browser plays'], 'broken.flac'));
    return transfer;
  });
  await page.dispatchEvent('main', 'drop', { dataTransfer });
  assert.match(await cardText(page, '<i>one.bas'), /10 PRINT "<img src=x>"/);
  assert.match(await cardText(page, 'empty'), /cannot be used/);
  assert.match(await cardText(page, 'broken.flac'), /cannot play this FLAC file.*WAV/);
  assert.equal(await page.locator('img, i').count(), 0);
});

pageTest(
  'firmware is known by its hash',
  async ({ page }) => {
    const [name] = readdirSync(join(SHARED, 'firmware')).filter((file) => file.endsWith('.bin'));
    await openFiles(page, join(SHARED, 'firmware', name));
    assert.match(await cardText(page, name), /Firmware · .*LOADC0/);
  },
  { needs: { shared: ['firmware'] } },
);

pageTest(
  'each file of a disk is listed',
  async ({ page }) => {
    const path = join(process.env.MICROTAN_TEST_ROMS ?? '', 'disks/games.img');
    /** @type {{files: {name: string}[]}} */
    const { files } = JSON.parse(microtan(['info', path, '--json'], { statuses: [0, 1] }));
    await openFiles(page, path);
    assert.deepEqual(
      await page.locator('article h2').allInnerTexts(),
      files.map(({ name }) => `games.img: ${name}`),
    );
  },
  { needs: { roms: ['disks/games.img'] } },
);

test('the page is under 2 MB', () => assert.ok(statSync(PAGE).size < 2_000_000));

pageTest(
  'a dump without addresses takes one, and any file can be read as raw',
  async ({ page, folder }) => {
    writeFileSync(
      join(folder, 'dump.txt'),
      'A9 01 8D 00 02 A9 02 8D 01 02 A9 03 8D 02 02 00\n'.repeat(2),
    );
    await openFiles(page, join(folder, 'dump.txt'));
    assert.match(await page.getByRole('alert').innerText(), /under “Load at”/);
    await page.getByLabel('Load at').fill('500');
    await page.keyboard.press('Enter');
    await page.getByText('0500-051F').waitFor();

    writeFileSync(join(folder, 'odd.bin'), ':03040000010203F3\n:0304030001020300\n');
    await openFiles(page, join(folder, 'odd.bin'));
    await page.getByRole('button', { name: 'Read as a raw binary' }).click();
    await page.getByText('0400-0423').waitFor();
  },
);
