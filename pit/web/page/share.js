// The dialog that shows this page's addresses as QR codes.
import { get, post } from './api.js';
import { element, openDialog, telling } from './dom.js';

/** @typedef {{url: string, code: boolean[][]}} Shared */

const role = element('share-role', HTMLSelectElement);

/** @param {Record<string, Shared>} addresses */
function showAddress(addresses) {
  const { url, code } = addresses[role.value];
  const canvas = element('share-code', HTMLCanvasElement);
  canvas.width = canvas.height = code.length;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  for (const [y, row] of code.entries()) {
    for (const [x, dark] of row.entries()) {
      pen.fillStyle = dark ? '#000' : '#fff';
      pen.fillRect(x, y, 1, 1);
    }
  }
  element('share-url', HTMLInputElement).value = url;
}

role.onchange = telling(async () => showAddress(await get('addresses')));
element('open-share').onclick = telling(async () => {
  // The engineer's code is never on show by surprise.
  role.value = 'watch';
  showAddress(await get('addresses'));
  openDialog('share');
});
element('replace-token').onclick = telling(async () => {
  if (!confirm('Everyone who has the present address loses the page. Replace it?')) return;
  const addresses = await post('replace-token', { role: role.value });
  if (role.value === 'engineer') location.replace(new URL(addresses.engineer.url).pathname);
  showAddress(addresses);
});
