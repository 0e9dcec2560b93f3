// Runs lfpy under Pyodide. `checker.js` is the other end.

import { loadPyodide } from "./pyodide.js";

const HERE = new URL(".", import.meta.url).href;
const MAX_MEMORY = 1 << 30; // Beyond it a browser may end the whole page, and not just this worker.

const inbox = [];
let wake = () => {};
let signal = "";

function isReadable(address) {
  try {
    const request = new XMLHttpRequest();
    request.open("GET", address, false);
    request.send();
    return request.status === 200;
  } catch {
    return false;
  }
}

async function fetched(name) {
  const response = await fetch(HERE + name);
  if (!response.ok) throw new Error(`${name} could not be fetched; reload the page`);
  return response.arrayBuffer();
}

/** Lets messages in. A timer would be slowed down in a hidden tab. */
function breathe() {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}

async function run({ archive, probe }) {
  const [pyodide, sources] = await Promise.all([
    loadPyodide({ indexURL: HERE }),
    fetched(archive),
  ]);
  pyodide.unpackArchive(sources, "zip");
  const hasSignals = isReadable(probe);
  const isInterrupted = () => {
    if (pyodide._module.HEAP8.length <= MAX_MEMORY) return hasSignals && !isReadable(signal);
    postMessage({ type: "crash", text: "it ran out of memory" });
    return true;
  };
  const send = (text) => postMessage(JSON.parse(text));
  const checker = pyodide.pyimport("lfpy.playground.worker.checker").start(send, isInterrupted);
  postMessage({ type: "ready" });
  for (;;) {
    if (!inbox.length) await new Promise((resolve) => (wake = resolve));
    do {
      await breathe();
      for (const message of inbox.splice(0)) {
        signal = message.signal ?? signal;
        checker.receive(JSON.stringify(message));
        postMessage({ type: "heard", signal });
      }
    } while (checker.work());
  }
}

onmessage = ({ data }) => {
  if (data.type === "start") {
    run(data).catch((problem) => {
      console.error(problem);
      const text = String(problem?.message ?? problem).trim().split("\n").pop();
      postMessage({ type: "crash", text });
    });
  } else {
    inbox.push(data);
    wake();
  }
};
