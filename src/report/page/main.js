// Holds the one selection and the view, and ties the pointer and the keyboard to them.

/** These draw one part at a time. */
const partPanes = [sourcePane, tokenPane, treePane, originalPane];
const numberedPanes = [sourcePane, tokenPane, treePane, memoryPane, listingPane];
const statePanes = [callsPane, alistPane, picturePane, codePane];
/** What shows the selection in each view. */
const VIEWS = {
  stages: numberedPanes,
  scanner: [sourcePane, tokenPane, casesPane, scanner],
  parser: [sourcePane, tokenPane, treePane, parser],
  execution: [sourcePane, originalPane, treePane],
  deck: [deckPane, listingPane],
};
let view = "stages";
/** Which of the cells, the tree and the code the execution view shows. */
let side = "cells";
let selection = null;
let latestError = -1;

/** Selects a word in every pane. The listing turns to `section`, or to the word's error or doublet. */
function select(packet, word, section) {
  selection = selectionAt(packet, clamp(word, 0, packet.source.words.length - 1));
  const error = section == null ? errorAt(packet, selection.token?.from ?? selection.word) : null;
  selection.section = section ?? error?.sectionIndex ?? listingPane.sectionOf(selection);
  document.body.classList.toggle("translated", packet.isTranslation);
  for (const pane of VIEWS[view].filter((pane) => partPanes.includes(pane) && pane.part !== selection.part)) {
    pane.part = selection.part;
    pane.draw(selection.part);
    pane.element.scrollTo(0, 0);
  }
  for (const pane of [...VIEWS[view], contentsPane]) pane.mark(selection);
  if (view === "execution") return;
  reveal(listingPane.element, error?.element);
  address.update();
}

/** Selects what the reader has chosen. In the execution view that is also a choice of step. */
function choose(packet, word, isWholePart = false) {
  select(packet, word);
  if (view === "execution") goTo(stepper.seek(selection, isWholePart));
}

function selectPart(part) {
  if (part) choose(part.packet, view === "scanner" ? part.from : part.start, true);
}

function selectToken(index) {
  if (index != null) choose(selection.packet, selection.packet.token(index).from);
}

function markCurrent(buttons, field, name) {
  document.body.dataset[field] = name;
  for (const button of buttons.children) button.ariaCurrent = button.dataset[field] === name ? "true" : null;
}

function setView(name) {
  markCurrent(byId("views"), "view", (view = name));
  listingPane.forgetMark();
  if (name === "deck") deckPane.draw();
  if (name === "execution" && runs.length === 0) {
    controls.showNothing(record.isFull ? "The deck leaves no room on the page for steps; --whole makes room." : "No step was recorded.");
    listingPane.mark({ section: 0 });
  }
}

function setSide(name) {
  markCurrent(byId("sides"), "side", (side = name));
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
  if (view === "execution" && stepper.step) showState(stepper.step);
}

/** Shows a step in every pane of the execution view. */
function goTo(step) {
  if (!step) return;
  if (view !== "execution") setView("execution");
  const { run } = step;
  const { packet, word } = placeOfStep(step) ?? { packet: run.packet, word: run.part.start };
  // The stages of a collection can be seen only in the cells.
  if (COLLECTION_STAGES.includes(step.kind)) setSide("cells");
  select(packet, word, listingPane.sectionOf({ packet: run.packet, near: run.token }));
  stepper.selection = selection;
  showState(step);
}

function showState(step) {
  for (const pane of [stepper, ...statePanes]) pane.mark(step);
  listingPane.follow(step);
  address.update();
}

function showError(error) {
  latestError = errors.indexOf(error);
  if (view === "execution" && error.step) return goTo(error.step);
  if (!VIEWS[view].includes(listingPane)) setView("stages");
  if (error.at) select(error.at.packet, error.at.word, error.sectionIndex);
  else if (selection) select(selection.packet, selection.word, error.sectionIndex);
  else listingPane.mark({ section: error.sectionIndex });
  reveal(listingPane.element, error.element);
}

