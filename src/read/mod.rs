//! The READ module: from the text of a deck to characters in ISPACE.

mod card;
mod control;
mod deck;
mod doublet;
mod inread;
mod intake;
mod levels;
mod origin;
mod source;
mod space;
mod stop;
mod syntax;
mod typed;

pub use card::{Card, Columns};
pub use control::{Control, Direction};
pub use deck::{CardReader, Deck, DeckCard};
pub use doublet::{DoubletIntake, Progress};
pub use inread::{Expression, inread, take_expression};
pub use intake::fold;
pub use levels::Levels;
pub use origin::Span;
pub use source::{Position, Source};
pub use stop::{Stop, is_padding};
pub use syntax::{Class, Notation, Numerals, Prefix, Strings, Syntax};
pub use typed::Typed;
