import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { inPageTerms } from '../../tools/web/widgets/page_terms.js';
import { ROOT } from './harness.js';

/** The C whose messages Play, Run and Serial show. */
const FOLDERS = ['firmware', 'load', 'machine', 'serial', 'verify']
  .map((name) => `tools/jobs/${name}`)
  .concat('libtape/master', 'libtape/formats/microtan', 'libtape/formats/turbo');

/** For jobs that the page does not do, or words in its own way. */
const UNSHOWN = /\/(dump|from_tape|instructions|script|verdict_text)\.c$/;

/**
 * Each run of adjacent string literals, joined.
 * @param {string} path
 */
function messagesIn(path) {
  const source = readFileSync(path, 'utf8')
    .replace(/\/\*.*?\*\/|'\\?.'/gs, '')
    .replaceAll(' FIRMWARE_BUILT_IN)', '"built-in")');
  return (source.match(/("(\\.|[^"\\])*"\s*)+/g) ?? []).map((run) =>
    run.replace(/"\s*"/g, '').replaceAll('%', ''),
  );
}

test('no message sends the user of the page to an option of the command', () => {
  const paths = FOLDERS.flatMap((folder) =>
    readdirSync(join(ROOT, folder)).map((name) => join(ROOT, folder, name)),
  );
  const messages = paths
    .filter((path) => path.endsWith('.c') && !UNSHOWN.test(path))
    .flatMap(messagesIn);
  const namesOption = (/** @type {string} */ text) =>
    /--[a-z]|`(microtan|send)/.test(text.replace(/command line’s “.*?”/g, ''));
  assert.ok(messages.filter(namesOption).length > 30);
  assert.deepEqual(messages.map(inPageTerms).filter(namesOption), []);
});
