// Chooses and opens the port, and holds the settings that every job uses.

import { Advice } from '../../widgets/advice.js';
import { button, checkbox, field, options, select } from '../../widgets/controls.js';
import { h } from '../../widgets/dom.js';
import {
  checkFields,
  clockSelect,
  foldedSettings,
  numberInput,
  numberOf,
} from '../../widgets/settings.js';
import { Connection } from './connection.js';

/** @import { RemoteEngine } from '../../engine/remote.js' */
/** @import { Shell } from '../../page/shell.js' */

/** Those that both the 6551 and Web Serial have. */
const FRAMINGS = ['8N1', '8N2', '8E1', '8O1', '7N1', '7N2', '7E1', '7E2', '7O1', '7O2'];

export class PortCard {
  /** @type {Connection | undefined} */
  connection;
  #shell;
  #engine;
  #onChange;
  #isChanging = false;
  #advice = new Advice();
  #state = h('span', { class: 'muted', role: 'status' });
  #toggle = button('Connect…', () => this.#connectOrDisconnect(), { primary: true });

  #machine = select([
    ['microtan', 'Microtan'],
    ['bbc', 'BBC Micro'],
  ]);
  #baud = select([['', 'Automatic']]);
  #framing = select(FRAMINGS.map((name) => [name, name]));
  #clock = clockSelect();
  #keyDelay = numberInput('Its echo', 0, 10000);
  #lineDelay = numberInput('300', 0, 20000);
  #flow = checkbox('RTS/CTS flow control');
  #dtr = checkbox('DTR on', true);
  #rts = checkbox('RTS on', true);
  #settings = foldedSettings(
    'Port settings',
    field('Baud rate', this.#baud),
    field('Framing', this.#framing),
    field('Clock', this.#clock),
    field('Typing into a', this.#machine),
    field('Delay after a key, ms', this.#keyDelay),
    field('Delay after a line, ms', this.#lineDelay),
    h(
      'div',
      { class: 'row wide signals' },
      this.#flow.element,
      this.#dtr.element,
      this.#rts.element,
    ),
    h(
      'div',
      { class: 'row wide' },
      button('Play the loader', () => this.#playLoader(), { icon: 'play' }),
      h(
        'small',
        { class: 'grow' },
        'TANBUG 1 has no serial console, so it needs the loader from tape first.',
      ),
    ),
  );

  element = h(
    'section',
    { class: 'card stack', 'aria-label': 'Port' },
    h('div', { class: 'row' }, this.#toggle, this.#state),
    h(
      'p',
      { class: 'muted' },
      'Take any header out of TANEX socket E1, and wire it to an RS232 port: pin 3 to RxD, 12 to TxD, and 7 to ground. ' +
        'Join pins 8, 10 and 11 to pin 7. Then press RESET, and no other key.',
    ),
    h(
      'p',
      { class: 'muted' },
      h('strong', {}, 'Only pins 3 and 12 are known to take RS232 levels.'),
      ' Wire no other signal to the computer’s port: its 12 volts could destroy the 6551.',
    ),
    this.#advice.element,
    this.#settings,
  );

  /**
   * @param {Shell} shell
   * @param {RemoteEngine} engine
   * @param {() => void} onChange called when `connection` comes or goes
   */
  constructor(shell, engine, onChange) {
    this.#shell = shell;
    this.#engine = engine;
    this.#onChange = onChange;
    this.#showState();
    engine.call('send_rates').then(
      ({ rates }) =>
        this.#baud.append(
          ...options(rates.map((/** @type {number} */ rate) => [`${rate}`, `${rate}`])),
        ),
      (error) => this.#advice.addError(error),
    );
  }

  /** The `settings` of tools/web/modules/serial/jobs.c; undefined if one is wrong, as the user is told. */
  get settings() {
    if (!checkFields(this.#settings)) return undefined;
    return {
      is_bbc: this.#machine.value === 'bbc',
      baud: this.#baud.value,
      framing: this.#framing.value,
      clock_hz: numberOf(this.#clock),
      character_ms: numberOf(this.#keyDelay),
      line_ms: numberOf(this.#lineDelay),
    };
  }

  async #connectOrDisconnect() {
    if (this.#isChanging) return;
    this.#isChanging = true;
    this.#advice.clear();
    try {
      const old = this.connection;
      this.#setConnection(old ? undefined : await this.#open());
      await old?.close();
    } catch (error) {
      this.#advice.addError(error);
    }
    this.#isChanging = false;
  }

  async #open() {
    const device = await navigator.serial?.requestPort().catch((error) => {
      if (error.name !== 'NotFoundError') throw error;
      this.#advice.add(
        'note',
        'No port was chosen. If none was listed, plug the adapter in; it may need a driver.',
      );
    });
    const wiring = {
      hardwareFlow: this.#flow.input.checked,
      dtr: this.#dtr.input.checked,
      rts: this.#rts.input.checked,
    };
    if (!device) return undefined;
    return Connection.open(device, wiring, (error) => {
      this.#advice.addError(error);
      this.#setConnection(undefined);
    });
  }

  /** @param {Connection | undefined} connection */
  #setConnection(connection) {
    this.connection = connection;
    this.#showState();
    this.#onChange();
  }

  #showState() {
    const isOpen = Boolean(this.connection);
    this.#toggle.textContent = isOpen ? 'Disconnect' : 'Connect…';
    this.#toggle.classList.toggle('primary', !isOpen);
    this.#state.textContent = isOpen ? 'The port is open' : 'No port is open';
    for (const { input } of [this.#flow, this.#dtr, this.#rts]) input.disabled = isOpen;
  }

  async #playLoader() {
    try {
      const { file } = await this.#engine.call('send_loader', { settings: this.settings });
      const [item] = await this.#shell.library.add([new File([file], 'loader.hex')]);
      this.#shell.go('play', item);
    } catch (error) {
      this.#advice.addError(error);
    }
  }
}
