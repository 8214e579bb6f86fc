// The ISPACE pane: the map, and the words that lie under the selection in each run.

const memoryPane = {
  element: byId("memory"),
  /** How many words are shown on each side of the selected ones. */
  REACH: 4,
  MOST_WORDS: 24,

  mark(selection) {
    put(byId("map"), this.whole(), this.runs(selection));
    put(byId("words"), this.sourceStrip(selection), this.tokenStrip(selection),
      this.nodeStrip(selection), this.keywordStrip(selection));
    for (const strip of this.element.querySelectorAll(".strip > div")) {
      reveal(strip, [...strip.querySelectorAll(".within")].at(-1));
      reveal(strip, strip.querySelector(".within"));
    }
  },

  span: (first, length) => `${first}–${first + length - 1}`,

  whole() {
    const region = ({ name, first, length }, index) => html("span", {
      class: index === 0 ? "front" : null,
      style: `flex: ${length} 0 0`,
      title: `${name}: words ${this.span(first, length)}`,
    }, length > report.size / 8 && name);
    return [
      html("div", { class: "bar whole" }, report.regions.map(region)),
      html("span", { class: "scale" }, `${counted(report.size, "word")}, to scale`),
      html("div", { class: "lens" }),
    ];
  },

  /** The contiguous runs at the front of free storage, with a dot where the selection is in each. */
  runs({ packet, word, token, node, keyword }) {
    const tables = report.tables.slice(0, packet.tables);
    const [first, last] = [tables[0].first, tables.at(-1)];
    const of = (name, { first, words, length = words.length }, offset) => ({ name, first, length, offset });
    const runs = [
      { name: "keywords", first, length: last.first + last.words.length - first,
        offset: keyword ? keyword.table.first + keyword.offset - first : null },
      of("source", packet.source, word),
      of("tokens", packet.tokens, token && token.index * packet.width),
      of("tree", packet.tree, node && node.index * NODE_WORDS),
    ].filter((run) => run.length > 0).sort((one, other) => one.first - other.first);
    return html("div", { class: "bar runs" }, runs.map(({ name, first, length, offset }) =>
      html("span", { class: `run-${name}`, style: `flex: ${length} 0 0`, title: counted(length, "word") },
        html("b", {}, name),
        html("small", {}, this.span(first, length)),
        offset != null && html("i", { style: `left: calc((100% - 5px) * ${offset / length})` }))));
  },

  strip(run, title, contents) {
    return html("div", { class: `strip run-${run}` }, html("h3", {}, title),
      typeof contents === "string" ? html("p", {}, contents) : html("div", { tabindex: 0, role: "group", "aria-label": `${title} words` }, contents));
  },

  /** A word of a run: its address, what it holds, and what that means. `target` is a source word. */
  word({ first, words }, offset, meaning, isWithin, target) {
    return html(target == null ? "span" : "button",
      { class: classes("word", isWithin && "within"), "data-word": target, tabindex: target == null ? null : -1 },
      html("small", {}, first + offset), html("b", {}, words[offset]), html("span", {}, meaning));
  },

  sourceStrip({ packet, word, token }) {
    const { source, links: { isLevel } } = packet;
    const [from, end] = token ? [token.from, token.to] : [word, word + 1];
    const [to, start] = [end + isLevel[end], Math.max(from, word - this.MOST_WORDS)];
    const stop = Math.min(to + this.REACH, word + this.MOST_WORDS, source.words.length);
    return this.strip("source", "Source", range(Math.max(0, start - 2), stop).map((at) => {
      const meaning = isLevel[at] ? "level" : source.words[at] === 32 ? "blank" : characterOf(source.words[at]);
      return this.word(source, at, meaning, from <= at && at < to, at);
    }));
  },

  tokenStrip({ packet, token }) {
    if (!token) return this.strip("tokens", "Token", "None.");
    const indexes = range(Math.max(0, token.index - 1), Math.min(packet.tokenCount, token.index + 3));
    return this.strip("tokens", "Token", indexes.map((index) => {
      const other = packet.token(index);
      const meanings = [shortened(packet.text(other), 9), "last 6 digits"].slice(0, packet.width);
      return meanings.map((meaning, half) =>
        this.word(packet.tokens, index * packet.width + half, meaning, index === token.index, other.from));
    }));
  },

  nodeStrip({ packet, node }) {
    if (!node) return this.strip("tree", "Node", "None.");
    const start = (index) => (index == null ? null : packet.token(packet.node(index).token).from);
    const words = [
      ["token, from 0", null],
      [node.son == null ? "no son" : "first son", start(node.son)],
      [node.brother == null ? "no brother" : "next brother", start(node.brother)],
      [`level ${node.level}, ${node.shape}${node.isDotted ? ", dot" : ""}`, null],
    ];
    return this.strip("tree", "Node", words.map(([meaning, target], offset) =>
      this.word(packet.tree, node.index * NODE_WORDS + offset, meaning, true, target)));
  },

  keywordStrip({ keyword }) {
    if (!keyword) return this.strip("keywords", "Keyword", "None.");
    const { table, offset } = keyword;
    return this.strip("keywords", "Keyword", range(offset, offset + table.words[offset] + 1).map((at) =>
      this.word(table, at, at === offset ? "length" : characterOf(table.words[at]), true, null)));
  },
};

