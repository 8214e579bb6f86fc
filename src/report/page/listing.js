// The listing pane: what was printed for the selected doublet and those about it, with its errors.

const listingPane = {
  element: byId("listing"),
  /** The element of each section. */
  drawn: new Map(),
  /** How many sections are drawn on each side of the selected one. */
  REACH: 25,
  HEADING: /^(FUNCTION EVAL(QUOTE)? HAS BEEN ENTERED|END OF (EVAL|LISP JOB))/,

  /** The section in which a token's doublet was run, or else the last before it. */
  sectionOf({ packet, near }) {
    const key = (index) => rank(report.listing[index].packet ?? -1, report.listing[index].token ?? -1);
    return Math.max(0, lastAtMost(report.listing.length, key, rank(packet.index, near)));
  },

  drawAround(middle) {
    const count = report.listing.length;
    const [from, to] = [Math.max(0, middle - this.REACH), Math.min(count, middle + this.REACH + 1)];
    this.drawn = new Map(range(from, to).map((index) => [index, this.section(index)]));
    const more = (text, index) => html("button", { class: "more", click: () => this.turnTo(index) }, text);
    put(this.element,
      from > 0 && more("Earlier in the listing", from - 1),
      [...this.drawn.values()],
      to < count && more("Later in the listing", to),
      count === 0 && empty("Nothing was printed."),
      report.log && html("details", {},
        html("summary", {}, "Console log"),
        html("pre", {}, report.log)));
  },

  turnTo(index) {
    this.drawAround(index);
    reveal(this.element, this.drawn.get(index));
    this.element.focus({ preventScroll: true });
  },

  section(index) {
    const { packet, token, text, errors } = report.listing[index];
    const unlinked = [...errors];
    const line = (text) => {
      const found = unlinked.findIndex(({ code }) => `${text} `.startsWith(`ERROR ${code} `));
      const [error] = found < 0 ? [] : unlinked.splice(found, 1);
      if (error?.at) return html("button", { click: () => showError(error) }, text);
      return this.HEADING.test(text) ? html("span", { class: "heading" }, text) : text;
    };
    const place = hasToken(packet, token) && packets[packet].placeOf(packets[packet].token(token).from);
    const run = runsByItem.get(rank(packet, token));
    return html("div", { class: "section" },
      place && html("span", { class: "links" }, this.link(place, index), run && this.stepLink(run.step(0), "steps")),
      html("pre", {}, text.replace(/^\n/, "").trimEnd().split("\n").map((text) => [line(text), "\n"])),
      errors.map((error) => this.error(error, index)));
  },

  /** A link to a place in the source, which leaves the listing at this section. */
  link(place, section) {
    const [at, text] = [locate(place), `line ${place[0]}`];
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

  mark({ section }) {
    if (!this.drawn.has(section)) this.drawAround(section);
    const element = this.drawn.get(section);
    if (element?.classList.contains("chosen")) return;
    markSpans(this.drawn, [section, section + 1], null);
    if (element) this.element.scrollTop = element.offsetTop;
  },
};

