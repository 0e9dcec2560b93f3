// One open work: joins the editor and the panels to the checker.

import { Checker } from "./checker.js";
import { byId, counted, notify, withdraw } from "./dom.js";
import { Editor } from "./editor.js";
import { Guide } from "./guide.js";
import { choosePane, showCursor, showProblems, showTheorems } from "./panels.js";
import { Queries } from "./queries.js";

const REST = 220; // Milliseconds that the cursor rests before the checker is asked about it.

export class Workbench {
  #work = null;
  #report = null; // The latest about the present texts.
  #problems = [];
  #theorems = [];
  #shown = {}; // What each of those lists was last drawn from.
  #searches = []; // What the user is waiting for, in words.
  #isHalted = false;
  #coloured = ""; // The revision and the file that colours were last asked for.
  #look = Promise.resolve(); // At the cursor.
  #moves = 0;

  /** `owner` hears that the work is `edited`, or that another `file` is shown. */
  constructor(site, owner) {
    this.site = site;
    this.owner = owner;
    this.checker = new Checker(site.archive, {
      texts: () => this.#texts(),
      ready: () => {
        this.#describe();
        this.#moved();
      },
      report: (report) => this.#take(report),
      progress: ({ text }) => this.#setStatus("busy", `Proving: ${text}`),
      halt: (reason) => this.#halt(reason),
      fault: (text) => notify("checker", text),
    });
    this.editor = new Editor(byId("editor"), {
      ask: (what, offset) => this.#ask(what, offset),
      edited: (name, text) => this.#edited(name, text),
      moved: () => this.#moved(),
      keys: [
        { key: "Alt-Enter", run: () => Boolean(this.#focusActions()) },
        { key: "F8", run: () => this.#nextProblem(), preventDefault: true },
        { key: "Mod-s", run: () => true }, // It is saved already.
      ],
    });
    this.guide = new Guide({
      text: () => this.editor.view.state.doc.toString(),
      edit: (change) => this.editor.apply([change]),
      addressOf: (id) =>
        site.examples.some((example) => example.id === id) &&
        `#${new URLSearchParams({ open: `example/${id}` })}`,
    });
    this.queries = new Queries((what, text) => this.#search("Searching", what, 0, text));
    byId("files").onchange = (event) => this.#showFile(event.target.value);
    byId("stop").onclick = () => this.#stop();
    byId("resume").onclick = () => this.#changed();
    byId("layout").onclick = () => this.#tidy();
  }

  open(work, example, name) {
    this.#work = work;
    this.#report = null;
    this.#problems = [];
    this.#theorems = [];
    this.editor.load(work.files, name);
    this.guide.show(example?.guide ?? "", example?.group !== "Gallery");
    this.queries.clear();
    byId("files").replaceChildren(...work.files.map((file) => new Option(file.name, file.name)));
    byId("files").value = name;
    this.#showFindings();
    showCursor(null);
    this.#changed();
  }

  #flags() {
    return [...new Set([...this.site.flags, ...(this.#work.extended ? ["extended"] : [])])];
  }

  #texts() {
    return { files: this.#work.files, flags: this.#flags(), focus: this.editor.name };
  }

  #edited(name, text) {
    this.#work.files.find((file) => file.name === name).text = text;
    this.owner.edited();
    this.guide.update();
    this.#changed();
  }

  #changed() {
    this.#isHalted = false;
    this.checker.changed();
    this.#problems = this.#problems.map((problem) => ({ ...problem, finish: null }));
    this.#withdrawReport();
    this.queries.close();
    withdraw("checker");
    byId("problems").classList.add("stale");
    this.#describe();
    this.#moved();
  }

  /** The next report may be long in coming, and nothing is known to be proved until then. */
  #withdrawReport() {
    this.#report = null;
    this.#theorems = this.#theorems.map((theorem) => ({ ...theorem, status: "pending" }));
    this.#showTheorems();
    this.#mark();
  }

  #showFile(name) {
    if (name === this.editor.name) return;
    this.editor.show(name);
    byId("files").value = name;
    this.checker.focus(name);
    this.owner.file(name);
    this.#mark();
    this.#moved();
  }

  /** Null also if another file is shown by the time of the answer. */
  async #ask(what, offset) {
    const name = this.editor.name;
    const answer = await this.checker.ask(what, name, offset);
    return name === this.editor.name ? answer : null;
  }

  #moved() {
    const move = (this.#moves += 1);
    byId("cursor").classList.add("stale");
    this.#look = (async () => {
      await new Promise((resolve) => setTimeout(resolve, REST));
      if (move !== this.#moves) return;
      this.#colour();
      const { name, cursor } = this.editor;
      const found = await this.#ask("cursor", cursor);
      if (move === this.#moves) showCursor(found, name, cursor, this.#offers());
    })();
  }

  async #colour() {
    const wanted = `${this.checker.revision} ${this.editor.name}`;
    if (!this.checker.isReady || this.#coloured === wanted) return;
    this.#coloured = wanted;
    for (const what of this.editor.hasColours ? ["colours"] : ["first colours", "colours"]) {
      const tokens = await this.#ask(what);
      if (!tokens) {
        if (this.#coloured === wanted) this.#coloured = "";
        return;
      }
      this.editor.setColours(tokens);
    }
  }

  /** Until a file has been checked again, its last findings stay, so that nothing flickers. */
  #take(report) {
    const order = this.#work.files.map((file) => file.name);
    const merged = (old, fresh, isKnown, outdated) => {
      const kept = report.state === "checking" ? old.filter((each) => !isKnown(each)) : [];
      const rank = ({ place }) => order.indexOf(place?.file);
      return [...fresh, ...kept.map(outdated)].sort((one, other) => rank(one) - rank(other));
    };
    const isChecked = ({ place }) => !place || report.checked.includes(place.file);
    const faulty = new Set(report.problems.map(({ place }) => place?.file));
    const listed = new Set(report.theorems.map(({ name }) => name));
    this.#problems = merged(
      this.#problems,
      report.problems,
      (problem) => isChecked(problem) || faulty.has(problem.place.file),
      (problem) => ({ ...problem, finish: null, isOld: true }),
    );
    this.#theorems = merged(
      this.#theorems,
      report.theorems,
      (theorem) => isChecked(theorem) || listed.has(theorem.name),
      (theorem) => ({ ...theorem, status: "pending", isOld: true }),
    );
    this.#report = report;
    this.#showFindings();
    this.#describe();
  }

