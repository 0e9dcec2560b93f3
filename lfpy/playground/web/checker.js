// The page's end of the worker: it sends texts and questions, and drops what comes too late.
//
// A busy worker gets no messages, and a static host cannot grant shared memory. But a worker can
// read a blob by its address until the page revokes that, so this is the signal to give up.
// A worker that does not heed it is ended, and another is started.

const PAUSE = 200; // Milliseconds without typing before a check.
const PATIENCE = { stop: 4000, texts: 20_000 };

const addressOf = (text) => URL.createObjectURL(new Blob([text], { type: "text/javascript" }));
const PROBE = addressOf(" "); // Never revoked. It shows whether signals work in this browser.
// Only a worker that comes from a blob is bound by the page's Content-Security-Policy.
const SCRIPT = addressOf(`import ${JSON.stringify(new URL("worker.js", import.meta.url).href)};`);

export class Checker {
  isReady = false;
  revision = 0;
  #worker = null;
  #sent = -1; // The revision that the worker has.
  #signal = "";
  #asked = new Map();
  #count = 0;
  #pause = 0;
  #deadline = 0;
  #endStart = () => {};

  /** `page` gives the `texts`, and hears of `ready`, `report`, `progress`, `halt` and `fault`. */
  constructor(archive, page) {
    this.archive = archive;
    this.page = page;
    this.#start();
  }

  #start() {
    const worker = new Worker(SCRIPT, { type: "module" });
    worker.onmessage = ({ data }) => worker === this.#worker && this.#hear(data);
    worker.onerror = () => this.#crash("its files could not be loaded");
    worker.postMessage({ type: "start", archive: this.archive, probe: PROBE });
    this.#worker = worker;
    /** Resolved once the worker is ready, or has failed. */
    this.started = new Promise((resolve) => (this.#endStart = resolve));
  }

  #end() {
    this.#worker?.terminate();
    this.#worker = null;
    this.isReady = false;
    this.#sent = -1;
    this.#endStart();
    clearTimeout(this.#deadline);
    this.#deadline = 0;
    for (const resolve of this.#asked.values()) resolve(null);
    this.#asked.clear();
  }

  /** The same text would do it again, so a new worker waits for the next edit. */
  #crash(text) {
    this.#end();
    this.page.halt(text);
  }

  #hear(message) {
    const isCurrent = message.revision === this.revision;
    if (message.type === "ready") {
      this.isReady = true;
      this.#flush();
      this.#endStart();
      this.page.ready();
    } else if (message.type === "heard") {
      if (message.signal !== this.#signal) return;
      clearTimeout(this.#deadline);
      this.#deadline = 0;
    } else if (message.type === "crash") {
      this.#crash(message.text);
    } else if (message.type === "answer") {
      if (message.fault) this.page.fault(message.fault);
      this.#asked.get(message.id)?.(isCurrent ? message.value : null);
      this.#asked.delete(message.id);
    } else if (isCurrent) {
      this.page[message.type](message);
    }
  }

  #interrupt(message) {
    const old = this.#signal;
    this.#signal = addressOf(" ");
    this.#worker.postMessage({ ...message, signal: this.#signal });
    URL.revokeObjectURL(old);
    if (message.type === "stop") clearTimeout(this.#deadline);
    else if (this.#deadline) return;
    this.#deadline = setTimeout(() => {
      this.#end();
      if (message.type === "stop") this.page.halt("");
      else this.#start();
    }, PATIENCE[message.type]);
  }

  #flush() {
    clearTimeout(this.#pause);
    if (!this.isReady || this.#sent === this.revision) return;
    this.#sent = this.revision;
    this.#interrupt({ type: "texts", revision: this.revision, ...this.page.texts() });
  }

  /** From now on, nothing about the earlier texts is passed on. */
  changed() {
    this.revision += 1;
    if (!this.#worker) this.#start();
    clearTimeout(this.#pause);
    this.#pause = setTimeout(() => this.#flush(), PAUSE);
  }

  focus(name) {
    if (this.#sent === this.revision) this.#worker.postMessage({ type: "focus", focus: name });
  }

  stop() {
    this.#flush();
    if (this.isReady) this.#interrupt({ type: "stop" });
  }

  /** Null if there is no answer, or if the text changes or the work is stopped before it comes. */
  ask(what, file, offset = 0, text = "") {
    if (!this.isReady) return Promise.resolve(null);
    this.#flush();
    const id = (this.#count += 1);
    this.#worker.postMessage({ type: "ask", id, what, file, offset, text });
    return new Promise((resolve) => this.#asked.set(id, resolve));
  }
}
