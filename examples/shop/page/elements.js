export const find = (selector) => document.querySelector(selector);

/** Makes an element. A child that is a string becomes text, so a file's markup is never parsed. */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}
