//! The constants, and the words that the interpreter looks for.

use crate::error::Result;
use crate::executor::{Builtin, Machine, constant, word};
use crate::memory::Value;

#[rustfmt::skip]
pub static ROWS: &[Builtin] = &[
    constant("NIL", "The empty list, and falsity.", |_| Ok(Value::NIL)),
    constant("T", "Truth, `*T*`.", |m| Ok(m.dialect.truth)),
    constant("F", "Falsity, NIL.", |_| Ok(Value::NIL)),
    constant("*T*", "Truth, as predicates give it.", |m| Ok(m.dialect.truth)),
    word("LAMBDA", "(LAMBDA (variables) form) is a function."),
    word("FUNARG", "(FUNARG function a-list) is what FUNCTION makes."),
    word("EXPR", "The indicator of a function that is given its arguments' values."),
    word("FEXPR", "The indicator of a function that is given its forms and the a-list."),
    word("SUBR", "The indicator of a built-in function or an array."),
    word("FSUBR", "The indicator of a built-in special form."),
    word("APVAL", "The indicator of a constant's value, which is in a list."),
    word("PNAME", "The indicator of a print name, a list of full words."),
    constant("OBLIST", "The object list: all named symbols, in buckets.", |m| Ok(m.memory.object_list())),
    constant("BLANK", "The blank character.", |m| m.memory.intern(" ")),
    constant("COMMA", "The character `,`.", |m| m.memory.intern(",")),
    constant("DOLLAR", "The character `$`.", |m| m.memory.intern("$")),
    constant("EQSIGN", "The character `=`.", |m| m.memory.intern("=")),
    constant("LPAR", "The character `(`.", |m| m.memory.intern("(")),
    constant("RPAR", "The character `)`.", |m| m.memory.intern(")")),
    constant("PERIOD", "The character `.`.", |m| m.memory.intern(".")),
    constant("PLUSS", "The character `+`.", |m| m.memory.intern("+")),
    constant("SLASH", "The character `/`.", |m| m.memory.intern("/")),
    constant("STAR", "The character `*`.", |m| m.memory.intern("*")),
    constant("EOF", "The end-of-file character, `$EOF$`.", |m| m.memory.intern("$EOF$")),
    constant("EOR", "The end-of-record character, `$EOR$`.", |m| m.memory.intern("$EOR$")),
    constant("CURCHAR", "The character last read by STARTREAD, ADVANCE or ENDREAD.", |_| Ok(Value::NIL)),
    constant("CHARCOUNT", "The column of CURCHAR.", |_| Ok(Value::ZERO)),
];

/// DASH is a predicate, and has a row as one, but it is also a constant.
pub fn install(m: &mut Machine) -> Result<()> {
    let name = m.memory.intern("DASH")?;
    let dash = m.memory.intern("-")?;
    m.memory.put_constant(name, dash).map(drop)
}
