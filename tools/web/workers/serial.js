// Runs the serial protocols for tools/web/views/serial/connection.js, which keeps the port. Their
// timers are here because a browser does not slow a worker's when its tab is out of sight.

import { Refusal } from '../engine/engine.js';
import { PausingEngine } from '../engine/pausing.js';

/** @import { FromWorker, ToWorker } from '../views/serial/connection.js' */

/** In the order of enum line_parity. Web Serial refuses the last two. */
const PARITIES = ['none', 'odd', 'even', 'mark', 'space'];
/** Input beyond this, which no job is reading, is lost as it would be on a real line. */
const MOST_INPUT = 1 << 16;

/** @type {PausingEngine} */
let engine;
/** @type {number[]} */
const input = [];
/** @type {number[]} */
const keys = [];
let isCancelled = false;
/** @type {(() => void) | undefined} */
let wakeReader;
/** @type {((answer: boolean) => void) | undefined} */
let takeAnswer;

/** @param {FromWorker} message */
function post(message) {
  self.postMessage(message);
}

/**
 * @param {FromWorker} question
 * @returns {Promise<boolean>}
 */
function ask(question) {
  post(question);
  return new Promise((resolve) => (takeAnswer = resolve));
}

/**
 * @param {number} address
 * @param {number} size
 * @param {number} seconds
 */
function read(address, size, seconds) {
  const take = () => {
    const bytes = input.splice(0, size);
    engine.bytes(address, size).set(bytes);
    return bytes.length;
  };
  if (input.length > 0 || seconds <= 0) return take();
  return new Promise((resolve) => {
    wakeReader = () => {
      wakeReader = undefined;
      clearTimeout(timer);
      resolve(take());
    };
    const timer = setTimeout(wakeReader, Math.ceil(1000 * seconds));
  });
}

/** @type {import('../engine/pausing.js').Imports} */
const imports = {
  port_read: read,
  port_write: (address, size) =>
    post({ kind: 'write', bytes: engine.bytes(address, size).slice() }),
  port_set_line: (baudRate, dataBits, parity, stopBits) =>
    ask({ kind: 'set-line', line: { baudRate, dataBits, stopBits, parity: PARITIES[parity] } }),
  port_is_held: () => ask({ kind: 'is-held' }),
  now: () => performance.now() / 1000,
  is_cancelled: () => isCancelled,
  next_key: () => keys.shift() ?? -1,
};

/** @param {Extract<ToWorker, {kind: 'job'}>} job */
async function work({ module, name, args }) {
  isCancelled = false;
  if (!args.resumes) input.length = 0;
  try {
    engine ??= await PausingEngine.create(module, imports);
    const result = await engine.call(name, args, (report) => post({ kind: 'report', report }));
    post({ kind: 'result', result });
  } catch (error) {
    if (error instanceof Refusal) post({ kind: 'refusal', text: error.message });
    else post({ kind: 'fault', text: `${error}` });
  }
  keys.length = 0; // the rest of a paste that was stopped
}

self.onmessage = (/** @type {MessageEvent<ToWorker>} */ { data }) => {
  switch (data.kind) {
    case 'job':
      work(data);
      return;
    case 'answer':
      takeAnswer?.(data.answer);
      return;
    case 'keys':
      for (const key of data.keys) keys.push(key.charCodeAt(0));
      return;
    case 'input':
      if (input.length < MOST_INPUT) input.push(...data.bytes);
      break;
    case 'cancel':
      isCancelled = true;
  }
  wakeReader?.();
};
