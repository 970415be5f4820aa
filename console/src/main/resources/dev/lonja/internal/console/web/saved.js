// What the browser keeps between visits. Where storage is refused or damaged, the defaults serve.

const PREFIX = 'lonja.v1.';

/**
 * @param {string} name
 * @returns {string[]}
 */
export function load(name) {
  try {
    const values = JSON.parse(storageOf(name).getItem(PREFIX + name) ?? '[]');
    return Array.isArray(values) ? values.filter((value) => typeof value === 'string') : [];
  } catch {
    return [];
  }
}

/**
 * @param {string} name
 * @param {string[]} values
 */
export function save(name, values) {
  try {
    storageOf(name).setItem(PREFIX + name, JSON.stringify(values));
  } catch {
    // The choice then lasts as long as the page.
  }
}

/** @param {string} name */
function storageOf(name) {
  return name === 'token' ? sessionStorage : localStorage;
}
