import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';

import { goTo, microtan, pageTest, PHONE, ROOT, saved } from './harness.js';
import {
  makeHoles,
  makeTape,
  measureWave,
  press,
  recover,
  statuses,
  waitForFiles,
} from './tapes.js';

/** @import { Page } from 'playwright-core' */

const HELLO = join(ROOT, 'samples/hello.hex');

/**
 * The sample has lost the letters CROT at 0446.
 * @param {Page} page
 */
async function mendSample(page) {
  await press(page, /^worn-tape\.wav/);
  await press(page, 'Recover its files');
  await waitForFiles(page);
  assert.deepEqual(await statuses(page), ['ok', 'damaged', 'repaired']);
  await press(page, /^Mend 2\./);
  await page.locator('.source .chosen').waitFor();
}

/**
 * @param {Page} page
 * @param {string} text
 */
async function give(page, text) {
  await page.getByLabel('Your bytes').fill(text);
  await page.keyboard.press('Enter');
}

/**
 * @param {Page} page
 * @param {RegExp} pattern
 */
function verdict(page, pattern) {
  return page.locator('.verdict').getByText(pattern).waitFor();
}

/**
 * @param {Page} page
 * @param {RegExp} type
 * @param {string} folder
 */
async function saveAs(page, type, folder) {
  await press(page, 'Save as…');
  return saved(page, () => press(page, type), folder);
}

/** @param {string} path */
function asHex(path) {
  return microtan(['convert', path, '-o', '-']).replace(/:04000005.*\n/, '');
}

pageTest('a damaged tape is mended, with undo, and saved in each way', async ({ page, folder }) => {
  await mendSample(page);
  assert.equal(basename(await saveAs(page, /^Raw binary/, folder)), '02-HELLO.damaged.0400.bin');
  await give(page, '"CRAT"');
  await verdict(page, /fails its check/);
  await give(page, '43 52 4F54');
  await verdict(page, /passes its check/);
  await page.locator('.source').getByText('MICROTAN').waitFor();

  await press(page, 'Undo');
  await verdict(page, /fails its check/);
  await press(page, 'Undo');
  await verdict(page, /Choose a likely value/);
  assert.match(await page.locator('.remarks').innerText(), /Unreadable: 0446-0449/);
  await press(page, 'Redo');
  await press(page, 'Redo');
  await verdict(page, /passes its check/);

  for (const type of [
    /^Raw binary/,
    /^Intel HEX/,
    /^S-records/,
    /^MiSTer tape/,
    /^MOS papertape/,
  ]) {
    assert.equal(asHex(await saveAs(page, type, folder)), asHex(HELLO), `${type}`);
  }
  assert.match(
    readFileSync(await saveAs(page, /^ca65/, folder), 'utf8'),
    /HELLO FROM THE MICROTAN/,
  );
  const tape = await saveAs(page, /clean tape/, folder);
  assert.equal(microtan(['decode', tape]).match(/ ok\b/g)?.length, 4, 'three files, and the total');
  assert.equal(
    microtan(['convert', tape, '--file', '2', '-o', '-']),
    microtan(['convert', join(folder, '02-HELLO.0400.bin'), '-o', '-']),
  );

  await press(page, 'Save as…');
  await press(page, /^BASIC text/);
  await page.getByRole('alert').getByText(/BASIC/).waitFor();
  await goTo(page, 'Recover');
  assert.deepEqual(await statuses(page), ['ok', 'mended', 'repaired']);
});

pageTest(
  'a candidate is chosen and taken back, and what cannot be given is refused',
  async ({ page }) => {
    await mendSample(page);
    await press(page, /^43 /);
    await verdict(page, /too much is still doubtful/);
    assert.deepEqual(await page.locator('.byte.given').allInnerTexts(), ['43']);
    await press(page, 'Take back');
    await verdict(page, /Choose a likely value/);
    assert.equal(await page.locator('.byte.given').count(), 0);

    await give(page, 'XYZ');
    assert.match(
      await page.getByLabel('Your bytes').evaluate((input) => Object(input).validationMessage),
      /in hex/,
    );
    await give(page, '00'.repeat(100));
    await page.getByRole('alert').getByText('The file ends at 0470').waitFor();
  },
);

pageTest(
  'a block that passed its check cannot be changed, and the rest can be mended',
  async ({ page, folder }) => {
    const { path, bytes } = makeTape(folder, 'BEEB', 300, '--format', 'bbc-1200');
    await recover(page, makeHoles(path, join(folder, 'holed.wav'), [6, 0.05]));
    await press(page, /^Mend 1\./);
    const offset = parseInt(await page.locator('.inspector h3').innerText(), 16) - 0x400;
    await give(page, bytes.toString('hex', offset, offset + 12));
    await verdict(page, /passes its check/);

    await page.locator('.hex').press('End');
    await give(page, (bytes[299] ^ 1).toString(16));
    await page
      .getByRole('alert')
      .getByText(/is not in doubt/)
      .waitFor();
    await goTo(page, 'Recover');
    const [first] = await Promise.all([page.waitForEvent('download'), press(page, /^Save 1\./)]);
    assert.equal(first.suggestedFilename(), '01-BEEB.0400.bin');
    assert.deepEqual(readFileSync(await first.path()), bytes);
  },
);

