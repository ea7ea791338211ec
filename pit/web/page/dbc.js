// The engineer's dialog for the DBC files of the car, or of the outing in review.
import { get } from './api.js';
import { closeDialogs, element, inWords, make, openDialog, setText, telling, toast } from './dom.js';
import { changeLayout, getLayout, reviewedOuting } from './layout.js';
import { detailsOf } from './outings.js';

/** @import { Layout } from './layout.js' */
/** @import { Outing } from './outings.js' */

const others = element('dbc-others', HTMLDetailsElement);

/** @param {Layout} layout */
function showFiles({ files, problems, encodings, changed }) {
  const makeRow = (/** @type {string} */ name) => {
    const remove = make('button', { ariaLabel: `Remove ${name}` }, 'Remove');
    remove.onclick = telling(async () => showFiles(await changeLayout('remove-dbc', { name })));
    return make('li', {}, make('span', {}, name), remove);
  };
  element('dbc-files').replaceChildren(...files.map(makeRow));
  element('dbc-problems').replaceChildren(...[...problems, ...encodings].map((text) => make('li', {}, inWords(text))));
  element('dbc-restore').hidden = !changed;
}

async function upload() {
  const chooser = element('dbc-upload', HTMLInputElement);
  const files = [...(chooser.files ?? [])];
  chooser.value = '';
  for (const file of files) {
    // The pit would hang up on it before the browser had read why.
    if (file.size > 8 << 20) throw new Error(`${file.name} is larger than the 8 MB that the pit takes`);
    showFiles(await changeLayout('dbc', file));
  }
}

async function listOthers() {
  /** @type {{outings: Outing[]}} */
  const { outings } = await get('outings');
  const makeRow = (/** @type {Outing} */ outing) => {
    const box = make('input', { type: 'checkbox', value: outing.id });
    return make('li', {}, make('label', { className: 'check' }, box, `${outing.title}, ${detailsOf(outing)}`));
  };
  const rest = outings.filter((outing) => outing.here && outing.id !== reviewedOuting()?.id);
  element('dbc-outings').replaceChildren(...rest.map(makeRow));
}

async function correctOthers() {
  const boxes = [...element('dbc-outings').querySelectorAll('input')];
  const outings = boxes.filter((box) => box.checked).map((box) => box.value);
  await changeLayout('correct-dbc', { outings });
  closeDialogs();
  toast(outings.length === 1 ? 'That outing now has these files' : `${outings.length} outings now have these files`);
}

async function restore() {
  if (!confirm('Give up every change to the DBC files, lines and channels of this outing?')) return;
  showFiles(await changeLayout('restore-layout', {}));
}

element('open-dbc').onclick = telling(async () => {
  const outing = reviewedOuting();
  setText(element('dbc-scope'), outing ? `For ${outing.title} alone.` : 'For the outing under way, and later ones.');
  others.open = false;
  others.hidden = !outing;
  openDialog('dbc');
  showFiles(await getLayout());
});
element('dbc-upload').onchange = telling(upload);
element('dbc-correct').onclick = telling(correctOthers);
element('dbc-restore').onclick = telling(restore);
others.ontoggle = telling(async () => others.open && listOthers());
