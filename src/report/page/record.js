// Reads the record of steps, whose rows `execution.rs` describes.

const record = report.execution;
const ABSENT = -1;
const KINDS = ["enter", "value", "call", "collection", "error", "gap"];

const textOf = (index) => record.texts[index];
const rowOf = (index) => (index === ABSENT ? null : record.rows[index]);
const inTwos = (row) => range(0, row.length >> 1).map((index) => row.slice(2 * index, 2 * index + 2));

/** A node, with the word of source at which it begins. */
function placeAt(index) {
  if (index === ABSENT) return null;
  const [number, node] = rowOf(index);
  const packet = packets[number];
  if (!packet || node >= packet.nodeCount) return null;
  return { packet, node, word: packet.token(packet.node(node).token).from };
}

function pairsAt(index) {
  const row = rowOf(index);
  return row && { pairs: inTwos(row).map((pair) => pair.map(textOf)), hasMore: row.length % 2 === 1 };
}

function alistAt(index) {
  if (index === ABSENT) return null;
  const [own, switched, hidden] = rowOf(index).map(pairsAt);
  return { own, switched, hidden };
}

function valueAt(index) {
  const [text, ...cells] = rowOf(index);
  const half = (pointer, word) => (pointer < 0 ? { to: -pointer, word } : { atom: textOf(pointer), word });
  const cell = ([address, carWord, cdrWord, car, cdr]) => ({ address, car: half(car, carWord), cdr: half(cdr, cdrWord) });
  return { text: textOf(text), cells: cells.map(rowOf).map(cell) };
}

/** The steps of one doublet or top-level form. */
class Run {
  constructor(stored, index) {
    Object.assign(this, stored, { index, packet: packets[stored.packet], count: stored.steps.length });
    this.part = partAt(this.packet, this.packet.token(this.token).from);
  }

  step(index) {
    const [kind, depth, place, text, alist, call, detail] = this.steps[index];
    return { run: this, index, kind: KINDS[kind], depth, place, text: textOf(text), alist, call, detail };
  }

  /** The nearest step that passes a test, from `index` on in a direction of 1 or -1. */
  find(index, direction, test) {
    for (; 0 <= index && index < this.count; index += direction) {
      const step = this.step(index);
      if (test(step)) return step;
    }
    return null;
  }

  /** The call that began at a step. */
  call(index) {
    const step = this.step(index);
    const [caller, code, parameters] = rowOf(step.detail);
    const operations = rowOf(record.code[code]);
    return {
      step, caller, code,
      name: step.text,
      bound: alistAt(step.alist)?.own.pairs.slice(0, parameters) ?? [],
      operations: operations && inTwos(operations),
    };
  }
}

const runs = record.runs.map((stored, index) => new Run(stored, index));
const runsByItem = new Map(runs.map((run) => [rank(run.packet.index, run.token), run]));

/** The form that was entered, and not yet left, around a step. */
function formAround({ run, index, kind, depth }) {
  const wanted = kind === "enter" || kind === "value" ? depth - 1 : depth;
  const found = run.find(index - 1, -1, (step) => step.kind === "gap" || (step.kind === "enter" && step.depth === wanted));
  return found?.kind === "enter" ? found : null;
}

/** Where a step was written. A form that the program made is shown by the nearest that it did not. */
function placeOfStep(step) {
  for (let tries = 0; step && tries < 100; step = formAround(step), tries++) {
    if (step.place !== ABSENT) return placeAt(step.place);
  }
  return null;
}

// Each error of the listing is paired with its step. ERRORSET may have caught others in silence.
for (const section of report.listing) {
  const run = runsByItem.get(rank(section.packet, section.token));
  if (!run || section.errors.length === 0) continue;
  const steps = range(0, run.count).map((index) => run.step(index)).filter(({ kind }) => kind === "error");
  const take = (error, index) => (error.step = steps.splice(index, 1)[0]);
  const codeOf = (step) => textOf(rowOf(step.detail)[0]);
  const last = section.hasFailed && steps.length > 0 && section.errors.findLast(({ code }) => code === codeOf(steps.at(-1)));
  if (last) take(last, steps.length - 1);
  for (const error of section.errors.filter((error) => error !== last)) {
    const isSame = (step) => codeOf(step) === error.code && error.message.startsWith(step.text.replace(/\.\.\.$/, ""));
    if (steps.some(isSame)) take(error, steps.findIndex(isSame));
  }
}
