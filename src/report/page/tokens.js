// The token pane: each number in its fields, as ISTKGN leaves it and as ISSMTB does.

const tokenPane = {
  element: byId("tokens"),
  /** The row of each token. */
  drawn: new Map(),
  FIELDS: ["address", "length", "location", "table", "mark"],
  PAGE: 10,

  /** The digits of a token's two fields before ISSMTB, and of its five after. */
  phases({ initial, address, length, location, table, mark }) {
    const two = (field) => String(field).padStart(2, "0");
    return [[Math.floor(initial / 100), two(initial % 100)], [address, two(length), two(location), table, mark]];
  },

  draw({ packet, token: first, endToken }) {
    this.drawn = new Map(range(first, endToken).map((index) => [index, this.row(packet, index)]));
    const names = [...this.FIELDS.slice(0, 2), ...this.FIELDS];
    put(this.element, html("table", {},
      html("thead", {},
        html("tr", {}, html("td", {}), html("td", {}),
          html("th", { colspan: 2 }, "after ISTKGN"), html("th", { colspan: 5 }, "after ISSMTB")),
        html("tr", {}, html("th", {}, "#"), html("th", { class: "text" }, "string"),
          names.map((name) => html("th", { class: name }, name)))),
      html("tbody", {}, [...this.drawn.values()])));
  },

  row(packet, index) {
    const token = packet.token(index);
    const cell = (digits, field) =>
      html("td", { class: classes(this.FIELDS[field], Number(digits) === 0 && "zero") }, digits);
    return html("tr", { "data-token": index },
      html("td", { class: "index" }, index + 1),
      html("td", { class: classes("text", token.table > 0 && "keyword") }, shortened(packet.text(token), 60)),
      this.phases(token).map((phase) => phase.map(cell)));
  },

  mark(selection) {
    const { packet, word, token, tokenSpan, near } = selection;
    // While the scanner is stepped, the table has only the tokens that it has made.
    const made = view === "scanner" ? packet.look(word).made : null;
    const chosen = made ?? (view === "parser" ? [near, near + 1] : token && [token.index, token.index + 1]);
    markSpans(this.drawn, chosen, view === "stages" ? tokenSpan : null);
    markFrom(this.drawn, "unmade", made?.[1] ?? Infinity);
    const field = (digits, index) =>
      html("span", { class: this.FIELDS[index] }, html("b", {}, digits), html("small", {}, this.FIELDS[index]));
    const blanks = [["–", "––"], ["–", "––", "––", "–", "–"]];
    const [before, after] = (token ? this.phases(token) : blanks)
      .map((phase) => html("div", { class: "phase" }, phase.map(field)));
    put(byId("anatomy"), before, html("span", { class: "arrow" }, "ISSMTB"), after);
    put(byId("tokens-note"), token ? this.explain(selection) : "This character is in no token.");
    reveal(this.element, this.drawn.get(made ? made[1] - 1 : near), this.element.querySelector("thead").offsetHeight);
  },

  explain({ packet, token, keyword }) {
    const begins = [html("b", {}, token.number), " says that ", code(packet.text(token)),
      ` begins at word ${token.address} and is ${counted(token.length, "word")} long. `];
    if (keyword) {
      const { table, kind, help } = keyword;
      return [begins, `It is entry ${token.location} of keyword table ${table.number}, ${table.title}. `,
        html("i", {}, `${kind}: ${help}`)];
    }
    return [begins, packet.sideOf(token.from)
      ? "A parenthesis is in no keyword table, so its location and table are 0."
      : "ISYMCK found it in no keyword table: it is the program's own, so its location and table are 0."];
  },

  move({ packet, part, token, near }, key) {
    const back = token ? near - 1 : near;
    const index = {
      ArrowUp: back, ArrowLeft: back, ArrowDown: near + 1, ArrowRight: near + 1,
      PageUp: near - this.PAGE, PageDown: near + this.PAGE, Home: part.token, End: part.endToken - 1,
    }[key];
    return index == null ? null : packet.token(clamp(index, 0, packet.tokenCount - 1)).from;
  },
};

