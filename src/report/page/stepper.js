// The execution view's player: which step is shown, and the ways to another.

const stepper = {
  step: null,
  /** The selection that the step made, by which it is known whether the reader has made another. */
  selection: undefined,
  /** The step to which each button leads from a step, if to any. */
  ways: {
    first: ({ run, index }) => (index > 0 ? run : runs[run.index - 1])?.step(0),
    last: ({ run, index }) => lastStep(index < run.count - 1 ? run : runs[run.index + 1]),
    back: ({ run, index }) => (index > 0 ? run.step(index - 1) : lastStep(runs[run.index - 1])),
    forward: ({ run, index }) => (index < run.count - 1 ? run.step(index + 1) : runs[run.index + 1]?.step(0)),
    /** To the value of a form that has just been entered, or else one step on. */
    over: (step) => (step.kind === "enter" ? stepper.outTo(step, step.depth) : stepper.ways.forward(step)),
    /** To the value of the latest call's form. */
    out: (step) => stepper.outTo(step, step.call ? step.run.call(step.call).step.depth : 0),
  },
  titles: { over: "To this form's value (↓)", out: "To this call's value (↑)" },
  go: (step) => goTo(step),
  slideTo: ({ run }, index) => run.step(index),

  /** The next step that is no deeper than this. An error that ends the run comes first. */
  outTo(step, depth) {
    const { run, index } = step;
    const isOut = (next) => next.kind === "gap" || (next.depth <= depth && (next.kind === "enter" || next.kind === "value"));
    return run.find(index + 1, 1, isOut) ?? (index < run.count - 1 ? lastStep(run) : this.ways.forward(step));
  },

  mark(step) {
    this.step = step;
    const { run, index, kind, place } = step;
    const [reused] = reusedAt(step);
    const note = [
      this.explain(step),
      reused && html("em", {}, ` The new cell at ${reused} is one that the collector freed.`),
      !place && (kind === "enter" || kind === "value") && html("small", {}, " This form is not in the deck, so the nearest around it is lit."),
    ];
    controls.show(this, step, { noun: "Step", index, count: run.count, note, isError: kind === "error", remark: this.extent(run) });
  },

  explain(step) {
    const { kind, text, depth, detail } = step;
    const whole = (text) => html("code", {}, text);
    if (kind === "value") return [code(text), " gives ", whole(detail)];
    if (kind === "error") return [html("b", {}, `Error ${detail.code}: `), text];
    if (kind === "gap") return "The record of this doublet stops here. It ran on, and only its errors and its value were kept.";
    if (kind === "enter") return [depth === 0 ? "EVALQUOTE is given " : "EVAL enters ", whole(text), this.explainSwitch(step)];
    if (kind !== "call") return this.explainCollection(step);
    const { name, bound } = step.run.call(step.call);
    const binds = bound.map(([name, value], index) => [index ? ", " : ", and binds ", `${name} to `, code(value)]);
    return ["APPLY calls ", html("b", {}, name), this.explainSwitch(step), binds];
  },

  explainCollection(step) {
    const { words, count } = step.detail;
    const others = Math.max(0, words - 2 * count);
    const reuse = step.kind === "freed" && this.reuseAfter(step);
    const said = {
      roots: "it starts from the roots. They are these variables, the rest of the push-down list, and the atoms.",
      marking: "it follows every pointer from the roots, and marks each cell that it reaches.",
      unmarked: count > 0
        ? `nothing reaches ${counted(count, "cell")} that ${count === 1 ? "was" : "were"} drawn before. That is garbage.`
        : "every cell that has been drawn is marked. None of them is garbage.",
      freed: [
        count > 0 ? `those ${grouped(2 * count)} words are free${others > 0 ? `, with ${grouped(others)} that were never drawn` : ""}. `
          : words > 0 ? `${grouped(words)} words that were never drawn are free.` : "it has freed nothing.",
        reuse && html("button", { class: "place", click: () => goTo(reuse) }, "Go to their reuse"),
      ],
    };
    return [html("b", {}, `Collection, ${COLLECTION_STAGES.indexOf(step.kind) + 1} of 4: `), said[step.kind]];
  },

  /** The first step that makes a cell where a collection has freed one. */
  reuseAfter({ run, index, detail }) {
    const freed = detail.unmarked.map((cell) => cellAt(cell).address);
    const isReuse = (step) => reusedAt(step).some((address) => freed.includes(address));
    for (const later of freed.length > 0 ? runs.slice(run.index).filter(({ packet }) => packet === run.packet) : []) {
      const found = later.find(later === run ? index + 1 : 0, 1, isReuse);
      if (found) return found;
    }
    return null;
  },

  /** What has switched the a-list, if something has since the step before. */
  explainSwitch(step) {
    const before = step.index > 0 && step.run.step(step.index - 1);
    const [, switched, hidden] = item(step.alist) ?? [];
    const [, switchedBefore, hiddenBefore] = (before && item(before.alist)) || [];
    if (!switched || (switched === switchedBefore && hidden === hiddenBefore)) return null;
    // After a GO the switch may be an older one, which has come back into force.
    if (step.kind === "enter" && alistAt(step.alist).own.pairs.length > 0) return null;
    const whose = step.kind === "enter" ? "that it was given"
      : pairsAt(switched).pairs[0]?.[0] === step.text ? "to which LABEL has added its name"
      : /^\(?APPLY /.test(formAround(step)?.text) ? "that it was given"
      : "of its FUNARG";
    return html("em", {}, ` on the a-list ${whose}`);
  },

  /** Where the record stops, if it does. */
  extent(run) {
    const gap = run.find(run.count - 1, -1, ({ kind }) => kind === "gap");
    if (gap && gap.index >= record.limit) {
      return `The record has this doublet's first ${counted(gap.index, "step")}; --steps allows more.`;
    }
    if (!record.isFull) return null;
    if (report.cut) return `The record stops in the doublet at line ${runs.at(-1).part.line}; --whole allows more.`;
    const last = runs.findLast((run) => run.step(0).kind === "enter");
    return last ? `The record is full, and stops in the doublet at line ${last.part.line}; --from-line begins it later.` : "The record has only errors.";
  },

  /** The step that a selection asks for: the next at its node, or the first in its part. */
  seek({ packet, part, node }, isWholePart) {
    const run = isWholePart && part.kind !== "definition" && runsByItem.get(rank(packet.index, part.token));
    if (run) return run.step(0);
    const isWanted = (step) => {
      const [number, index] = (step.kind === "enter" || step.kind === "call") && item(step.place) || [];
      if (number !== packet.index) return false;
      if (!isWholePart) return index === node?.index;
      const { token } = packet.node(index);
      return step.depth + (step.kind === "call") > 0 && part.token <= token && token < part.endToken;
    };
    const later = this.step && !isWholePart && this.step.run.find(this.step.index + 1, 1, isWanted);
    if (later) return later;
    const from = this.step ? this.step.run.index + !isWholePart : 0;
    for (const run of [...runs.slice(from), ...runs.slice(0, from)]) {
      const found = run.find(0, 1, isWanted);
      if (found) return found;
    }
    return null;
  },
};

const lastStep = (run) => run?.step(run.count - 1);
