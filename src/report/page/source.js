// The source pane: the stored characters, with each parenthesis's level beneath it.

const sourcePane = {
  element: byId("source"),
  /** The element of each character, by its word. */
  drawn: new Map(),
  /** So much of the neighbouring parts is shown, where they share a line with this one. */
  CONTEXT_WORDS: 160,
  /** A part has few tokens, but a string or a stretch of blanks can be of any length. */
  MOST_WORDS: 20000,
  MOST_COMMENTS: 12,

  draw({ packet, from, to, start }) {
    const first = Math.max(from - this.CONTEXT_WORDS, start - this.MOST_WORDS);
    const last = Math.min(to + this.CONTEXT_WORDS, start + this.MOST_WORDS);
    const isBlank = (index) => packet.text(packet.line(index)) === " ";
    const indexes = range(packet.lineOf(Math.max(from, first)), packet.lineOf(Math.min(to, last) - 1) + 1);
    // The next part's indentation is no line of this one.
    const ending = { from: packet.line(indexes.at(-1)).from, to };
    if (indexes.length > 1 && to <= last && packet.text(ending).trim() === "") indexes.pop();
    while (indexes.length > 1 && isBlank(indexes.at(-1))) indexes.pop();
    while (indexes.length > 1 && isBlank(indexes[0])) indexes.shift();

    this.drawn.clear();
    put(this.element, indexes.map((index) => {
      const line = packet.line(index);
      const words = packet.characters({ from: Math.max(line.from, first), to: Math.min(line.to, last) });
      const isWhole = first <= line.from && line.to <= last;
      const rest = isWhole ? [...(packet.deck.lines[line.number - 1] ?? "")].slice(words.length).join("").trimEnd() : "…";
      const characters = words.map((word) => this.character(packet, word, word < from || word >= to));
      return [this.comments(packet, index), this.line(line.number, characters, rest)];
    }));
  },

  /** The cards before a line that INREAD did not store. */
  comments(packet, index) {
    const [number, before] = [packet.lines[index][0], packet.lines[index - 1]?.[0] ?? Infinity];
    const numbers = range(Math.max(before + 1, number - this.MOST_COMMENTS), number);
    return numbers.map((number) => this.line(number, [], packet.deck.lines[number - 1] ?? ""));
  },

  line(number, characters, unstored) {
    return html("div", { class: "line" },
      html("span", { class: "number" }, number),
      html("span", {}, characters, html("span", { class: "unstored", title: "Not stored in ISPACE" }, shortened(unstored, 200))));
  },

  character(packet, word, isOutside) {
    const level = packet.links.isLevel[word + 1] ? packet.source.words[word + 1] : null;
    const token = packet.token(Math.max(0, packet.tokenUpTo(word)));
    const isInToken = token.from <= word && word < token.to;
    const element = html("span", {
      "data-word": word,
      "data-level": level,
      style: level > 9 ? `--digits: ${String(level).length}` : null,
      class: classes(
        level != null && `parenthesis ${levelClass(level)}`,
        level > 9 && "wide",
        isInToken && token.table > 0 && "keyword",
        errorAt(packet, isInToken ? token.from : word) && "faulty",
        isOutside && "outside"),
    }, characterOf(packet.source.words[word]));
    this.drawn.set(word, element);
    return element;
  },

  mark(selection) {
    const { packet, word, token, partner, wordSpan } = selection;
    const isStepped = view === "scanner" || view === "parser";
    const chosen = token && view !== "scanner" ? [token.from, token.to] : [word, word + 1];
    // The scanner shades the string that it is passing over.
    const within = view === "scanner" ? [word - packet.look(word).length + (packet.look(word).number === 7), word] : wordSpan;
    markSpans(this.drawn, chosen, view === "parser" ? null : within);
    markFrom(this.drawn, "unread", isStepped ? chosen[1] : Infinity);
    const matching = partner == null || isStepped ? null : packet.token(partner).from;
    for (const [at, element] of this.drawn) {
      element.classList.toggle("cursor", at === word);
      element.classList.toggle("partner", at === matching);
    }
    revealAll(this.element, view === "execution" ? ".within" : ".cursor");
    if (view === "stages") put(byId("source-note"), this.explain(selection));
  },

  explain({ packet, word, partner }) {
    const [line, column] = packet.placeOf(word);
    const match = partner == null
      ? ` Nothing ${packet.isCut ? "on this page " : ""}matches it.`
      : ` Its match is at line ${packet.placeOf(packet.token(partner).from).join(", column ")}.`;
    return [
      html("b", {}, `Line ${line}, column ${column}`), ` is word ${word + 1} of the program. `,
      explainLook(packet, word),
      packet.sideOf(word) && match,
      packet.source.words[word] < 0 && " It is within a literal, so it is stored negated.",
    ];
  },

  /** The word to which a key leads. */
  move({ packet, word }, key) {
    const line = packet.lineOf(word);
    const inLine = (index, column = packet.placeOf(word)[1]) =>
      packet.lines[index] ? packet.wordAt(index, column) : word;
    return {
      ArrowLeft: () => word - 1,
      ArrowRight: () => word + 1 + packet.links.isLevel[word + 1],
      ArrowUp: () => inLine(line - 1),
      ArrowDown: () => inLine(line + 1),
      Home: () => inLine(line, 1),
      End: () => inLine(line, Infinity),
    }[key]?.();
  },
};

