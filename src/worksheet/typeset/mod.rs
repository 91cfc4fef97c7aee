//! Writes 2-D input as 1-D text.
//!
//! `draft` spells the tree out from left to right, with marks for what 1-D input lacks. `rules` then reads the draft as
//! Maple reads 2-D input, and `definitions` tells `f(x) := ...` from a stored value.

mod definitions;
mod draft;
mod markup;
mod rules;

pub use definitions::defined_name;
pub use markup::Markup;

use super::{check_nesting, damaged};
use crate::limits::{Fault, Outcome, TryVec, deep};
use crate::syntax::tree::{Expr, ExprKind, StatementKind};
use crate::syntax::{BinaryOp, Dialect, Reader, Source};
use std::rc::Rc;

/// Parts may be shared or repeated, so a short formula could stand for an endless text.
const MAX_WRITTEN: usize = 16 << 20;
/// Begins a comment that says how a formula with two meanings was read. It is a warning when its cell runs.
pub const AMBIGUOUS: &str = "# Ambiguous 2-D input: ";

pub fn to_text(markup: &Markup) -> Outcome<String> {
    let mut ambiguities = Vec::new();
    let text = rules::applied(&draft::of(markup)?, &mut ambiguities)?;
    let mut text = definitions::as_arrows(&text, &mut ambiguities);
    ambiguities.dedup();
    text.extend(ambiguities.iter().map(|ambiguity| format!("\n{AMBIGUOUS}{}\n", ambiguity.replace('\n', " "))));
    Ok(text)
}

/// From the tree spelt out as `Typesetting:-mrow(...)`.
pub fn from_calls(text: &str) -> Outcome<String> {
    let first = Reader::new(Source::new("", text), Dialect::Modern).next().and_then(Result::ok);
    match first.as_ref().map(|first| &first.statement.kind) {
        Some(StatementKind::Expression(calls)) => to_text(&*markup_of(calls, 0)?),
        _ => Err(damaged("its 2-D input cannot be decoded")),
    }
}

fn markup_of(expr: &Expr, depth: usize) -> Outcome<Rc<Markup>> {
    check_nesting(depth)?;
    let part = |expr| deep(|| markup_of(expr, depth + 1));
    Ok(Rc::new(match &expr.kind {
        ExprKind::Name(text) | ExprKind::String(text) | ExprKind::Member(_, text) => Markup::Text(text.to_string()),
        ExprKind::Operation(BinaryOp::Equal, sides) => Markup::Attribute(part(&sides[0])?, part(&sides[1])?),
        ExprKind::Call(head, arguments) => {
            Markup::Call(part(head)?, Rc::new(Markup::Sequence(arguments.iter().map(part).try_vec()?)))
        }
        _ => Markup::Text(String::new()),
    }))
}

fn check_size(size: usize) -> Outcome<()> {
    if size > MAX_WRITTEN { Err(Fault::too_large("its 2-D input is too large")) } else { Ok(()) }
}

fn refusal(what: impl std::fmt::Display) -> Fault {
    Fault::unsupported(format!("its 2-D input holds {what}, which gj cannot read; retype it as 1-D input"))
}
