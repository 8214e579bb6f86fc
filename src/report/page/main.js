// Holds the one selection, and ties the pointer and the keyboard to it.

const partPanes = [sourcePane, tokenPane, treePane];
const numberedPanes = [...partPanes, memoryPane, listingPane];
let selection = null;
let latestError = -1;

/** Selects a word in every pane. The listing turns to `section`, or to the word's error or doublet. */
function select(packet, word, section) {
  const drawnPart = selection?.part;
  selection = selectionAt(packet, clamp(word, 0, packet.source.words.length - 1));
  const error = section == null ? errorAt(packet, selection.token?.from ?? selection.word) : null;
  selection.section = section ?? error?.sectionIndex ?? listingPane.sectionOf(selection);
  for (const pane of selection.part === drawnPart ? [] : partPanes) {
    pane.draw(selection.part);
    pane.element.scrollTo(0, 0);
  }
  for (const pane of [...numberedPanes, contentsPane]) pane.mark(selection);
  reveal(listingPane.element, error?.element);
}

function selectPart(part) {
  if (part) select(part.packet, part.start);
}

function selectToken(index) {
  if (index != null) select(selection.packet, selection.packet.token(index).from);
}

function showError(error) {
  latestError = errors.indexOf(error);
  if (error.at) select(error.at.packet, error.at.word, error.sectionIndex);
  else listingPane.mark({ section: error.sectionIndex });
  reveal(listingPane.element, error.element);
}

function showNextError() {
  if (errors.length > 0) showError(errors[(latestError + 1) % errors.length]);
}

/** An address may end in a line and a column, as in `page.html#12:5`. */
function followAddress() {
  const [, line, column] = location.hash.match(/^#(\d+)(?::(\d+))?$/) ?? [];
  const at = line && locate([Number(line), Number(column ?? 1)]);
  if (at) select(at.packet, at.word);
}

/** Does what a key asks, and says whether it asked anything. */
function obey({ key, target }) {
  const pane = partPanes.find((pane) => pane.element === target);
  const word = selection && pane?.move(selection, key);
  const part = selection && contentsPane.element.contains(target) && contentsPane.move(selection, key);
  const action = {
    "[": () => selectPart(parts[selection?.part.index - 1]),
    "]": () => selectPart(parts[selection?.part.index + 1]),
    m: () => selectToken(selection?.partner),
    e: showNextError,
    "/": () => byId("find").select(),
    "?": () => byId("guide").showModal(),
  }[key.toLowerCase()];
  if (word != null) select(selection.packet, word);
  else if (part) selectPart(part);
  else if (action) action();
  else if (numberedPanes[key - 1]) numberedPanes[key - 1].element.focus();
  else return false;
  return true;
}

function listen() {
  for (const pane of [sourcePane, memoryPane]) onPick(pane.element, "word", (word) => select(selection.packet, word));
  onPick(tokenPane.element, "token", selectToken);
  onPick(treePane.element, "node", (node) => selectToken(selection.packet.node(node).token));
  onPick(contentsPane.element, "part", (index) => selectPart(parts[index]));
  byId("next-error").addEventListener("click", showNextError);
  byId("show-guide").addEventListener("click", () => byId("guide").showModal());
  window.addEventListener("hashchange", followAddress);

  const find = byId("find");
  find.addEventListener("input", () => {
    contentsPane.find(find.value);
    if (selection) contentsPane.mark(selection);
  });
  document.addEventListener("keydown", (event) => {
    // Some keyboards need AltGr for the brackets.
    const isChord = (event.ctrlKey || event.metaKey || event.altKey) && !"[]".includes(event.key);
    if (isChord || event.metaKey || byId("guide").open) return;
    if (event.target !== find) {
      if (obey(event)) event.preventDefault();
    } else if (event.key === "Enter" && contentsPane.matching.length > 0) {
      const { matching } = contentsPane;
      selectPart(matching.find(({ title }) => title === find.value.trim().toUpperCase()) ?? matching[0]);
      contentsPane.drawn.get(selection.part.index).focus();
    }
  });
}

/** The page follows the system's colours until the button is pressed. */
function offerThemes() {
  const [button, root, system] = [byId("theme"), document.documentElement, matchMedia("(prefers-color-scheme: dark)")];
  const isDark = () => (root.dataset.theme ? root.dataset.theme === "dark" : system.matches);
  const label = () => put(button, isDark() ? "Light" : "Dark");
  button.addEventListener("click", () => {
    root.dataset.theme = isDark() ? "light" : "dark";
    label();
  });
  system.addEventListener("change", label);
  label();
}

function drawMasthead() {
  const total = (count) => packets.reduce((sum, packet) => sum + packet[count], 0);
  const stop = errors.find((error) => error.endsJob);
  document.title = `${report.name} · ispace report`;
  put(byId("name"), report.name);
  put(byId("counts"), [
    counted(cards.length - 1, "card"), counted(packets.length, "packet"),
    counted(total("tokenCount"), "token"), counted(total("nodeCount"), "node"),
    report.errors === 0 && "no errors",
    report.warnings > 0 && `${counted(report.warnings, "warning")} in the console log`,
    stop && `cut short: ${stop.message}`,
  ].filter(Boolean).join(" · "));
  put(byId("next-error"), counted(report.errors, "error"), " →").hidden = errors.length === 0;
}

drawMasthead();
offerThemes();
listen();
if (parts.length > 0) {
  followAddress();
  if (!selection) selectPart(parts[0]);
} else {
  for (const pane of [...partPanes, memoryPane]) put(pane.element, empty("No program was read."));
  listingPane.drawAround(0);
}
