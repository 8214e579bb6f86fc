//! How badly the lists fit their indentation, and the shapes that LISP gives them.

/// Nothing further to the right is taken to be aligned.
pub const COLUMNS: u32 = u128::BITS;

// The costs. A line that stands under a brother has none.
/// A line that is indented within its list, but under nothing in particular.
const LOOSE: u32 = 1;
/// A list of the wrong length, or out of place among definitions or clauses.
const MISSHAPEN: u32 = 2;
/// A line whose indentation puts it in another list.
const MISFIT: u32 = 3;

/// A parenthesis or an atom.
pub struct Mark {
    pub kind: Kind,
    /// The index of its token.
    pub token: u32,
    pub card: u32,
    pub column: u32,
    pub begins_line: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Left,
    Right,
    Atom(Word),
}

/// What an atom says of a list that it begins.
#[derive(Clone, Copy, PartialEq)]
pub enum Word {
    Lambda,
    Cond,
    Prog,
    /// The list has so many elements.
    Fixed(usize),
    Other,
}

impl Word {
    pub fn spelt(name: &[i32]) -> Word {
        const WORDS: [(Word, &[&str]); 5] = [
            (Word::Lambda, &["LAMBDA"]),
            (Word::Cond, &["COND"]),
            (Word::Prog, &["PROG"]),
            (Word::Fixed(2), &["QUOTE", "FUNCTION", "GO", "RETURN", "CAR", "CDR", "NULL"]),
            (Word::Fixed(3), &["LABEL", "SETQ", "CONS", "EQ"]),
        ];
        let is_name = |other: &&str| other.bytes().map(i32::from).eq(name.iter().copied());
        WORDS.iter().find(|(_, names)| names.iter().any(is_name)).map_or(Word::Other, |row| row.0)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    Add,
    Remove,
}

/// A `)` that is added after a mark, or a mark that is removed.
#[derive(Clone, Copy, PartialEq)]
pub struct Repair {
    pub index: usize,
    pub change: Change,
}

impl Repair {
    pub fn at(marks: &[Mark], index: usize, change: Change) -> Option<Repair> {
        (change == Change::Add || marks[index].kind == Kind::Right)
            .then_some(Repair { index, change })
    }
}

/// A list that is open.
#[derive(Default)]
struct List {
    /// The indentation of the line on which it began.
    indent: u32,
    head: Option<Kind>,
    length: usize,
    /// A bit for each column in which an element has begun, but for an atom at its head.
    columns: u128,
    /// The column of the latest element that began a line.
    margin: Option<u32>,
    is_clause: bool,
    /// It begins `(NAME (LAMBDA`.
    is_definition: bool,
    /// Its first element is a definition.
    has_definitions: bool,
}

impl List {
    fn begins_with(&self, word: Word) -> bool {
        self.head == Some(Kind::Atom(word))
    }

    fn cost_of_line(&self, column: u32) -> u32 {
        let is_under_element = self.columns & bit(column) != 0;
        match self.margin {
            Some(margin) if margin == column => 0,
            Some(_) if is_under_element => LOOSE,
            None if is_under_element => 0,
            None if column > self.indent => LOOSE,
            _ => MISFIT,
        }
    }

