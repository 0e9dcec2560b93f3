// Starts the page.

import { byId, notify } from "./dom.js";
import { Library } from "./library.js";
import { choosePane } from "./panels.js";
import { Workbench } from "./workbench.js";

function showGuide(isShown) {
  document.querySelector("main").classList.toggle("guided", isShown);
  byId("toggle-guide").ariaPressed = String(isShown);
}

/** A gallery's README is for reference, so there the code gets the room. */
function arrange(example) {
  const hasGuide = Boolean(example?.guide);
  const leads = hasGuide && example.group !== "Gallery";
  byId("toggle-guide").hidden = byId("tabs").firstElementChild.hidden = !hasGuide;
  showGuide(leads);
  choosePane(leads ? "guide" : "proof");
}

function connectControls(workbench) {
  byId("toggle-guide").onclick = ({ target }) => showGuide(target.ariaPressed !== "true");
  for (const tab of byId("tabs").children) tab.onclick = () => choosePane(tab.dataset.pane);
  byId("menu").onclick = () => byId("menu").hidePopover();
  byId("help").onclick = () => byId("keys").showModal();
  for (const close of document.querySelectorAll("dialog .close")) {
    close.onclick = () => close.closest("dialog").close();
  }
  for (const pane of document.querySelectorAll(".pane")) {
    pane.onkeydown = ({ key }) => void (key === "Escape" && workbench.editor.view.focus());
  }
}

async function start() {
  // The exercises may have changed since the browser cached them.
  const site = await (await fetch("site.json", { cache: "no-cache" })).json();
  document.title = byId("title").textContent = site.title;
  byId("waiting").remove();
  const workbench = new Workbench(site, {
    edited: () => library.save(),
    file: (name) => library.setFile(name),
  });
  const library = new Library(site.examples, (work, example, file) => {
    arrange(example);
    workbench.open(work, example, file);
  });
  connectControls(workbench);
  await library.follow();
}

start().catch((problem) => {
  console.error(problem);
  notify("start", `The playground could not start: ${problem.message}`);
});
