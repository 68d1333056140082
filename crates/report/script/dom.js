// Finding and making elements. Text is only ever added as text.

/** @type {(selector: string, within?: ParentNode) => HTMLElement[]} */
export const all = (selector, within = document) => /** @type {HTMLElement[]} */ ([...within.querySelectorAll(selector)]);

/** @typedef {Record<string, string | number>} Attributes */

/** @type {<T extends Element>(element: T, attributes: Attributes, children: (Node | string)[]) => T} */
const filled = (element, attributes, children) => {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children) element.append(child);
  return element;
};

/** @type {<K extends keyof HTMLElementTagNameMap>(name: K, attributes?: Attributes, children?: (Node | string)[]) => HTMLElementTagNameMap[K]} */
export const html = (name, attributes = {}, children = []) => filled(document.createElement(name), attributes, children);

/** @type {(name: string, attributes?: Attributes, children?: (Node | string)[]) => SVGElement} */
export const svg = (name, attributes = {}, children = []) => filled(document.createElementNS("http://www.w3.org/2000/svg", name), attributes, children);

/** Each option is its value and its text. @type {(select: HTMLSelectElement, options: string[][]) => void} */
export const setOptions = (select, options) => select.replaceChildren(...options.map(([value, text]) => new Option(text, value)));

/** @type {(text: string, action: () => void) => HTMLButtonElement} */
export const button = (text, action) => {
  const made = html("button", { type: "button" }, [text]);
  made.addEventListener("click", action);
  return made;
};

/** @type {(value: number) => string} */
export const numberInWords = (value) => {
  if (!Number.isFinite(value)) return "–";
  const isExtreme = value !== 0 && (Math.abs(value) >= 1e9 || Math.abs(value) < 1e-4);
  return isExtreme ? value.toExponential(1) : value.toLocaleString("en-US", { maximumSignificantDigits: 7 });
};
