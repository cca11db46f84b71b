// The page gives the same files, names and statuses as the command.

import assert from 'node:assert/strict';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';

import { goTo, microtan, openFiles, pageTest, run, SHARED } from './harness.js';
import { contentsOf, makeTape, press, recover, saveAll, statuses } from './tapes.js';

/** @import { Page } from 'playwright-core' */

/**
 * Compares what the page now lists with what the command makes of the recording.
 * @param {Page} page
 * @param {string} folder
 * @param {string} path
 * @param {string[]} options of `decode`
 */
async function compare(page, folder, path, ...options) {
  const [theirs, ours] = ['command', 'page'].map((name) => mkdtempSync(join(folder, name)));
  /** @type {{files: {status: string}[]}} */
  const { files } = JSON.parse(
    microtan(['decode', path, '-o', theirs, '--json', ...options], { statuses: [0, 1] }),
  );
  assert.deepEqual(
    await statuses(page),
    files.map(({ status }) => status),
    path,
  );
  if (files.length > 0) assert.deepEqual(await saveAll(page, ours), contentsOf(theirs), path);
  return files.length;
}

/**
 * @param {Page} page
 * @param {string} folder
 * @param {string[]} paths
 * @param {string[]} options of `decode`
 * @returns {Promise<number>} how many files they held
 */
async function compareEach(page, folder, paths, ...options) {
  let count = 0;
  for (const path of paths) {
    await recover(page, path);
    count += await compare(page, folder, path, ...options);
    await goTo(page, 'Open');
    await press(page, `Close ${basename(path)}`);
  }
  return count;
}

/**
 * @param {string} folder under ../shared
 * @param {RegExp} pattern
 */
function sharedFiles(folder, pattern) {
  const names = readdirSync(join(SHARED, folder), { recursive: true, encoding: 'utf8' });
  return names.filter((name) => pattern.test(name)).map((name) => join(SHARED, folder, name));
}

pageTest(
  'every shared recording',
  async ({ page, folder }) => {
    const paths = sharedFiles('recordings', /\.(wav|flac)$/);
    assert.ok(paths.length >= 18);
    assert.ok((await compareEach(page, folder, paths)) >= 15);
  },
  { needs: { shared: ['recordings'] } },
);

const STREAMS = {
  'casio-fx502p-imp-300.wav': 'raw-300-8E2',
  'casio-fx602p-frac-300.wav': 'raw-300-8E2',
  'kcs-abc123-300.wav': 'raw-300-8N2',
  'nascom-mastermind-1200.wav': 'raw-1200-8N1',
  'uk101-good-300.wav': 'raw-300-8N2',
};

pageTest(
  'the shared recordings that are plain streams of bytes, given their formats',
  async ({ page, folder }) => {
    await goTo(page, 'Recover');
    await page.getByText('Options').click();
    for (const [name, format] of Object.entries(STREAMS)) {
      await goTo(page, 'Recover');
      await page.locator('.recover').getByLabel('Format').fill(format);
      const path = join(SHARED, 'recordings/real', name);
      assert.ok((await compareEach(page, folder, [path], '--format', format)) > 0, name);
    }
  },
  { needs: { shared: ['recordings'] } },
);

pageTest(
  'tape images that other programs packed',
  async ({ page, folder }) => {
    assert.ok(
      (await compareEach(page, folder, sharedFiles('acorn', /^(beebem-test|welcome|swarm)\./))) > 0,
    );
  },
  { needs: { shared: ['acorn'] } },
);

pageTest('gzip of every kind of block, in two members, and cut short', async ({ page, folder }) => {
  writeFileSync(join(folder, 'text.bin'), 'THE QUICK BROWN FOX '.repeat(200));
  microtan(['encode', 'text.bin', '--at', '1900', '--format', 'bbc-1200', '-o', 'plain.uef'], {
    cwd: folder,
  });
  const plain = readFileSync(join(folder, 'plain.uef'));
  const stored = gzipSync(plain, { level: 0 });
  const variants = {
    members: Buffer.concat([
      gzipSync(plain.subarray(0, 2000), { strategy: 4 }),
      gzipSync(plain.subarray(2000)),
    ]),
    cut: stored.subarray(0, stored.length / 2),
  };
  mkdirSync(join(folder, 'images'));
  for (const [name, data] of Object.entries(variants))
    writeFileSync(join(folder, `images/${name}.uef`), data);
  assert.equal(
    await compareEach(
      page,
      folder,
      Object.keys(variants).map((name) => join(folder, `images/${name}.uef`)),
    ),
    2,
  );

  stored[stored.length - 6] ^= 1; // its CRC
  writeFileSync(join(folder, 'bad.uef'), stored);
  await openFiles(page, join(folder, 'bad.uef'));
  assert.match(await page.getByRole('alert').innerText(), /compressed data is damaged/);
});

pageTest(
  'every encoding of WAV, and what the browser unpacks',
  async ({ page, folder }) => {
    const codecs = [
      'pcm_u8',
      'pcm_s24le',
      'pcm_s32le',
      'pcm_f32le',
      'pcm_f64le',
      'pcm_mulaw',
      'pcm_alaw',
    ];
    const kinds = [
      ...codecs.map((codec) => ['wav', '-c:a', codec]),
      ['mp3'],
      ['ogg'],
      ['m4a'],
      ['flac', '-ac', '2'],
    ];
    const tapes = kinds.map(([extension, ...options], i) => {
      const { path, bytes } = makeTape(
        folder,
        `T${i}`,
        16,
        '--format',
        'xbug-cuts',
        '--leader',
        '1',
      );
      const converted = join(folder, `kind-${i}.${extension}`);
      run('ffmpeg', ['-v', 'error', '-i', path, ...options, converted]);
      return { converted, bytes };
    });
    await recover(page, ...tapes.map(({ converted }) => converted));
    assert.deepEqual(
      await statuses(page),
      tapes.map(() => 'ok'),
    );
    const files = await saveAll(page, join(folder, 'saved'));
    assert.deepEqual(
      Object.values(files),
      tapes.map(({ bytes }) => bytes.toString('hex')),
    );
  },
  { needs: { programs: ['ffmpeg'] } },
);
