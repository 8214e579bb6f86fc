// Reads the words of ISPACE as the machine does. Words, tokens and nodes are counted from 0 here,
// within their packet; the page shows them counted from 1.

const report = JSON.parse(byId("data").textContent);
const decks = report.decks.map((deck, index) => ({ ...deck, index, lines: deck.cards.split("\n") }));

const NODE_WORDS = 4;
const SHAPES = ["atom", "list", "null string", "quotation", "vector", "label"];
const ACTIONS = ["first", "son", "brother", "ended"];

/** A word's character. One within a literal is stored negated. */
function characterOf(word) {
  const point = Math.abs(word);
  return point < 32 ? String.fromCodePoint(0x2400 + point) : String.fromCodePoint(point);
}

/** Each entry of a keyword table is its length and then its characters. */
function keywordOf({ table: number, location }) {
  const table = report.tables.find((table) => table.number === number);
  if (!table) return null;
  let offset = 0;
  for (let passed = 1; passed < location; passed++) offset += table.words[offset] + 1;
  const [kind, help] = table.rows[location - 1];
  return { table, offset, kind, help };
}

class Packet {
  constructor(stored, index) {
    Object.assign(this, stored, { index, deck: decks[stored.deck], overlong: new Map(stored.overlong) });
    this.isTranslation = this.deck.original != null;
    this.tokenCount = this.tokens.words.length / this.width;
    this.nodeCount = this.tree.words.length / NODE_WORDS;
  }

  /** A long program has two words to a token, and the last six digits are in the second. */
  numberIn(words, token) {
    return this.width === 1 ? words[token] : words[2 * token] * 1e6 + words[2 * token + 1];
  }

  token(index) {
    const number = this.numberIn(this.tokens.words, index);
    const field = (unit, size) => Math.floor(number / unit) % size;
    const [address, length] = [field(1e6, Infinity), field(1e4, 100)];
    return {
      index, number, address, length,
      location: field(100, 100), table: field(10, 10), mark: field(1, 10),
      initial: this.numberIn(this.initial, index),
      from: address - 1,
      to: address - 1 + (this.overlong.get(index) ?? length),
    };
  }

  text({ from, to }) {
    return this.source.words.slice(from, to).map(characterOf).join("");
  }

  node(index) {
    const [token, son, brother, details] = this.nodeWords(index);
    // In a packet that is cut, a link may lead to a node that the page does not have.
    const link = (address) => {
      const index = (address - this.tree.first) / NODE_WORDS;
      return address === 0 || index >= this.nodeCount ? null : index;
    };
    return {
      index, token, son: link(son), brother: link(brother),
      level: details >> 4, shape: SHAPES[(details >> 1) & 7], isDotted: (details & 1) === 1,
    };
  }

  nodeWords(index) {
    return this.tree.words.slice(index * NODE_WORDS, (index + 1) * NODE_WORDS);
  }

  /** What no word says, found in one pass when the packet is first shown. */
  get links() {
    return (this.found ??= { ...this.matchParentheses(), ...this.findRelations() });
  }

  matchParentheses() {
    const [words, open] = [this.source.words, []];
    const [isLevel, partners] = [new Uint8Array(words.length + 1), new Map()];
    for (let token = 0; token < this.tokenCount; token++) {
      const { from } = this.token(token);
      const side = this.sideOf(from);
      if (side) isLevel[from + 1] = 1;
      if (side === "left") open.push([token, words[from + 1]]);
      // Interlisp's `]` closes several lists.
      while (side === "right" && open.length && open.at(-1)[1] >= words[from + 1]) {
        const [left] = open.pop();
        partners.set(left, token).set(token, left);
      }
    }
    return { isLevel, partners };
  }

  findRelations() {
    const column = (start) => new Int32Array(this.nodeCount).fill(start);
    const [fathers, elders, depths] = [column(-1), column(-1), column(0)];
    for (let index = 0; index < this.nodeCount; index++) {
      const { son, brother } = this.node(index);
      if (son != null) [fathers[son], depths[son]] = [index, depths[index] + 1];
      if (brother != null) {
        [fathers[brother], elders[brother], depths[brother]] = [fathers[index], index, depths[index]];
      }
    }
    return { fathers, elders, depths };
  }

  /** ISTKGN's row for a character: the number of its case, NUMCHR, and the span of tokens that it made. */
  look(word) {
    const { rows, firstTokens } = (this.looks ??= this.indexScan());
    const [row, packed] = [rows[word], this.scan[rows[word]]];
    return { number: Math.floor(packed / 10) % 10, length: Math.floor(packed / 100), made: [firstTokens[row], firstTokens[row + 1]] };
  }

  indexScan() {
    const [rows, firstTokens] = [new Int32Array(this.source.words.length), new Int32Array(this.scan.length + 1)];
    let count = 0;
    // A level word has its parenthesis's row.
    rows.forEach((_, word) => (rows[word] = this.links.isLevel[word] ? count - 1 : count++));
    this.scan.forEach((packed, row) => (firstTokens[row + 1] = firstTokens[row] + (packed % 10)));
    // The end of the program may end a string too.
    firstTokens[count] = this.tokenCount;
    return { rows, firstTokens };
  }

