// Builds elements. Text only ever becomes a text node, so no name from a user's file can act as markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {Child[]} children Those that are null, false or empty are left out.
 */
function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  for (const child of children) {
    if (child) {
      node.append(child);
    }
  }
  return node;
}

/** @param {Child[]} children A paragraph of small print. */
function aside(...children) {
  return element('p', {className: 'aside'}, ...children);
}

/** @param {string[]} lines @param {string} className */
function bullets(lines, className) {
  return lines.length > 0 && element('ul', {className}, ...lines.map((line) => element('li', {}, line)));
}

/** @param {string} title @param {Child[]} children A section with nothing in it is left out. */
function section(title, ...children) {
  return children.some(Boolean) && element('section', {}, element('h2', {}, title), ...children);
}

/** @param {string} text @param {() => void} onclick */
function button(text, onclick) {
  return element('button', {type: 'button', onclick}, text);
}

/**
 * A drop-down list, which redraws the page's figures when it changes.
 * @template Item
 * @param {string} id
 * @param {string} title
 * @param {Item[]} items
 * @param {(item: Item) => string} nameOf
 * @returns {Choice<Item>}
 */
function choice(id, title, items, nameOf, first = items[0]) {
  const options = items.map((item) => element('option', {selected: item === first}, shortened(nameOf(item), 70)));
  const select = element('select', {id, onchange: redraw, autocomplete: 'off'}, ...options);
  return {
    control: items.length > 1 && element('label', {}, `${title} `, select),
    chosen: () => items[select.selectedIndex],
  };
}

/** @type {(() => void)[]} What depends on a control. */
const drawings = [];

function redraw() {
  drawings.forEach((draw) => draw());
}
