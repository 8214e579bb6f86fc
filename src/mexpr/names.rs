//! The two kinds of lower-case name that cannot simply be put in upper case.
//!
//! The manual has variables named `f` and `t`, as in `maplist[x; f]`. But F and T are constants, and
//! a constant beats a binding, so such variables are written `F*` and `T*`.
//!
//! And in `maplist[x; square]`, where the text defines `square` and has no variable of that name, the
//! function is meant: `(FUNCTION SQUARE)`.

use super::tree::{Node, Tree, Use};
use rustc_hash::FxHashSet;

const CONSTANTS: [&str; 2] = ["F", "T"];

#[derive(Default)]
struct Names {
    defined: FxHashSet<String>,
    /// Those that are bound, or given a value, anywhere in the text.
    variables: FxHashSet<String>,
}

pub fn resolve(items: &mut [Tree]) {
    let mut names = Names::default();
    items.iter().for_each(|item| names.collect(item));
    for item in items.iter_mut() {
        names.resolve(item, &mut Vec::new());
        // Alone on a card, a variable might be read as STOP, a control card or a doublet's function.
        if let Node::Name(..) = item.node {
            let span = item.span;
            let variable = std::mem::replace(item, Tree::list(Vec::new(), span));
            let function = Tree::form("LAMBDA", span, [Tree::list(Vec::new(), span), variable]);
            *item = Tree::list(vec![function], span);
        }
    }
}

impl Names {
    fn collect(&mut self, tree: &Tree) {
        match &tree.node {
            Node::Name(name, Use::Defined) => _ = self.defined.insert(name.clone()),
            Node::Name(name, Use::Bound | Use::Assigned) => _ = self.variables.insert(name.clone()),
            Node::List(items) => {
                self.variables.extend(constant_set(items));
                items.iter().for_each(|item| self.collect(item));
            }
            _ => {}
        }
    }

    /// `bound` holds each of the `CONSTANTS` that is bound around the tree.
    fn resolve(&self, tree: &mut Tree, bound: &mut Vec<String>) {
        let is_binder = matches!(tree.head(), Some("LAMBDA" | "PROG" | "LABEL"));
        match &mut tree.node {
            Node::List(items) => {
                let outer = bound.len();
                items.iter_mut().for_each(|item| self.resolve(item, bound));
                if is_binder {
                    bound.truncate(outer);
                }
            }
            Node::Name(name, usage) => {
                let is_constant = CONSTANTS.contains(&name.as_str());
                if is_constant && *usage == Use::Bound {
                    bound.push(name.clone());
                }
                let is_defined = self.defined.contains(name);
                // A function may use a variable that its caller has bound.
                let is_variable = match is_constant {
                    true => bound.contains(name) || self.variables.contains(name) && !is_defined,
                    false => self.variables.contains(name),
                };
                if is_variable && is_constant {
                    name.push('*');
                } else if !is_variable && is_defined && *usage == Use::Variable {
                    *tree = Tree::form("FUNCTION", tree.span, [Tree::atom(name, tree.span)]);
                }
            }
            _ => {}
        }
    }
}

/// The `X` of `cset[X; ...]`.
fn constant_set(call: &[Tree]) -> Option<String> {
    let [Tree { node: Node::Name(function, _), .. }, Tree { node: Node::List(quoted), .. }, _] =
        call
    else {
        return None;
    };
    match &quoted.get(1)?.node {
        Node::Atom(name) if function == "CSET" => Some(name.clone()),
        _ => None,
    }
}
