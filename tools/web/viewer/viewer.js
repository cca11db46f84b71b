// The viewer of a decoded tape, for Mend and for `decode --report`. Its timeline, hex, listing and
// inspector all follow one chosen byte.

import { options } from '../widgets/controls.js';
import { h, replace } from '../widgets/dom.js';
import { HexView } from './hex_view.js';
import { Inspector } from './inspector.js';
import { SourceView } from './source_view.js';
import { isInDoubt } from './tape.js';
import { Timeline } from './timeline.js';
import { fileRemarks, fileTitle, statusChip } from './words.js';

/** @import { Sound } from './sound.js' */
/** @import { Tape, TapeFile } from './tape.js' */

/**
 * What the parts of the viewer may do with the chosen byte.
 * @typedef {object} Cursor
 * @property {(offset: number) => void} move as near to that as the file allows
 * @property {(direction: 1 | -1) => void} seek a byte that is not sure
 * @property {() => boolean} canGive
 * @property {(values: number[]) => void} give
 * @property {() => void} takeBack
 */

/**
 * What makes the viewer an editor.
 * @typedef {object} Editor
 * @property {(file: number) => void} open called when a file is chosen
 * @property {(file: number) => boolean} canMend
 * @property {(file: number, offset: number, values: (number | undefined)[]) => void} give
 *   `undefined` takes a byte back
 * @property {HTMLElement} actions shown beside the file's name
 * @property {HTMLElement} verdict shown above its bytes
 */

/** @param {TapeFile} file */
function worstOffset({ bytes }) {
  const byte =
    bytes.find((it) => isInDoubt(it) && !it.isUnplaced) ?? bytes.find((it) => it.kind !== 'sure');
  return byte?.offset ?? 0;
}

export class Viewer {
  #fileList = h('select', { class: 'mono', 'aria-label': 'File on the tape' });
  #status = h('div', { class: 'row' });
  #remarks = h('p', { class: 'muted remarks' });
  #tape;
  #editor;
  #timeline;
  #hex;
  #source;
  #inspector;
  #columns;
  #index = -1;
  #offset = 0;

  /**
   * @param {Tape} tape
   * @param {Sound} sound
   * @param {Editor} [editor]
   */
  constructor(tape, sound, editor) {
    this.#tape = tape;
    this.#editor = editor;
    /** @type {Cursor} */
    const cursor = {
      move: (offset) => this.choose(this.#index, offset),
      seek: (direction) => this.#seek(direction),
      canGive: () => editor?.canMend(this.#index) ?? false,
      give: (values) => editor?.give(this.#index, this.#offset, values),
      takeBack: () => editor?.give(this.#index, this.#offset, [undefined]),
    };
    this.#timeline = new Timeline(
      tape,
      sound,
      ({ file, byte }) => this.choose(file.index, byte.offset),
      !editor,
    );
    this.#hex = new HexView(cursor);
    this.#source = new SourceView(cursor);
    this.#inspector = new Inspector(cursor);
    this.#columns = h(
      'div',
      { class: 'columns' },
      this.#hex.element,
      this.#source.element,
      this.#inspector.element,
    );
    this.#fileList.onchange = () => this.choose(this.#fileList.selectedIndex);

    const heading = h('div', { class: 'row' }, this.#fileList, this.#status, editor?.actions);
    const file = h(
      'section',
      { class: 'card stack file', 'aria-label': 'File', hidden: tape.files.length === 0 },
      heading,
      this.#remarks,
      editor?.verdict,
      this.#columns,
    );
    this.element = h('div', { class: 'stack viewer' }, this.#timeline.element, file);
    const worst =
      tape.files.find(({ status }) => status === 'damaged') ??
      tape.files.find(({ status }) => status !== 'ok') ??
      tape.files.at(0);
    if (worst) this.choose(worst.index);
  }

  /**
   * @param {number} index of a file
   * @param {number} [offset] if absent, the timeline closes in on the byte that most needs it
   */
  choose(index, offset) {
    const file = this.#tape.files[index];
    const isAnother = index !== this.#index;
    this.#index = index;
    this.#offset = Math.max(0, Math.min(offset ?? worstOffset(file), file.size - 1));
    if (isAnother) this.#showHeading();
    this.#showByte(offset === undefined);
    if (isAnother) this.#editor?.open(index);
  }

  /** Shows the tape again after one of its files has been replaced. */
  refresh() {
    this.#showHeading();
    this.#showByte(false);
    this.#timeline.refresh();
  }

  #listFiles() {
    const labels = this.#tape.files.map(
      (file) =>
        fileTitle(file) +
        (file.status === 'damaged' && file.index !== this.#index ? ' (damaged)' : ''),
    );
    replace(this.#fileList, options(labels.map((label, index) => [`${index}`, label])));
  }

  #showHeading() {
    const file = this.#tape.files[this.#index];
    this.#listFiles();
    this.#fileList.selectedIndex = this.#index;
    replace(this.#status, statusChip(file.status));
    this.#remarks.textContent = fileRemarks(file);
  }

  /** @param {boolean} closesIn */
  #showByte(closesIn) {
    const file = this.#tape.files[this.#index];
    const byte = file.bytes.at(this.#offset);
    this.#columns.hidden = !byte;
    if (!byte) return;
    this.#hex.show(file, this.#offset);
    this.#source.show(file, this.#offset);
    this.#inspector.show(file, byte);
    this.#timeline.reveal({ file, byte }, closesIn);
  }

  /**
   * Goes round from the end to the start.
   * @param {1 | -1} direction
   */
  #seek(direction) {
    const marked = this.#tape.files[this.#index].bytes.filter(
      (byte) => byte.kind !== 'sure' && !byte.isUnplaced,
    );
    if (direction < 0) marked.reverse();
    const byte =
      marked.find(({ offset }) => (offset - this.#offset) * direction > 0) ?? marked.at(0);
    if (byte) this.choose(this.#index, byte.offset);
  }
}
