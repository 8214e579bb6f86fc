// The value pane: boxes and pointers. A list runs to the right, and a sublist hangs below its cell.

const cellsPane = {
  element: byId("cells"),
  /** In pixels. */
  ROW: 66, HEIGHT: 22, GAP: 24, LETTER: 7, DIGIT: 5.5, MARGIN: 14,

  mark({ run, index, kind }) {
    const step = run.find(index, -1, (step) => step.kind === "value" || step.kind === "gap");
    this.element.classList.toggle("earlier", kind !== "value");
    if (step?.kind !== "value") return put(this.element, empty("No value has been recorded yet."));
    const { text, cells } = valueAt(step.detail);
    put(this.element,
      html("p", { class: "printed" }, kind !== "value" && html("small", {}, "The latest value: "), text),
      cells.length > 0 ? this.diagram(cells) : empty("An atom: it has no list cells."));
  },

  diagram(cells) {
    const boxes = new Map(cells.map((cell) => [cell.address, { ...cell }]));
    const arrows = [];
    const width = this.arrange(boxes.get(cells[0].address), this.MARGIN, 0, boxes, arrows);
    const rows = Math.max(...[...boxes.values()].map((box) => box.row)) + 1;
    const head = svg("marker", { id: "head", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 6, markerHeight: 6, orient: "auto" },
      svg("path", { d: "M0 0L8 4L0 8z" }));
    return svg("svg", { width: width + this.MARGIN, height: rows * this.ROW + 8 },
      head, [...boxes.values()].map((box) => this.box(box, boxes)), arrows.map((arrow) => this.arrow(arrow)));
  },

  /** Places a cell and all that is first reached from it, and gives the right edge of those. */
  arrange(box, x, row, boxes, arrows) {
    const widthOf = ({ atom, word }) =>
      Math.max([...shortened(atom ?? "", 16)].length * this.LETTER + 10, String(word).length * this.DIGIT + 6, 28);
    Object.assign(box, { x, row, y: 18 + row * this.ROW, widths: [widthOf(box.car), widthOf(box.cdr)] });
    box.right = x + box.widths[0] + box.widths[1];
    let right = box.right;
    for (const side of ["car", "cdr"]) {
      const to = boxes.get(box[side].to);
      if (!to) continue;
      const isFirst = to.x == null;
      arrows.push({ from: box, side, to, isFirst });
      if (!isFirst) continue;
      const edge = side === "car"
        ? this.arrange(to, x, row + 1, boxes, arrows)
        : this.arrange(to, (this.hasSublists(to, boxes) ? right : box.right) + this.GAP, row, boxes, arrows);
      right = Math.max(right, edge);
    }
    return right;
  },

  /** Whether the rest of a list has a sublist, which must clear those before it. */
  hasSublists(box, boxes) {
    for (let passed = 0; box && passed < boxes.size; box = boxes.get(box.cdr.to), passed++) {
      if (boxes.has(box.car.to)) return true;
    }
    return false;
  },

  box({ address, car, cdr, x, y, widths }, boxes) {
    const half = ({ atom, to, word }, left, width, isCdr) => {
      const centre = { x: left + width / 2, y: y + this.HEIGHT / 2 };
      const contents = isCdr && atom === "NIL" ? svg("path", { d: `M${left} ${y + this.HEIGHT}l${width} -${this.HEIGHT}` })
        : boxes.has(to) ? svg("circle", { cx: centre.x, cy: centre.y, r: 2.5 })
        : svg("text", centre, shortened(atom ?? "…", 16));
      return [
        svg("rect", { x: left, y, width, height: this.HEIGHT }), contents,
        svg("text", { class: "stored", x: centre.x, y: y + this.HEIGHT + 8 }, word),
      ];
    };
    return svg("g", { class: "cell" },
      svg("title", {}, `The cell at address ${address} holds the words ${car.word} and ${cdr.word}.`),
      svg("text", { class: "at", x: x + widths[0] + widths[1], y: y - 7 }, address),
      half(car, x, widths[0], false), half(cdr, x + widths[0], widths[1], true));
  },

  /** The first pointer to a cell is straight. Any other shows sharing or a cycle, and is curved. */
  arrow({ from, side, to, isFirst }) {
    const x = side === "car" ? from.x + from.widths[0] / 2 : from.right - from.widths[1] / 2;
    const y = from.y + this.HEIGHT / 2;
    const bottom = to.y + this.HEIGHT;
    const d = isFirst && side === "cdr" ? `M${x} ${y}H${to.x}`
      // The CAR's word is written under its box, so the line is broken there.
      : isFirst ? `M${x} ${y}v${this.HEIGHT / 2 + 2}m0 12V${to.y}`
      : to.row > from.row ? `M${x} ${y}C${x} ${y + 44} ${to.x + 6} ${to.y - 30} ${to.x + 6} ${to.y}`
      : `M${x} ${y}C${x + 24} ${y + 52} ${to.x - 26} ${bottom + 40} ${to.x} ${bottom}`;
    return svg("path", { d, class: classes("pointer", !isFirst && "shared"), "marker-end": "url(#head)" });
  },
};
