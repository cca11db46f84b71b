// Serial: sends, receives and is a terminal, where the browser has Web Serial.

import { RemoteEngine } from '../../engine/remote.js';
import { button } from '../../widgets/controls.js';
import { h } from '../../widgets/dom.js';
import { PortCard } from './port_card.js';
import { receiveCard } from './receive_card.js';
import { canSend, sendCard } from './send_card.js';
import { Station } from './station.js';
import { TerminalCard } from './terminal_card.js';

/** @import { Shell, View } from '../../page/shell.js' */

/** @param {Shell} shell */
function bench(shell) {
  const engine = new RemoteEngine();
  const port = new PortCard(shell, engine, () => station.changed());
  const station = new Station(port);
  return h(
    'div',
    { class: 'bench' },
    h(
      'div',
      { class: 'stack' },
      port.element,
      sendCard(shell, engine, station),
      receiveCard(shell, station),
    ),
    new TerminalCard(station).element,
  );
}

/** @param {Shell} shell */
function apology(shell) {
  return h(
    'section',
    { class: 'card stack no-serial' },
    h('h2', {}, 'This browser cannot reach a serial port'),
    h(
      'p',
      {},
      'That needs Web Serial. Chrome, Edge and Opera have it on Windows, macOS and Linux. ' +
        'Safari lacks it, as does every browser on an iPhone or iPad.',
    ),
    !isSecureContext &&
      h(
        'p',
        {},
        'It is also withheld from a page that came over plain HTTP. Save the page, and open the file.',
      ),
    h(
      'p',
      { class: 'muted' },
      'Any browser can load the machine through its cassette input instead.',
    ),
    h(
      'div',
      { class: 'row' },
      button('Play to the machine', () => shell.go('play'), { primary: true, icon: 'play' }),
    ),
  );
}

/** @type {View} */
export const serialView = {
  id: 'serial',
  title: 'Serial',
  action: 'Send by serial',
  accepts: canSend,
  create: (shell) => ({
    element: h(
      'section',
      { class: 'stack serial' },
      h('h1', {}, 'Serial'),
      (navigator.serial ? bench : apology)(shell),
    ),
  }),
};
