// Views describe elements, and render changes the page to match. It keeps the nodes that are there, so focus, scroll
// and selection outlive an update. A string only ever becomes a text node or an attribute's value.

/**
 * A function is a handler, as in `onclick`. `key` tells siblings apart when their order changes.
 * @typedef {Record<string, string | number | boolean | undefined | ((event: Event) => void)>} Attributes
 * @typedef {{ tag: string, attributes: Attributes, children: (View | string)[] }} View
 * @typedef {View | string | false | undefined} Child
 */

const SVG_TAGS = new Set(["svg", "path", "rect", "title"]);

/** @type {WeakMap<Node, View>} */
const rendered = new WeakMap();

/**
 * @param {string} tag
 * @param {Attributes} attributes
 * @param {...(Child | Child[])} children
 * @returns {View}
 */
export function h(tag, attributes = {}, ...children) {
  // A child that is left out stays as empty text, so that those after it keep their positions.
  return { tag, attributes, children: children.flat().map((child) => child || "") };
}

/**
 * @param {Element} root
 * @param {View[]} views
 */
export function render(root, views) {
  const refuge = document.activeElement?.closest("[tabindex]");
  const focused = document.activeElement;
  updateChildren(root, views);
  // A row can leave the table while it has the focus, which would otherwise fall back to the top of the page.
  if (!focused?.isConnected && refuge instanceof HTMLElement) refuge.focus({ preventScroll: true });
}

/** @type {(view: View | string | undefined, position: number) => string} */
const identity = (view, position) => (typeof view === "object" ? `${view.tag} ${view.attributes.key ?? position}` : `${position}`);

/**
 * @param {Element} parent
 * @param {(View | string)[]} views
 */
function updateChildren(parent, views) {
  const unused = new Map([...parent.childNodes].map((node, i) => [identity(rendered.get(node), i), node]));
  const nodes = views.map((view, i) => {
    const id = identity(view, i);
    const node = unused.get(id) ?? create(view);
    unused.delete(id);
    update(node, view);
    return node;
  });
  for (const node of unused.values()) node.remove();

  // Moving a node takes its focus away, so the others move around the one that has it.
  let next = parent.firstChild;
  for (const node of nodes) {
    if (node === next || node.contains(document.activeElement)) next = node.nextSibling;
    else parent.insertBefore(node, next);
  }
}

/** @param {View | string} view */
function create(view) {
  if (typeof view === "string") return document.createTextNode(view);
  return SVG_TAGS.has(view.tag) ? document.createElementNS("http://www.w3.org/2000/svg", view.tag) : document.createElement(view.tag);
}

/**
 * @param {ChildNode} node
 * @param {View | string} view
 */
function update(node, view) {
  if (typeof view === "string") {
    if (node.nodeValue !== view) node.nodeValue = view;
  } else if (node instanceof Element) {
    const before = rendered.get(node)?.attributes ?? {};
    rendered.set(node, view);
    updateChildren(node, view.children);
    for (const name of Object.keys({ ...before, ...view.attributes })) {
      if (name !== "key" && before[name] !== view.attributes[name]) setAttribute(node, name, view.attributes[name]);
    }
  }
}

/**
 * @param {Element} element
 * @param {string} name
 * @param {Attributes[string]} value
 */
function setAttribute(element, name, value) {
  if (name.startsWith("on") || name === "value") {
    // Writing an input's own text back to it would move the caret.
    if (Reflect.get(element, name) !== value) Reflect.set(element, name, value);
  } else if (value === undefined) {
    element.removeAttribute(name);
  } else {
    element.setAttribute(name, String(value));
  }
}
