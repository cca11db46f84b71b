import { engine } from '../../page/shared_engine.js';
import { field, options } from '../../widgets/controls.js';
import { h, replace } from '../../widgets/dom.js';

const HINT = 'Only a plain stream of bytes needs one: raw-300-8N2, raw-1200-8N1 and the like.';

/** The format to look for, as `decode --format` takes it. */
export function formatField() {
  const list = h('datalist', { id: 'tape-formats' });
  const input = h('input', {
    list: list.id,
    placeholder: 'Any',
    autocapitalize: 'off',
    spellcheck: false,
  });
  engine
    .call('tape_formats')
    .then((/** @type {{formats: {name: string, summary: string}[]}} */ { formats }) => {
      replace(list, options(formats.map(({ name, summary }) => [name, summary])));
    });
  return {
    element: h('details', {}, h('summary', {}, 'Options'), field('Format', input, HINT), list),
    value: () => input.value.trim(),
  };
}
