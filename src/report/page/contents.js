// The table of contents: the doublets and definitions, of which the panes draw one at a time.

const contentsPane = {
  element: byId("parts"),
  /** The button of each part. */
  drawn: new Map(),
  /** The parts that match what is being sought. */
  matching: parts,
  /** How many parts are listed on each side of the selected one. */
  REACH: 100,

  find(text) {
    const wanted = text.trim().toUpperCase();
    this.matching = parts.filter((part) => part.title.toUpperCase().includes(wanted));
    this.drawAround(0);
  },

  drawAround(middle) {
    const count = this.matching.length;
    const [from, to] = [Math.max(0, middle - this.REACH), Math.min(count, middle + this.REACH + 1)];
    const shown = this.matching.slice(from, to);
    this.drawn = new Map(shown.map((part) => [part.index, this.button(part)]));
    const more = (text, index) => html("button", { class: "more", click: () => this.turnTo(index) }, text);
    put(this.element,
      from > 0 && more(`${grouped(from)} earlier`, from - 1),
      shown.map(({ packet, index }, place) => [
        packet !== shown[place - 1]?.packet && html("h2", {}, `Packet ${packet.index + 1}`, decks.length > 1 && html("span", {}, ` ${packet.deck.name}`)),
        this.drawn.get(index),
      ]),
      to < count && more(`${grouped(count - to)} later`, to),
      count === 0 && html("p", {}, "Nothing is found."));
    this.element.querySelector(".part")?.setAttribute("tabindex", 0);
  },

  turnTo(place) {
    this.drawAround(place);
    this.drawn.get(this.matching[place].index).focus();
  },

  button({ index, title, kind, line, isFaulty }) {
    return html("button",
      { class: classes("part", kind, isFaulty && "faulty"), "data-part": index, title: `${title} (${kind})`, tabindex: -1 },
      html("span", {}, title), html("small", {}, line));
  },

  mark({ part }) {
    const [place, hadFocus] = [this.matching.indexOf(part), this.element.contains(document.activeElement)];
    if (place >= 0 && !this.drawn.has(part.index)) this.drawAround(place);
    for (const [index, button] of this.drawn) {
      // Tab stops once here, and the arrow keys do the rest.
      if (place >= 0) button.tabIndex = index === part.index ? 0 : -1;
      if (index === part.index) button.setAttribute("aria-current", "true");
      else button.removeAttribute("aria-current");
    }
    if (hadFocus) this.drawn.get(part.index)?.focus({ preventScroll: true });
    reveal(this.element, this.drawn.get(part.index));
  },

  /** The part to which a key leads. */
  move({ part }, key) {
    const [place, last] = [this.matching.indexOf(part), this.matching.length - 1];
    const wanted = {
      ArrowUp: place - 1, ArrowLeft: place - 1, ArrowDown: place + 1, ArrowRight: place + 1, Home: 0, End: last,
    }[key];
    return wanted == null ? null : this.matching[clamp(wanted, 0, last)];
  },
};

