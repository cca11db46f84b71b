import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { goTo, microtan, openFiles, pageTest, PHONE, ROOT, run, saved, SHARED } from './harness.js';
import { chooseFiles, press } from './machine_views.js';

/** @import { Page } from 'playwright-core' */

const HELLO = join(ROOT, 'samples/hello.hex');
const ROUTINES = 'firmware/tanex-cassette.bin';

/** Records what the page does with the screen's wake lock, which a headless browser may refuse. */
function watchWakeLock() {
  const seen = Object.assign(window, { locks: 0 });
  const request = async () => (seen.locks++, { release: async () => seen.locks-- });
  Object.defineProperty(navigator, 'wakeLock', { value: { request } });
}

/**
 * @param {Page} page
 * @param {string} text
 */
function awaitState(page, text) {
  return page.locator('.player').getByRole('status').getByText(text).waitFor();
}

/**
 * Presses Play, and keeps every sample that the player gives to the browser's output.
 * @param {Page} page
 * @param {string} path for a WAV file
 */
async function listen(page, path) {
  const tap = await page.evaluateHandle(async () => {
    const context = new AudioContext({ latencyHint: 'playback' });
    const code = `registerProcessor('tap', class extends AudioWorkletProcessor {
      process([[samples]]) { if (samples) this.port.postMessage(samples.slice()); return true; }
    });`;
    await context.audioWorklet.addModule(`data:text/javascript,${encodeURIComponent(code)}`);
    const node = new AudioWorkletNode(context, 'tap');
    /** @type {number[]} */
    const values = [];
    node.port.onmessage = ({ data }) =>
      data.forEach((/** @type {number} */ v) => values.push(Math.round(32767 * v)));
    const audio = /** @type {HTMLAudioElement} */ (document.querySelector('.player audio'));
    context.createMediaElementSource(audio).connect(node).connect(context.destination);
    await context.resume();
    return { rate: context.sampleRate, values };
  });
  await press(page, 'Play');
  await awaitState(page, 'Finished');
  const { rate, text } = await tap.evaluate(({ rate, values }) => ({ rate, text: values.join() }));
  writeFileSync(`${path}.raw`, Int16Array.from(text.split(','), Number));
  run('sox', [
    '-r',
    `${rate}`,
    '-t',
    's16',
    '-c',
    '1',
    `${path}.raw`,
    path,
    'silence',
    '1',
    '1',
    '1%',
  ]);
}

pageTest(
  'the sound that it plays loads in MAME, with the original LOADC0',
  async ({ page, folder }) => {
    const bytes = Uint8Array.from({ length: 48 }, (_, i) => (i * 167 + 13) % 256);
    const [program, heard, got] = ['data.bin', 'heard.wav', 'got.bin'].map((name) =>
      join(folder, name),
    );
    writeFileSync(program, bytes);
    await openFiles(page, program);
    await press(page, 'Play to the machine');
    await page.getByText('More settings').click();
    await page.getByLabel('Leader').fill('2');
    await page.keyboard.press('Enter');
    await page.getByText('steady tone plays (2 seconds)').waitFor();
    await listen(page, heard);
    const steps = [
      `poke:${join(SHARED, ROUTINES)}@50`,
      'play',
      'wait:1',
      'go:50',
      'idle',
      `save:400-42F=${got}`,
    ];
    const screen = run('python3', [
      join(SHARED, 'tools/mame-tanex'),
      '--seconds',
      '30',
      '--tape',
      heard,
      ...steps,
    ]);
    assert.deepEqual(new Uint8Array(readFileSync(got)), bytes);
    assert.doesNotMatch(screen, /[PFC][0-9A-F]{4}/);
  },
  { needs: { shared: ['tools/mame-tanex', ROUTINES], programs: ['mame', 'python3', 'sox'] } },
);

