//! Cuts the page's data down when the deck alone would make too large a page.
//!
//! The beginning is kept: of the cards, of the listing, and of the stages' words. `data["cut"]` then
//! says what the whole had, and the page tells the reader.

use super::embedded;
use crate::parser::Node;
use serde_json::{Value as Json, json};

/// The most that is kept of the cards, and as much again of their M-expressions.
const CARD_BYTES: usize = 2_000_000;
/// After so many bytes the listing keeps only sections with errors, and after twice as many, none.
const LISTING_BYTES: usize = 1_000_000;

/// Where the stages' words stop: a packet's index, and the first of its tokens that is left out.
pub type End = (usize, u32);

/// Makes `data` no longer than `room`, which must exceed what the cards and the listing may take.
pub fn trim(data: &mut Json, room: usize) -> End {
    let packets = std::mem::take(array(&mut data["packets"]));
    let words = |run: &str, packet: &Json| packet[run]["words"].as_array().map_or(0, Vec::len);
    let tokens = |packet| words("tokens", packet) / number(&packet["width"]);
    let nodes = |packet| words("tree", packet) / Node::WORDS as usize;
    data["cut"] = json!({
        "cards": data["cards"].as_str().map_or(0, |cards| cards.lines().count()),
        "packets": packets.len(),
        "tokens": packets.iter().map(tokens).sum::<usize>(),
        "nodes": packets.iter().map(nodes).sum::<usize>(),
        "sections": array(&mut data["listing"]).len(),
        "hasOriginal": !trim_text(&mut data["original"]),
    });
    trim_text(&mut data["cards"]);
    trim_listing(array(&mut data["listing"]));

    let mut room = room.saturating_sub(embedded(data).len());
    let mut end = (packets.len(), 0);
    for (index, mut packet) in packets.into_iter().enumerate() {
        let bytes = embedded(&packet).len() + 1;
        if bytes > room {
            end = (index, trim_packet(&mut packet, room));
            array(&mut data["packets"]).extend((end.1 > 0).then_some(packet));
            break;
        }
        room -= bytes;
        array(&mut data["packets"]).push(packet);
    }
    end
}

fn array(json: &mut Json) -> &mut Vec<Json> {
    json.as_array_mut().expect("the recorder made an array")
}

fn number(json: &Json) -> usize {
    json.as_u64().unwrap_or_default() as usize
}

/// Keeps the first lines, and says whether any were left out.
fn trim_text(json: &mut Json) -> bool {
    let Json::String(text) = json else { return false };
    let mut bytes = 0;
    let has_room = |line: &&str| {
        bytes += embedded(&json!(line)).len();
        bytes <= CARD_BYTES
    };
    let kept = text.split_inclusive('\n').take_while(has_room).map(str::len).sum();
    let is_cut = kept < text.len();
    text.truncate(kept);
    is_cut
}

/// The last two sections are always kept, since they say how the job ended.
fn trim_listing(sections: &mut Vec<Json>) {
    let ending = sections.split_off(sections.len().saturating_sub(2));
    let mut bytes = 0;
    sections.retain(|section| {
        let has_errors = section["errors"].get(0).is_some();
        let is_kept = bytes < if has_errors { 2 * LISTING_BYTES } else { LISTING_BYTES };
        if is_kept {
            bytes += embedded(section).len();
        }
        is_kept
    });
    sections.extend(ending);
}

/// Keeps the first parts of a packet that is longer than `room`, and gives their number of tokens.
fn trim_packet(packet: &mut Json, room: usize) -> u32 {
    let mut tokens = 0;
    packet["isCut"] = true.into();
    // The map of ISPACE still shows each run at its full length.
    for run in ["source", "tokens", "tree"] {
        packet[run]["length"] = array(&mut packet[run]["words"]).len().into();
    }
    loop {
        let bytes = embedded(packet).len() + 1;
        if bytes <= room {
            return tokens as u32;
        }
        // Parts differ in size, so this is a guess, and a little low.
        let kept = array(&mut packet["parts"]).len() * room / bytes * 49 / 50;
        if kept == 0 {
            return 0;
        }
        tokens = number(&packet["parts"][kept]["token"]);
        array(&mut packet["parts"]).truncate(kept);
        keep_tokens(packet, tokens);
    }
}

/// Leaves out the tokens from this one on, with their characters and their nodes.
fn keep_tokens(packet: &mut Json, count: usize) {
    let width = number(&packet["width"]);
    // A token's address is all but its last six digits, which a long program has in a second word.
    let first_word = number(&packet["tokens"]["words"][count * width]);
    let address = if width == 1 { first_word / 1_000_000 } else { first_word };
    array(&mut packet["source"]["words"]).truncate(address - 1);
    array(&mut packet["lines"]).retain(|line| number(&line[1]) < address - 1);
    array(&mut packet["tokens"]["words"]).truncate(count * width);
    array(&mut packet["initial"]).truncate(count * width);
    array(&mut packet["overlong"]).retain(|pair| number(&pair[0]) < count);
    // A node's first word is its token, and the nodes are in the order of their tokens.
    let tree = array(&mut packet["tree"]["words"]);
    let node_words = Node::WORDS as usize;
    let nodes = tree.chunks(node_words).take_while(|node| number(&node[0]) < count).count();
    tree.truncate(nodes * node_words);
}
