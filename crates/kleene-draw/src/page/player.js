// The controls. The script before this one defines draw(step).
const last = Number(byId("slider").max);
let step = 0;
let timer = null;

const show = (wanted) => {
  step = Math.max(0, Math.min(last, wanted));
  draw(step);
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
  // No faster than a screen shows: beyond that, a tick takes several steps.
  const delay = 800 / Number(byId("speed")?.value ?? 1);
  const stride = Math.ceil(40 / delay);
  timer = setInterval(() => (step + stride < last ? show(step + stride) : go(last)), delay * stride);
};

const actions = { first: () => go(0), back: () => go(step - 1), play, next: () => go(step + 1), last: () => go(last) };
for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
byId("slider").addEventListener("input", (event) => go(Number(event.target.value)));
byId("speed")?.addEventListener("change", () => {
  if (timer === null) return;
  pause();
  play();
});
const keys = { Home: "first", ArrowLeft: "back", " ": "play", ArrowRight: "next", End: "last" };
document.addEventListener("keydown", (event) => {
  const action = actions[keys[event.key]];
  const pressesButton = event.key === " " && event.target.matches?.("button, select, summary");
  if (!action || pressesButton || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  action();
});

// A picture fits its pane until its text would be too small to read; then it scrolls.
for (const svg of all(".pane svg")) {
  const { width, height } = svg.viewBox.baseVal;
  const tallest = document.body.classList.contains("tall") ? 44 : 58;
  const fitting = svg.closest("details") ? `${width}px` : `${(tallest * width) / height}vh`;
  svg.style.width = `clamp(${0.65 * width}px, min(100%, ${fitting}), ${1.4 * width}px)`;
}
// The slider keeps its length as the number beside it grows.
byId("step").style.minWidth = `${7 + 2 * String(last).length}ch`;
show(0);
