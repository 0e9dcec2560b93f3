// Which work is open: the header's list and menu, the address, and saving.

import { byId, element, notify, withdraw } from "./dom.js";
import { fromLink, toLink, Unreadable } from "./formats.js";
import { Shelf } from "./shelf.js";
import { download, opened, saveAs } from "./transfer.js";

const LONG_LINK = 8000;

export class Library {
  work = null;
  #file = "";

  /** `show` is given each work that is opened, its example if it has one, and a file's name. */
  constructor(examples, show) {
    this.shelf = new Shelf(examples);
    this.show = show;
    byId("works").onchange = (event) => this.open(event.target.value);
    byId("share").onclick = () => this.#share();
    byId("download").onclick = () => download(this.work);
    byId("new").onclick = () => {
      this.#add({ title: "Untitled", files: [{ name: "untitled.elf", text: "" }] });
    };
    byId("open").onclick = () => byId("upload").click();
    byId("upload").onchange = (event) => this.#upload(event.target);
    byId("restart").onclick = () => this.#restart();
    byId("delete").onclick = () => this.#delete();
    addEventListener("hashchange", () => this.follow());
    addEventListener("storage", () => this.work && this.#describe());
    addEventListener("beforeunload", (event) => this.shelf.unsaved.size && event.preventDefault());
  }

  /** Open what the address names; or else the latest work, or the first example. */
  async follow() {
    const address = new URLSearchParams(location.hash.slice(1));
    withdraw("address");
    if (address.has("share")) {
      try {
        const link = await fromLink(address.get("share"));
        const title = this.shelf.freeTitle(`${link.title} (shared)`);
        // It is a work of its own, and the address stays the link until that is edited.
        return this.#present(this.shelf.create({ ...link, title }), link.open);
      } catch (problem) {
        if (!(problem instanceof Unreadable)) throw problem;
        notify("address", `This link ${problem.message}. Your saved work is as it was.`);
      }
    } else if (address.has("open")) {
      if (this.open(address.get("open"), address.get("file"))) return;
      const reason = "To pass work on, use the link that Share gives.";
      notify("address", `This address names work that is not in this browser. ${reason}`);
    }
    if (!this.work) this.#openLatest();
    if (!location.hash) this.#setAddress();
  }

  #openLatest() {
    const [latest] = this.shelf.list().filter((entry) => !entry.problem);
    const [first] = this.shelf.examples.keys();
    this.#load(latest?.id ?? first);
  }

  /** Returns whether anything is known of `id`. */
  open(id, file) {
    const { work, problem } = this.#load(id, file);
    if (work) this.#setAddress();
    else if (this.work) this.#describe();
    else if (problem) this.#openLatest();
    return Boolean(work || problem);
  }

  #load(id, file) {
    const { work, problem, record } = this.shelf.read(id);
    if (work) this.#present(work, file);
    if (problem) {
      const text = `The work saved here ${problem}. It is left as it is.`;
      notify("unreadable", work ? `${text} This is the original, and edits go to a copy.` : text, {
        "Download what was saved": () => saveAs("saved-work.json", record),
      });
    } else if (work) {
      withdraw("unreadable");
      const example = this.shelf.examples.get(id);
      if (example && example.digest !== work.base) {
        const text = "This exercise has changed since you began. You are seeing your own text.";
        notify("work", text, { "Open the new version, and keep mine": () => this.#restart() });
      }
    }
    return { work, problem };
  }

  #present(work, file) {
    withdraw("work");
    this.work = work;
    this.#file = (work.files.find(({ name }) => name === file) ?? work.files[0]).name;
    this.#describe();
    this.show(work, this.shelf.exampleOf(work), this.#file);
  }

  setFile(name) {
    this.#file = name;
    if (this.#isOnShelf()) this.#setAddress();
  }

  #isOnShelf() {
    const { id, record } = this.work;
    return record !== null || this.shelf.examples.has(id) || this.shelf.unsaved.has(id);
  }

  #setAddress() {
    const address = `#${new URLSearchParams({ open: this.work.id, file: this.#file })}`;
    if (location.hash !== address) history.replaceState(null, "", address);
  }

