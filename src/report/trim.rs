//! Cuts the page's data down when the decks alone would make too large a page.
//!
//! The beginning is kept: of the cards, of the listing, and of the stages' words. `data.cut` then
//! says what the whole had, and the page tells the reader.

use super::data::{Cut, Data, Packet, Section};
use super::json::embedded;
use crate::parser::Node;

/// The most that is kept of the cards, and as much again of their M-expressions.
const CARD_BYTES: usize = 2_000_000;
/// After so many bytes the listing keeps only sections with errors, and after twice as many, none.
const LISTING_BYTES: usize = 1_000_000;
const NODE_WORDS: usize = Node::WORDS as usize;

/// Where the stages' words stop: a packet's index, and the first of its tokens that is left out.
pub type End = (usize, u32);

/// Makes `data` no longer than `room`, which must exceed what the cards and the listing may take.
pub fn trim(data: &mut Data, room: usize) -> End {
    let packets = std::mem::take(&mut data.packets);
    data.cut = Some(Cut {
        cards: data.decks.iter().map(|deck| deck.cards.lines().count()).sum(),
        packets: packets.len(),
        tokens: packets.iter().map(Packet::token_count).sum(),
        nodes: packets.iter().map(|packet| packet.tree.words.len() / NODE_WORDS).sum(),
        sections: data.listing.len(),
        has_original: !trim_texts(data.decks.iter_mut().flat_map(|deck| &mut deck.original)),
    });
    trim_texts(data.decks.iter_mut().map(|deck| &mut deck.cards));
    trim_listing(&mut data.listing);

    let mut room = room.saturating_sub(embedded(data).len());
    for (index, mut packet) in packets.into_iter().enumerate() {
        let bytes = embedded(&packet).len() + 1;
        if bytes > room {
            let tokens = trim_packet(&mut packet, room);
            if tokens > 0 {
                data.packets.push(packet);
            }
            return (index, tokens);
        }
        room -= bytes;
        data.packets.push(packet);
    }
    (data.packets.len(), 0)
}

/// Keeps the first lines of some texts, and says whether any were left out.
fn trim_texts<'a>(texts: impl Iterator<Item = &'a mut String>) -> bool {
    let mut bytes = 0;
    for text in texts {
        let has_room = |line: &&str| {
            bytes += embedded(line).len();
            bytes <= CARD_BYTES
        };
        text.truncate(text.split_inclusive('\n').take_while(has_room).map(str::len).sum());
    }
    bytes > CARD_BYTES
}

/// The last two sections are always kept, since they say how the job ended.
fn trim_listing(sections: &mut Vec<Section>) {
    let ending = sections.split_off(sections.len().saturating_sub(2));
    let mut bytes = 0;
    sections.retain(|section| {
        let most = if section.errors.is_empty() { LISTING_BYTES } else { 2 * LISTING_BYTES };
        let is_kept = bytes < most;
        if is_kept {
            bytes += embedded(section).len();
        }
        is_kept
    });
    sections.extend(ending);
}

/// Keeps the first parts of a packet that is longer than `room`, and gives their number of tokens.
fn trim_packet(packet: &mut Packet, room: usize) -> u32 {
    packet.is_cut = true;
    loop {
        let bytes = embedded(packet).len() + 1;
        if bytes <= room {
            return packet.token_count() as u32;
        }
        // Parts differ in size, so this is a guess, and a little low.
        let kept = packet.parts.len() * room / bytes * 49 / 50;
        if kept == 0 {
            return 0;
        }
        keep_tokens(packet, packet.parts[kept].token as usize);
        packet.parts.truncate(kept);
    }
}

/// Leaves out the tokens from this one on, with their characters and their nodes.
fn keep_tokens(packet: &mut Packet, count: usize) {
    // A token's address is all but its last six digits, which a long program has in a second word.
    let first_word = packet.tokens.words[count * packet.width] as usize;
    let address = if packet.width == 1 { first_word / 1_000_000 } else { first_word };
    packet.source.words.truncate(address - 1);
    packet.lines.retain(|&(_, offset)| (offset as usize) < address - 1);
    // There are fewer characters than words, so this keeps some rows that the page will not use.
    packet.stages.scan.truncate(address - 1);
    packet.tokens.words.truncate(count * packet.width);
    packet.stages.initial.truncate(count * packet.width);
    packet.stages.parse.truncate(count);
    packet.overlong.retain(|&(token, _)| token < count);
    // A node's first word is its token, and the nodes are in the order of their tokens.
    let is_kept = |node: &&[i32]| (node[0] as usize) < count;
    let nodes = packet.tree.words.chunks(NODE_WORDS).take_while(is_kept).count();
    packet.tree.words.truncate(nodes * NODE_WORDS);
    packet.origins.truncate(nodes);
}