pageTest(
  'the waveform, bits, hex and listing follow one selection, down to single cycles',
  async ({ page }) => {
    await mendSample(page);
    await page.locator('.hex').press('Home');
    await page.locator('.source .line', { hasText: 'jsr OPCHR' }).click();
    assert.match(await page.locator('.inspector h3').innerText(), /^0407: 20/);
    assert.equal(await page.locator('.byte.chosen').innerText(), '20');
    await page.locator('.scope').getByText('0407: 20').waitFor();
    // 20 is sent as nine 0s of four cycles, and four 1s of eight.
    assert.ok(Math.abs((await measureWave(page)).cycles - (9 * 4 + 4 * 8)) <= 1);
    assert.match(
      (await page.locator('.scope .bit').allTextContents()).join(' '),
      /start 0 0 0 0 0 1 0 0 p0 stop/,
    );

    await page.locator('.scope').getByText('0408: 75').click();
    assert.equal(await page.locator('.byte.chosen').innerText(), '75');
    assert.match(await page.locator('.source .chosen').innerText(), /jsr OPCHR/);

    await press(page, 'Cycles');
    await press(page, 'Zoom in');
    await page.locator('.scope .samples').waitFor({ state: 'attached' });
    const { cycles } = await measureWave(page);
    assert.ok(cycles >= 2 && cycles <= 5, `${cycles} cycles in 2 ms`);

    await press(page, 'Tape');
    await page.locator('.scope .envelope').waitFor();
    await page.locator('.overview').getByText('WAVE').click();
    await page.locator('.source .chosen', { hasText: /^04\w\w\s+\d+ / }).waitFor();
  },
);

pageTest(
  'the waveform is right in a WAV that is two joined, and in a tape image',
  async ({ page, folder }) => {
    const parts = ['ONE', 'TWO'].map((name) =>
      readFileSync(makeTape(folder, name, 8, '--format', 'xbug-cuts').path),
    );
    writeFileSync(join(folder, 'joined.wav'), Buffer.concat(parts));
    microtan(['encode', 'ONE.bin', '--at', '1900', '--format', 'bbc-300', '-o', 'image.uef'], {
      cwd: folder,
    });
    await recover(page, join(folder, 'joined.wav'), join(folder, 'image.uef'));
    for (const [number, framingOnes, bits] of [
      [2, 3, 13],
      [3, 1, 10],
    ]) {
      await goTo(page, 'Recover');
      await press(page, new RegExp(`^View ${number}\\.`));
      const value = parseInt(await page.locator('.byte.chosen').innerText(), 16);
      const ones = value.toString(2).replaceAll('0', '').length;
      const parity = bits === 13 ? 1 - (ones % 2) : 0;
      const { cycles } = await measureWave(page);
      assert.ok(
        Math.abs(cycles - 4 * (bits + ones + parity + framingOnes)) <= 1,
        `file ${number}: ${cycles}`,
      );
    }
  },
);

/**
 * Presses Tab until the focus is on a control whose name starts so.
 * @param {Page} page
 * @param {string} name
 */
async function tabTo(page, name) {
  for (let presses = 0; presses < 60; presses++) {
    await page.keyboard.press('Tab');
    const label = await page.evaluate(
      () => document.activeElement?.ariaLabel ?? document.activeElement?.textContent,
    );
    if (label?.startsWith(name)) return;
  }
  assert.fail(`Tab never reaches ${name}`);
}

pageTest('a tape is recovered, mended and saved by keyboard alone', async ({ page }) => {
  for (const [name, next] of [
    ['worn-tape', 'Recover its'],
    ['Recover its', 'Mend 2'],
    ['Mend 2', 'Undo'],
  ]) {
    await tabTo(page, name);
    await page.keyboard.press('Enter');
    await page.getByRole('button', { name: next }).waitFor();
  }
  await tabTo(page, 'Bytes');
  await page.keyboard.press('Home');
  await page.keyboard.type('n43524f55');
  await verdict(page, /fails its check/);
  await page.keyboard.press('Control+z');
  await page.locator('.inspector h3', { hasText: '0449' }).waitFor();
  await page.keyboard.type('54');
  await page.locator('.byte.given', { hasText: '54' }).waitFor();
  await verdict(page, /passes its check/);
  await tabTo(page, 'Save as');
  await page.keyboard.press('Enter');
  await page.getByRole('dialog').waitFor();
  assert.match(
    readFileSync(await saved(page, () => page.keyboard.press('Enter')), 'latin1'),
    /MICROTAN/,
  );
});

pageTest(
  'on a phone, in the dark, every view fits and bytes can be tapped',
  async ({ page }) => {
    await mendSample(page);
    await page.locator('.byte.lost').first().tap();
    assert.match(await page.locator('.inspector h3').innerText(), /^0447/);
    for (const link of await page.getByRole('navigation').getByRole('link').all()) {
      await link.tap();
      assert.equal(
        await page.evaluate(() => document.documentElement.scrollWidth),
        390,
        await link.innerText(),
      );
    }
    const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const dark = await paper();
    await press(page, 'Light or dark');
    assert.notEqual(await paper(), dark);
  },
  { ...PHONE, colorScheme: 'dark' },
);
