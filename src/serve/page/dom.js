// Building and finding elements. Text only ever enters the page as text nodes.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} T
 * @param {T} node
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * @param {keyof SVGElementTagNameMap} tag
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * Leaves equal text alone, so that a screen reader does not say it again.
 * @param {string} id
 * @param {string | null | undefined} text
 */
export function setText(id, text) {
  const element = byId(id);
  if (element.textContent !== (text ?? "")) element.textContent = text ?? "";
}

/**
 * @param {string} message What it has between backticks is set as code.
 * @returns {(Node | string)[]}
 */
export function withCode(message) {
  return message.split(/`([^`]*)`/).map((part, index) => (index % 2 ? html("code", {}, part) : part));
}

/**
 * The same as `setText` for a message.
 * @param {Element} element
 * @param {string | null | undefined} message
 */
export function setMessage(element, message) {
  const made = html("span", {}, ...withCode(message ?? ""));
  if (element.textContent !== made.textContent) element.replaceChildren(...(message ? made.childNodes : []));
}

/** @type {WeakMap<Element, string>} */
const held = new WeakMap();

/**
 * Makes `text` the content of an image or the target of a link. In an image, an SVG can run nothing.
 * @param {Element} element
 * @param {string} text
 * @param {string} type
 */
export function hold(element, text, type) {
  if (held.get(element) === text) return;
  held.set(element, text);
  const attribute = element instanceof HTMLImageElement ? "src" : "href";
  const old = element.getAttribute(attribute);
  element.setAttribute(attribute, URL.createObjectURL(new Blob([text], { type })));
  if (old) release(old);
}

/**
 * @param {string} name
 * @param {string} text
 * @param {string} type
 */
export function download(name, text, type) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  html("a", { href, download: name }).click();
  release(href);
}

/** @param {string} url Of a blob, which the browser may still be loading. */
function release(url) {
  setTimeout(() => URL.revokeObjectURL(url), 10_000);
}

export const SVG_TYPE = "image/svg+xml";

/** @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {string} message As the command line words it after "warning:". */
export function sentence(message) {
  return `${capitalised(message)}.`;
}
