// The scanner view: ISTKGN a character at a time. All that it says comes from ISTKGN's own rows.

const scanner = partPlayer({
  noun: "Character",
  titles: { over: "To the next token that is made (↓)", out: "To the end of this list (↑)" },
  stops: (part) => (part.characters ??= part.packet.characters(part)),
  out: endOfList,
  explain: ({ packet, word }) => explainLook(packet, word),

  over({ packet, word }) {
    const { made } = packet.look(word);
    while (word < packet.source.words.length - 1 && packet.look(word).made[1] === made[1]) word++;
    return word;
  },
});

/** What ISTKGN did at a character, by the cases of the report's figure 3-4. */
function explainLook(packet, word) {
  const { number, length, made } = packet.look(word);
  const tokens = range(made[0], Math.min(made[1], packet.tokenCount)).map((index) => packet.token(index));
  const ofString = (routine, token) => token && [`${routine} makes `, html("b", {}, token.initial), " of the string ", code(packet.text(token))];
  const [level, own] = [packet.source.words[word + 1], tokens.find((token) => token.from === word)];
  const numbered = [`stores the level ${level}, and makes `, html("b", {}, own?.initial), "."];
  const ended = tokens.find((token) => token.from < word);
  const parenthesis = ended ? [ofString("INUMBR", ended), ", ", numbered] : ["INUMBR ", numbered];
  const counted = [code(characterOf(packet.source.words[word])), ` is part of a string, so NUMCHR goes up to ${length}.`];
  return [html("b", {}, `Case ${number}: `), [
    parenthesis, parenthesis, parenthesis,
    own ? ["CKSPCE finds this blank alone between parentheses, and makes ", html("b", {}, own.initial), ", the null string."]
      : "a separator that ends no string is passed over.",
    [ofString("IADDRS", ended), "."],
    ended ? ["a period makes no token, but ", ofString("IADDRS", ended), "."]
      : "a period makes no token. IGTREE will find it in the source.",
    [counted, tokens.length > 0 && [" That is a whole token, ", html("b", {}, tokens[0].initial), "."]],
  ][number - 1]];
}

const casesPane = {
  element: byId("cases"),

  mark({ packet, word }) {
    const { number, length } = packet.look(word);
    markSpans([...this.element.querySelectorAll("li")].entries(), [number - 1, number], null);
    put(byId("numchr"), length);
    revealAll(this.element, ".chosen");
  },
};
