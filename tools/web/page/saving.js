// Saves what the functions of tools/web/modules/main/save.c make.

import { download } from '../widgets/download.js';
import { capitalise } from '../widgets/format.js';
import { menuButton } from '../widgets/menu.js';
import { engine } from './shared_engine.js';

/** @import { ButtonStyle } from '../widgets/controls.js' */
/** @import { Note } from '../engine/engine.js' */
/** @import { Choice } from '../widgets/menu.js' */
/** @import { Notices } from '../widgets/notice.js' */
/** @typedef {{files: {name: string, data: BlobPart | BlobPart[]}[], notes: Note[]}} Saveable */

/**
 * @param {Promise<Saveable>} making
 * @param {Notices} notices are told how it went
 */
export async function saveResult(making, notices) {
  notices.clear();
  try {
    const { files, notes } = await making;
    for (const { name, data } of files) download(name, data);
    notices.add('good', `Saved ${files.map(({ name }) => name).join(' and ')}.`);
    notices.addNotes(notes);
  } catch (error) {
    notices.addError(error);
  }
}

/**
 * A button that offers every type of program file.
 * @param {(type: string) => unknown} save
 * @param {Choice[]} [others]
 * @param {ButtonStyle} [style]
 */
export function saveMenu(save, others = [], style = {}) {
  async function listChoices() {
    /** @type {{types: {id: string, title: string, extension: string}[]}} */
    const { types } = await engine.call('program_types');
    return [
      ...types.map(({ id, title, extension }) => ({
        label: /^[a-z]+\d/.test(title) ? title : capitalise(title),
        detail: extension,
        act: () => save(id),
      })),
      ...others,
    ];
  }
  return menuButton('Save as', listChoices, { icon: 'save', ...style });
}
