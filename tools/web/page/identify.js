// Makes library items of a file, by its content.

import { engine } from './shared_engine.js';
import { decompress } from './wav.js';

/** @import { Item } from './library.js' */

const USUAL_ADDRESS = 0x400;

/**
 * @param {Pick<Item, 'name' | 'data' | 'at' | 'is_raw' | 'number'>} item
 * @returns {Promise<Item[]>}
 */
async function examine(item) {
  const found = await engine.call('identify', { item });
  const { data } = item;
  if (found.kind === 'recording') return [{ ...item, ...found }];
  if (data instanceof Blob && found.kind === 'compressed')
    return convert(item.name, data, found.type);

  const bytes = data instanceof Blob ? new Uint8Array(await data.arrayBuffer()) : data;
  if (found.kind === 'binary') return examine({ ...item, data: bytes, at: USUAL_ADDRESS });
  if (found.kind !== 'disk') return [{ ...item, ...found, data: bytes }];

  const items = [];
  for (let number = 1; number <= found.count; number++) {
    const [file] = await examine({ ...item, data: bytes, number });
    items.push({ ...file, name: `${item.name}: ${file.facts?.name ?? number}` });
  }
  return items;
}

/**
 * @param {string} name
 * @param {Blob} data
 * @param {string} type
 */
async function convert(name, data, type) {
  const [item] = await examine({ name, data: await decompress(name, data, type) });
  return [{ ...item, type }];
}

/**
 * @param {string} name
 * @param {unknown} error
 * @returns {Item[]}
 */
function unknown(name, error) {
  const problem = error instanceof Error ? error.message : `${error}`;
  return [{ name, kind: 'unknown', type: 'Unknown', data: new Uint8Array(), notes: [], problem }];
}

/**
 * Never fails: a file that cannot be used is an item that says why.
 * @param {File} file
 */
export function identify(file) {
  return examine({ name: file.name, data: file }).catch((error) => unknown(file.name, error));
}

/**
 * The same file, read in another way.
 * @param {Item} item
 * @param {{at?: number, is_raw?: boolean}} changes
 */
export async function reinterpret({ name, data, at, is_raw }, changes) {
  const [item] = await examine({ name, data, at, is_raw, ...changes }).catch((error) =>
    unknown(name, error),
  );
  return item;
}
