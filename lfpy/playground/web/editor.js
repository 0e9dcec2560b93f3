// CodeMirror, with a state for each file. All that it knows of LF, it asks the checker.

import { autocompletion } from "./codemirror-autocomplete.js";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "./codemirror-commands.js";
import { bracketMatching } from "./codemirror-language.js";
import { setDiagnostics } from "./codemirror-lint.js";
import { searchKeymap } from "./codemirror-search.js";
import {
  EditorSelection,
  EditorState,
  RangeSet,
  StateEffect,
  StateField,
} from "./codemirror-state.js";
import {
  Decoration,
  drawSelection,
  EditorView,
  gutter,
  GutterMarker,
  highlightActiveLine,
  highlightActiveLineGutter,
  highlightSpecialChars,
  hoverTooltip,
  keymap,
  lineNumbers,
} from "./codemirror-view.js";
import { listing } from "./dom.js";
import { sign } from "./panels.js";

/** Ranges that follow the edits until they are set anew. */
function rangeField(provide) {
  const effect = StateEffect.define();
  const field = StateField.define({
    create: () => RangeSet.empty,
    update: (ranges, { effects, changes }) =>
      effects.find((each) => each.is(effect))?.value ?? ranges.map(changes),
    provide,
  });
  return { field, set: (ranges) => ({ effects: effect.of(RangeSet.of(ranges, true)) }) };
}

const colours = rangeField((field) => EditorView.decorations.from(field));
const signs = rangeField();

class Sign extends GutterMarker {
  constructor(status) {
    super();
    this.status = status;
  }

  eq(other) {
    return other.status === this.status;
  }

  toDOM() {
    return sign(this.status);
  }
}

export class Editor {
  name = "";
  #states = new Map();

  /** `page` has `keys` and can `ask`. It hears when a file is `edited` or the cursor `moved`. */
  constructor(parent, page) {
    this.page = page;
    this.view = new EditorView({ parent });
    this.extensions = [
      lineNumbers(),
      gutter({ class: "cm-signs", markers: (view) => view.state.field(signs.field) }),
      [colours.field, signs.field, history(), drawSelection(), highlightSpecialChars()],
      [highlightActiveLine(), highlightActiveLineGutter(), bracketMatching()],
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "Source text" }),
      EditorState.languageData.of(() => [{ commentTokens: { line: "%" } }]),
      // Nothing is chosen at first, so that Enter still starts a new line.
      autocompletion({ override: [(at) => this.#complete(at)], selectOnOpen: false, icons: false }),
      hoverTooltip((_, offset) => this.#hover(offset), { hideOnChange: true }),
      keymap.of([...page.keys, ...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) page.edited(this.name, update.state.doc.toString());
        if (update.docChanged || update.selectionSet) page.moved();
      }),
    ];
  }

  get cursor() {
    return this.view.state.selection.main.head;
  }

  load(files, name) {
    const stateOf = (doc) => EditorState.create({ doc, extensions: this.extensions });
    this.#states = new Map(files.map((file) => [file.name, stateOf(file.text)]));
    this.name = name;
    this.view.setState(this.#states.get(name));
    this.view.dispatch({ scrollIntoView: true });
  }

  show(name) {
    this.#states.set(this.name, this.view.state);
    this.name = name;
    this.view.setState(this.#states.get(name));
    this.view.dispatch({ effects: EditorView.scrollIntoView(this.cursor, { y: "center" }) });
  }

  get hasColours() {
    return this.view.state.field(colours.field).size > 0;
  }

  setColours(tokens) {
    const ranges = tokens.map(([from, to, type, isDeclaration]) => {
      const style = `token-${type}${isDeclaration ? " declared" : ""}`;
      return from < to ? Decoration.mark({ class: style, inclusiveEnd: true }).range(from, to) : [];
    });
    this.view.dispatch(colours.set(ranges.flat()));
  }

  setFindings(problems, theorems) {
    const { state } = this.view;
    const within = (offset) => Math.min(offset, state.doc.length);
    const lineOf = ({ place }) => state.doc.lineAt(within(place.from)).from;
    const marks = problems.map(({ place, severity, kind, message }) => ({
      from: within(place.from),
      to: within(place.to),
      severity: kind === "goal" || severity === "information" ? "info" : severity,
      markClass: kind === "goal" ? "open-goal" : "",
      message,
    }));
    const errors = problems.filter(({ severity }) => severity === "error");
    const byLine = new Map([
      ...theorems.map((theorem) => [lineOf(theorem), theorem.status]),
      ...errors.map((error) => [lineOf(error), error.kind === "goal" ? "goal" : "failed"]),
    ]);
    const ranges = [...byLine].map(([start, status]) => new Sign(status).range(start));
    this.view.dispatch(setDiagnostics(state, marks), signs.set(ranges));
  }

  /** The signs of theorems keep their places, and say that they are not checked yet. */
  withdrawProofs() {
    const stands = (status) => status === "proved" || status === "trusted";
    const ranges = [];
    let hasProofs = false;
    for (const at = this.view.state.field(signs.field).iter(); at.value; at.next()) {
      hasProofs ||= stands(at.value.status);
      ranges.push((stands(at.value.status) ? new Sign("pending") : at.value).range(at.from));
    }
    if (hasProofs) this.view.dispatch(signs.set(ranges));
  }

  moveTo(offset) {
    const anchor = Math.min(offset, this.view.state.doc.length);
    const effects = EditorView.scrollIntoView(anchor, { y: "center" });
    this.view.dispatch({ selection: { anchor }, effects });
  }

  /** One step to undo. With `follows`, the cursor goes to the first change. */
  apply(changes, follows = true) {
    this.view.dispatch({ changes, annotations: isolateHistory.of("full") });
    if (!follows || !changes.length) return;
    const [first] = changes.toSorted((one, other) => one.from - other.from);
    const anchor = first.from + Math.max(first.insert.search(/\S/), 0);
    const whole = EditorSelection.range(first.from + first.insert.length, anchor);
    const effects = EditorView.scrollIntoView(whole, { yMargin: 60 });
    this.view.dispatch({ selection: { anchor }, effects });
  }

  async #hover(offset) {
    const found = await this.page.ask("hover", offset);
    const create = () => ({ dom: listing(found.text) });
    return found && { pos: found.from, end: found.to, create };
  }

  async #complete(context) {
    if (!context.explicit && !context.matchBefore(/[^\s:.()[\]{}]{2}/)) return null;
    const found = await this.page.ask("completions", context.pos);
    const typed = found && context.state.sliceDoc(found.from, context.pos);
    if (!found || (!context.explicit && found.offers.some(([text]) => text === typed))) return null;
    const options = found.offers.map(([label, detail]) => ({ label, detail }));
    return { from: found.from, options, filter: false };
  }
}
