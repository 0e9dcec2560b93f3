// The prompt for queries, which gives one solution at a time.

import { button, byId, element } from "./dom.js";
import { problemCard } from "./panels.js";

const MAX_ENTRIES = 50;

export class Queries {
  #history = [];
  #back = 0; // How far the arrow keys have gone into it.
  #next = null; // The button for another solution.

  /** `search` puts a question to the checker that may take long. */
  constructor(search) {
    this.search = search;
    const field = byId("goal");
    byId("query").onsubmit = (event) => {
      event.preventDefault();
      if (field.value.trim()) this.#run(field.value);
      field.value = "";
    };
    byId("clear").onclick = () => {
      this.clear();
      field.focus();
    };
    field.onkeydown = (event) => {
      const step = { ArrowUp: 1, ArrowDown: -1 }[event.key];
      if (!step || !this.#history.length) return;
      event.preventDefault();
      this.#back = Math.max(0, Math.min(this.#back + step, this.#history.length));
      field.value = this.#back ? this.#history.at(-this.#back) : "";
    };
  }

  /** The checker keeps one search, and only until the text changes. */
  close() {
    if (document.activeElement === this.#next) byId("goal").focus();
    this.#next?.remove();
  }

  clear() {
    byId("answers").replaceChildren();
  }

  #run(text) {
    this.#history.push(text);
    this.#back = 0;
    const entry = element("div", {}, element("pre", { className: "asked" }, `?- ${text}`));
    byId("answers").append(entry);
    if (byId("answers").children.length > MAX_ENTRIES) byId("answers").firstChild.remove();
    this.#answer(entry, "query", text);
  }

  async #answer(entry, what, text) {
    const hadFocus = document.activeElement === this.#next;
    this.close();
    const line = element("pre", { className: "hint" }, "searching");
    entry.append(line);
    byId("answers").scrollTop = byId("answers").scrollHeight;
    const reply = await this.search(what, text);
    if (reply?.problems) {
      line.replaceWith(...reply.problems.map((problem) => problemCard(problem)));
    } else if (reply?.solution) {
      Object.assign(line, { className: "solution", textContent: reply.solution });
      if (entry === byId("answers").lastChild) {
        this.#next = button("Next solution", () => this.#answer(entry, "next solution"), "plain");
        entry.append(this.#next);
        if (hadFocus) this.#next.focus();
      }
    } else {
      line.textContent = reply?.end ?? "stopped";
    }
    byId("answers").scrollTop = byId("answers").scrollHeight;
  }
}
