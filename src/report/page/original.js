// For a deck of M-expressions, the execution view shows that text in place of its translation.

/** A text of M-expressions, as one array of characters. */
class Original {
  constructor(text) {
    const lines = text.split("\n").map((line) => [...line, "\n"]);
    let offset = 0;
    this.starts = lines.map((line) => (offset += line.length) - line.length);
    this.characters = lines.flat();
    // A bracket in a comment matches nothing.
    this.code = lines.flatMap((line) => {
      const comment = line.findIndex((character, at) => character === "#" || (character === ";" && line[at + 1] === ";"));
      return comment < 0 ? line : line.fill(" ", comment);
    });
  }

  /** The characters from which a node was made: a name, an operator or a bracket. */
  spanOf([line, column, width]) {
    const from = this.starts[line - 1] + column - 1;
    return [from, from + width];
  }

  lineOf(offset) {
    return lastAtMost(this.starts.length, (index) => this.starts[index], offset);
  }

  /** All the text of some nodes, with the brackets that belong to it. */
  extentOf(origins, isList) {
    const spans = origins.map((origin) => this.spanOf(origin));
    let [from, to] = spans.reduce(([from, to], span) => [Math.min(from, span[0]), Math.max(to, span[1])]);
    const effect = (offset) => ({ "[": 1, "(": 1, "]": -1, ")": -1 })[this.code[offset]] ?? 0;
    // A call with no arguments has no node within its brackets.
    if (isList && this.code[to] === "[") to++;
    let [open, unopened] = [0, 0];
    for (let offset = from; offset < to; offset++) {
      open += effect(offset);
      if (open < 0) [open, unopened] = [0, unopened + 1];
    }
    while (open > 0 && to < this.code.length) open += effect(to++);
    while (unopened > 0 && from > 0) unopened -= effect(--from);
    return [from, to];
  }
}

const originalPane = {
  element: byId("original"),
  /** The element of each character, by its offset in the text. */
  drawn: new Map(),
  /** The nodes of the part, as a span. */
  nodes: [0, 0],
  MOST_CHARACTERS: 20000,

  textOf({ deck }) {
    return (deck.text ??= new Original(deck.original));
  },

  draw({ packet, token, endToken }) {
    this.nodes = [packet.nodeUpTo(token - 1) + 1, packet.nodeUpTo(endToken - 1) + 1];
    this.drawn.clear();
    if (!packet.isTranslation || this.nodes[0] === this.nodes[1]) return put(this.element);
    const text = this.textOf(packet);
    const [from, to] = text.extentOf(packet.origins.slice(...this.nodes), true);
    const character = (offset) => {
      const element = html("span", { "data-offset": offset }, text.characters[offset]);
      this.drawn.set(offset, element);
      return element;
    };
    put(this.element, range(text.lineOf(from), text.lineOf(Math.min(to, from + this.MOST_CHARACTERS) - 1) + 1).map((index) => {
      const end = (text.starts[index + 1] ?? text.characters.length) - 1;
      const offsets = range(Math.max(text.starts[index], from - 200), Math.min(end, from + this.MOST_CHARACTERS));
      return sourcePane.line(index + 1, offsets.map(character), "");
    }));
  },

  mark({ packet, node, nodeSpan }) {
    if (this.drawn.size === 0) return;
    const extent = node && this.textOf(packet).extentOf(packet.origins.slice(...nodeSpan), node.shape === "list");
    markSpans(this.drawn, null, extent);
    revealAll(this.element, ".within");
  },

  /** The outermost node that was made from a character. */
  nodeAt(packet, offset) {
    return range(...this.nodes).find((node) => {
      const [from, to] = this.textOf(packet).spanOf(packet.origins[node]);
      return from <= offset && offset < to;
    });
  },
};
