//! From the tree to the list structure that the executor runs.
//!
//! A cell is made before what it holds, and is linked in at once. So the whole is always reachable
//! from its root, and a labelled list can contain itself.

use super::spelling::{Spelling, spell};
use super::{Node, Program, Shape};
use crate::error::{Code, Result};
use crate::memory::{Kind, Memory, Value};
use rustc_hash::FxHashMap;

/// A word that is waiting for the value of a node.
#[derive(Clone, Copy)]
enum Destination {
    Car(Value),
    Cdr(Value),
    Element(Value, usize),
}

struct Builder<'a> {
    memory: &'a mut Memory,
    program: &'a Program,
    waiting: Vec<(Node, Destination)>,
    labelled: FxHashMap<String, Value>,
}

impl Program {
    /// The expression that a node stands for.
    pub fn build(&self, memory: &mut Memory, node: Node) -> Result<Value> {
        let root = memory.uncounted_list(&[Value::NIL])?;
        let mut builder = Builder {
            memory,
            program: self,
            waiting: vec![(node, Destination::Car(root))],
            labelled: FxHashMap::default(),
        };
        let top = builder.memory.top();
        while let Some((node, destination)) = builder.waiting.pop() {
            builder
                .fill(node, destination)
                .map_err(|error| error.at(self.place(builder.memory, node)))?;
            builder.memory.set_top(top);
        }
        Ok(memory.car(root))
    }
}

impl Builder<'_> {
    fn fill(&mut self, mut node: Node, destination: Destination) -> Result<()> {
        let mut labels = Vec::new();
        while node.shape(self.memory) == Shape::Label
            && let Some(son) = node.son(self.memory)
        {
            labels.push(self.program.node_text(self.memory, node).replace('=', ""));
            node = son;
        }
        let first_waiting = self.waiting.len();
        let value = match node.shape(self.memory) {
            Shape::List => self.list(node)?,
            Shape::Quote => {
                let form = self.begin_list(node, &[Value::QUOTE, Value::NIL])?;
                self.waiting.extend(
                    node.son(self.memory).map(|son| (son, Destination::Car(self.memory.cdr(form)))),
                );
                form
            }
            Shape::Vector => {
                let vector = self.memory.block(Kind::Vector, node.sons(self.memory).count())?;
                self.waiting.extend(
                    node.sons(self.memory)
                        .enumerate()
                        .map(|(index, son)| (son, Destination::Element(vector, index))),
                );
                vector
            }
            _ => self.atom(node)?,
        };
        // The sons are to be built from left to right, since a label comes before its uses.
        self.waiting[first_waiting..].reverse();
        for label in labels {
            self.labelled.insert(label, value);
        }
        match destination {
            Destination::Car(cell) => self.memory.set_car(cell, value),
            Destination::Cdr(cell) => self.memory.set_cdr(cell, value),
            Destination::Element(vector, index) => self.memory.set_element(vector, index, value),
        }
        Ok(())
    }

    fn begin_list(&mut self, node: Node, items: &[Value]) -> Result<Value> {
        let list = self.memory.uncounted_list(items)?;
        if self.program.source.deck.is_some() {
            self.memory.indexes.origins.add(list, node.address());
        }
        Ok(list)
    }

    /// Makes the cells of a list, and leaves its elements waiting.
    fn list(&mut self, node: Node) -> Result<Value> {
        let Some(mut son) =
            node.son(self.memory).filter(|son| son.shape(self.memory) != Shape::NullString)
        else {
            return Ok(Value::NIL);
        };
        let list = self.begin_list(node, &[Value::NIL])?;

        let mut cell = list;
        self.waiting.push((son, Destination::Car(cell)));
        while let Some(brother) = son.brother(self.memory) {
            if brother.is_dotted(self.memory) {
                self.waiting.push((brother, Destination::Cdr(cell)));
            } else {
                let next = self.memory.allocate_cell(Value::NIL, Value::NIL)?;
                self.memory.set_cdr(cell, next);
                self.waiting.push((brother, Destination::Car(next)));
                cell = next;
            }
            son = brother;
        }
        Ok(list)
    }

    fn atom(&mut self, node: Node) -> Result<Value> {
        let token = self.program.token(self.memory, node);
        if let Some(atom) = self.memory.keyword_atom(token.keyword.table, token.keyword.location) {
            return Ok(atom);
        }
        let text = self.program.text(self.memory, token);
        match spell(self.memory, text, self.program.source.syntax)? {
            // A deck's source stays for the whole run, so a print name can point into it.
            Spelling::Plain if self.program.source.deck.is_some() => {
                self.memory.intern_in_place(text)
            }
            Spelling::Plain => match self.memory.find_name(self.memory.words(text)) {
                Some(atom) => Ok(atom),
                None => self.memory.intern(&self.program.node_text(self.memory, node)),
            },
            Spelling::Name(name) => self.memory.intern(&name),
            Spelling::Number(number) => self.memory.number(number),
            Spelling::Bignum(bignum) => self.memory.long_integer(&bignum),
            Spelling::String { text, capacity } => {
                let string = self.memory.empty_string(capacity)?;
                self.memory.set_string(string, &text);
                Ok(string)
            }
            Spelling::Reference => {
                let label = self.program.node_text(self.memory, node);
                let unknown = || {
                    Code::OutOfContext
                        .error(format!("no `{label}=` comes before this in the expression"))
                };
                self.labelled.get(&label).copied().ok_or_else(unknown)
            }
        }
    }
}
