import { h } from './dom.js';

const KEEP_MILLISECONDS = 60_000; // some browsers read the address only after asking the user

/**
 * Offers the user a file to save.
 * @param {string} name
 * @param {BlobPart | BlobPart[]} data
 */
export function download(name, data) {
  const href = URL.createObjectURL(new Blob([data].flat(), { type: 'application/octet-stream' }));
  h('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_MILLISECONDS);
}
