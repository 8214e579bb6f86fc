// The panes that show the machine at a step: the calls in progress, the a-list and the code.

const callsPane = {
  element: byId("calls"),
  MOST: 40,

  mark(step) {
    const { run, kind, detail } = step;
    const rows = [];
    let count = 0;
    for (let index = step.call; index; index = item(index).caller) {
      if (count++ < this.MOST) rows.push(this.row(run.call(index)));
    }
    const unrecorded = kind === "error" ? detail.calls.map(item) : [];
    put(this.element,
      rows,
      count > this.MOST && html("p", { class: "aside" }, `and ${counted(count - this.MOST, "earlier call")}`),
      unrecorded.map((name) => html("p", { class: "call" }, html("b", {}, name))),
      html("button", { class: "call item", click: () => goTo(run.step(0)) }, run.part.title));
  },

  row({ step, name, bound }) {
    return html("button", { class: "call", title: "Go to the step that began this call", click: () => goTo(step) },
      html("b", {}, name), bound.map(([, value]) => [" ", html("span", {}, value)]));
  },
};

const alistPane = {
  element: byId("alist"),

  mark(step) {
    const alist = alistAt(step.alist);
    if (!alist) return put(this.element, empty("It was not recorded."));
    const { own, switched, hidden, specials } = alist;
    const seen = new Set();
    put(this.element,
      switched || own.pairs.length > 0 ? this.pairs(own, seen) : empty("NIL: nothing is bound."),
      switched && html("div", { class: "switched" },
        html("h3", { title: "A FUNARG carries the a-list on which FUNCTION made it. LABEL, EVAL and APPLY switch too." },
          "Switched to this a-list"),
        switched.pairs.length > 0 ? this.pairs(switched, seen) : html("p", { class: "pair" }, "NIL")),
      hidden.pairs.length > 0 && html("div", { class: "hidden" },
        html("h3", {}, "Hidden by the switch"), this.pairs(hidden, new Set())),
      specials.pairs.length > 0 && html("div", { class: "specials" },
        html("h3", { title: "A SPECIAL variable has a cell of its own, and is not on the a-list." }, "SPECIAL cells"),
        this.pairs(specials, new Set())));
  },

  /** `seen` has the names of the pairs that a search would meet first. */
  pairs({ pairs, hasMore }, seen) {
    const pair = ([name, value]) => {
      const isShadowed = seen.has(name);
      seen.add(name);
      const title = isShadowed ? `A later ${name} comes first` : `(${name} . ${value})`;
      return html("p", { class: classes("pair", isShadowed && "shadowed"), title }, "(", html("b", {}, name), ` . ${value})`);
    };
    return [pairs.map(pair), hasMore && html("p", { class: "aside" }, "and more")];
  },
};

const codePane = {
  element: byId("code"),
  /** The code that is drawn, and for each of its operations the row and the place. */
  drawn: { code: null, rows: [] },

  mark(step) {
    const call = step.call ? step.run.call(step.call) : null;
    if (!call?.operations) {
      this.drawn = { code: null, rows: [] };
      const isOutside = !call && (step.kind === "enter" || step.kind === "value");
      return put(this.element, empty(isOutside ? "This is outside any function." : "No code was recorded here."));
    }
    if (call.code !== this.drawn.code) this.draw(call);
    // A variable or a constant often has no operation of its own, and is a part of its form's.
    const rowsOf = (form) => this.drawn.rows.filter(({ place }) => place && place === form?.place);
    let lit = [];
    for (let form = step; form && lit.length === 0 && form.depth > call.step.depth; form = formAround(form)) {
      lit = rowsOf(form);
    }
    for (const row of this.drawn.rows) row.element.classList.toggle("within", lit.includes(row));
    reveal(this.element, lit[0]?.element.firstChild);
  },

  draw({ code, name, operations }) {
    const rows = operations.map(([words, place], index) => {
      const element = html("button", { class: "operation", click: () => this.pick(placeAt(place)) },
        html("small", {}, index), item(words));
      return { place, element };
    });
    this.drawn = { code, rows };
    put(this.element, html("h3", {}, name), rows.map(({ element }) => element));
  },

  pick(place) {
    if (place) select(place.packet, place.word);
  },
};
