// A node of the tree is [parent, step that rewrites it or 0 for a leaf, its cell of the table or -1], in preorder.
// With no tree, the steps fill the table row by row, and `rows` has the number of cells in each.
const [tree, rows] = data;
const [nodes, cells] = ["#diagram .node", "#table .cell"].map(all);
const name = (group) => group.querySelector("title").textContent;

const derive = (step) => {
  const born = (i) => (i ? tree[tree[i][0]][1] : 0);
  const numbers = [...tree.keys()];
  const head = step ? tree.findIndex(([, rewritten]) => rewritten === step) : 0;
  const body = numbers.filter((i) => i && born(i) === step);
  nodes.forEach((node, i) => node.classList.toggle("later", born(i) > step));
  light(nodes, step ? body : [0]);
  byId("moves").textContent = step ? `${name(nodes[head])} → ${body.map((i) => name(nodes[i])).join(" ")}` : "none";

  const isOpen = (i) => born(i) <= step && (tree[i][1] > step || nodes[i].matches(".leaf"));
  const symbol = (i) => span(name(nodes[i]), `${tree[i][1] ? "variable" : ""} ${born(i) === step ? "head" : ""}`);
  byId("form").replaceChildren(...numbers.filter(isOpen).map(symbol));
  reveal(byId("form"), byId("form").querySelector(".head"));

  const reached = new Set(tree.filter((_, i) => born(i) <= step).map((node) => node[2]));
  cells.forEach((cell, i) => cell.classList.toggle("reached", reached.has(i)));
  light(cells, tree[head][2] < 0 ? [] : [tree[head][2]]);
  reveal(byId("diagram"), nodes[body[0] ?? 0].querySelector("text"));
  reveal(byId("table"), cells[tree[head][2]]);
};

const fill = (step) => {
  const filled = rows.slice(0, step).reduce((sum, row) => sum + row, 0);
  cells.forEach((cell, i) => cell.classList.toggle("later", i >= filled));
  light(cells, [...cells.keys()].slice(filled - (rows[step - 1] ?? 0), filled));
  reveal(byId("table"), cells[filled - (rows[step - 1] ?? 0)]);
};

const draw = tree.length ? derive : fill;
