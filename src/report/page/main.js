// Holds the one selection and the view, and ties the pointer and the keyboard to them.

const partPanes = [sourcePane, tokenPane, treePane];
const numberedPanes = [...partPanes, memoryPane, listingPane];
const statePanes = [callsPane, alistPane, cellsPane, codePane];
/** The panes in which each view shows the selection. */
const VIEWS = {
  stages: numberedPanes,
  execution: [sourcePane, treePane, listingPane],
  deck: [deckPane, listingPane],
};
let view = "stages";
let selection = null;
let latestError = -1;

/** Selects a word in every pane. The listing turns to `section`, or to the word's error or doublet. */
function select(packet, word, section) {
  selection = selectionAt(packet, clamp(word, 0, packet.source.words.length - 1));
  const error = section == null ? errorAt(packet, selection.token?.from ?? selection.word) : null;
  selection.section = section ?? error?.sectionIndex ?? listingPane.sectionOf(selection);
  for (const pane of VIEWS[view].filter((pane) => partPanes.includes(pane) && pane.part !== selection.part)) {
    pane.part = selection.part;
    pane.draw(selection.part);
    pane.element.scrollTo(0, 0);
  }
  for (const pane of [...VIEWS[view], contentsPane]) pane.mark(selection);
  reveal(listingPane.element, error?.element);
}

/** Selects what the reader has chosen. In the execution view that is also a choice of step. */
function choose(packet, word, isWholePart = false) {
  select(packet, word);
  if (view === "execution") goTo(stepper.seek(selection, isWholePart));
}

function selectPart(part) {
  if (part) choose(part.packet, part.start, true);
}

function selectToken(index) {
  if (index != null) choose(selection.packet, selection.packet.token(index).from);
}

function setView(name) {
  view = document.body.dataset.view = name;
  for (const button of byId("views").children) {
    button.ariaCurrent = button.dataset.view === name ? "true" : null;
  }
  listingPane.forgetMark();
  if (name === "deck") deckPane.draw();
}

/** Changes the view, and keeps the selection. The execution opens at a step that belongs to it. */
function turnTo(name) {
  const isAtStep = selection === stepper.selection;
  setView(name);
  if (!selection) return;
  select(selection.packet, selection.word, selection.section);
  if (name === "execution") goTo(isAtStep ? stepper.step : (stepper.seek(selection, true) ?? runs[0]?.step(0)));
  if (isAtStep) stepper.selection = selection;
}

/** The panes have changed their sizes. */
function keepInSight() {
  listingPane.forgetMark();
  for (const pane of selection ? VIEWS[view] : []) pane.mark(selection);
  if (view === "execution" && stepper.step) codePane.mark(stepper.step);
}

/** Shows a step in every pane of the execution view. */
function goTo(step) {
  if (!step) return;
  if (view !== "execution") setView("execution");
  const { run } = step;
  const { packet, word } = placeOfStep(step) ?? { packet: run.packet, word: run.part.start };
  select(packet, word, listingPane.sectionOf({ packet: run.packet, near: run.token }));
  for (const pane of [stepper, ...statePanes]) pane.mark(step);
  stepper.selection = selection;
}

function showError(error) {
  latestError = errors.indexOf(error);
  if (view === "execution" && error.step) goTo(error.step);
  else if (error.at) select(error.at.packet, error.at.word, error.sectionIndex);
  else listingPane.mark({ section: error.sectionIndex });
  reveal(listingPane.element, error.element);
}

function showNextError() {
  if (errors.length > 0) showError(errors[(latestError + 1) % errors.length]);
}

/** An address may end in a line and a column, as in `page.html#12:5`, or in a line and a step
 * of the doublet that begins there, as in `page.html#12/40`. */
