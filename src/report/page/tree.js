// The tree pane. A first son is drawn straight below its father, and brothers side by side.

const treePane = {
  element: byId("tree"),
  /** The box of each node. */
  drawn: new Map(),
  /** The line that leads to each node. */
  lines: new Map(),
  /** In pixels. */
  ROW: 29, HEIGHT: 19, GAP: 13, LETTER: 7, MARGIN: 14,

  label(packet, node) {
    const text = shortened(packet.text(packet.token(node.token)), 18);
    const shown = { list: text + node.level, vector: text + node.level, "null string": "␣" };
    return (node.isDotted ? ". " : "") + (shown[node.shape] ?? text);
  },

  draw({ packet, token, endToken }) {
    const [first, end] = [packet.nodeUpTo(token - 1) + 1, packet.nodeUpTo(endToken - 1) + 1];
    this.drawn.clear();
    this.lines.clear();
    if (first === end) return put(this.element, empty("IGTREE made no node of these tokens."));

    // A son or brother in a later part is drawn too, as the way there.
    const own = range(first, end).map((index) => packet.node(index));
    const later = own.flatMap((node) => [node.son, node.brother]).filter((index) => index >= end);
    const boxes = [...own, ...later.sort((a, b) => a - b).map((index) => packet.node(index))].map((node) => {
      const label = node.index < end ? this.label(packet, node) : `${this.label(packet, node)} …`;
      const width = [...label].length * this.LETTER + 12;
      return { node, label, width, depth: packet.links.depths[node.index], isLater: node.index >= end };
    });
    const size = this.arrange(boxes);
    const boxOf = new Map(boxes.map((box) => [box.node.index, box]));
    put(this.element, svg("svg", size,
      boxes.filter((box) => !box.isLater).map((box) => this.edges(packet, box, boxOf)),
      boxes.map((box) => this.box(packet, box))));
  },

  /** Puts each chain of first sons as far left as the rows that it crosses allow. */
  arrange(boxes) {
    const top = Math.min(...boxes.map((box) => box.depth));
    const [taken, chain] = [[], []];
    boxes.forEach((box, index) => {
      box.row = box.depth - top;
      box.y = this.MARGIN + box.row * this.ROW + this.HEIGHT / 2;
      chain.push(box);
      if (box.node.son != null && box.node.son === boxes[index + 1]?.node.index) return;
      const x = Math.max(...chain.map(({ row, width }) => (taken[row] ?? this.MARGIN) + width / 2));
      for (const link of chain.splice(0)) {
        link.x = x;
        taken[link.row] = x + link.width / 2 + this.GAP;
      }
    });
    const width = Math.max(...taken.filter(Boolean));
    return { width, height: (taken.length - 1) * this.ROW + this.HEIGHT + 2 * this.MARGIN };
  },

  edges(packet, { node, x, y, width }, boxOf) {
    const [son, brother] = [boxOf.get(node.son), boxOf.get(node.brother)];
    const { elders, fathers } = packet.links;
    const [elder, father] = [elders[node.index], fathers[node.index]];
    const line = (to, attributes) => this.lines.set(to.index, svg("path", attributes)).get(to.index);
    return [
      son && line(son.node, { d: `M${x} ${y}V${son.y}` }),
      brother && line(brother.node, { class: "brother", d: `M${x} ${y}H${brother.x}` }),
      // Stubs lead in from earlier parts.
      elder >= 0 && !boxOf.has(elder) && line(node, { class: "brother", d: `M${x - width / 2} ${y}h-${this.GAP}` }),
      elder < 0 && father >= 0 && !boxOf.has(father) && line(node, { d: `M${x} ${y}v-${this.HEIGHT}` }),
    ];
  },

  box(packet, { node, label, x, y, width, isLater }) {
    const isList = node.shape === "list" || node.shape === "vector";
    const kind = classes(
      isList && `list ${levelClass(node.level)}`,
      packet.token(node.token).table > 0 && "keyword",
      isLater && "elsewhere");
    const element = svg("g", { "data-node": node.index, class: kind },
      svg("rect", { x: x - width / 2, y: y - this.HEIGHT / 2, width, height: this.HEIGHT, rx: isList ? 9.5 : 3 }),
      svg("text", { x, y }, label));
    this.drawn.set(node.index, element);
    return element;
  },

  mark(selection) {
    if (view === "parser") return this.grow(selection);
    const { node, nodeSpan } = selection;
    markSpans(this.drawn, node && [node.index, node.index + 1], node && nodeSpan);
    markSpans(this.lines, null, null);
    for (const elements of [this.drawn, this.lines]) markFrom(elements, "unmade", Infinity);
    reveal(this.element, this.drawn.get(node?.index));
    put(byId("tree-note"), this.explain(selection));
  },

  /** Shows the tree as IGTREE had it after one token, with the new node and the link to it. */
  grow({ packet, near }) {
    const [action, latest] = [packet.action(near), packet.nodeUpTo(near)];
    const made = action && action.kind !== "ended" ? [latest, latest + 1] : null;
    const earlier = action && action.kind !== "first" ? [action.node, action.node + 1] : null;
    markSpans(this.drawn, made, earlier);
    markSpans(this.lines, made, null);
    for (const elements of [this.drawn, this.lines]) markFrom(elements, "unmade", latest + 1);
    reveal(this.element, this.drawn.get((made ?? earlier)?.[0]));
  },

  explain({ packet, token, node }) {
    if (!token) return "This character has no token, and so no node.";
    if (!node) return "IGTREE stopped at a read error, and made no node of this token.";
    const describe = (index) => {
      const other = packet.node(index);
      if (other.shape === "atom") return ["the atom ", code(packet.text(packet.token(other.token)))];
      return other.shape === "list" ? `a list of level ${other.level}` : `a ${other.shape}`;
    };
    return [
      token.index !== node.token && "A right parenthesis has no node: its level tells IGTREE which list ends. ",
      html("b", {}, `Node ${node.index + 1}`), " is ", describe(node.index), ". ",
      node.son == null ? "It has no son" : ["Its first son is ", describe(node.son)],
      node.brother == null ? ", and no brother follows it." : [", and its next brother is ", describe(node.brother), "."],
      node.isDotted && " A period stands before it, so it is the last CDR of its list.",
    ];
  },

  move({ packet, word, node, near }, key) {
    const { fathers, elders } = packet.links;
    const from = node ?? (packet.nodeCount ? packet.node(Math.max(0, packet.nodeUpTo(near))) : null);
    const ways = from && {
      ArrowDown: from.son ?? -1, ArrowRight: from.brother ?? -1,
      ArrowUp: fathers[from.index], ArrowLeft: elders[from.index],
    };
    if (ways?.[key] == null) return null;
    const index = node ? ways[key] : from.index;
    return index < 0 ? word : packet.token(packet.node(index).token).from;
  },
};

