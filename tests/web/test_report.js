// The page that `decode --report` writes.

import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { microtan, pageTest, ROOT, run } from './harness.js';
import { encode, makeHoles, makeTape, measureWave } from './tapes.js';

/** @import { Page } from 'playwright-core' */

/**
 * The options of a test that opens the report on a recording. The JSON is left in result.json.
 * @param {(folder: string) => string} makeRecording
 */
function reportOn(makeRecording) {
  const file = (/** @type {string} */ cwd) => {
    const args = ['decode', makeRecording(cwd), '-o', 'out', '--json', '--report', 'report.html'];
    writeFileSync(join(cwd, 'result.json'), microtan(args, { cwd, statuses: [0, 1] }));
    return join(cwd, 'report.html');
  };
  return { file, needs: { programs: ['sox'] } };
}

/** @param {string} folder */
function firstFile(folder) {
  return JSON.parse(readFileSync(join(folder, 'result.json'), 'utf8')).files[0];
}

/**
 * Clicks each doubtful byte, and notes what the page then shows.
 * @template T
 * @param {Page} page
 * @param {() => Promise<T>} look
 */
async function inspectDoubtful(page, look) {
  const found = [];
  for (const cell of await page.locator('.byte.doubtful, .byte.lost').all()) {
    await cell.click();
    found.push(await look());
  }
  return found;
}

/** @param {Page} page */
async function meanings(page) {
  const lists = await inspectDoubtful(page, async () => {
    assert.match(await page.locator('.source .chosen').innerText(), /\? /);
    return page.locator('.meaning').allInnerTexts();
  });
  assert.ok(lists.flat().length > 0);
  return lists.flat();
}

pageTest(
  'a tape with a hole shows plots, bytes and waveforms',
  async ({ page, folder }) => {
    await page.locator('.overview .title').first().waitFor();
    assert.deepEqual(await page.locator('.overview .title').allTextContents(), [
      'Level',
      'Speed',
      'Signal to noise',
      'Confidence',
    ]);
    const traces = await page
      .locator('.trace')
      .evaluateAll((paths) => paths.map((path) => path.getAttribute('d')?.split('L').length ?? 0));
    assert.ok(traces.length === 3 && Math.min(...traces) > 20);
    const data = readFileSync(join(folder, 'out', readdirSync(join(folder, 'out'))[0]), 'hex');
    assert.equal((await page.locator('.byte').allInnerTexts()).join(''), data.toUpperCase());
    const looks = await page
      .locator('.byte')
      .evaluateAll((cells) => cells.map((cell) => getComputedStyle(cell).textDecorationLine));
    assert.ok(new Set(looks).size > 1, 'kinds of byte differ by more than colour');

    const found = await inspectDoubtful(page, async () => ({
      address: parseInt(await page.locator('.inspector h3').innerText(), 16),
      ...(await measureWave(page)),
    }));
    const addresses = firstFile(folder).doubtful.flatMap((/** @type {number[]} */ [first, last]) =>
      Array.from({ length: last - first + 1 }, (_, i) => first + i),
    );
    assert.deepEqual(
      found.map(({ address }) => address),
      addresses,
    );
    assert.ok(found.every(({ points }) => points > 500));
    // The tone is there at the hole's edge, and not in its middle.
    assert.ok(found[0].height > 60 && found[found.length >> 1].height < 5);
    assert.equal(await page.getByLabel('Your bytes').isVisible(), false);
  },
  reportOn((folder) =>
    makeHoles(makeTape(folder, 'one', 120).path, join(folder, 'holed.wav'), [7, 0.5]),
  ),
);

pageTest(
  'code is disassembled, and each candidate has its meaning',
  async ({ page }) => {
    assert.ok((await meanings(page)).every((text) => text.startsWith('.byte')));
    await page.locator('.hex').press('Home');
    await page.locator('.source .line', { hasText: /^0407.* jsr / }).waitFor();
  },
  reportOn((folder) => {
    const path = encode(join(ROOT, 'samples/hello.hex'), join(folder, 'hello.wav'));
    return makeHoles(path, path, [8, 0.1]);
  }),
);

pageTest(
  'BASIC is listed as text',
  async ({ page }) => {
    const lines = await page.locator('.source .line').allTextContents();
    assert.equal(lines[0], '0401  10 PRINT "<i>ONE</i>"');
    assert.deepEqual(
      lines.map((line) => line[4] === '?'),
      [false, true, false],
    );
    assert.ok((await meanings(page)).every((text) => text.startsWith('20 PRINT')));
    assert.equal(await page.locator('i').count(), 0);
  },
  reportOn((folder) => {
    writeFileSync(
      join(folder, 'one.bas'),
      '10 PRINT "<i>ONE</i>"\n20 PRINT "THE LINE THAT THE HOLE IS IN, WHICH IS LONG"\n30 END\n',
    );
    const path = encode(join(folder, 'one.bas'), join(folder, 'one.wav'), '--format', 'xbug-cuts');
    return makeHoles(path, path, [7.6, 0.1]);
  }),
);

pageTest(
  'bytes of unsure place are told from unreadable ones',
  async ({ page, folder }) => {
    /** @type {number[][]} */
    const ranges = firstFile(folder).unplaced;
    const expected = ranges.reduce((sum, [first, last]) => sum + last - first + 1, 0);
    await page.addStyleTag({ content: '.row-list { height: 600px }' }); // only rows in view exist
    await page.locator('.byte').nth(399).waitFor();
    assert.ok(expected > 50);
    assert.equal(await page.locator('.byte.unplaced').count(), expected);
    assert.match(await page.locator('.remarks').innerText(), /Unreadable: .*place unsure: /);
  },
  reportOn((folder) => {
    const { path } = makeTape(folder, 'one', 400, '--format', 'xbug-fast');
    return makeHoles(path, path, [6, 0.3], [7, 0.3]);
  }),
);

const HOSTILE_NAME = '<img src=x onerror=alert(1)>.wav';

pageTest(
  'names from tapes and files stay text',
  async ({ page }) => {
    assert.deepEqual(await page.getByRole('rowheader').allInnerTexts(), [
      '1. </script>',
      '2. <!--<i>"&',
    ]);
    assert.equal(await page.locator('.track b').innerText(), HOSTILE_NAME);
    assert.equal(await page.locator('img, i').count(), 0);
  },
  reportOn((folder) => {
    const paths = ['</script>', '<!--<i>"&'].map(
      (name, i) => makeTape(folder, `T${i}`, 20, '--format', 'bbc-1200', '--name', name).path,
    );
    run('sox', [...paths, HOSTILE_NAME], { cwd: folder });
    return HOSTILE_NAME;
  }),
);

pageTest(
  'a recording without files still has a report',
  async ({ page }) => {
    assert.match(await page.locator('main').innerText(), /No files found.*--format raw/s);
  },
  reportOn((cwd) => {
    run('sox', ['-R', '-n', '-r', '8000', 'noise.wav', 'synth', '2', 'whitenoise', 'gain', '-6'], {
      cwd,
    });
    return 'noise.wav';
  }),
);
