// Mend: the viewer, on what Recover last found, with bytes to give and files to save.

import { latest } from '../../page/recovery.js';
import { saveMenu, saveResult } from '../../page/saving.js';
import { Viewer } from '../../viewer/viewer.js';
import { button, iconButton } from '../../widgets/controls.js';
import { h, replace } from '../../widgets/dom.js';
import { icon } from '../../widgets/icons.js';
import { notice } from '../../widgets/notice.js';
import { Advice } from '../../widgets/advice.js';
import { isWholeProgram, useProgram } from '../recover/results.js';
import { Mender } from './mender.js';
import { RecordedSound } from './recorded_sound.js';

/** @import { Recovery } from '../../page/recovery.js' */
/** @import { Saveable } from '../../page/saving.js' */
/** @import { Shell, View } from '../../page/shell.js' */
/** @import { Change } from './mender.js' */

/** The viewer and its editor, for one recovery. */
class Bench {
  #notices = new Advice();
  #verdict = h('div', { class: 'notices verdict', 'aria-live': 'polite' });
  /** @type {unknown} the list that `#verdict` shows */
  #shownVerdicts;
  #undo = iconButton('undo', 'Undo', () => this.mender.undo());
  #redo = iconButton('redo', 'Redo', () => this.mender.redo());
  #history = h('div', { class: 'group' }, this.#undo, this.#redo);
  #use;
  #file = 0;

  /**
   * @param {Shell} shell
   * @param {Recovery} recovery
   */
  constructor(shell, recovery) {
    this.recovery = recovery;
    this.sound = new RecordedSound(recovery.items);
    this.mender = new Mender(
      recovery,
      (change) => this.#follow(change),
      (error) => {
        this.#notices.clear();
        this.#notices.addError(error);
      },
    );
    this.#use = button('Run or play', () => useProgram(shell, recovery, this.#file));
    const cleanTape = {
      label: 'A clean tape of every whole file',
      detail: '.wav',
      act: () => this.#save(() => recovery.makeCleanTape()),
    };
    const save = saveMenu(
      (type) => this.#save(() => recovery.makeFile(this.#file, type)),
      [cleanTape],
    );
    this.viewer = new Viewer(recovery.tape, this.sound, {
      open: (file) => {
        this.#file = file;
        this.#notices.clear();
        this.mender.open(file);
        this.#showState();
      },
      canMend: (file) => this.mender.canMend(file),
      give: (file, offset, values) => {
        this.#notices.clear();
        this.mender.give(file, offset, values);
      },
      actions: h('div', { class: 'row actions' }, this.#history, this.#use, save),
      verdict: h('div', { class: 'messages' }, this.#verdict, this.#notices.element),
    });
  }

  /** @param {() => Promise<Saveable>} make */
  #save(make) {
    return saveResult(this.mender.settled().then(make), this.#notices);
  }

  /** @param {Change} [change] one that was undone or redone, and so may be out of sight */
  #follow(change) {
    if (change) {
      this.#notices.clear();
      this.viewer.choose(change.index, change.offset);
    }
    this.viewer.refresh();
    this.#showState();
  }

  #showState() {
    const { mender } = this;
    // Not `disabled`, which would drop the focus at the last step.
    this.#undo.setAttribute('aria-disabled', `${!mender.canUndo}`);
    this.#redo.setAttribute('aria-disabled', `${!mender.canRedo}`);
    this.#history.hidden = !mender.canMend(this.#file);
    this.#use.hidden = !isWholeProgram(this.recovery.tape.files[this.#file]);
    const verdicts = mender.verdicts[this.#file];
    if (verdicts !== this.#shownVerdicts)
      replace(
        this.#verdict,
        verdicts.map(({ kind, text }) => notice(kind, text)),
      );
    this.#shownVerdicts = verdicts;
  }
}

/** @param {Shell} shell */
function emptyState(shell) {
  return h(
    'div',
    { class: 'card empty' },
    icon('mend'),
    h('h2', {}, 'Nothing to look at yet'),
    h(
      'p',
      { class: 'muted' },
      'Recover a tape first. Its signal and bytes then appear here, and you can supply any that were lost.',
    ),
    button('Go to Recover', () => shell.go('recover'), { primary: true }),
  );
}

/** @param {Shell} shell */
function create(shell) {
  const element = h('div', { class: 'mend' });
  const heading = h('h1', { class: 'unseen' }, 'Mend');
  replace(element, heading, emptyState(shell));
  /** @type {Bench | undefined} */
  let bench;

  element.onkeydown = (event) => {
    const isTyping = event.target instanceof HTMLInputElement && event.target.value !== '';
    const key = event.key.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || isTyping || !['y', 'z'].includes(key)) return;
    event.preventDefault();
    if (key === 'y' || event.shiftKey) bench?.mender.redo();
    else bench?.mender.undo();
  };

  function show() {
    const { recovery } = latest;
    if (!recovery) return;
    if (recovery !== bench?.recovery) {
      bench?.sound.close();
      bench = new Bench(shell, recovery);
      replace(element, heading, bench.viewer.element);
    }
    if (recovery.wantedFile !== undefined) bench.viewer.choose(recovery.wantedFile);
    recovery.wantedFile = undefined;
  }
  return { element, show };
}

/** @type {View} */
export const mendView = { id: 'mend', title: 'Mend', accepts: () => false, create };
