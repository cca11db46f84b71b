import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { goTo, microtan, openFiles, pageTest, PHONE, ROOT, SHARED } from './harness.js';
import { account, chooseFiles, press } from './machine_views.js';

/** @import { Page } from 'playwright-core' */

const HELLO = join(ROOT, 'samples/hello.hex');
const MANUAL = 'manuals/000_9afed4d8abe8f778.txt';
const BUILT_IN = ['--firmware', 'built-in'];
const ADD = 'Add ROMs or the manual…';

/**
 * @param {Page} page
 * @param {string | RegExp} text
 */
function awaitScreen(page, text) {
  return page
    .getByLabel('Text on the screen')
    .filter({ hasText: text })
    .waitFor({ state: 'attached' });
}

/** @param {Page} page */
async function verify(page) {
  await press(page, 'Verify');
  await page.locator('.verdict .notice').waitFor();
  return page.locator('.verdict').innerText();
}

pageTest(
  'a program runs, the picture is the command’s, and the keyboard works',
  async ({ page, folder }) => {
    await openFiles(page, HELLO);
    await press(page, 'Run and verify');
    const text = microtan([
      'run',
      HELLO,
      '--screen',
      '--png',
      join(folder, 'screen.png'),
      ...BUILT_IN,
    ]);
    await page.waitForFunction(
      (wanted) => document.querySelector('.screen pre')?.textContent === wanted,
      text,
    );
    const wrongPixels = await page.evaluate(
      async (png) => {
        const image = await createImageBitmap(new Blob([Uint8Array.from(png)]));
        const drawn = /** @type {HTMLCanvasElement} */ (document.querySelector('.screen canvas'));
        const { width, height } = drawn;
        const context = new OffscreenCanvas(width, height).getContext('2d');
        if (!context) return -1;
        context.drawImage(image, (width - image.width) / 2, (height - image.height) / 2); // less its border
        const wanted = context.getImageData(0, 0, width, height).data;
        const actual = drawn.getContext('2d')?.getImageData(0, 0, width, height).data;
        return actual?.filter((alpha, i) => i % 4 === 3 && alpha > 0 !== wanted[i - 2] > 127)
          .length;
      },
      [...readFileSync(join(folder, 'screen.png'))],
    );
    assert.equal(wrongPixels, 0);

    await page.getByLabel('Speed', { exact: true }).focus();
    await page.keyboard.press('Tab');
    await page.keyboard.type('m409');
    await page.keyboard.press('Backspace');
    await page.keyboard.type('0\n');
    await awaitScreen(page, 'M400,A2,');
    await page.keyboard.press('Control+j');
    await awaitScreen(page, 'M0401,00,');
    await page.keyboard.press('Tab');
    assert.equal(await page.locator(':focus').innerText(), 'Esc');
  },
);

pageTest(
  'a phone’s keyboard, which composes words, types too',
  async ({ page }) => {
    await goTo(page, 'Run');
    await page.getByText('The built-in monitor').waitFor();
    await page.locator('.screen').tap();
    const browser = await page.context().newCDPSession(page);
    for (const text of ['l', 'lf', 'lfx', 'lfc'])
      await browser.send('Input.imeSetComposition', {
        text,
        selectionStart: text.length,
        selectionEnd: text.length,
      });
    await page.keyboard.insertText('lfc00');
    await page.keyboard.insertText(',1');
    await page.getByRole('button', { name: 'Return' }).tap();
    await awaitScreen(page, /LFC00,1\s+FC00 [0-9A-F]{2} /);
    assert.equal(
      await page.locator(':focus').getAttribute('aria-label'),
      'The Microtan’s keyboard',
    );
  },
  PHONE,
);

pageTest('a recording is loaded by hand from the deck', async ({ page, folder }) => {
  microtan([
    'encode',
    HELLO,
    '--format',
    'xbug-fast',
    '--leader',
    '2',
    '-o',
    join(folder, 'tape.wav'),
  ]);
  await openFiles(page, join(folder, 'tape.wav'));
  await goTo(page, 'Run');
  await page.getByText('Type F,HELLO and Return.').waitFor();
  await page.getByLabel('Speed', { exact: true }).selectOption('10');
  await page.locator('.screen').click();
  await page.keyboard.insertText('F\nF,HELLO\n');
  await awaitScreen(page, 'F,HELLO');
  await press(page, 'Play the tape');
  await awaitScreen(page, /HELLO \.A +0400/);
  await page.getByRole('button', { name: 'Play the tape' }).waitFor();
  await page.keyboard.insertText('G400\n');
  await awaitScreen(page, 'HELLO FROM THE MICROTAN');
});

