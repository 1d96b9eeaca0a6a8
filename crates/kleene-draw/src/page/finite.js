// The data has a frame for each step: [current states, edges just taken, head of each strip].
const [states, edges, strips] = [".state", ".edge", ".strip"].map(all);

const draw = (step) => {
  const [current, taken, heads] = data[step];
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
};
