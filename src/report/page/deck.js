// The deck pane: every card at once. It is two blocks of text, so a deck of any length is quick.

const deckPane = {
  element: byId("deck"),
  /** The height of a line, in pixels. */
  LINE: 17,
  MOST_FAULTS: 500,

  draw() {
    if (this.cards) return;
    const lines = cards.at(-1) === "" ? cards.slice(0, -1) : cards;
    const faulty = new Set(errors.filter(({ at }) => at).map(({ place }) => place[0]));
    this.chosen = html("div", { class: "band chosen" });
    this.cards = html("div", { class: "cards", click: (event) => this.pick(event) },
      this.chosen,
      [...faulty].slice(0, this.MOST_FAULTS).map((line) => this.cover(html("div", { class: "band faulty" }), line, line)),
      html("pre", { class: "numbers" }, range(1, lines.length + 1).join("\n")),
      html("pre", {}, lines.map((line) => shortened(line.trimEnd(), 400).replace(/\p{Cc}/gu, " ")).join("\n")));
    put(this.element,
      report.original != null && [
        html("h3", {}, "The M-expressions"), html("pre", { class: "original" }, report.original),
        html("h3", {}, "Their translation, which is what was run"),
      ],
      this.cards);
  },

  cover(band, first, last) {
    Object.assign(band.style, { top: `${(first - 1) * this.LINE}px`, height: `${(last - first + 1) * this.LINE}px` });
    return band;
  },

  pick({ clientY }) {
    if (!getSelection().isCollapsed) return;
    const line = Math.floor((clientY - this.cards.getBoundingClientRect().top) / this.LINE) + 1;
    const at = locate([line, (cards[line - 1] ?? "").search(/\S|$/) + 1]);
    if (at) select(at.packet, at.word);
  },

  mark({ packet, part }) {
    const lineOf = (token) => packet.lines[packet.lineOf(packet.token(token).from)][0];
    this.cover(this.chosen, part.line, lineOf(part.endToken - 1));
    // A band is as wide as the longest card, which need not all be in sight.
    const { scrollLeft } = this.element;
    reveal(this.element, this.chosen);
    this.element.scrollLeft = scrollLeft;
  },
};
