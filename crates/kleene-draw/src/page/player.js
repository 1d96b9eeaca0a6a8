"use strict";
{
  const byId = (id) => document.getElementById(id);
  const all = (selector) => [...document.querySelectorAll(selector)];
  // A frame is [current states, edges just taken, head of each strip].
  const frames = JSON.parse(byId("frames").textContent);
  const last = frames.length - 1;
  const [states, edges, strips] = [".state", ".edge", ".strip"].map(all);
  let step = 0;
  let timer = null;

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

  const show = (wanted) => {
    step = Math.max(0, Math.min(last, wanted));
    const [current, taken, heads] = frames[step];
    const names = light(states, current);
    byId("current").textContent = names.length > 1 ? `{${names.join(", ")}}` : names[0] ?? "none";
    byId("moves").textContent = light(edges, taken).join("\n") || "none";
    strips.forEach((strip, i) => {
      const written = strip.classList.contains("written");
      [...strip.children].forEach((cell, place) => {
        cell.className = place < heads[i] ? "behind" : place === heads[i] ? "head" : "";
        cell.hidden = written && place >= heads[i];
      });
      reveal(strip, (!written && strip.children[heads[i]]) || strip.children[heads[i] - 1]);
    });
    reveal(byId("diagram"), states[current[current.length - 1]]);
    byId("verdict").hidden = step < last;
    byId("step").textContent = `Step ${step} of ${last}`;
    byId("slider").value = step;
    // A button that is really disabled would drop the keyboard's focus.
    for (const id of ["first", "back"]) byId(id).setAttribute("aria-disabled", step === 0);
    for (const id of ["next", "last"]) byId(id).setAttribute("aria-disabled", step === last);
  };

  const pause = () => {
    clearInterval(timer);
    timer = null;
    byId("play").textContent = "Play";
  };
  const go = (wanted) => {
    pause();
    show(wanted);
  };
  const play = () => {
    if (timer !== null) return pause();
    if (step === last) show(0);
    byId("play").textContent = "Pause";
    timer = setInterval(() => (step + 1 < last ? show(step + 1) : go(last)), 800);
  };

  const actions = { first: () => go(0), back: () => go(step - 1), play, next: () => go(step + 1), last: () => go(last) };
  for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
  byId("slider").addEventListener("input", (event) => go(Number(event.target.value)));
  const keys = { Home: "first", ArrowLeft: "back", " ": "play", ArrowRight: "next", End: "last" };
  document.addEventListener("keydown", (event) => {
    const action = actions[keys[event.key]];
    const pressesButton = event.key === " " && event.target instanceof HTMLButtonElement;
    if (!action || pressesButton || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    action();
  });

  // The diagram fits the window until its text would be too small to read; then it scrolls.
  const svg = document.querySelector("#diagram svg");
  const { width, height } = svg.viewBox.baseVal;
  svg.style.width = `clamp(${0.65 * width}px, min(100%, ${(58 * width) / height}vh), ${1.4 * width}px)`;
  show(0);
}