  /** A button that is replaced under the pointer loses its click, so no list is drawn twice. */
  #isNew(list, ...facts) {
    const [old, fresh] = [this.#shown[list], JSON.stringify(facts)];
    this.#shown[list] = fresh;
    return old !== fresh;
  }

  #showTheorems() {
    const facts = [this.#theorems, this.#work.files.length > 1];
    if (this.#isNew("theorems", ...facts)) showTheorems(...facts, this.#offers());
  }

  #showFindings() {
    const isClear = this.#report?.state === "done" && !this.#problems.length;
    if (this.#isNew("problems", this.checker.revision, this.#problems, isClear)) {
      showProblems(this.#problems, isClear, this.#offers());
    }
    this.#showTheorems();
    for (const option of byId("files").options) {
      const isOwn = ({ place, severity }) => place?.file === option.value && severity === "error";
      const label = option.value + (this.#problems.some(isOwn) ? " ✗" : "");
      if (option.textContent !== label) option.textContent = label;
    }
    this.#mark();
  }

  /** The editor has moved its marks along with the edits, so older places would be worse. */
  #mark() {
    const isOwn = ({ place }) => place?.file === this.editor.name;
    const [problems, theorems] = [this.#problems.filter(isOwn), this.#theorems.filter(isOwn)];
    if (!this.#report || problems.some(({ isOld }) => isOld)) this.editor.withdrawProofs();
    else this.editor.setFindings(problems, theorems.filter(({ isOld }) => !isOld));
  }

  #describe() {
    const report = this.#report;
    const errors = this.#problems.filter(({ severity }) => severity === "error");
    const goals = errors.filter(({ kind }) => kind === "goal").length;
    const proved = this.#theorems.filter(({ status }) => status === "proved").length;
    if (this.#isHalted) this.#setStatus("stopped", "Stopped");
    else if (!this.checker.isReady) this.#setStatus("starting", "Starting lfpy");
    else if (this.#searches.length) this.#setStatus("busy", this.#searches[0]);
    else if (!report) this.#setStatus("busy", "Checking");
    else if (report.state === "checking") this.#setStatus("busy", `Checking ${report.at}`);
    else if (report.state === "stopped") this.#setStatus("stopped", `Stopped at ${report.at}`);
    else if (!errors.length) {
      const detail = proved ? `${counted(proved, "theorem")} proved` : "no errors";
      // The text does not show these, and `lfpy check` may reject it without them.
      const flags = this.#flags().map((flag) => ` --${flag}`).join("");
      this.#setStatus("accepted", `Accepted${flags && ` with${flags}`}: ${detail}`);
    } else {
      const others = errors.length - goals;
      const parts = [others && counted(others, "error"), goals && counted(goals, "open goal")];
      this.#setStatus("rejected", parts.filter(Boolean).join(", "));
    }
  }

  #setStatus(state, text) {
    const status = byId("status");
    // A screen reader is to hear the verdict, and not each step towards it.
    Object.assign(status, { ariaBusy: String(state === "busy"), textContent: text, title: text });
    status.dataset.state = state;
    byId("stop").hidden = state !== "busy";
    byId("resume").hidden = state !== "stopped";
  }

  #stop() {
    this.checker.stop();
    this.queries.close();
  }

  #halt(reason) {
    this.#isHalted = true;
    this.#withdrawReport();
    this.#showFindings();
    this.#describe();
    this.queries.close();
    if (reason) notify("checker", `The checker has stopped: ${reason}. Your text is unharmed.`);
  }

  /** A question that the user waits for, and may stop. */
  async #search(activity, what, offset, text) {
    if (this.#isHalted || (this.#report?.state === "stopped" && what === "finish")) this.#changed();
    this.#searches.push(activity);
    this.#describe();
    // A worker takes seconds to start, and `offset` is good only for this text and this file.
    const [{ revision }, { name }] = [this.checker, this.editor];
    await this.checker.started;
    const isCurrent = revision === this.checker.revision;
    const answer = isCurrent ? await this.checker.ask(what, name, offset, text) : null;
    this.#searches.shift();
    this.#describe();
    return answer;
  }

  /** What the panels' buttons do. An edit is good only for the text that it was made for. */
  #offers() {
    const { revision } = this.checker;
    const ifCurrent = (act) => (...given) => revision === this.checker.revision && act(...given);
    return {
      goTo: (place) => this.#goTo(place),
      apply: ifCurrent((changes) => this.#apply(changes)),
      finish: ifCurrent((file, offset) => this.#finish(file, offset)),
    };
  }

  #goTo({ file, from }) {
    if (!this.#work.files.some(({ name }) => name === file)) return;
    this.#showFile(file);
    this.editor.moveTo(from);
    this.#focusEditor();
  }

  /** On a phone, the keyboard would come up and hide the panel that is being used. */
  #focusEditor() {
    if (!matchMedia("(pointer: coarse)").matches) this.editor.view.focus();
  }

  #apply(changes) {
    for (const file of new Set(changes.map((change) => change.file))) {
      this.#showFile(file);
      this.editor.apply(changes.filter((change) => change.file === file));
    }
    this.#focusEditor();
  }

  async #finish(file, offset) {
    if (this.#searches.includes("Proving")) return;
    withdraw("checker");
    this.#showFile(file);
    const found = await this.#search("Proving", "finish", offset);
    if (found?.problem) notify("checker", found.problem);
    else if (found) this.#apply(found.changes);
  }

  async #tidy() {
    const changes = await this.#ask("layout");
    if (changes?.length) this.editor.apply(changes, false);
    else if (changes) notify("checker", "The file is tidy already, or does not parse.");
  }

  async #focusActions() {
    choosePane("proof");
    await this.#look;
    byId("cursor").querySelector("button")?.focus();
  }

  #nextProblem() {
    const { name, cursor } = this.editor;
    const order = this.#work.files.map((file) => file.name);
    const compare = (one, other) =>
      order.indexOf(one.file) - order.indexOf(other.file) || one.from - other.from;
    const places = this.#problems.flatMap(({ place }) => place ?? []).sort(compare);
    const next = places.find((place) => compare(place, { file: name, from: cursor }) > 0);
    if (places.length) this.#goTo(next ?? places[0]);
    return true;
  }
}
