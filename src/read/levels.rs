//! Counting parentheses.

/// The level of parentheses, as they open and close.
#[derive(Clone, Default)]
pub struct Levels {
    pub open: u32,
    /// How many right parentheses have had nothing to close.
    pub surplus: u32,
    /// The levels that Interlisp's `[` opened.
    pub(super) brackets: Vec<u32>,
}

impl Levels {
    /// Opens a level, and gives its number. The outermost is 1.
    #[inline]
    pub fn left(&mut self, word: i32) -> u32 {
        self.open += 1;
        if word == '[' as i32 {
            self.brackets.push(self.open);
        }
        self.open
    }

    /// Closes a level, and gives its number: 0 if none was open. `]` closes all back to its `[`.
    #[inline]
    pub fn right(&mut self, word: i32) -> u32 {
        let level = if word == ']' as i32 {
            self.brackets.last().copied().unwrap_or(self.open.min(1))
        } else {
            self.open
        };
        self.brackets.pop_if(|bracket| *bracket == level);
        self.surplus += u32::from(level == 0);
        self.open = level.saturating_sub(1);
        level
    }
}