function showNextError() {
  if (errors.length > 0) showError(errors[(latestError + 1) % errors.length]);
}

/** Goes to the next or the previous part; in the execution view, doublet. */
function turnBy(count) {
  if (view === "execution") goTo(runs[stepper.step?.run.index + count]?.step(0));
  else selectPart(parts[selection?.part.index + count]);
}

/** Does what a key asks, and says whether it asked anything. */
function obey({ key, target }) {
  if (byId("stepper").offsetParent && controls.KEYS[key]) {
    controls.take(controls.KEYS[key]);
    return true;
  }
  const pane = partPanes.find((pane) => pane.element === target);
  const word = selection && pane?.move?.(selection, key);
  const part = selection && contentsPane.element.contains(target) && contentsPane.move(selection, key);
  const action = {
    "[": () => turnBy(-1),
    "]": () => turnBy(1),
    m: () => view === "stages" && selectToken(selection?.partner),
    e: showNextError,
    s: () => turnTo("stages"),
    c: () => turnTo("scanner"),
    p: () => turnTo("parser"),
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
  onPick(originalPane.element, "offset", (offset) => {
    const node = originalPane.nodeAt(selection.packet, offset);
    if (node != null) selectToken(selection.packet.node(node).token);
  });
  onPick(contentsPane.element, "part", (index) => selectPart(parts[index]));
  for (const button of byId("views").children) button.addEventListener("click", () => turnTo(button.dataset.view));
  for (const button of byId("ways").children) button.addEventListener("click", () => controls.take(button.id));
  for (const button of byId("sides").children) {
    button.addEventListener("click", () => {
      setSide(button.dataset.side);
      keepInSight();
    });
  }
  byId("slider").addEventListener("input", ({ target }) => controls.slide(target.valueAsNumber));
  byId("next-error").addEventListener("click", showNextError);
  byId("show-guide").addEventListener("click", () => byId("guide").showModal());
  // A phone changes only its height as it is scrolled, and the panes then stay as they are.
  window.addEventListener("resize", () => innerWidth > 860 && keepInSight());
  window.addEventListener("hashchange", () => address.follow());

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
    if (selection) address.update();
  });
  system.addEventListener("change", label);
  if (history.state?.theme) root.dataset.theme = history.state.theme;
  label();
}

const cardCount = decks.reduce((sum, { lines }) => sum + lines.length - 1, 0);

/** What is left out of a deck that was too long for the page. */
function cutNote({ cut, listing }) {
  const last = packets.at(-1);
  const missing = cut.sections - listing.length;
  const losses = [
    (packets.length < cut.packets || last?.isCut) && `the stages stop at line ${grouped(last?.lines.at(-1)?.[0] ?? 1)}`,
    cardCount < cut.cards && `the cards stop after the first ${grouped(cardCount)}`,
    !cut.hasOriginal && "the last M-expressions are left out",
    missing > 0 && `the listing lacks ${counted(missing, "later doublet")}`,
  ];
  return `To keep this page under 10 MB, ${losses.filter(Boolean).join("; ")}. --whole keeps all.`;
}

function drawMasthead() {
  const { cut } = report;
  const total = (count) => packets.reduce((sum, packet) => sum + packet[count], 0);
  const stop = errors.find((error) => error.endsJob);
  const name = decks.length > 2 ? `${decks[0].name} and ${decks.length - 1} more` : decks.map(({ name }) => name).join(" ");
  document.title = `${name} · ispace report`;
  put(byId("name"), name);
  put(byId("counts"), [
    counted(cut?.cards ?? cardCount, "card"), counted(cut?.packets ?? packets.length, "packet"),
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
setSide(history.state?.side ?? side);
setView(view);
if (parts.length > 0) {
  address.follow();
  if (!selection) selectPart(parts[0]);
} else {
  const why = report.cut ? "The program is too long for the page." : "No program was read.";
  for (const pane of [...partPanes, memoryPane]) put(pane.element, empty(why));
  controls.showNothing(why);
  listingPane.drawAround(0);
}
if (report.watch) watchStamp();
