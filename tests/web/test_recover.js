import assert from 'node:assert/strict';
import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';

import { goTo, microtan, openFiles, pageTest, ROOT, run, saved } from './harness.js';
import {
  encode,
  makeHoles,
  makeTape,
  measureWave,
  press,
  recover,
  saveAll,
  statuses,
  waitForFiles,
  WAV_HEADER_SIZE,
} from './tapes.js';

pageTest('two damaged recordings make one whole file', async ({ page, folder }) => {
  const { path, bytes } = makeTape(folder, 'TWO', 120);
  const first = makeHoles(path, join(folder, 'first.wav'), [6, 0.5]);
  const second = makeHoles(path, join(folder, 'second.wav'), [8, 0.5]);
  await recover(page, first, second);
  assert.deepEqual(await statuses(page), ['repaired']);
  assert.deepEqual(readFileSync(await saved(page, () => press(page, /^Save 1\./))), bytes);

  await page.getByRole('checkbox', { name: 'second.wav' }).uncheck();
  await press(page, 'Recover');
  await waitForFiles(page);
  assert.deepEqual(await statuses(page), ['damaged']);
  assert.doesNotMatch(
    await page.locator('.recover').innerText(),
    /--/,
    'it names no option of the command',
  );
});

pageTest('a recovered file is opened as a program, with its name', async ({ page, folder }) => {
  await recover(
    page,
    encode(join(ROOT, 'samples/wave.bas'), join(folder, 'wave.wav'), '--name', 'SINE'),
  );
  await press(page, /^Run or play 1\./);
  const text = await page.getByRole('article', { name: '01-SINE' }).innerText();
  assert.match(text, /BASIC.*Name\s+SINE/s);
});

pageTest('a recording with no files says so', async ({ page, folder }) => {
  const { path } = makeTape(folder, 'NONE', 1);
  await recover(page, makeHoles(path, join(folder, 'silent.wav'), [0, 6]));
  assert.match(
    await page.getByRole('region', { name: 'Files found' }).innerText(),
    /No files found/,
  );
  await goTo(page, 'Mend');
  await page.locator('.overview .envelope').waitFor({ state: 'attached' });
});

/**
 * 45 minutes of stereo, 454 MiB, which takes little of the disk: silence, and then a tape.
 * @param {string} folder
 */
function makeLongRecording(folder) {
  const { bytes } = makeTape(folder, 'LAST', 64);
  run('sox', ['LAST.wav', '-r', '44100', '-c', '2', 'end.wav'], { cwd: folder });
  const end = readFileSync(join(folder, 'end.wav'));
  const size = 45 * 60 * 44100 * 4;
  end.writeUInt32LE(size + WAV_HEADER_SIZE - 8, 4);
  end.writeUInt32LE(size, WAV_HEADER_SIZE - 4);
  const path = join(folder, 'long.wav');
  const file = openSync(path, 'w');
  writeSync(file, end, 0, WAV_HEADER_SIZE);
  writeSync(file, end, WAV_HEADER_SIZE, undefined, size - end.length + 2 * WAV_HEADER_SIZE);
  closeSync(file);
  return { path, bytes };
}

pageTest(
  'a 45-minute stereo WAV shows progress, can be cancelled, and is read in pieces',
  async ({ page, folder }) => {
    const { path, bytes } = makeLongRecording(folder);
    await openFiles(page, path);
    await press(page, 'Recover its files');
    await page.getByText(/Decoding long\.wav: [1-9]/).waitFor();
    await press(page, 'Cancel');
    await page.getByText('Cancelled.').waitFor();
    assert.equal(await page.getByRole('region', { name: 'Files found' }).count(), 0);

    await press(page, 'Recover');
    await waitForFiles(page);
    assert.deepEqual(readFileSync(await saved(page, () => press(page, /^Save 1\./))), bytes);
    await press(page, /^View 1\./);
    assert.ok((await measureWave(page)).height > 60);
  },
  // 64 MiB of WebAssembly memory is a seventh of the file.
  { needs: { programs: ['sox'] }, args: ['--js-flags=--wasm-max-mem-pages=1024'] },
);

pageTest(
  'a tape played into the microphone is decoded, with the processing off',
  async ({ page, folder }) => {
    await goTo(page, 'Recover');
    await press(page, 'Listen');
    await page.getByText(/-\d+ dB, good/).waitFor();
    await page
      .locator('.heard .row', { hasText: /LIVE.*(ok|repaired)/ })
      .first()
      .waitFor();
    const settings = await page.evaluate(() => Object(window).track.getSettings());
    assert.deepEqual(
      [settings.echoCancellation, settings.noiseSuppression, settings.autoGainControl],
      [false, false, false],
    );

    await press(page, 'Stop and recover');
    await waitForFiles(page);
    assert.equal(await page.evaluate(() => Object(window).track.readyState), 'ended');
    const expected = readFileSync(join(folder, 'LIVE.bin'), 'hex');
    const files = Object.entries(await saveAll(page, join(folder, 'saved')));
    assert.deepEqual(
      files.filter(([name]) => !name.includes('damaged')).map(([, data]) => data),
      [expected],
    );

    const recording = await saved(page, () => press(page, /^Save tape-/), folder);
    assert.match(microtan(['decode', recording], { statuses: [0, 1] }), /LIVE .*(ok|repaired)/);
  },
  {
    // The file is played round and round, so a pass that a busy computer spoils is heard again.
    args(folder) {
      const { path } = makeTape(folder, 'LIVE', 24, '--format', 'xbug-cuts', '--leader', '1.5');
      return [
        '--use-fake-ui-for-media-stream',
        '--use-fake-device-for-media-stream',
        `--use-file-for-fake-audio-capture=${path}`,
      ];
    },
    init: () => {
      const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
      navigator.mediaDevices.getUserMedia = async (constraints) => {
        const stream = await open(constraints);
        Object(window).track = stream.getAudioTracks()[0];
        return stream;
      };
    },
  },
);

pageTest(
  'a refused microphone is explained',
  async ({ page }) => {
    await goTo(page, 'Recover');
    await press(page, 'Listen');
    assert.match(await page.getByRole('alert').innerText(), /Allow the microphone/);
  },
  {
    init: () =>
      void (navigator.mediaDevices.getUserMedia = () =>
        Promise.reject(new DOMException('', 'NotAllowedError'))),
  },
);
