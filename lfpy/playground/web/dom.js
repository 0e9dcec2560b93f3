// Building the page. A string only ever becomes a text node, so no text of a user is markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

export function button(label, onclick, className = "") {
  return element("button", { type: "button", className, onclick }, ...[label].flat());
}

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** A message, in which `this` is code. */
export function prose(text) {
  const parts = text.split(/`([^`]+)`/);
  return parts.map((part, at) => (at % 2 ? element("code", {}, part) : part));
}

/** Lines in Twelf's syntax, whose remarks are comments. */
export function listing(text) {
  const parts = text.split(/((?<=^|\s)% .*)/m);
  const comment = (part) => element("span", { className: "token-comment" }, part);
  return element("pre", {}, ...parts.map((part, at) => (at % 2 ? comment(part) : part)));
}

/** Fill `parent` anew, and keep the keyboard's focus about where it was. */
export function refill(parent, children) {
  const at = [...parent.querySelectorAll("button")].indexOf(document.activeElement);
  parent.replaceChildren(...children.filter(Boolean));
  if (at >= 0) parent.querySelectorAll("button")[at]?.focus({ preventScroll: true });
}

const notices = new Map();

/** It stays until it is dismissed, or until another of its `topic` takes its place. */
export function notify(topic, text, actions = {}) {
  withdraw(topic);
  const buttons = Object.entries(actions).map(([label, act]) => button(label, act));
  buttons.push(button("Dismiss", () => withdraw(topic)));
  const words = element("span", {}, ...prose(text));
  notices.set(topic, element("p", { className: "notice" }, words, ...buttons));
  byId("notices").append(notices.get(topic));
}

export function withdraw(topic) {
  notices.get(topic)?.remove();
  notices.delete(topic);
}
