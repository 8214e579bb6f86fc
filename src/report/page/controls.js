// The buttons, keys and slider that step. They serve the scanner, the parser and the execution alike.
//
// Each of those is a *player*, which has:
//   ways       for each button, a function that gives the place to which it leads, if to any
//   go         shows such a place
//   slideTo    gives the place at an index of the slider
//   titles     what Over and Out do

const controls = {
  KEYS: { ArrowRight: "forward", ArrowLeft: "back", ArrowDown: "over", ArrowUp: "out", Home: "first", End: "last" },
  player: null,
  /** The place that the player last showed. */
  place: null,

  take(way) {
    const place = this.place && this.player.ways[way](this.place);
    if (place) this.player.go(place);
  },

  slide(index) {
    if (this.place) this.player.go(this.player.slideTo(this.place, index));
  },

  /** `noun` is what is being counted. */
  show(player, place, { noun, index, count, note, isError = false, remark = null }) {
    Object.assign(this, { player, place });
    Object.assign(byId("slider"), { max: count - 1, value: index });
    put(byId("step-count"), `${noun} ${grouped(index + 1)} of ${grouped(count)}`);
    put(byId("step-note"), note).className = isError ? "error" : "";
    put(byId("record-note"), remark);
    for (const [way, title] of Object.entries(player.titles)) byId(way).title = title;
    for (const way of ["first", "back"]) byId(way).disabled = !player.ways.back(place);
    for (const way of ["forward", "over", "out", "last"]) byId(way).disabled = !player.ways.forward(place);
  },

  showNothing(why) {
    this.place = null;
    put(byId("step-count"));
    put(byId("step-note"), why).className = "";
    for (const button of byId("ways").children) button.disabled = true;
  },
};

/**
 * The ways of a player whose place is the selection, and that goes through each part in turn.
 * `stops(part)` gives the words at which it stops, and `over` and `out` a word that lies ahead.
 */
function partPlayer({ stops, over, out, ...rest }) {
  const at = (part, index) => part && { packet: part.packet, word: stops(part).at(index) };
  const indexOf = ({ part, word }) => Math.max(0, stops(part).findLastIndex((stop) => stop <= word));
  const isLast = (place) => indexOf(place) === stops(place.part).length - 1;
  const back = (place) => (indexOf(place) > 0 ? at(place.part, indexOf(place) - 1) : at(parts[place.part.index - 1], -1));
  const forward = (place) => (isLast(place) ? at(parts[place.part.index + 1], 0) : at(place.part, indexOf(place) + 1));
  const ahead = (find) => (place) => {
    const word = find(place);
    return word > place.word ? { packet: place.packet, word } : forward(place);
  };
  return {
    ...rest,
    ways: {
      back, forward, over: ahead(over), out: ahead(out),
      first: (place) => at(indexOf(place) > 0 ? place.part : parts[place.part.index - 1], 0),
      last: (place) => at(isLast(place) ? parts[place.part.index + 1] : place.part, -1),
    },
    go: ({ packet, word }) => select(packet, word),
    slideTo: ({ part }, index) => at(part, index),
    mark(selection) {
      const [index, count] = [indexOf(selection), stops(selection.part).length];
      controls.show(this, selection, { noun: this.noun, index, count, note: this.explain(selection) });
    },
  };
}

/** The word of the right parenthesis that next ends a list which is open here. */
function endOfList({ packet, word }) {
  for (let token = packet.tokenUpTo(word) + 1; token < packet.tokenCount; token++) {
    const { from } = packet.token(token);
    if (packet.sideOf(from) === "right" && !(packet.token(packet.links.partners.get(token) ?? 0).from > word)) return from;
  }
  return null;
}
