// The built-in samples.

import { embeddedBytes } from '../../engine/embedded.js';
import { h } from '../../widgets/dom.js';

/** @import { Shell } from '../../page/shell.js' */

const PROGRAMS = [
  ['hello.hex', 'Prints a greeting'],
  ['bounce.hex', 'Bounces a ball round the screen'],
  ['ripples.hex', 'Ripples in chunky graphics'],
  ['wave.bas', 'Two waves; needs the BASIC ROM'],
];

/** @param {string} name */
function sampleFile(name) {
  return new File([embeddedBytes(`sample-${name}`)], name);
}

/** @param {Shell} shell */
export function sampleList(shell) {
  const buttons = PROGRAMS.map(([name, about]) =>
    h(
      'button',
      { type: 'button', onclick: () => shell.open([sampleFile(name)]) },
      h('b', {}, name),
      h('small', {}, about),
    ),
  );
  return h(
    'div',
    { class: 'stack samples' },
    h('h2', {}, 'Or try a sample'),
    h('div', {}, buttons),
  );
}
