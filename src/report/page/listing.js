// The listing pane: what was printed for the selected doublet and those about it, with its errors.

const listingPane = {
  element: byId("listing"),
  /** The element of each section. */
  drawn: new Map(),
  /** In the execution view, the step that the listing has reached, and its section. */
  reached: null,
  /** How many sections are drawn on each side of the selected one. */
  REACH: 25,
  HEADING: /^(FUNCTION EVAL(QUOTE)? HAS BEEN ENTERED|END OF (EVAL|LISP JOB))/,

  /** The section in which a token's doublet was run, or else the last before it. */
  sectionOf({ packet, near }) {
    const key = (index) => rank(report.listing[index].packet ?? -1, report.listing[index].token ?? -1);
    return Math.max(0, lastAtMost(report.listing.length, key, rank(packet.index, near)));
  },

  drawAround(middle) {
    const count = this.reached ? this.reached.section + 1 : report.listing.length;
    const [from, to] = [Math.max(0, middle - this.REACH), Math.min(count, middle + this.REACH + 1)];
    this.drawn = new Map(range(from, to).map((index) => [index, this.section(index)]));
    const more = (text, index) => html("button", { class: "more", click: () => this.turnTo(index) }, text);
    put(this.element,
      from > 0 && more("Earlier in the listing", from - 1),
      [...this.drawn.values()],
      to < count && more("Later in the listing", to),
      count === 0 && empty("Nothing has been printed."),
      report.log && !this.reached && html("details", {},
        html("summary", {}, "Console log"),
        html("pre", {}, report.log)));
  },

  turnTo(index) {
    this.drawAround(index);
    reveal(this.element, this.drawn.get(index));
    this.element.focus({ preventScroll: true });
  },

  section(index) {
    const { packet, token } = report.listing[index];
    const { text, errors } = this.printedOf(index);
    const unlinked = [...errors];
    const line = (text) => {
      const found = unlinked.findIndex(({ code }) => `${text} `.startsWith(`ERROR ${code} `));
      const [error] = found < 0 ? [] : unlinked.splice(found, 1);
      if (error?.at) return html("button", { click: () => showError(error) }, text);
      return this.HEADING.test(text) ? html("span", { class: "heading" }, text) : text;
    };
    const stored = hasToken(packet, token) && packets[packet];
    const place = stored && { deck: stored.deck.index, line: stored.writtenLine(token), card: stored.placeOf(stored.token(token).from) };
    const run = runsByItem.get(rank(packet, token));
    return html("div", { class: "section" },
      place && html("span", { class: "links" }, this.link(place, index, false), run && this.stepLink(run.step(0), "steps")),
      html("pre", {}, text.replace(/^\n/, "").trimEnd().split("\n").map((text) => [line(text), "\n"])),
      errors.map((error) => this.error(error, index)));
  },

  /** A section's text and errors, as far as the run has got. */
  printedOf(index) {
    const section = report.listing[index];
    const step = this.reached?.step;
    const isUnderWay = step && step.index < step.run.count - 1 && rank(section.packet, section.token) === rank(step.run.packet.index, step.run.token);
    if (!isUnderWay || section.token == null) return section;
    const lines = Math.min(step.printed, (section.headLines ?? Infinity) + 1);
    return {
      text: section.text.split("\n", lines).join("\n"),
      errors: section.errors.filter((error) => error.step?.index <= step.index),
    };
  },

  /** A link to a place in the source, which leaves the listing at this section. */
  link(place, section, namesDeck = decks.length > 1) {
    const at = locate(place);
    const text = `line ${place.line}${namesDeck && place.deck != null ? ` of ${decks[place.deck].name}` : ""}`;
    const click = () => select(at.packet, at.word, section);
    return at ? html("button", { class: "place", click }, text) : text;
  },

  stepLink(step, text) {
    return html("button", { class: "place to-step", click: () => goTo(step) }, text);
  },

  error(error, section) {
    const { code, message, place, related, help, calls } = error;
    const at = (place) => place && [", at ", this.link(place, section)];
    error.element = html("div", { class: "error" },
      html("p", {}, html("b", {}, code), message, at(place),
        error.step && [" · ", this.stepLink(error.step, "go to its step")]),
      related && html("p", {}, related[0], at(related[1])),
      calls.length > 0 &&
        html("p", {}, calls.map(([name, place], index) => [index ? "; in " : "In ", name, at(place)])),
      help && html("p", {}, `Help: ${help}`));
    return error.element;
  },

  /** The pane has changed its size, so the next mark must scroll it. */
  forgetMark() {
    markSpans(this.drawn, null, null);
  },

  /** Shows what had been printed by a step, and no more. */
  follow(step) {
    const section = this.sectionOf({ packet: step.run.packet, near: step.run.token });
    const isSame = this.reached?.section === section && this.drawn.has(section);
    this.reached = { step, section: Math.min(section, report.listing.length - 1) };
    if (isSame) {
      const element = this.section(section);
      this.drawn.get(section).replaceWith(element);
      this.drawn.set(section, element);
    } else {
      this.drawAround(section);
    }
    markSpans(this.drawn, [section, section + 1], null);
    this.element.scrollTop = this.element.scrollHeight;
  },

  mark({ section }) {
    if (this.reached) {
      this.reached = null;
      this.drawn.clear();
    }
    if (!this.drawn.has(section)) this.drawAround(section);
    const element = this.drawn.get(section);
    if (element?.classList.contains("chosen")) return;
    markSpans(this.drawn, [section, section + 1], null);
    if (element) this.element.scrollTop = element.offsetTop;
  },
};

