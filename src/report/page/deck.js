// The deck pane: every card at once. A deck is two blocks of text, so one of any length is quick.

const deckPane = {
  element: byId("deck"),
  /** The element that has the text of each deck. */
  texts: null,
  chosen: html("div", { class: "band chosen" }),
  /** The height of a line, in pixels. */
  LINE: 17,
  MOST_FAULTS: 500,

  draw() {
    if (this.texts) return;
    this.texts = decks.map((deck) => {
      const places = errors.filter(({ at }) => at?.packet.deck === deck).map(({ place }) => place.line);
      const bands = [...new Set(places)].slice(0, this.MOST_FAULTS).map((line) => this.cover(html("div", { class: "band faulty" }), line, line));
      return html("div", { class: "cards", click: (event) => this.pick(deck, event) }, bands, this.numbered(deck.original ?? deck.cards));
    });
    put(this.element, decks.map((deck) => [
      decks.length > 1 && html("h3", {}, deck.name),
      this.texts[deck.index],
      deck.original != null && [
        html("h3", {}, "Its translation, which is what was read"),
        html("div", { class: "cards translation" }, this.numbered(deck.cards)),
      ],
    ]));
  },

  numbered(text) {
    const lines = text.replace(/\n$/, "").split("\n");
    return [
      html("pre", { class: "numbers" }, range(1, lines.length + 1).join("\n")),
      html("pre", {}, lines.map((line) => shortened(line.trimEnd(), 400).replace(/\p{Cc}/gu, " ")).join("\n")),
    ];
  },

  cover(band, first, last) {
    Object.assign(band.style, { top: `${(first - 1) * this.LINE}px`, height: `${(last - first + 1) * this.LINE}px` });
    return band;
  },

  pick(deck, { clientY }) {
    if (!getSelection().isCollapsed) return;
    const line = Math.floor((clientY - this.texts[deck.index].getBoundingClientRect().top) / this.LINE) + 1;
    if (deck.original != null) return selectPart(parts.findLast((part) => part.packet.deck === deck && part.line <= line));
    const at = locate({ deck: deck.index, card: [line, (deck.lines[line - 1] ?? "").search(/\S|$/) + 1] });
    if (at) select(at.packet, at.word);
  },

  mark({ packet, part }) {
    const lines = range(part.token, part.endToken).map((token) => packet.writtenLine(token));
    this.texts[packet.deck.index].prepend(this.cover(this.chosen, part.line, Math.max(...lines)));
    // A band is as wide as the longest card, which need not all be in sight.
    const { scrollLeft } = this.element;
    reveal(this.element, this.chosen);
    this.element.scrollLeft = scrollLeft;
  },
};
