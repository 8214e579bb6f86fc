//! IGTREE: one pass over the tokens, with no recursion.

use super::{Node, Program, Shape, indentation, spelling};
use crate::error::{Code, Error, Result, counted};
use crate::memory::{Address, Memory, Request, Run};
use crate::read::{Class, Source};
use crate::scanner::{Keyword, Tokens};

/// A node that is still taking sons.
#[derive(Clone, Copy)]
struct Open {
    node: Node,
    shape: Shape,
    last_son: Option<Node>,
}

/// What IGTREE did with one token.
#[derive(Clone, Copy)]
pub enum Action {
    /// It made a node. Only the first of a program is linked from no other.
    Made(Node, Option<Link>),
    /// A right parenthesis ended this list, and any within it that were still open.
    Ended(Node),
}

/// The word of an earlier node that was set to lead to a new one.
#[derive(Clone, Copy)]
pub enum Link {
    SonOf(Node),
    BrotherOf(Node),
}

struct Parse<'a> {
    memory: &'a mut Memory,
    program: Program,
    /// The words of the tree that are written.
    used: u32,
    open: Vec<Open>,
    last_expression: Option<Node>,
    /// The level of the innermost open list.
    level: u32,
}

/// Builds the general tree of a program. A read error ends it, but what came before is kept.
pub fn igtree(memory: &mut Memory, source: Source, tokens: Tokens) -> Result<Program> {
    let tree = memory.isinit(tokens.len() as usize * Node::WORDS as usize, Request::Contiguous)?;
    let mut parse = Parse::new(memory, source, tokens, tree);
    let fault = parse.all_tokens(|_, _, _, _| ()).err();
    let Parse { program, used, .. } = parse;
    let fault = fault.map(|fault| with_dropped_parenthesis(fault, &program.source, memory));
    Ok(Program { tree: memory.shorten_latest_run_in_place(used), fault, ..program })
}

/// Builds a program's tree again, in the same words, and shows a watcher the index of each token and
/// what was done with it. It stops at the same read error, if there was one.
pub fn replay(
    memory: &mut Memory,
    program: &Program,
    watcher: impl FnMut(&Memory, &Program, u32, Action),
) {
    let _ = Parse::new(memory, program.source.clone(), program.tokens, program.tree)
        .all_tokens(watcher);
}

fn with_dropped_parenthesis(fault: Error, source: &Source, memory: &Memory) -> Error {
    let card = |address| Some(source.position(memory, address)?.card as usize);
    match (&source.deck, card(source.run.first), card(source.run.end() - 1)) {
        (Some(deck), Some(first), Some(last)) => {
            deck.blame_dropped_parenthesis(fault, first..last + 1)
        }
        _ => fault,
    }
}