function followAddress() {
  const [, doublet, step] = location.hash.match(/^#(\d+)\/(\d+)$/) ?? [];
  const run = doublet && runs.find(({ part }) => part.line === Number(doublet));
  if (run) return goTo(run.step(clamp(step - 1, 0, run.count - 1)));
  const [, line, column] = location.hash.match(/^#(\d+)(?::(\d+))?$/) ?? [];
  const at = line && locate([Number(line), Number(column ?? 1)]);
  if (at) select(at.packet, at.word);
}

/** Goes to the next or the previous part; in the execution view, doublet. */
function turnBy(count) {
  if (view === "execution") goTo(runs[stepper.step?.run.index + count]?.step(0));
  else selectPart(parts[selection?.part.index + count]);
}

/** Does what a key asks, and says whether it asked anything. */
function obey({ key, target }) {
  if (view === "execution" && stepper.KEYS[key]) {
    stepper.take(stepper.KEYS[key]);
    return true;
  }
  const pane = partPanes.find((pane) => pane.element === target);
  const word = selection && pane?.move(selection, key);
  const part = selection && contentsPane.element.contains(target) && contentsPane.move(selection, key);
  const action = {
    "[": () => turnBy(-1),
    "]": () => turnBy(1),
    m: () => view === "stages" && selectToken(selection?.partner),
    e: showNextError,
    s: () => turnTo("stages"),
    x: () => turnTo("execution"),
    d: () => turnTo("deck"),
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
  for (const pane of [sourcePane, memoryPane]) onPick(pane.element, "word", (word) => choose(selection.packet, word));
  onPick(tokenPane.element, "token", selectToken);
  onPick(treePane.element, "node", (node) => selectToken(selection.packet.node(node).token));
  onPick(contentsPane.element, "part", (index) => selectPart(parts[index]));
  for (const button of byId("views").children) button.addEventListener("click", () => turnTo(button.dataset.view));
  for (const button of byId("ways").children) button.addEventListener("click", () => stepper.take(button.id));
  byId("slider").addEventListener("input", ({ target }) => goTo(stepper.step?.run.step(target.valueAsNumber)));
  byId("next-error").addEventListener("click", showNextError);
  byId("show-guide").addEventListener("click", () => byId("guide").showModal());
  // A phone changes only its height as it is scrolled, and the panes then stay as they are.
  window.addEventListener("resize", () => innerWidth > 860 && keepInSight());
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
      contentsPane.drawn.get(selection.part.index)?.focus();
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

/** What is left out of a deck that was too long for the page. */
function cutNote({ cut, listing }) {
  const last = packets.at(-1);
  const missing = cut.sections - listing.length;
  const losses = [
    (packets.length < cut.packets || last?.isCut) && `the stages stop at line ${grouped(last?.lines.at(-1)?.[0] ?? 1)}`,
    cards.length - 1 < cut.cards && `the deck stops after line ${grouped(cards.length - 1)}`,
    !cut.hasOriginal && "the last M-expressions are left out",
    missing > 0 && `the listing lacks ${counted(missing, "later doublet")}`,
  ];
  return `To keep this page under 10 MB, ${losses.filter(Boolean).join("; ")}. --whole keeps all.`;
}

function drawMasthead() {
  const { cut } = report;
  const total = (count) => packets.reduce((sum, packet) => sum + packet[count], 0);
  const stop = errors.find((error) => error.endsJob);
  document.title = `${report.name} · ispace report`;
  put(byId("name"), report.name);
  put(byId("counts"), [
    counted(cut?.cards ?? cards.length - 1, "card"), counted(cut?.packets ?? packets.length, "packet"),
    counted(cut?.tokens ?? total("tokenCount"), "token"), counted(cut?.nodes ?? total("nodeCount"), "node"),
    report.errors === 0 && "no errors",
    report.warnings > 0 && `${counted(report.warnings, "warning")} in the console log`,
    stop && `cut short: ${stop.message}`,
  ].filter(Boolean).join(" · "), cut && html("strong", {}, cutNote(report)));
  put(byId("next-error"), counted(report.errors, "error"), " →").hidden = errors.length === 0;
}

drawMasthead();
offerThemes();
listen();
setView(view);
if (runs.length === 0) put(byId("step-note"), record.isFull ? "The deck leaves no room on the page for steps; --whole makes room." : "No step was recorded.");
if (parts.length > 0) {
  followAddress();
  if (!selection) selectPart(parts[0]);
} else {
  for (const pane of [...partPanes, memoryPane]) put(pane.element, empty(report.cut ? "The program is too long for the page." : "No program was read."));
  listingPane.drawAround(0);
}
