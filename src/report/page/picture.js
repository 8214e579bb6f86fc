// The cells pane: variables on the left, pointing into one picture of boxes and pointers. A list runs
// to the right, and a sublist hangs below its cell. Each cell is drawn once, so sharing can be seen.

const picturePane = {
  element: byId("cells"),
  /** In pixels. */
  ROW: 42, LINE: 19, HEIGHT: 22, GAP: 22, LETTER: 7, MARGIN: 10,

  mark(step) {
    if (!step.picture) return put(this.element, empty("It was not recorded."));
    const { groups, callsLeftOut, change } = pictureAt(step.picture);
    const stage = COLLECTION_STAGES.includes(step.kind) ? step.kind : null;
    const layout = this.begin(groups);
    for (const group of groups) this.placeGroup(group, layout);
    if (stage) this.placeGarbage(step.detail.unmarked.map(cellAt), stage, layout);
    if (layout.frames.length === 0) return put(this.element, empty("No variable is bound, and there is no list to draw."));

    const head = svg("marker", { id: "head", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 7, markerHeight: 7, markerUnits: "userSpaceOnUse", orient: "auto" },
      svg("path", { d: "M0 0L8 4L0 8z" }));
    const boxes = [...layout.boxes.values()].filter((box) => box.x != null);
    const width = Math.max(layout.left, ...boxes.map((box) => box.right)) + this.MARGIN;
    put(this.element,
      callsLeftOut > 0 && html("p", { class: "aside" }, `${counted(callsLeftOut, "earlier call")} not drawn`),
      svg("svg", { width, height: layout.y, class: stage, role: "img", "aria-label": "The variables, and the cells that they reach" },
        head,
        layout.frames.map((frame) => this.frame(frame, layout, change)),
        boxes.map((box, order) => this.box(box, order, layout, change)),
        layout.arrows.map((arrow) => this.arrow(arrow, change))));
    const latest = (selector) => [...this.element.querySelectorAll(selector)].at(-1);
    reveal(this.element, latest(".frame"));
    if (stage !== "roots" && stage !== "marking") reveal(this.element, latest(".garbage, .changed"));
  },

  widthOf(text) {
    return [...(text ?? "")].length * this.LETTER;
  },

  /** An empty layout, whose column of variables is wide enough for them all. */
  begin(groups) {
    const variables = groups.flatMap((group) => group.variables);
    const names = Math.max(28, ...variables.map(({ name }) => this.widthOf(name)));
    const atoms = Math.max(14, ...variables.map(({ atom }) => this.widthOf(atom)));
    const width = Math.max(names + atoms + 28, 84, ...groups.map(({ title }) => this.widthOf(shortened(title, 18)) + 14));
    return {
      boxes: new Map(groups.flatMap((group) => group.cells).map((cell) => [cell.address, cell])),
      frames: [], arrows: [],
      width, valueX: this.MARGIN + names + 18, left: this.MARGIN + width + this.GAP,
      /** Where the next row goes. */
      y: 6,
    };
  },

  placeGroup({ title, variables }, layout) {
    const top = layout.y;
    if (title) layout.y += this.LINE - 2;
    for (const variable of variables) {
      const to = layout.boxes.get(variable.to);
      const isFirst = to && to.x == null;
      // A list's first row needs room above it for the addresses.
      if (isFirst && (!title || variable !== variables[0])) layout.y += 11;
      variable.y = layout.y + (isFirst ? this.HEIGHT : this.LINE) / 2;
      layout.y = isFirst ? this.placeList(to, layout) : layout.y + this.LINE;
      if (to) layout.arrows.push({ x: layout.valueX + 6, y: variable.y, to, isFirst, variable, title });
    }
    this.addFrame(title ? { title, titleY: top + 10 } : { title: "value", titleY: variables[0].y, isOpen: true }, top, variables, layout);
  },

  /** An open frame has no box round it, since it is no call's. */
  addFrame(heading, top, variables, layout) {
    layout.frames.push({ ...heading, top, bottom: layout.y, variables });
    layout.y += 5;
  },

  /** The cells that were drawn at earlier steps, and that the collector has not marked. */
  placeGarbage(cells, stage, layout) {
    const garbage = cells.filter(({ address }) => !layout.boxes.has(address));
    if (garbage.length === 0) return;
    const title = { unmarked: "unmarked", freed: "free" }[stage] ?? "dropped";
    const top = layout.y;
    for (const cell of garbage) layout.boxes.set(cell.address, Object.assign(cell, { isGarbage: true }));
    const inner = new Set(garbage.flatMap(({ car, cdr }) => [car.to, cdr.to]));
    // The heads of lists come first. What is then left is circular.
    for (const cell of [...garbage.filter(({ address }) => !inner.has(address)), ...garbage]) {
      if (cell.x != null) continue;
      layout.y += 11;
      layout.y = this.placeList(cell, layout);
    }
    this.addFrame({ title, titleY: top + 11 + this.HEIGHT / 2, isOpen: true }, top, [], layout);
  },

  /** Places a list on the next row, and gives the top of the row after it. */
  placeList(box, layout) {
    return this.arrange(box, layout.left, layout.y, layout).bottom + 9;
  },

  /** Places a cell and all that is first reached from it, and gives how far those reach. */
  arrange(box, x, y, layout) {
    const widths = [box.car, box.cdr].map(({ atom }) => Math.max(this.widthOf(atom) + 8, 29));
    Object.assign(box, { x, y, widths, right: x + widths[0] + widths[1] });
    const extent = { right: box.right, bottom: y + this.HEIGHT };
    for (const side of [0, 1]) {
      const to = layout.boxes.get([box.car, box.cdr][side].to);
      if (!to) continue;
      const isFirst = to.x == null;
      const centre = side === 0 ? x + widths[0] / 2 : box.right - widths[1] / 2;
      layout.arrows.push({ x: centre, y: y + this.HEIGHT / 2, to, isFirst, from: box, side });
      if (!isFirst) continue;
      const { right, bottom } = side === 0
        ? this.arrange(to, x, y + this.ROW, layout)
        : this.arrange(to, (this.hasSublists(to, layout) ? extent.right : box.right) + this.GAP, y, layout);
      Object.assign(extent, { right: Math.max(extent.right, right), bottom: Math.max(extent.bottom, bottom) });
    }
    return extent;
  },

  /** Whether the rest of a list has a sublist to be placed, which must clear those before it. */
  hasSublists(box, { boxes }) {
    for (let passed = 0; box && box.x == null && passed < boxes.size; box = boxes.get(box.cdr.to), passed++) {
      if (boxes.has(box.car.to) && boxes.get(box.car.to).x == null) return true;
    }
    return false;
  },

  wasSet(title, { name }, change) {
    return change.set.some((set) => set[0] === title && set[1] === name);
  },

  frame({ title, titleY, isOpen, top, bottom, variables }, { width, valueX, boxes }, change) {
    const row = (variable) => {
      const { name, atom, to, y } = variable;
      return svg("g", { class: classes("variable", this.wasSet(title, variable, change) && "changed") },
        svg("rect", { x: this.MARGIN + 2, y: y - 9, width: width - 4, height: 18, rx: 3 }),
        svg("text", { class: "name", x: valueX - 10, y }, name),
        boxes.has(to) ? svg("circle", { cx: valueX + 6, cy: y, r: 2.5 }) : svg("text", { x: valueX, y }, atom ?? "…"));
    };
    return svg("g", { class: classes("frame", isOpen && "open") },
      svg("rect", { x: this.MARGIN, y: top, width, height: bottom - top, rx: 5 }),
      variables.map(row),
      svg("text", { class: "title", x: this.MARGIN + 7, y: titleY }, shortened(title, 18)));
  },

  box({ address, car, cdr, words, x, y, widths, isGarbage }, order, { boxes }, change) {
    const half = ({ atom, to }, side) => {
      const [left, width] = [x + side * widths[0], widths[side]];
      const centre = { x: left + width / 2, y: y + this.HEIGHT / 2 };
      const contents = side === 1 && atom === "NIL" ? svg("path", { d: `M${left} ${y + this.HEIGHT}l${width} -${this.HEIGHT}` })
        : boxes.has(to) ? svg("circle", { cx: centre.x, cy: centre.y, r: 2.5 })
        : svg("text", centre, atom ?? "…");
      const isChanged = change.made.includes(address) || change.replaced.includes(address + side);
      return svg("g", { class: classes("half", isChanged && "changed") },
        svg("rect", { x: left, y, width, height: this.HEIGHT }), contents);
    };
    return svg("g", { class: classes("cell", isGarbage && "garbage"), style: `--order: ${Math.min(order, 20)}` },
      svg("title", {}, `The cell at address ${address} holds the words ${words[0]} and ${words[1]}.`),
      svg("text", { class: "at", x: x + widths[0] + widths[1], y: y - 6 }, address),
      [car, cdr].map(half));
  },

  /** The first pointer to a cell is straight. Any other shows sharing or a cycle, and goes round. */
  arrow({ x, y, to, isFirst, from, side, variable, title }, change) {
    const lane = from ? from.y + this.HEIGHT + 5 : y;
    // Cells that lie one above the other are reached by different lanes.
    const [before, isAbove] = [to.x - 17 + 5 * (Math.round(to.y / this.ROW) % 3), to.y < lane];
    const corner = isAbove ? to.y + this.HEIGHT - 2 : to.y + 2;
    const d = !isFirst ? `M${x} ${y}V${lane}H${before}V${corner + (isAbove ? 6 : -6)}L${to.x} ${corner}`
      : side === 0 ? `M${x} ${y}V${to.y}`
      : `M${x} ${y}H${to.x}`;
    const isChanged = from ? change.replaced.includes(from.address + side) : this.wasSet(title, variable, change);
    const kind = classes("pointer", !isFirst && "shared", isChanged && "moved", from?.isGarbage && "loose");
    return svg("path", { d, class: kind, "marker-end": "url(#head)" });
  },
};
