// The text beside an example, from plain Markdown. Its blocks of code can be put into the file.

import { button, byId, element, listing, notify, withdraw } from "./dom.js";

const INLINE = /`([^`]+)`|\[([^\]]+)\]\(([^)\s]+)\)|\*\*(.+?)\*\*|\*([^*\s][^*]*)\*/gs;
const BLOCKS = new RegExp(
  [
    /^```(?<language>.*)\n(?<code>[^]*?)^```.*/,
    /^(?<level>#+) (?<heading>.*)/,
    /(?<table>(?:^\|.*\n?)+)/,
    /(?<list>(?:^(?:[-*]|\d+\.) .*\n?(?:^ +\S.*\n?)*)+)/,
    /(?<paragraph>^.*\S.*\n?(?:^(?!```|#+ |\||[-*] ).*\S.*\n?)*)/,
  ]
    .map((pattern) => pattern.source)
    .join("|"),
  "gm",
);

export class Guide {
  #steps = []; // The buttons, each with a test of whether its edit has been made.

  /** `page` has the open file's `text`, can `edit` it, and knows the `addressOf` an example. */
  constructor(page) {
    this.page = page;
  }

  show(markdown, hasSteps) {
    this.#steps = [];
    this.hasSteps = hasSteps;
    const blocks = [...markdown.matchAll(BLOCKS)].map(({ groups }) => this.#block(groups));
    if (markdown.includes("```console")) {
      const text = "This page checks as you type, so there is no need to run the commands.";
      blocks.splice(1, 0, element("p", { className: "hint" }, text));
    }
    byId("guide").replaceChildren(...blocks);
    byId("guide").scrollTop = 0;
    this.update();
  }

  update() {
    const text = this.page.text();
    for (const { control, label, isDone } of this.#steps) {
      control.disabled = isDone(text);
      control.textContent = control.disabled ? "✓ In the file" : label;
    }
  }

  #block({ language, code, level, heading, table, list, paragraph }) {
    if (code !== undefined) return this.#code(language.trim(), code);
    if (level) return element(`h${Math.min(level.length + 1, 4)}`, {}, ...this.#inline(heading));
    if (table) return this.#table(table);
    if (paragraph) return element("p", {}, ...this.#inline(paragraph));
    const items = list.split(/^(?:[-*]|\d+\.) /m).slice(1);
    const rows = items.map((item) => element("li", {}, ...this.#inline(item)));
    return element(/^\d/.test(list) ? "ol" : "ul", {}, ...rows);
  }

  #table(text) {
    const lines = text.trim().split("\n");
    const rows = lines.filter((line) => !/^[-|: ]+$/.test(line)).map((line, at) => {
      const cells = line.trim().replace(/^\||\|$/g, "").split(/(?<!\\)\|/);
      const made = cells.map((cell) => {
        const properties = { className: cell.length > 60 ? "long" : "" };
        return element(at ? "td" : "th", properties, ...this.#inline(cell.replaceAll("\\|", "|")));
      });
      return element("tr", {}, ...made);
    });
    return element("div", { className: "table" }, element("table", {}, ...rows));
  }

  #inline(text) {
    const parts = [];
    let end = 0;
    for (const found of text.matchAll(INLINE)) {
      const [whole, code, label, target, strong, stressed] = found;
      parts.push(text.slice(end, found.index));
      if (code) parts.push(element("code", {}, code));
      else if (label) parts.push(this.#link(this.#inline(label), target));
      else parts.push(element(strong ? "strong" : "em", {}, ...this.#inline(strong ?? stressed)));
      end = found.index + whole.length;
    }
    return [...parts, text.slice(end)];
  }

  /** To the web or to another example. Any other target is not in the site. */
  #link(label, target) {
    if (/^https?:\/\//.test(target)) {
      return element("a", { href: target, target: "_blank", rel: "noopener" }, ...label);
    }
    const href = this.page.addressOf(target.replace(/^(\.\.\/)+|(\/README)?\.md(#.*)?$/g, ""));
    return href ? element("a", { href }, ...label) : element("span", {}, ...label);
  }

  #code(language, code) {
    const lines = code.trimEnd().split("\n");
    if (language === "console") {
      const output = element("pre", {}, lines.slice(1).join("\n"));
      return element("details", {}, element("summary", {}, lines[0]), output);
    }
    if (language === "diff") return this.#difference(lines);
    const add = (text) => {
      const gap = "\n\n".slice(text ? text.match(/\n{0,2}$/)[0].length : 2);
      return { from: text.length, insert: `${gap}${lines.join("\n")}\n` };
    };
    // Later steps may rewrite the rest of the block.
    const isDone = (text) => text.includes(lines[0]);
    const step = language === "twelf" && this.#step("Add to the file", add, isDone);
    return element("figure", {}, listing(lines.join("\n")), step);
  }

  #difference(lines) {
    const side = (other) => {
      const own = lines.filter((line) => !line.startsWith(other) && !line.startsWith("@@"));
      return own.map((line) => line.slice(1)).join("\n");
    };
    const [old, insert] = [side("+"), side("-")];
    const replace = (text) => {
      const from = text.indexOf(old);
      return from < 0 || !old ? null : { from, to: from + old.length, insert };
    };
    const tags = { "+": "ins", "-": "del" };
    const shown = lines.map((line) => element(tags[line[0]] ?? "span", {}, `${line}\n`));
    const isDone = (text) => text.includes(insert) && (insert.includes(old) || !text.includes(old));
    const step = this.#step("Make this change", replace, isDone);
    return element("figure", {}, element("pre", {}, ...shown), step);
  }

  #step(label, changeOf, isDone) {
    if (!this.hasSteps) return null;
    const act = () => {
      const change = changeOf(this.page.text());
      withdraw("guide");
      if (change) this.page.edit(change);
      else notify("guide", "The file does not have the lines that this step changes.");
    };
    const control = button(label, act, "action");
    this.#steps.push({ control, label, isDone });
    return control;
  }
}
