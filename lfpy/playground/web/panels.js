// The lists beside the editor: what is at the cursor, the problems, and the theorems.

import { button, byId, element, listing, prose, refill } from "./dom.js";

const MAX_PROBLEMS = 100;
const STANDINGS = {
  proved: ["✓", "proved"],
  trusted: ["!", "taken on trust"],
  failed: ["✗", "not proved"],
  unproved: ["–", "rests on an error"],
  pending: ["·", "not checked yet"],
  goal: ["?", "open goal"],
};

export function sign(status) {
  const [symbol, title] = STANDINGS[status];
  return element("span", { className: `sign ${status}`, title, ariaHidden: "true" }, symbol);
}

const hint = (text, tag = "p") => element(tag, { className: "hint" }, ...prose(text));
const where = ({ file, line }) => `${file}:${line}`;

function setCount(name, text) {
  for (const badge of document.querySelectorAll(`[data-count=${name}]`)) badge.textContent = text;
}

/** A remark is a line of words, and any further lines are code. */
function remark(text) {
  const [words, ...code] = text.split("\n");
  const line = element("p", { className: "remark" }, ...prose(words));
  return code.length ? [line, listing(code.join("\n"))] : [line];
}

/** Without `page`, it is about a query, and leads nowhere. */
export function problemCard({ place, severity, kind, message, details, related, finish }, page) {
  const link = (text, target) =>
    button([`${where(target)} · `, ...prose(text)], () => page.goTo(target), "plain");
  return element(
    page ? "li" : "div",
    { className: `problem ${kind === "goal" ? "goal" : severity}` },
    page && place && link(kind, place),
    element("p", {}, ...prose(message)),
    ...details.flatMap(remark),
    ...(page ? related.map((each) => link(each.text, each.place)) : []),
    finish && button(finish.title, () => page.finish(finish.file, finish.offset), "action"),
  );
}

export function showProblems(problems, isClear, page) {
  const cards = problems.slice(0, MAX_PROBLEMS).map((problem) => problemCard(problem, page));
  const more = problems.length - cards.length;
  if (more) cards.push(hint(`${more} more`, "li"));
  refill(byId("problems"), cards.length ? cards : [hint(isClear ? "None." : "None so far.", "li")]);
  byId("problems").classList.remove("stale");
  setCount("problems", problems.length || "");
}

export function showTheorems(theorems, hasFiles, page) {
  const rows = theorems.map(({ name, status, place }, at) => {
    const standing = element("span", { className: "standing" }, STANDINGS[status][1]);
    const row = button([sign(status), element("code", {}, name), standing], () => page.goTo(place));
    const isFirst = hasFiles && place.file !== theorems[at - 1]?.place.file;
    return element("li", {}, isFirst && element("h3", {}, place.file), row);
  });
  const none = hint("Each family with a `%total` is listed here.", "li");
  refill(byId("theorem-list"), rows.length ? rows : [none]);
  const proved = theorems.filter(({ status }) => status === "proved").length;
  setCount("theorems", theorems.length ? `${proved}/${theorems.length}` : "");
}

export function showCursor(found, file, offset, page) {
  const { hover, definition, actions = [], finish } = found ?? {};
  const action = ({ title, changes }) =>
    changes.length ? button(prose(title), () => page.apply(changes), "action") : hint(title);
  const parts = [
    hover && listing(hover.text),
    ...actions.map(action),
    finish && button(finish, () => page.finish(file, offset), "action primary"),
    definition && button(`Declared at ${where(definition)}`, () => page.goTo(definition), "plain"),
  ].filter(Boolean);
  const none = hint("A name shows its type here. An open goal, `_` or `?`, shows what it needs.");
  refill(byId("cursor"), parts.length ? parts : [none]);
  byId("cursor").classList.remove("stale");
}

/** On a narrow screen, only this one is seen. */
export function choosePane(name) {
  for (const tab of byId("tabs").children) tab.ariaPressed = String(tab.dataset.pane === name);
  for (const pane of document.querySelectorAll(".pane")) {
    pane.classList.toggle("chosen", pane.id === name);
  }
}
