const byId = (id) => document.getElementById(id);
const all = (selector) => [...document.querySelectorAll(selector)];
const data = JSON.parse(byId("frames").textContent);

// Lights the chosen groups of the diagram and returns their names.
const light = (groups, chosen) => {
  groups.forEach((group) => group.classList.remove("on"));
  chosen.forEach((i) => groups[i].classList.add("on"));
  return chosen.map((i) => groups[i].querySelector("title").textContent);
};

// Scrolls a pane, but never the page, if a part of it is out of sight.
const reveal = (pane, part) => {
  if (!part) return;
  const [outer, inner] = [pane.getBoundingClientRect(), part.getBoundingClientRect()];
  const shift = (low, high) =>
    inner[low] < outer[low] || inner[high] > outer[high] ? (inner[low] + inner[high] - outer[low] - outer[high]) / 2 : 0;
  pane.scrollBy(shift("left", "right"), shift("top", "bottom"));
};

// An element that holds some text.
const span = (text, className) => Object.assign(document.createElement("span"), { textContent: text, className });
