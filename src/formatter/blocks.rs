//! Tells the forms of an expression from its data, since they are laid out differently.

use crate::layout::{Block, List, Role, Word};

/// Lists that lie deeper are laid out as data, which needs no recursion.
const MAX_DEPTH: usize = 100;
/// A list of definitions lies no deeper than in `(DEFINE (QUOTE (definitions)))`.
const DEFINITIONS_DEPTH: usize = 2;
/// A list that begins with one of these is program, wherever it stands.
const PROGRAM: [&str; 6] = ["LAMBDA", "LABEL", "PROG", "COND", "DEFUN", "DE"];
/// The arguments of these are not forms.
const QUOTING: [&str; 4] = ["QUOTE", "DEFINE", "DEFLIST", "COMMENT"];

pub fn block(words: Vec<Word>, is_form: bool) -> Block {
    // Only a comment after a `'` can leave it apart from what it quotes.
    if expressions(&words).len() > 1 {
        return Block::Data(words);
    }
    nested(&words, is_form, 0)
}

fn nested(words: &[Word], is_form: bool, depth: usize) -> Block {
    let [left, inner @ .., right] = words else { return Block::Atom(words[0].clone()) };
    let items = expressions(inner);
    let is_form = is_form && left.text.len() == 1 || begins_with(words, &PROGRAM);
    let has_program = || (0..words.len()).any(|start| begins_with(&words[start..], &PROGRAM));
    // Such as an a-list, whose pairs are read best one to a card.
    let is_table = items.iter().all(|item| item.len() > 1);
    if depth == MAX_DEPTH || !(is_form || is_table || has_program()) {
        return Block::Data(words.to_vec());
    }
    let has_forms = is_form && !begins_with(words, &QUOTING);
    let has_variables = begins_with(words, &["LAMBDA", "PROG"]);
    let blocks = items
        .iter()
        .enumerate()
        .map(|(index, item)| nested(item, has_forms && !(has_variables && index == 1), depth + 1));
    let list = List { left: left.clone(), items: blocks.collect(), right: right.clone() };
    let is_definition =
        |item: &&[Word]| item.len() > 2 && begins_with(&item[2..], &["LAMBDA", "LABEL"]);
    let has_definitions = !is_form
        && (1..=DEFINITIONS_DEPTH).contains(&depth)
        && is_table
        && items.iter().filter(|item| item[1].role == Role::Other).any(is_definition);
    if has_definitions && (items.len() > 1 || left.has_comment()) {
        Block::Definitions(list)
    } else {
        Block::Form(list)
    }
}

fn begins_with(words: &[Word], names: &[&str]) -> bool {
    matches!(words, [left, head, ..] if left.role == Role::Left
        && names.iter().any(|name| head.text.eq_ignore_ascii_case(name)))
}

/// Divides words among the atoms and lists that they spell.
fn expressions(words: &[Word]) -> Vec<&[Word]> {
    let mut level = 0;
    let ends_expression = |word: &Word| {
        level += i32::from(word.role == Role::Left) - i32::from(word.role == Role::Right);
        level == 0
    };
    words.split_inclusive(ends_expression).collect()
}