  /** IGTREE's row for a token: what it did, and to which earlier node. Null after a read error. */
  action(token) {
    const packed = this.parse[token];
    return packed == null ? null : { kind: ACTIONS[packed % 10], node: Math.floor(packed / 10) };
  }

  /** Whether a character is a "left" or "right" parenthesis. */
  sideOf(word) {
    const character = this.source.words[word] > 0 && characterOf(this.source.words[word]);
    return this.lefts.includes(character) ? "left" : this.rights.includes(character) ? "right" : null;
  }

  tokenUpTo(word) {
    return lastAtMost(this.tokenCount, (index) => this.token(index).from, word);
  }

  nodeUpTo(token) {
    return lastAtMost(this.nodeCount, (index) => this.tree.words[index * NODE_WORDS], token);
  }

  lineOf(word) {
    return Math.max(0, lastAtMost(this.lines.length, (index) => this.lines[index][1], word));
  }

  line(index) {
    const [number, from] = this.lines[index];
    return { number, from, to: this.lines[index + 1]?.[1] ?? this.source.words.length };
  }

  /** The line on which a token was written: for a translation, in the M-expressions. */
  writtenLine(token) {
    const origin = this.isTranslation && this.origins[this.nodeUpTo(token)];
    return origin ? origin[0] : this.lines[this.lineOf(this.token(token).from)][0];
  }

  /** The words from `from` to `to` that are characters, and not levels. */
  characters({ from, to }) {
    return range(from, to).filter((word) => !this.links.isLevel[word]);
  }

  placeOf(word) {
    const { number, from } = this.line(this.lineOf(word));
    return [number, this.characters({ from, to: word + 1 }).length];
  }

  wordAt(lineIndex, column) {
    const characters = this.characters(this.line(lineIndex));
    return characters[clamp(column, 1, characters.length) - 1];
  }
}

const packets = report.packets.map((stored, index) => new Packet(stored, index));

/** What is drawn at one time: a span of a packet's tokens, and the span of words that they cover. */
const parts = packets.flatMap((packet) =>
  packet.parts.map((part, place, all) => {
    const [next, start] = [all[place + 1], packet.token(part.token).from];
    return {
      ...part, packet, start,
      endToken: next?.token ?? packet.tokenCount,
      from: place === 0 ? 0 : start,
      to: next ? packet.token(next.token).from : packet.source.words.length,
      line: packet.writtenLine(part.token),
    };
  }),
);
parts.forEach((part, index) => (part.index = index));

/** Whether the page has a token. It has all, unless the deck was too long. */
const hasToken = (packetIndex, token) => token != null && token < packets[packetIndex]?.tokenCount;

/** Orders the words, or the tokens, of all packets. */
const rank = (packetIndex, offset) => packetIndex * 2 ** 32 + offset;

function partAt(packet, word) {
  const key = (index) => rank(parts[index].packet.index, parts[index].from);
  return parts[lastAtMost(parts.length, key, rank(packet.index, word))];
}

/** The stored word at a line and column of a deck's cards, or null if that card was not stored. */
function locate(place) {
  const [number, column] = place?.card ?? [];
  const packet = packets.findLast(({ deck, lines, tokenCount }) => deck.index === place?.deck && tokenCount && lines[0][0] <= number);
  const line = packet && lastAtMost(packet.lines.length, (index) => packet.lines[index][0], number);
  if (!packet || packet.lines[line][0] !== number) return null;
  const isLeftOut = packet.isCut && column > packet.characters(packet.line(line)).length;
  return isLeftOut ? null : { packet, word: packet.wordAt(line, column) };
}

/** All that belongs to one word of source: its token and node, if it has them, and their extents. */
function selectionAt(packet, wanted) {
  const word = wanted - packet.links.isLevel[wanted];
  const near = packet.tokenUpTo(word);
  const selection = { packet, word, near: Math.max(near, 0), part: partAt(packet, word) };
  if (near < 0 || packet.token(near).to <= word) return selection;

  const [token, partner] = [packet.token(near), packet.links.partners.get(near)];
  const [first, last] = [Math.min(near, partner ?? near), Math.max(near, partner ?? near)];
  const node = packet.nodeUpTo(first);
  return {
    ...selection, token, partner,
    keyword: keywordOf(token),
    node: node >= 0 && packet.node(node).token === first ? packet.node(node) : null,
    tokenSpan: [first, last + 1],
    wordSpan: [packet.token(first).from, packet.token(last).to],
    nodeSpan: [node, packet.nodeUpTo(last) + 1],
  };
}

const errors = report.listing.flatMap((section, sectionIndex) =>
  section.errors.map((error) => Object.assign(error, { sectionIndex, at: locate(error.place) })),
);

/** The first error at each word that has one. */
const faults = new Map();
for (const error of errors.filter(({ at }) => at).reverse()) {
  const { packet, word } = error.at;
  faults.set(rank(packet.index, word), error);
  partAt(packet, word).isFaulty = true;
}
// The doublet that failed is marked too, wherever the fault itself lies.
for (const { packet, token, hasFailed } of report.listing) {
  if (hasFailed && hasToken(packet, token)) partAt(packets[packet], packets[packet].token(token).from).isFaulty = true;
}
const errorAt = (packet, word) => faults.get(rank(packet.index, word));

