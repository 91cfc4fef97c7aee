//! The package `Wythoff`: values and proved periods. Guessing and the symbolic forms are in `stdlib/Wythoff.gj`.

use crate::combinatorics::wythoff::Grundy;
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Result, Value};
use crate::limits::TryVec;

pub const HOME: Home = Home::Library(&["Wythoff"]);

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        HOME,
        "mex(S)",
        "The least of 0, 1, 2, ... that is not in the set or list S.",
        &[("mex({0, 1, 4, 5})", "2")],
        |_, args| least_missing(args, &Value::ZERO, "a set or list of integers"),
    ),
    Builtin::new(
        HOME,
        "optmex(S, m)",
        "The least of m, m + 1, ... that is not in the set or list S. m may hold a symbol.",
        &[("optmex([5, 6, 8], 5)", "7"), ("optmex({m, m + 1, m + 3}, m)", "m+2")],
        |_, args| least_missing(args, &args[1], "a set or list of values that differ from m by integers"),
    ),
    Builtin::new(
        HOME,
        "optf(a, b)",
        "The Sprague-Grundy value of the piles a and b in Wythoff's game. One pile may be of any size.",
        &[("optf(3, 5)", "0"), ("optf(10^30, 10) - 10^30", "7")],
        grundy_value,
    ),
    Builtin::new(
        Home::Packages(&["Wythoff"]),
        "f(a, b)",
        "The same as optf.",
        &[("Wythoff:-f(4, 4)", "7")],
        grundy_value,
    ),
    Builtin::new(
        HOME,
        "WythoffPeriod(b)",
        "The least p, and the least n0, with optf(n + p, b) = optf(n, b) + p for all n >= n0. Both are proved.",
        &[("WythoffPeriod(5)", "[24, 27]")],
        |interpreter, args| {
            let row = interpreter.state::<Grundy>().periodic_row(args.count(0)?)?;
            Ok(Value::list_of([row.period(), row.start()]))
        },
    ),
    Builtin::new(
        HOME,
        "proof(b, claim?)",
        "The period of row b in the form that guess gives, or else the claim, and whether it holds for the whole row. \
         The proof is a repeated state of the finite machine that computes the rows up to b.",
        &[("proof(1)", "[3, 1, [m, m+1, m-1]], true"), ("proof(1, [1, 1, [m]])[2]", "false")],
        proof,
    ),
];

fn least_missing(args: Args, least: &Value, expected: &str) -> Result<Value> {
    let members = args.items(0)?;
    let mut seen = vec![false; members.len() + 1];
    for member in members {
        let distance = member.sub(least)?.as_integer().ok_or_else(|| args.invalid(0, expected))?;
        if let Some(seen) = distance.to_usize().and_then(|distance| seen.get_mut(distance)) {
            *seen = true;
        }
    }
    least.add(&seen.iter().take_while(|&&seen| seen).count().into())
}

fn grundy_value(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let pile = |position| {
        args.read(position, "a non-negative integer", |pile| pile.as_integer().filter(|pile| !pile.is_negative()))
    };
    Ok(interpreter.state::<Grundy>().value(&pile(0)?, &pile(1)?)?.into())
}

/// The terms of a claim are G(n), G(n + 1), ... for a multiple n of the period, in which m stands for n + 1.
fn proof(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let given =
        args.get(1).map(|_| args.read(1, "[p, first index, the p terms of a period]", read_claim)).transpose()?;
    let row = interpreter.state::<Grundy>().periodic_row(args.count(0)?)?;
    let claim = match args.get(1) {
        Some(claim) => claim.clone(),
        None => {
            let m = Value::fresh_name("m");
            let terms = (0..row.period()).map(|phase| m.add(&(row.eventual_offset(phase) + phase as i64 - 1).into()));
            let terms = Value::list(terms.try_vec()?);
            Value::list([row.period().into(), (row.start() + 1).into(), terms])
        }
    };
    let holds = given.or_else(|| read_claim(&claim)).is_some_and(|(pattern, from)| row.follows(&pattern, from));
    Ok(Value::sequence([claim, holds.into()]))
}

/// The claimed G(n) - n by the phase of n, and the first n. Terms without a symbol have m = 0.
fn read_claim(claim: &Value) -> Option<(Vec<i64>, usize)> {
    let [period, Value::Int(first @ 1..), Value::List(terms)] = claim.as_list()? else { return None };
    let m = terms.first()?.free_variables().pop().unwrap_or(Value::ZERO);
    let offset = |(phase, term): (usize, &Value)| term.sub(&m).ok()?.as_i64()?.checked_add(1 - phase as i64);
    let pattern = terms.iter().enumerate().map(offset).collect::<Option<_>>()?;
    (*period == terms.len().into()).then_some((pattern, *first as usize - 1))
}
