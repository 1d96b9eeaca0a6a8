// A move is [state, edge, changes], and a change is [old symbols, new symbols, shift of the head].
const [start, contents, moves, steps, printedAt] = data;
const [states, edges, strips] = ["#diagram .state", "#diagram .edge", ".store"].map(all);
const [symbols, sentences] = ["#symbols li", "#sentences li"].map((list) => all(list).map((item) => item.textContent));
// The most cells of one store that are in the page at a time.
const WINDOW = 201;

const stores = contents.map(([first, cells, origin, [leftmost, rightmost]], i) => {
  const store = { strip: strips[i], cells: [...cells], head: origin, low: first, high: first + cells.length - 1 };
  store.isStack = strips[i].classList.contains("stack");
  store.isTape = strips[i].classList.contains("tape");
  if (store.isTape) {
    // A tape shows the same cells all through the run: those that are ever used, and a blank at each open end.
    let [head, low, high] = [origin, store.low, store.high];
    for (const move of steps) {
      head += moves[move][2][i][2];
      [low, high] = [Math.min(low, head), Math.max(high, head)];
    }
    [store.low, store.high] = [Math.max(low - 1, leftmost), Math.min(high + 1, rightmost)];
    store.cells = Array.from({ length: store.high - store.low + 1 }, (_, at) => cells[at + store.low - first] ?? 0);
  }
  return store;
});

const change = (store, old, fresh, before, after) => {
  store.head += before;
  if (store.isTape) store.cells[store.head - store.low] = fresh[0];
  if (store.isStack) {
    store.cells.length -= old.length;
    for (const symbol of fresh) store.cells.push(symbol);
  }
  store.head += after;
};

const paint = ({ strip, cells, head, low, high, isStack, isTape }) => {
  const row = [];
  if (isStack) {
    cells.slice(-WINDOW).reverse().forEach((symbol, depth) => row.push(span(symbols[symbol], depth ? "" : "head")));
    if (cells.length > WINDOW) row.push(span(`… ${cells.length - WINDOW} more`, "more"));
  } else {
    const from = Math.max(low, Math.min(head - (WINDOW - 1) / 2, high - WINDOW + 1));
    const to = Math.min(high, from + WINDOW - 1);
    if (from > low) row.push(span("…", "more"));
    for (let at = from; at <= to; at++) {
      const symbol = cells[at - low];
      const kind = at === head ? "head" : isTape ? (symbol ? "" : "blank") : at < head ? "behind" : "";
      row.push(Object.assign(span(symbols[symbol], kind), { title: isTape ? `Cell ${at}` : `Letter ${at + 1}` }));
    }
    if (to < high) row.push(span("…", "more"));
  }
  strip.replaceChildren(...row);
  reveal(strip, strip.querySelector(".head") ?? strip.lastChild);
};

let taken = 0;
const draw = (step) => {
  for (; taken < step; taken++) {
    moves[steps[taken]][2].forEach(([old, fresh, shift], i) => change(stores[i], old, fresh, 0, shift));
  }
  for (; taken > step; taken--) {
    moves[steps[taken - 1]][2].forEach(([old, fresh, shift], i) => change(stores[i], fresh, old, -shift, 0));
  }
  const move = steps[step - 1];
  const [state, edge] = moves[move] ?? [start];
  byId("current").textContent = light(states, [state])[0];
  light(edges, step ? [edge] : []);
  byId("moves").textContent = sentences[move] ?? "none";
  stores.forEach(paint);
  const printed = all("#printed span");
  printed.forEach((word, i) => (word.hidden = printedAt[i] > step));
  reveal(byId("printed"), printed.findLast((word) => !word.hidden));
  reveal(byId("diagram"), states[state]);

  // The rows of the space-time picture divide the run evenly.
  const frame = document.querySelector("#time .rows");
  if (!frame) return;
  const [rows, height] = [Number(frame.dataset.rows), frame.height.baseVal.value];
  const cursor = byId("cursor") ?? frame.parentNode.appendChild(Object.assign(frame.cloneNode(), { id: "cursor" }));
  const row = steps.length && Math.round((step * (rows - 1)) / steps.length);
  const look = { class: "", y: frame.y.baseVal.value + (row * height) / rows, height: height / rows, stroke: "#0b57d0" };
  for (const [name, value] of Object.entries(look)) cursor.setAttribute(name, value);
  reveal(byId("time"), cursor);
};
