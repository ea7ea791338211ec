// Makes and changes elements. Texts only ever go in as text, never as markup.

/** @typedef {{text: string, tone: string, detail: string}} Verdict */

/**
 * @template {HTMLElement} [T=HTMLElement]
 * @param {string} id
 * @param {new () => T} [kind]
 * @returns {T}
 */
export function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof (kind ?? HTMLElement))) throw new Error(`the page has no ${id}`);
  return /** @type {T} */ (found);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * Leaves the same text alone, so that a screen reader does not say it again.
 * @param {HTMLElement} target
 * @param {string} text
 */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/**
 * @template {HTMLElement} T
 * @param {T} target
 * @param {Verdict} verdict
 */
export function showVerdict(target, verdict) {
  setText(target, verdict.text);
  target.dataset.tone = verdict.tone;
  target.title = verdict.detail;
  return target;
}

/** @type {WeakMap<HTMLElement, string>} */
const shownContent = new WeakMap();

/**
 * Makes the children afresh only when `content` has changed, so that they keep the focus.
 * @param {HTMLElement} parent
 * @param {unknown} content
 * @param {() => Node[]} makeChildren
 */
export function fill(parent, content, makeChildren) {
  const text = JSON.stringify(content);
  if (shownContent.get(parent) === text) return;
  shownContent.set(parent, text);
  parent.replaceChildren(...makeChildren());
}

let toastTimer = 0;

/** @param {string} text */
export function toast(text) {
  const box = element('toast');
  box.textContent = text;
  box.hidden = false;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (box.hidden = true), 4000);
}

/** @param {unknown} error */
export function inWords(error) {
  const text = error instanceof Error ? error.message : String(error);
  return /^[a-z]+ /.test(text) ? text[0].toUpperCase() + text.slice(1) : text;
}

/**
 * A handler whose failure shows in the open dialog, or else as a toast.
 * @param {() => unknown} action
 */
export function telling(action) {
  return async () => {
    document.querySelector('dialog[open] .problem')?.replaceChildren();
    try {
      await action();
    } catch (error) {
      const problem = document.querySelector('dialog[open] .problem');
      if (problem) problem.textContent = inWords(error);
      else toast(inWords(error));
    }
  };
}

/** @param {string} id */
export function openDialog(id) {
  closeDialogs();
  element(id, HTMLDialogElement).showModal();
}

export function closeDialogs() {
  for (const dialog of document.querySelectorAll('dialog')) dialog.close();
}

/**
 * A cleared canvas with one pixel for each of the screen's, measured in CSS pixels.
 * @param {HTMLCanvasElement} canvas
 */
export function prepareCanvas(canvas) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  const pixels = [width, height].map((side) => Math.round(side * devicePixelRatio));
  if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) [canvas.width, canvas.height] = pixels;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  const style = getComputedStyle(canvas);
  const colour = (/** @type {string} */ name) => style.getPropertyValue(`--${name}`);
  return { pen, width, height, colour, em: parseFloat(style.fontSize) };
}
