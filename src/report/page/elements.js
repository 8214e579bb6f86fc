// Making and marking elements. Text goes in only as text nodes, so a deck cannot write markup.

const byId = (id) => document.getElementById(id);

/** An attribute that is a function listens for the event of its name; a null one is left out. */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value != null) element.setAttribute(name, value);
  }
  return put(element, children);
}

/** Replaces an element's children. Arrays are flattened, and null and false are left out. */
function put(element, ...children) {
  element.replaceChildren();
  for (const child of children.flat(Infinity)) {
    if (child != null && child !== false) element.append(child);
  }
  return element;
}

function html(tag, attributes, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

const classes = (...names) => names.filter(Boolean).join(" ");
const levelClass = (level) => `level-${level % 4}`;
const range = (from, to) => Array.from({ length: Math.max(0, to - from) }, (_, i) => from + i);
const clamp = (value, least, most) => Math.max(least, Math.min(most, value));
const grouped = (count) => count.toLocaleString("en");
const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
const code = (text) => html("code", {}, shortened(text, 40));
const empty = (text) => html("p", { class: "empty" }, text);

function shortened(text, most) {
  const characters = [...text];
  return characters.length > most ? characters.slice(0, most - 1).join("") + "…" : text;
}

/** The last index below `count` whose key is at most `wanted`, or -1. The keys ascend. */
function lastAtMost(count, key, wanted) {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (key(middle) <= wanted) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** Centres an element in its pane if it is out of sight. The page itself does not move. */
function reveal(pane, element, hiddenAtTop = 0) {
  if (!element) return;
  const [outer, inner] = [pane.getBoundingClientRect(), element.getBoundingClientRect()];
  const [left, top] = [inner.left - outer.left, inner.top - outer.top];
  if (top < hiddenAtTop || top + inner.height > pane.clientHeight) {
    pane.scrollTop += top - Math.max(0, pane.clientHeight + hiddenAtTop - inner.height) / 2;
  }
  if (left < 0 || left + inner.width > pane.clientWidth) {
    pane.scrollLeft += left - Math.max(0, pane.clientWidth - inner.width) / 2;
  }
}

/** Brings into sight as much as will fit of the elements that match a selector, and above all the first. */
function revealAll(pane, selector) {
  const elements = pane.querySelectorAll(selector);
  if (elements.length === 0) return;
  const outer = pane.getBoundingClientRect();
  const [top, bottom] = [elements[0].getBoundingClientRect().top, elements[elements.length - 1].getBoundingClientRect().bottom];
  if (top >= outer.top && bottom <= outer.top + pane.clientHeight) return;
  pane.scrollTop += top - outer.top - Math.max(0, pane.clientHeight - (bottom - top)) / 2;
}

/** Gives a class to the elements of a map whose keys are at or after this one. */
function markFrom(elements, name, first) {
  for (const [key, element] of elements) element.classList.toggle(name, key >= first);
}

/** Marks the elements of a map by where their keys lie in two spans, each [from, to). */
function markSpans(elements, chosen, within) {
  const isIn = (key, span) => span != null && span[0] <= key && key < span[1];
  for (const [key, element] of elements) {
    element.classList.toggle("chosen", isIn(key, chosen));
    element.classList.toggle("within", isIn(key, within));
  }
}

/** Calls `act` with the number in the `data-` attribute of whatever is clicked in a pane. */
function onPick(pane, name, act) {
  pane.addEventListener("click", (event) => {
    const picked = event.target.closest(`[data-${name}]`);
    if (picked) act(Number(picked.dataset[name]));
  });
}

