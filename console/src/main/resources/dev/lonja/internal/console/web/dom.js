// Views are functions from data to elements. Strings only ever become text nodes.

/** @typedef {Node | string | false | undefined} Child */

/**
 * An element.
 * @param {string} name a tag and its classes, as in `span.soft.clip`
 * @param {...(Child | Child[])} children
 */
export function h(name, ...children) {
  const [tag = 'div', ...classes] = name.split('.');
  const element = document.createElement(tag);
  if (classes.length > 0) {
    element.className = classes.join(' ').trim();
  }
  element.append(...children.flat().filter(isShown));
  return element;
}

/**
 * Sets attributes, and `share`: a fraction that the style sheet draws as a bar.
 * @param {HTMLElement} element
 * @param {Record<string, string | number | boolean>} attributes
 */
export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name === 'share') {
      element.style.setProperty('--share', `${Math.round(Number(value) * 100)}%`);
    } else {
      element.setAttribute(name, String(value));
    }
  }
  return element;
}

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (!element) {
    throw new Error(`the page has no #${id}`);
  }
  return element;
}

/**
 * Gives an element these children, changing only what differs, so that focus, scrolling and
 * selected text survive.
 * @param {Element} parent
 * @param {...(Child | Child[])} children
 */
export function show(parent, ...children) {
  const wanted = children.flat().filter(isShown);
  wanted.forEach((child, index) => {
    const next = typeof child === 'string' ? document.createTextNode(child) : child;
    const old = parent.childNodes[index];
    if (!old) {
      parent.append(next);
    } else if (old instanceof HTMLElement && next instanceof HTMLElement && old.tagName === next.tagName) {
      morph(old, next);
    } else if (!old.isEqualNode(next)) {
      old.replaceWith(next);
    }
  });
  while (parent.childNodes.length > wanted.length) {
    parent.lastChild?.remove();
  }
}

/**
 * Makes an element like another of the same tag.
 * @param {HTMLElement} element
 * @param {HTMLElement} model
 */
export function morph(element, model) {
  if (!element.isEqualNode(model)) {
    copyAttributes(model, element);
    show(element, [...model.childNodes]);
  }
}

/**
 * Calls back with the `data-NAME` of whatever is clicked inside a parent.
 * @param {Element} parent
 * @param {string} name
 * @param {(value: string) => void} action
 */
export function onClick(parent, name, action) {
  parent.addEventListener('click', (event) => {
    const target = event.target instanceof Element ? event.target.closest(`[data-${name}]`) : null;
    const value = target?.getAttribute(`data-${name}`);
    if (typeof value === 'string') {
      action(value);
    }
  });
}

/**
 * A function that has `draw` run before the next paint, once however often it is called.
 * @param {() => void} draw
 */
export function painter(draw) {
  let asked = false;
  return () => {
    if (!asked) {
      asked = true;
      requestAnimationFrame(() => {
        asked = false;
        draw();
      });
    }
  };
}

/**
 * A button that is one of several choices.
 * @param {string} name of its data attribute
 * @param {string} value
 * @param {string} label
 * @param {boolean} pressed
 */
export function choice(name, value, label, pressed) {
  return set(h('button', label), { type: 'button', [`data-${name}`]: value, 'aria-pressed': pressed });
}

/**
 * @param {string[]} heads one that begins with `<` is set to the left
 * @param {HTMLElement[]} rows
 */
export function table(heads, rows) {
  const cells = heads.map((head) => (head.startsWith('<') ? h('th.words', head.slice(1)) : h('th', head)));
  return h('table', h('thead', h('tr', cells)), h('tbody', rows));
}

/** @param {[label: string, value: Child][]} pairs */
export function figures(pairs) {
  return h('dl.figures', pairs.map(([label, value]) => h('div', h('dt', label), h('dd', value || '–'))));
}

/** @param {string} state */
export function badge(state, label = state) {
  return h(`span.state.${state}`, label);
}

/**
 * @param {Child} child
 * @returns {child is Node | string}
 */
function isShown(child) {
  return child !== false && child !== undefined && child !== '';
}

/**
 * @param {HTMLElement} from
 * @param {HTMLElement} to
 */
function copyAttributes(from, to) {
  for (const name of to.getAttributeNames()) {
    if (!from.hasAttribute(name)) {
      to.removeAttribute(name);
    }
  }
  for (const { name, value } of from.attributes) {
    if (to.getAttribute(name) === value) {
      continue;
    }
    if (name === 'style') {
      // The content security policy refuses the attribute, and allows this.
      to.style.cssText = value;
    } else {
      to.setAttribute(name, value);
    }
  }
}