  /** After each edit, so that no closed tab can lose one. */
  save() {
    const [wasNew, hadFailed] = [this.work.record === null, this.shelf.unsaved.has(this.work.id)];
    const { isCopy, isSaved } = this.shelf.save(this.work);
    if (isCopy) {
      const text = "Something else is saved in this work's place, perhaps by another tab.";
      notify("work", `${text} Both are kept: this one is now “${this.work.title}”.`);
    }
    if (!isSaved && !hadFailed) {
      const text = "Your work is not saved: this browser's storage is full or switched off.";
      notify("storage", `${text} Download it before you leave.`, {
        // The notice stays when another work is opened.
        "Download it": () => this.shelf.unsaved.forEach((work) => download(work)),
      });
    }
    if (!this.shelf.unsaved.size) withdraw("storage");
    if (wasNew || isCopy || isSaved === hadFailed) this.#describe();
    this.#setAddress();
  }

  #describe() {
    const { work, shelf } = this;
    const saved = shelf.list();
    const groups = new Map();
    const add = (label, id, title) => {
      if (!groups.has(label)) groups.set(label, element("optgroup", { label }));
      groups.get(label).append(new Option(title, id, false, id === work.id));
    };
    if (!shelf.examples.has(work.id) && !saved.some(({ id }) => id === work.id)) {
      add("Not saved", work.id, work.title);
    }
    for (const [id, { group, title }] of shelf.examples) {
      add(group, id, saved.some((entry) => entry.id === id) ? `${title} (edited)` : title);
    }
    // An exercise that the site no longer has is listed here too.
    for (const { id, title } of saved) if (!shelf.examples.has(id)) add("Your work", id, title);
    byId("works").replaceChildren(...groups.values());
    const hasFailed = shelf.unsaved.has(work.id);
    const isEdited = hasFailed || work.record !== null;
    const standing = hasFailed ? "Not saved" : "Saved in this browser";
    byId("saving").textContent = isEdited ? standing : "";
    byId("saving").className = hasFailed ? "failed" : "";
    byId("restart").hidden = !isEdited || !shelf.examples.has(work.id);
    byId("delete").hidden = !isEdited || shelf.examples.has(work.id);
  }

  #add(content) {
    this.#present(this.shelf.create({ ...content, title: this.shelf.freeTitle(content.title) }));
    this.save();
  }

  async #upload(input) {
    const picked = [...input.files];
    input.value = "";
    withdraw("upload");
    try {
      if (!picked.length) return;
      const { unlisted, ...content } = await opened(picked);
      this.#add(content);
      if (unlisted.length) {
        notify("upload", `Left out, as the configuration does not list it: ${unlisted.join(", ")}`);
      }
    } catch (problem) {
      const reason = problem instanceof Unreadable ? problem.message : "cannot be read";
      notify("upload", `Nothing was opened: what you chose ${reason}.`);
    }
  }

  #restart() {
    const { work, shelf } = this;
    const kept = shelf.create({ ...work, title: shelf.freeTitle(`${work.title} (earlier)`) });
    if (!shelf.save(kept).isSaved) {
      shelf.remove(kept);
      if (!confirm("There is no room to keep your present text. Discard it?")) return;
    }
    shelf.remove(work);
    if (!shelf.unsaved.size) withdraw("storage");
    this.#present(shelf.original(work.id), this.#file);
    if (kept.record !== null) notify("work", `Your earlier text is kept as “${kept.title}”.`);
  }

  #delete() {
    if (!confirm(`Delete “${this.work.title}” from this browser?`)) return;
    this.shelf.remove(this.work);
    if (!this.shelf.unsaved.size) withdraw("storage");
    this.#openLatest();
    this.#setAddress();
  }

  async #share() {
    const [field, note] = [byId("link"), byId("link-note")];
    try {
      field.value = new URL(`#share=${await toLink(this.work, this.#file)}`, location.href);
    } catch {
      return notify("work", "No link can be made of this work here. Download it instead.");
    }
    const length = field.value.length;
    const warning = `It has ${length.toLocaleString("en")} characters, so some apps cut it.`;
    note.textContent = length > LONG_LINK ? `${warning} A download is safer.` : "";
    byId("copy").onclick = async () => {
      field.select();
      try {
        await navigator.clipboard.writeText(field.value);
        note.textContent = "Copied.";
      } catch {
        note.textContent = "This browser does not let the page copy. Copy the selected link.";
      }
    };
    byId("sharing").showModal();
    field.select();
  }
}