    fn proper_length(&self) -> Option<usize> {
        match self.head {
            _ if self.is_clause || self.is_definition => Some(2),
            Some(Kind::Atom(Word::Lambda)) => Some(3),
            Some(Kind::Atom(Word::Fixed(length))) => Some(length),
            _ => None,
        }
    }
}

fn bit(column: u32) -> u128 {
    1u128.checked_shl(column).unwrap_or(0)
}

#[derive(Default)]
pub struct Fit {
    /// The index and the cost of each mark that begins a line and has a cost.
    lines: Vec<(usize, u32)>,
    /// The cost of the lists' shapes.
    pub shapes: u32,
    open: Vec<List>,
}

impl Fit {
    /// The fit of some marks, of which the first is at the top level, after these repairs.
    pub fn of(marks: &[Mark], repairs: &[Repair]) -> Fit {
        let mut fit = Fit::default();
        let mut indent = 0;
        let mut follows_label = false;
        for (index, mark) in marks.iter().enumerate() {
            let is_repaired = |change| repairs.contains(&Repair { index, change });
            let list = fit.open.last();
            if mark.kind == Kind::Right {
                // A `)` that begins a line ends a list whose elements do.
                if mark.begins_line && list.is_some_and(|list| list.margin.is_none()) {
                    fit.lines.push((index, LOOSE));
                }
                if !is_repaired(Change::Remove) {
                    fit.close();
                }
            } else {
                // A label stands out to the left, so its statement is what is indented.
                let is_label = mark.begins_line
                    && mark.kind != Kind::Left
                    && list.is_some_and(|list| list.begins_with(Word::Prog));
                if (mark.begins_line || follows_label) && !is_label {
                    indent = mark.column;
                    fit.begin_line(marks, index);
                }
                follows_label = is_label;
                fit.add(mark, indent);
            }
            if is_repaired(Change::Add) {
                fit.close();
            }
        }
        while !fit.open.is_empty() {
            fit.close();
        }
        fit
    }

    pub fn cost(&self) -> u32 {
        self.shapes + self.lines.iter().map(|&(_, cost)| cost).sum::<u32>()
    }

    /// The marks that begin lines which seem to belong to other lists.
    pub fn misfits(&self) -> impl Iterator<Item = usize> {
        self.lines.iter().filter(|&&(_, cost)| cost == MISFIT).map(|&(index, _)| index)
    }

    /// The marks that begin lines and stand under no brother.
    pub fn unaligned(&self) -> impl Iterator<Item = usize> {
        self.lines.iter().map(|&(index, _)| index)
    }

    /// Whether this is better than another by more than a line that may be aligned by chance.
    pub fn is_clearly_better(&self, other: &Fit) -> bool {
        self.shapes <= other.shapes && self.cost() + LOOSE < other.cost()
    }

    fn begin_line(&mut self, marks: &[Mark], index: usize) {
        let column = marks[index].column;
        let cost = match self.open.last_mut() {
            // As after `DEFINE ((`, the first element may stand anywhere.
            Some(list) if list.length == 0 => {
                list.margin = Some(column);
                LOOSE
            }
            Some(list) => {
                let cost = list.cost_of_line(column);
                list.margin = Some(column);
                cost
            }
            None if column > marks[0].column => MISFIT,
            None => 0,
        };
        if cost > 0 {
            self.lines.push((index, cost));
        }
    }

    fn add(&mut self, mark: &Mark, indent: u32) {
        if let [.., outer, list] = &mut self.open[..]
            && mark.kind == Kind::Atom(Word::Lambda)
            && (outer.length, list.length) == (2, 0)
        {
            outer.is_definition = outer.begins_with(Word::Other);
        }
        let mut is_clause = false;
        if let Some(list) = self.open.last_mut() {
            is_clause = list.begins_with(Word::Cond);
            if list.length > 0 || mark.kind == Kind::Left {
                list.columns |= bit(mark.column);
            }
            list.head.get_or_insert(mark.kind);
            list.length += 1;
        }
        if mark.kind == Kind::Left {
            self.open.push(List { indent, is_clause, ..List::default() });
        } else if is_clause {
            self.shapes += MISSHAPEN;
        }
    }

    fn close(&mut self) {
        let Some(list) = self.open.pop() else {
            self.shapes += MISFIT;
            return;
        };
        if list.proper_length().is_some_and(|length| length != list.length) {
            self.shapes += MISSHAPEN;
        }
        let Some(outer) = self.open.last_mut() else { return };
        if outer.length == 1 {
            outer.has_definitions = list.is_definition;
        } else if outer.head == Some(Kind::Left) && outer.has_definitions != list.is_definition {
            self.shapes += MISSHAPEN;
        }
    }
}
