// The parser view: IGTREE a token at a time. All that it says comes from IGTREE's own rows.

const parser = partPlayer({
  noun: "Token",
  titles: { over: "Over this list (↓)", out: "To the end of the list that it is in (↑)" },
  stops: (part) => (part.starts ??= range(part.token, part.endToken).map((index) => part.packet.token(index).from)),
  over: ({ packet, partner }) => (partner == null ? null : packet.token(partner).from),
  out: endOfList,

  explain({ packet, near }) {
    const action = packet.action(near);
    const token = packet.token(near);
    const taken = ["IGTREE takes ", code(packet.text(token))];
    if (!action) return near === packet.parse.length ? [taken, ", and stops at a read error."] : "IGTREE has stopped at a read error.";
    const other = `node ${action.node + 1}`;
    if (action.kind === "ended") return [taken, `. Its level, ${packet.source.words[token.from + 1]}, says that the list of ${other} has ended.`];
    const node = packet.node(packet.nodeUpTo(near));
    const role = { first: "the first of the packet", son: `the first son of ${other}`, brother: `the next brother of ${other}` }[action.kind];
    return [taken, ", and makes ", html("b", {}, `node ${node.index + 1}`), `, ${role}.`, node.isDotted && " It marks the dot before it."];
  },
});
