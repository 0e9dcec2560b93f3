"use strict";

// The type of the name under the pointer, or with the keyboard's focus.
const tips = JSON.parse(document.querySelector("body > script").textContent);
const tooltip = document.body.appendChild(document.createElement("div"));
tooltip.setAttribute("role", "tooltip");
tooltip.hidden = true;

function showTip(event) {
  const name = event.target.closest("[data-tip]");
  tooltip.hidden = !name;
  if (!name) return;
  tooltip.textContent = tips[name.dataset.tip];
  tooltip.style.left = "0";
  const place = name.getBoundingClientRect();
  const size = tooltip.getBoundingClientRect();
  const fitsBelow = place.bottom + size.height + 8 < innerHeight;
  tooltip.style.left = `${Math.max(0, Math.min(place.left, innerWidth - size.width - 20))}px`;
  tooltip.style.top = `${fitsBelow ? place.bottom + 4 : Math.max(0, place.top - size.height - 4)}px`;
}

document.addEventListener("mouseover", showTip);
document.addEventListener("focusin", showTip);
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") tooltip.hidden = true;
});

const filter = document.querySelector("input[type=search]");
if (filter) {
  filter.hidden = false;
  filter.addEventListener("input", () => {
    const wanted = filter.value.toLowerCase();
    for (const item of document.querySelectorAll(".names li")) {
      item.hidden = !item.firstChild.textContent.toLowerCase().includes(wanted);
    }
  });
}