pageTest(
  'each kind of tape is the command’s, sample for sample and step for step',
  async ({ page, folder }) => {
    await openFiles(page, HELLO);
    await goTo(page, 'Play');
    const rate = await page.evaluate(() => `${new AudioContext().sampleRate}`);
    const expected = join(folder, 'expected.wav');
    /** @param {string[]} args */
    async function assertSameAs(...args) {
      const text = microtan([
        ...args,
        HELLO,
        '--rate',
        rate,
        '--force',
        '--firmware',
        'built-in',
        '-o',
        expected,
      ]);
      const actual = await saved(page, () => press(page, 'Save as WAV'));
      assert.ok(readFileSync(actual).equals(readFileSync(expected)), args.join(' '));
      const steps = [...text.matchAll(/^ +\d+\. (.*)/gm)].map((match) => match[1]);
      assert.deepEqual(await page.locator('.steps li').allTextContents(), steps);
    }
    await assertSameAs('encode');
    await page.getByLabel('Tape format').selectOption('turbo');
    await page.getByLabel('Bring the loader too').check();
    await assertSameAs('bootstrap', '--format', 'turbo', '--run');
    await page.getByText('End of sheet: 62 bytes').waitFor();
    await page.getByLabel('Its loader comes as').selectOption('xbug-fast');
    await page.getByLabel('upside down').check();
    await assertSameAs('encode', '--format', 'turbo', '--via', 'xbug-fast', '--run', '--invert');
  },
);

pageTest(
  'BASIC takes its own format, and a wrong one is refused in the page’s terms',
  async ({ page }) => {
    await openFiles(page, join(ROOT, 'samples/wave.bas'));
    await goTo(page, 'Play');
    await page.getByText('type LOAD and Return').waitFor();
    await page.getByLabel('Tape format').selectOption('turbo');
    assert.match(await page.getByRole('alert').innerText(), /use the format xbug-fast/);
    assert.ok(await page.getByRole('button', { name: 'Play', exact: true }).isDisabled());
  },
);

pageTest(
  'a recording plays as it stands, by one channel, or converted if the browser refuses it',
  async ({ page, folder }) => {
    const [mono, stereo] = ['mono.wav', 'stereo.wav'].map((name) => join(folder, name));
    microtan(['encode', HELLO, '--format', 'xbug-fast', '--leader', '1', '-o', mono]);
    run('sox', ['-D', mono, stereo, 'remix', '0', '1']);
    await openFiles(page, stereo);
    await goTo(page, 'Play');
    await page.getByText('Type F,HELLO and Return.').waitFor();
    const played = async () => readFileSync(await saved(page, () => press(page, 'Save as WAV')));
    assert.ok((await played()).equals(readFileSync(stereo)));
    await page.getByLabel('Channel').selectOption('Right');
    assert.ok((await played()).equals(readFileSync(mono)));

    run('sox', [mono, '-e', 'float', '-b', '64', join(folder, 'doubles.wav')]);
    await chooseFiles(page, 'Open another…', join(folder, 'doubles.wav'));
    await page.getByLabel('Channel').waitFor({ state: 'hidden' });
    await page.waitForFunction(() => document.querySelector('audio')?.duration);
    assert.ok((await played()).equals(readFileSync(mono)));
  },
  { needs: { programs: ['sox'] } },
);

pageTest(
  'on a phone it pauses, counts down, and keeps the screen awake',
  async ({ page }) => {
    await openFiles(page, HELLO);
    await goTo(page, 'Play');
    await awaitState(page, 'Ready');
    /** @param {number} count */
    const awaitLocks = (count) =>
      page.waitForFunction((n) => Reflect.get(window, 'locks') === n, count);
    const timer = page.getByRole('timer');
    const whole = await timer.innerText();
    const play = page.getByRole('button', { name: 'Play', exact: true });
    const box = await play.boundingBox();
    assert.ok(
      box && box.height >= 60 && box.y + box.height < PHONE.viewport.height - 60,
      'Play is not in sight',
    );
    assert.equal(
      await page.evaluate(() => document.documentElement.scrollWidth),
      PHONE.viewport.width,
    );

    await play.tap();
    await awaitLocks(1);
    await timer.filter({ hasNotText: whole }).waitFor();
    await page.getByRole('button', { name: 'Play the level tone' }).tap();
    await awaitState(page, 'Paused');
    await awaitLocks(0);
    await press(page, 'Play');
    await page.getByRole('button', { name: 'Play the level tone' }).waitFor();
    await press(page, 'Pause');
    await press(page, 'Rewind');
    await awaitState(page, 'Ready');
    assert.equal(await timer.innerText(), whole);
  },
  { ...PHONE, init: watchWakeLock },
);
