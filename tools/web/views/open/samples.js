// The built-in samples.

import { embeddedBytes } from '../../engine/embedded.js';
import { RemoteEngine } from '../../engine/remote.js';
import { h } from '../../widgets/dom.js';

/** @import { Shell } from '../../page/shell.js' */

const PROGRAMS = [
  ['hello.hex', 'Prints a greeting'],
  ['bounce.hex', 'Bounces a ball round the screen'],
  ['ripples.hex', 'Ripples in chunky graphics'],
  ['wave.bas', 'Two waves; needs the BASIC ROM'],
];

const ON_TAPE = ['wave.bas', 'hello.hex', 'bounce.hex'];
const TAPE_NAME = 'worn-tape.wav';

/** @param {string} name */
async function makeSample(name) {
  if (name !== TAPE_NAME) return new File([embeddedBytes(`sample-${name}`)], name);
  const engine = new RemoteEngine();
  const items = ON_TAPE.map((program) => ({
    name: program,
    data: embeddedBytes(`sample-${program}`),
  }));
  const { wav } = await engine.call('worn_tape', { items }).finally(() => engine.stop());
  return new File(wav, name);
}

/** @param {Shell} shell */
export function sampleList(shell) {
  const buttons = [[TAPE_NAME, 'A recording with dropouts to mend'], ...PROGRAMS].map(
    ([name, about]) => {
      const onclick = async () => shell.open([await makeSample(name)]);
      return h('button', { type: 'button', onclick }, h('b', {}, name), h('small', {}, about));
    },
  );
  return h(
    'div',
    { class: 'stack samples' },
    h('h2', {}, 'Or try a sample'),
    h('div', {}, buttons),
  );
}
