// What this device remembers. A browser may refuse to store anything, and then it lasts one visit.

/** @type {Map<string, string>} */
const thisVisit = new Map();

/** @param {string} name */
export function recall(name) {
  try {
    return thisVisit.get(name) ?? localStorage.getItem(`pitlink.${name}`) ?? '';
  } catch {
    return '';
  }
}

/**
 * @param {string} name
 * @param {string} value
 */
export function remember(name, value) {
  thisVisit.set(name, value);
  try {
    localStorage.setItem(`pitlink.${name}`, value);
  } catch {
    // It is kept for this visit.
  }
}
