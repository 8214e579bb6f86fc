//! The READ module: from the text of a deck to characters in ISPACE.

mod card;
mod control;
mod deck;
mod expression;
mod inread;
mod intake;
mod levels;
mod location;
mod origin;
mod source;
mod space;
mod stop;
mod syntax;
mod typed;

pub use card::{Card, Columns, TEXT_COLUMNS, guess_columns, has_sequence_field, is_long};
pub use control::{Control, Direction};
pub use deck::{CardReader, Deck, DeckCard, first_word};
pub use expression::{Expression, Progress};
pub use inread::inread;
pub use intake::{fold, fold_data};
pub use levels::Levels;
pub use location::{InputLine, Location};
pub use origin::Span;
pub use source::{Position, Source};
pub use stop::{Stop, is_padding};
pub use syntax::{Class, Notation, Numerals, Prefix, Strings, Syntax};
pub use typed::Typed;
