// The worker of a RemoteEngine.

import { Engine, Refusal } from '../engine/engine.js';

/** @type {Promise<Engine> | undefined} */
let starting;

self.onmessage = async ({ data: { module, name, args } }) => {
  try {
    const engine = await (starting ??= Engine.create(module));
    self.postMessage({ result: engine.call(name, args, (report) => self.postMessage({ report })) });
  } catch (error) {
    self.postMessage(error instanceof Refusal ? { refusal: error.message } : { fault: `${error}` });
  }
};
