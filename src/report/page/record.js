// Reads the record of steps, which `record.rs` describes.

const record = report.execution;
const KINDS = ["enter", "value", "call", "error", "gap", "roots", "marking", "unmarked", "freed"];
const COLLECTION_STAGES = KINDS.slice(KINDS.indexOf("roots"));

/** What an index in the record leads to. Index 0 leads to null. */
const item = (index) => record.items[index];

/** A node, with the word of source at which it begins. */
function placeAt(index) {
  const [number, node] = item(index) ?? [];
  const packet = packets[number];
  if (!packet || node >= packet.nodeCount) return null;
  return { packet, node, word: packet.token(packet.node(node).token).from };
}

function pairsAt(index) {
  if (!index) return null;
  const [pairs, hasMore] = item(index);
  return { pairs: pairs.map((pair) => pair.map(item)), hasMore };
}

function alistAt(index) {
  if (!index) return null;
  const [own, switched, hidden, specials] = item(index).map(pairsAt);
  return { own, switched, hidden, specials };
}

/** What a variable, a CAR or a CDR holds: the address of a cell, or the text of an atom. */
const halfOf = (number) => (number < 0 ? { to: -number } : { atom: item(number) });

function cellAt(index) {
  const [address, car, cdr, words] = item(index);
  return { address, car: halfOf(car), cdr: halfOf(cdr), words };
}

function pictureAt(index) {
  const [groups, callsLeftOut, change] = item(index);
  const group = ([title, variables, cells]) => ({
    title: item(title),
    variables: variables.map(([name, value]) => ({ name: item(name), ...halfOf(value) })),
    cells: cells.map(cellAt),
  });
  return {
    groups: groups.map(item).map(group),
    callsLeftOut,
    change: { made: [], reused: [], replaced: [], set: [], ...item(change) },
  };
}

/** The steps of one doublet or top-level form. */
class Run {
  constructor(stored, index) {
    Object.assign(this, stored, { index, packet: packets[stored.packet], count: stored.steps.length });
    this.part = partAt(this.packet, this.packet.token(this.token).from);
  }

  step(index) {
    const [kind, detail, depth, place, text, alist, call, picture, printed] = this.steps[index];
    return {
      run: this, index, kind: KINDS[kind], detail: item(detail), text: item(text),
      depth, place, alist, call, picture, printed,
    };
  }

  /** The nearest step that passes a test, from `index` on in a direction of 1 or -1. */
  find(index, direction, test) {
    for (; 0 <= index && index < this.count; index += direction) {
      const step = this.step(index);
      if (test(step)) return step;
    }
    return null;
  }

  call(index) {
    const { step: first, caller, code, bound } = item(index);
    const step = this.step(first);
    return {
      step, caller, code,
      name: step.text,
      bound: alistAt(step.alist)?.own.pairs.slice(0, bound) ?? [],
      operations: item(record.code[code]),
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
    if (step.place) return placeAt(step.place);
  }
  return null;
}

/** The addresses of the freed cells that this very step has used again. */
function reusedAt({ run, index, picture }) {
  const changeOf = (picture) => item(picture)?.[2];
  const isNew = picture && (index === 0 || changeOf(picture) !== changeOf(run.step(index - 1).picture));
  return (isNew && item(changeOf(picture))?.reused) || [];
}

// Each error of the listing is paired with its step. ERRORSET may have caught others in silence.
for (const section of report.listing) {
  const run = runsByItem.get(rank(section.packet, section.token));
  if (!run || section.errors.length === 0) continue;
  const steps = range(0, run.count).map((index) => run.step(index)).filter(({ kind }) => kind === "error");
  const take = (error, index) => (error.step = steps.splice(index, 1)[0]);
  const last = section.hasFailed && steps.length > 0 && section.errors.findLast(({ code }) => code === steps.at(-1).detail.code);
  if (last) take(last, steps.length - 1);
  for (const error of section.errors.filter((error) => error !== last)) {
    const isSame = (step) => step.detail.code === error.code && error.message.startsWith(step.text.replace(/\.\.\.$/, ""));
    if (steps.some(isSame)) take(error, steps.findIndex(isSame));
  }
}