impl Parse<'_> {
    fn new(memory: &mut Memory, source: Source, tokens: Tokens, tree: Run) -> Parse<'_> {
        let program = Program { source, tokens, tree, whole: 0, fault: None };
        Parse { memory, program, used: 0, open: Vec::new(), last_expression: None, level: 0 }
    }

    fn all_tokens(
        &mut self,
        mut watcher: impl FnMut(&Memory, &Program, u32, Action),
    ) -> Result<()> {
        let syntax = self.program.source.syntax;
        let tokens = self.program.tokens;
        let mut passed = self.program.source.run.first;
        for index in 0..tokens.len() {
            let token = tokens.get(self.memory, index);
            let text = self.program.text(self.memory, token);
            let class = syntax.class(self.memory.word(text.first));
            let dot = self.dot_in(Run::between(passed, text.first), class)?;
            passed = text.end();
            let action = if class == Class::Right {
                self.close(text)?
            } else {
                let shape = self.shape(class, token.keyword, text)?;
                self.add(index, shape, dot, text)?
            };
            // The word after a parenthesis is its level.
            passed += u32::from(matches!(class, Class::Left | Class::Right));
            watcher(self.memory, &self.program, index, action);
        }
        self.dot_in(Run::between(passed, self.program.source.run.end()), Class::Right)?;
        if self.open.is_empty() { Ok(()) } else { Err(self.unclosed()) }
    }

    /// The shape of the node that a token begins, or what is wrong with its spelling.
    #[inline(always)]
    fn shape(&self, class: Class, keyword: Keyword, text: Run) -> Result<Shape> {
        let syntax = self.program.source.syntax;
        Ok(match class {
            Class::Left if self.memory.word(text.first) == '<' as i32 => Shape::Vector,
            Class::Left => Shape::List,
            Class::Blank => Shape::NullString,
            Class::Quote => Shape::Quote,
            _ if keyword != Keyword::default() => Shape::Atom,
            _ if syntax.is_label(self.memory.words(text)) => Shape::Label,
            _ => {
                spelling::spell(self.memory, text, syntax).map_err(|error| self.at(error, text))?;
                Shape::Atom
            }
        })
    }

    /// Looks for a period in the source between two tokens, the second of this class.
    #[inline]
    fn dot_in(&self, gap: Run, class: Class) -> Result<bool> {
        let has_period = gap.length > 0 && self.memory.words(gap).contains(&('.' as i32));
        if has_period { self.check_dot(gap, class).map(|()| true) } else { Ok(false) }
    }

    fn check_dot(&self, gap: Run, class: Class) -> Result<()> {
        let mut periods =
            gap.addresses().filter(|&address| self.memory.word(address) == '.' as i32);
        let Some(period) = periods.next() else { return Ok(()) };
        let (code, period, why) = match (periods.next(), self.open.last()) {
            (_, None) => (Code::OutOfContext, period, "this dot stands outside any list"),
            (Some(second), _) => (Code::BadDot, second, "two dots stand together"),
            (_, Some(open)) if open.shape != Shape::List => {
                (Code::BadDot, period, "only a list can have a dot")
            }
            (_, Some(open)) if open.last_son.is_none() => {
                (Code::BadDot, period, "nothing comes before this dot")
            }
            _ if class == Class::Right => (Code::BadDot, period, "nothing comes after this dot"),
            _ => return Ok(()),
        };
        let error = self.at(code.error(why), Run { first: period, length: 1 });
        Err(if self.is_beside_digit(period) {
            error.help("a float has digits on both sides of its point: 0.5, 60.0")
        } else {
            error
        })
    }

    fn is_beside_digit(&self, period: Address) -> bool {
        let near = Run::between(
            (period - 1).max(self.program.source.run.first),
            (period + 2).min(self.program.source.run.end()),
        );
        self.memory.chars(near).any(|character| character.is_ascii_digit())
    }

    #[inline(always)]
    fn add(&mut self, token: u32, shape: Shape, dotted: bool, text: Run) -> Result<Action> {
        let node = Node(self.program.tree.first + self.used);
        let elder = self.open.last().map_or(self.last_expression, |open| open.last_son);
        if elder.is_some_and(|elder| elder.is_dotted(self.memory)) {
            let error =
                Code::BadDot.error("only one expression may follow a dot, and this is a second");
            return Err(self.at(error, text));
        }
        if matches!(shape, Shape::List | Shape::Vector) {
            self.level = self.memory.word(text.end()) as u32;
        }
        self.used += Node::WORDS;
        node.write(self.memory, token, shape, self.level, dotted);
        let link = match (elder, self.open.last()) {
            (Some(elder), _) => {
                elder.set_brother(self.memory, node);
                Some(Link::BrotherOf(elder))
            }
            (None, Some(father)) => {
                father.node.set_son(self.memory, node);
                Some(Link::SonOf(father.node))
            }
            (None, None) => None,
        };
        *self.open.last_mut().map_or(&mut self.last_expression, |open| &mut open.last_son) =
            Some(node);
        match shape {
            Shape::Atom | Shape::NullString => self.finish_expression(),
            _ => self.open.push(Open { node, shape, last_son: None }),
        }
        Ok(Action::Made(node, link))
    }

    /// Ends every list that is as deep as the level stored after this parenthesis.
    #[inline(always)]
    fn close(&mut self, parenthesis: Run) -> Result<Action> {
        let level = self.memory.word(parenthesis.end()) as u32;
        let mut ended = None;
        while (1..=self.level).contains(&level)
            && let Some(open) = self.open.pop()
        {
            let ends_vector = self.memory.word(parenthesis.first) == '>' as i32;
            if open.shape != if ends_vector { Shape::Vector } else { Shape::List } {
                let opener = self.program.node_text(self.memory, open.node);
                return Err(self.at(
                    Code::OutOfContext.error(format!("this cannot end what `{opener}` began")),
                    parenthesis,
                ));
            }
            self.level -= 1;
            self.finish_expression();
            ended = Some(Action::Ended(open.node));
        }
        ended.ok_or_else(|| self.surplus(parenthesis))
    }

    /// An expression is whole, and so is any quotation or label that was waiting for it.
    #[inline]
    fn finish_expression(&mut self) {
        while self
            .open
            .pop_if(|open| {
                matches!(open.shape, Shape::Quote | Shape::Label) && open.last_son.is_some()
            })
            .is_some()
        {}
        self.program.whole += usize::from(self.open.is_empty());
    }

    fn at(&self, error: Error, text: Run) -> Error {
        error.at(self.program.source.place(self.memory, text))
    }

    fn surplus(&self, parenthesis: Run) -> Error {
        let error = Code::OutOfContext.error("this parenthesis has nothing to close");
        let mut error = self
            .at(error, parenthesis)
            .help("remove it, or look for one that closes too early before it");
        let last = self.last_expression.and_then(|node| self.program.place(self.memory, node));
        error.note.related =
            last.map(|place| (place, "the expression that begins here has already ended".into()));
        self.with_guess(error, None)
    }

    fn unclosed(&self) -> Error {
        let place = self.program.place(self.memory, self.open[0].node);
        if self.level == 0 {
            return Code::EndOfFile.error("the input ends with nothing after this").at(place);
        }
        let short = counted(self.level as usize, "level");
        let mut error = Code::EndOfFile
            .error(format!("this parenthesis is never closed: the input ends {short} deep"))
            .at(place);
        let definition = self.unclosed_definition();
        let suspect = definition.as_ref().map(|&(definition, ref name)| {
            (definition, format!("the definition of {name} begins here, and what follows it seems to lie inside it"))
        });
        let innermost = || {
            self.open[1..]
                .last()
                .map(|open| (open.node, "this is the innermost one still open".into()))
        };
        error.note.related = suspect
            .or_else(innermost)
            .and_then(|(node, why)| Some((self.program.place(self.memory, node)?, why)));
        let error = error.help("`ispace dump source` shows the level of every parenthesis");
        self.with_guess(error, definition.map(|(_, name)| name))
    }

    /// Adds the line that seems to be at fault. `definition` is one that seems not to have ended.
    /// Without indentation the guess is weaker, and so does not take the place of what is known.
    #[cold]
    fn with_guess(&self, mut error: Error, definition: Option<String>) -> Error {
        let Some(guess) = indentation::guess(self.memory, &self.program) else { return error };
        let note = &mut error.note;
        let related = note.related.as_ref().map(|(place, _)| place);
        let is_shown = note.place.iter().chain(related).any(|place| place.line == guess.place.line);
        if guess.is_indented && note.place.as_ref() != Some(&guess.place) {
            if let Some((name, place)) = definition.zip(related) {
                let help = note.help.take().unwrap_or_default();
                let line = place.line;
                note.help = Some(format!(
                    "the definition of {name}, on line {line}, seems not to end where it should\n{help}"
                ));
            }
            note.related = Some((guess.place.clone(), guess.message()));
        } else if !is_shown {
            let help = note.help.take().unwrap_or_default();
            let line = guess.place.line;
            note.help =
                Some(format!("by the shapes of the lists, look first at line {line}\n{help}"));
        }
        error
    }

    /// The first `(NAME (LAMBDA` that has another definition, or a further doublet, inside it.
    fn unclosed_definition(&self) -> Option<(Node, String)> {
        let memory = &*self.memory;
        let written = Run::between(self.open[0].node.0, self.program.tree.first + self.used);
        let nodes = written.addresses().step_by(Node::WORDS as usize).map(Node);
        let definitions: Vec<_> = nodes
            .filter_map(|node| Some((node, self.program.defined_name(memory, node)?)))
            .collect();
        let encloses = |pair: &&[(Node, String)]| pair[1].0.level(memory) > pair[0].0.level(memory);
        let is_open = |(node, _): &&(Node, String)| self.open.iter().any(|open| open.node == *node);
        definitions
            .windows(2)
            .find(encloses)
            .map(|pair| &pair[0])
            .or(definitions.last().filter(is_open))
            .cloned()
    }
}
