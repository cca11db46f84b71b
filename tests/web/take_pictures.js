// node tests/web/take_pictures.js: retakes the pictures of the page and the report in docs/images.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

import { launch, microtan, PAGE, ROOT, run } from './harness.js';
import { encode, makeHoles, measureWave, press } from './tapes.js';

const browser = await launch();
const page = await browser.newPage({ viewport: { width: 1240, height: 800 } });

/** @param {string} name */
async function takePicture(name) {
  await page.locator('.source .chosen').waitFor();
  await page.locator('.overview .envelope').waitFor();
  await measureWave(page);
  await page.mouse.move(0, 0);
  await page.screenshot({ path: join(ROOT, 'docs/images', name), fullPage: true });
}

await page.goto(pathToFileURL(PAGE).href);
for (const name of [/^worn-tape/, 'Recover its files', /^Mend 2/]) await press(page, name);
await takePicture('page.png');

const cwd = mkdtempSync(join(tmpdir(), 'microtan-'));
const programs = ['wave.bas', 'ripples.hex', 'bounce.hex'].map((name) =>
  join(ROOT, 'samples', name),
);
const clean = encode(
  programs[0],
  join(cwd, 'clean.wav'),
  ...programs.slice(1),
  '--format',
  'xbug-cuts',
  '--leader',
  '3',
);
makeHoles(clean, clean, [17.9, 0.016], [21, 0.15]);
run(
  'sox',
  [
    '-R',
    '-m',
    '|sox clean.wav -r 44100 -p speed 0.96 lowpass 3500 tremolo 0.7 25',
    '|sox -R -r 44100 -n -p synth 40 whitenoise vol 0.1',
    '-b',
    '16',
    'side-a.wav',
  ],
  { cwd },
);
microtan(['decode', 'side-a.wav', '-o', 'recovered', '--report', 'report.html'], {
  cwd,
  statuses: [1],
});
await page.goto(pathToFileURL(join(cwd, 'report.html')).href);
await takePicture('report.png');

await browser.close();
rmSync(cwd, { recursive: true });
