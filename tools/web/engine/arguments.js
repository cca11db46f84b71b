// The arguments of a call, as C reads them: by key, and large ones a piece at a time.

// Each piece of a Blob is a costly exchange with the browser, so they grow as reading goes on.
const FIRST_PIECE_SIZE = 256 << 10;
const LARGEST_PIECE_SIZE = 16 << 20;

/** @typedef {{size: number, read: (offset: number, into: Uint8Array) => number}} Reader */

/**
 * @param {unknown} args
 * @param {string} key such as "files.0.name"
 * @returns {unknown}
 */
export function lookUp(args, key) {
  return key.split('.').reduce((value, part) => Object(value)[part], args);
}

/**
 * @param {Uint8Array} bytes
 * @param {number} offset
 * @param {Uint8Array} into
 */
function copy(bytes, offset, into) {
  const part = bytes.subarray(offset, offset + into.length);
  into.set(part);
  return part.length;
}

/**
 * @param {Blob} blob
 * @returns {Reader}
 */
function blobReader(blob) {
  let start = 0;
  let piece = new Uint8Array();
  return {
    size: blob.size,
    read(offset, into) {
      if (offset < start || Math.min(offset + into.length, blob.size) > start + piece.length) {
        const size = Math.min(4 * piece.length || FIRST_PIECE_SIZE, LARGEST_PIECE_SIZE);
        const end = offset + Math.max(into.length, size);
        piece = new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob.slice(offset, end)));
        start = offset;
      }
      return copy(piece, offset - start, into);
    },
  };
}

/**
 * @param {unknown} value
 * @returns {Reader | undefined} undefined if the value has no bytes
 */
export function readerOf(value) {
  if (value instanceof Blob) return blobReader(value);
  if (typeof value === 'string') return readerOf(new TextEncoder().encode(value));
  if (!ArrayBuffer.isView(value)) return undefined;
  const bytes = new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return { size: bytes.length, read: (offset, into) => copy(bytes, offset, into) };
}
