// The page's address, which follows the reader so that a link or a reload comes back to one place.
//
//   #14:7         the character at line 14, column 7, in the stages
//   #scan:14:7    the same in the scanner view; also `parse:` and `deck:`
//   #49/70        step 70 of the doublet on line 49; `#49.2/70` for the second doublet on that line
//   #2@49/70      any of these in the second deck

const address = {
  PREFIXES: { stages: "", scanner: "scan:", parser: "parse:", deck: "deck:" },
  PATTERN: /^#([a-z]+:)?(?:(\d+)@)?(\d+)(?::(\d+)|(?:\.(\d+))?\/(\d+))?$/,
  timer: null,

  runsOn(deck, line) {
    return runs.filter(({ packet, part }) => packet.deck === deck && part.line === line);
  },

  present() {
    const inDeck = ({ deck }) => (deck.index > 0 ? `${deck.index + 1}@` : "");
    if (view !== "execution") {
      return `#${this.PREFIXES[view]}${inDeck(selection.packet)}${selection.packet.placeOf(selection.word).join(":")}`;
    }
    if (!stepper.step) return "#";
    const { run, index } = stepper.step;
    const nth = this.runsOn(run.packet.deck, run.part.line).indexOf(run) + 1;
    return `#${inDeck(run.packet)}${run.part.line}${nth > 1 ? `.${nth}` : ""}/${index + 1}`;
  },

  /** A browser refuses very many changes in a row, so the last is made again after a pause. */
  update() {
    const change = () => {
      const part = view === "execution" ? stepper.step?.run.part : selection.part;
      try {
        history.replaceState({ title: part?.title, line: part?.line, side, theme: document.documentElement.dataset.theme }, "", this.present());
      } catch {}
    };
    clearTimeout(this.timer);
    change();
    this.timer = setTimeout(change, 500);
  },

  /** An edit may have moved the part that was being shown. This is by how many lines. */
  shift(deck) {
    const { title, line } = history.state ?? {};
    const moves = parts.filter((part) => part.packet.deck === deck && part.title === title).map((part) => part.line - line);
    return moves.sort((one, other) => Math.abs(one) - Math.abs(other))[0] ?? 0;
  },

  follow() {
    const [, prefix = "", deckNumber = 1, written, column = 1, nth = 1, step] = location.hash.match(this.PATTERN) ?? [];
    const deck = decks[deckNumber - 1];
    const name = Object.keys(this.PREFIXES).find((name) => this.PREFIXES[name] === prefix);
    if (!written || !deck || !name) return;
    const line = Number(written) + this.shift(deck);
    if (step) {
      const inDeck = runs.filter(({ packet }) => packet.deck === deck);
      const run = this.runsOn(deck, line)[nth - 1] ?? inDeck.findLast(({ part }) => part.line <= line) ?? inDeck[0];
      return goTo(run?.step(clamp(step - 1, 0, run.count - 1)));
    }
    const at = locate({ deck: deck.index, card: [line, Number(column)] });
    setView(name);
    if (at) select(at.packet, at.word);
    else if (selection) select(selection.packet, selection.word);
  },
};

/** Under `--watch` the stamp, a script beside the page, calls this with the latest version. */
function noteVersion(version) {
  if (version !== report.watch.version) location.reload();
}

function watchStamp() {
  const again = () => {
    script.remove();
    setTimeout(watchStamp, 300);
  };
  const script = html("script", { load: again, error: again });
  script.src = `${encodeURIComponent(report.watch.file)}?${Date.now()}`;
  document.head.append(script);
}
