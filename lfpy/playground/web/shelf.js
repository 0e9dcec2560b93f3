// The site's examples and the user's work on them, kept in the browser's local storage.
//
// A work has an `id`, and remembers in `record` what it last saw stored there. It overwrites
// nothing else: not what another tab has saved since, nor a record that it cannot read.

import { fromRecord, toRecord, Unreadable } from "./formats.js";

// Sites on one host share their storage.
const PREFIX = `lfpy-playground:${new URL(".", location.href).pathname}#`;

function stored(id) {
  try {
    return localStorage.getItem(PREFIX + id);
  } catch {
    return null; // Storage is switched off, which the first save will show.
  }
}

function storedIds() {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return keys.map((key) => key.slice(PREFIX.length));
  } catch {
    return [];
  }
}

function newId() {
  const numbers = crypto.getRandomValues(new Uint32Array(2));
  return `own/${Array.from(numbers, (number) => number.toString(36)).join("")}`;
}

export class Shelf {
  /** By id, the works that the browser would not store. They last as long as the page. */
  unsaved = new Map();

  constructor(examples) {
    this.examples = new Map(examples.map((example) => [`example/${example.id}`, example]));
  }

  exampleOf(work) {
    return work.example === null ? undefined : this.examples.get(`example/${work.example}`);
  }

  /** A work that is not on the shelf until it is saved. */
  create({ title, files, extended = false, example = null, base = null }) {
    return { id: newId(), title, files, extended, example, base, record: null };
  }

  original(id) {
    const example = this.examples.get(id);
    if (!example) return null;
    const { title, extended, digest: base } = example;
    const files = example.files.map((file) => ({ ...file }));
    return { id, title, files, extended, example: example.id, base, record: null };
  }

  /** The `work`, if there is one; and any `problem` with the `record` that is stored for it. */
  read(id) {
    if (this.unsaved.has(id)) return { work: this.unsaved.get(id) };
    const record = stored(id);
    try {
      return { work: record === null ? this.original(id) : { ...fromRecord(record), id, record } };
    } catch (problem) {
      if (!(problem instanceof Unreadable)) throw problem;
      return { work: this.original(id), problem: problem.message, record };
    }
  }

  /** All that is saved, the latest first. */
  list() {
    const entries = [...new Set([...this.unsaved.keys(), ...storedIds()])].map((id) => {
      const { work, problem } = this.read(id);
      const title = problem ? "Unreadable work" : work?.title;
      return { id, title, saved: work?.saved ?? 0, problem };
    });
    return entries.sort((one, other) => other.saved - one.saved);
  }

  /** `title`, with a number if another work has it. */
  freeTitle(title) {
    const taken = new Set([...this.list(), ...this.examples.values()].map((each) => each.title));
    let free = title;
    for (let number = 2; taken.has(free); number += 1) free = `${title} ${number}`;
    return free;
  }

  /** If its place is taken, `work` becomes a copy with an id of its own. */
  save(work) {
    this.unsaved.delete(work.id);
    const isCopy = stored(work.id) !== work.record;
    if (isCopy) {
      const title = this.freeTitle(`${work.title} (copy)`);
      Object.assign(work, { id: newId(), title, record: null });
    }
    try {
      const record = toRecord(work);
      localStorage.setItem(PREFIX + work.id, record);
      work.record = record;
    } catch {
      this.unsaved.set(work.id, work);
    }
    return { isCopy, isSaved: !this.unsaved.has(work.id) };
  }

  /** What another tab has saved there since is left alone. */
  remove({ id, record }) {
    this.unsaved.delete(id);
    if (record !== null && stored(id) === record) localStorage.removeItem(PREFIX + id);
  }
}