pageTest('a good tape and a spoilt one get the command’s verdicts', async ({ page, folder }) => {
  const [good, bad] = ['good.wav', 'bad.wav'].map((name) => join(folder, name));
  microtan(['encode', HELLO, '--format', 'xbug-fast', '--leader', '2', '-o', good]);
  writeFileSync(bad, readFileSync(good).fill(0, 200_000, 201_000));
  await openFiles(page, HELLO, good, bad);
  await goTo(page, 'Run');
  await page.getByLabel('Tape format').selectOption('turbo');
  assert.match(await verify(page), /^Loaded: .*hello\.hex.*turbo.*loads on board A/s);

  for (const name of ['good.wav', 'bad.wav']) {
    await page.getByLabel('File', { exact: true }).selectOption({ label: name });
    await page.getByLabel('Compare with').selectOption('hello.hex');
    const args = ['verify', name, '--against', HELLO, '--json', ...BUILT_IN];
    const { loaded, summary, records } = JSON.parse(
      microtan(args, { cwd: folder, statuses: [0, 1] }),
    );
    assert.equal(loaded, name === 'good.wav');
    const shown = await verify(page);
    assert.ok(
      shown.startsWith(
        `${loaded ? 'Loaded' : 'Not loaded'}: ${summary.replace(HELLO, 'hello.hex')}`,
      ),
      shown,
    );
    for (const { text } of records[0].messages.slice(0, 3)) assert.ok(shown.includes(text), shown);
  }
});

pageTest('margins can be cancelled, and are the command’s', async ({ page, folder }) => {
  const tape = join(folder, 'tape.wav');
  writeFileSync(join(folder, 'tiny.bin'), 'ABCD');
  microtan([
    'encode',
    join(folder, 'tiny.bin@400'),
    '--format',
    'xbug-fast',
    '--leader',
    '1.5',
    '-o',
    tape,
  ]);
  await openFiles(page, tape);
  await goTo(page, 'Run');
  await page.getByLabel('Find the margins').check();
  await press(page, 'Verify');
  await press(page, 'Cancel');
  const shown = await verify(page);
  const { normal, boards } = JSON.parse(
    microtan(['verify', tape, '--margins', '--json', ...BUILT_IN]),
  ).margins;
  assert.ok(
    shown.includes(
      `${normal.speed.map((/** @type {number} */ s) => Math.round(100 * s)).join(' to ')}%`,
    ),
    shown,
  );
  assert.ok(shown.includes(`${boards.C.normal.volts.join(' to ')} V`), shown);
});

pageTest(
  'the manual’s text gives the original LOADC0, which is remembered',
  async ({ page }) => {
    await goTo(page, 'Run');
    await chooseFiles(page, ADD, join(SHARED, MANUAL));
    assert.match(
      await account(page.getByRole('region', { name: 'Firmware' })),
      /added LOADC0 and DUMPC0/,
    );
    await page.reload();
    await openFiles(page, HELLO);
    await goTo(page, 'Run');
    assert.match(await verify(page), /^Loaded.*Routines: the original LOADC0/s);
    await press(page, 'Remove LOADC0 and DUMPC0');
    assert.match(await verify(page), /^Loaded.*Routines: built-in/s);
  },
  { needs: { shared: [MANUAL] } },
);

pageTest(
  'a ROM that is not recognised needs its address, and is then remembered',
  async ({ page, folder }) => {
    // Puts "OK" on the screen, and waits.
    const code = [0xa9, 0x4f, 0x8d, 0x00, 0x02, 0xa9, 0x4b, 0x8d, 0x01, 0x02, 0x4c, 0x0a, 0xfc];
    const rom = new Uint8Array(0x400);
    rom.set(code);
    rom.set([0x00, 0xfc], 0x3fc);
    writeFileSync(join(folder, 'own.rom'), rom);
    await goTo(page, 'Run');
    await chooseFiles(page, ADD, join(folder, 'own.rom'));
    assert.match(
      await page.getByRole('alert').innerText(),
      /own\.rom: no firmware.*give its “ROM address”/,
    );
    await page.getByText('A ROM that is not recognised').click();
    await page.getByLabel('ROM address').fill('fc00');
    await chooseFiles(page, ADD, join(folder, 'own.rom'));
    await awaitScreen(page, /^OK/);
    await page.reload();
    await awaitScreen(page, /^OK/);
  },
);

pageTest(
  'BASIC runs once its ROMs have been opened',
  async ({ page }) => {
    await openFiles(page, join(ROOT, 'samples/wave.bas'));
    await goTo(page, 'Run');
    assert.match(await page.getByRole('alert').innerText(), /needs BASIC.*under “Firmware”/);
    await openFiles(page, join(process.env.MICROTAN_TEST_ROMS ?? '', 'microtan.rom'));
    await goTo(page, 'Run');
    await page.getByText(/TANBUG 2\.3.*BASIC.*at 0\.75 MHz/).waitFor();
    await awaitScreen(page, /\*/);
  },
  { needs: { roms: ['microtan.rom'] } },
);
