//! Procedures that compare real values: `max`, `min`, `is`, `coulditbe` and `piecewise`.

use crate::algebra::evalf::{constant_floor, constant_sign, is_constant};
use crate::algebra::facts::{self, Claim, Facts, Signs};
use crate::algebra::simplify::simplify;
use crate::algebra::zero::{self, Verdict};
use crate::algebra::{Context, distribute};
use crate::builtins::algebra::assumptions::{by_cases, has_example};
use crate::builtins::readers::is_pending;
use crate::eval::{Args, Builtin, Home, Interpreter, is_type_name};
use crate::expr::code::Code;
use crate::expr::{BinderKind, Binding, Error, Operator, Result, Symbol, Value, compare_numbers};
use crate::limits::{self, Arrange, TryVec};
use crate::syntax::{BinaryOp, UnaryOp};
use std::cmp::Ordering;
use std::collections::VecDeque;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::Core,
        "max(...)",
        "The greatest of the arguments and of the items of lists, sets and arrays. max[index](L) is its position.",
        &[("max([3, Pi], sqrt(10))", "10^(1/2)"), ("max(n, n + 2, 0)", "max(0, n+2)")],
        |interpreter, args| extreme(interpreter, args, Ordering::Greater),
    )
    .on_words(|a, b| Some(a.max(b)))
    .indices(&["index", "defined"]),
    Builtin::new(
        Home::Core,
        "min(...)",
        "The least of the arguments and of the items of lists, sets and arrays. min[index](L) is its position.",
        &[("min({4, 7/2}, 5)", "7/2"), ("min()", "infinity")],
        |interpreter, args| extreme(interpreter, args, Ordering::Less),
    )
    .on_words(|a, b| Some(a.min(b)))
    .indices(&["index", "defined"]),
    Builtin::special(
        Home::LIBRARY,
        "is(claim, property?)",
        "Whether a relation holds, or a value has a property, wherever the assumptions do: true with a proof, false with \
         a proof or a counterexample, and otherwise FAIL.",
        &[
            ("is(exp(Pi) > Pi^exp(1))", "true"),
            ("is(sqrt(3 + 2*sqrt(2)) - sqrt(2), integer)", "true"),
            ("is(x^2 > x) assuming x > 1", "true"),
            ("is(n*(n + 1), even) assuming n::integer", "true"),
        ],
        |interpreter, args| settle(interpreter, args, false),
    ),
    Builtin::special(
        Home::LIBRARY,
        "coulditbe(claim, property?)",
        "Whether the claim holds for some values that the assumptions allow: true, false or FAIL.",
        &[("coulditbe(x^2 = 4), coulditbe(x^2 = 1) assuming x > 1", "true, false")],
        |interpreter, args| settle(interpreter, args, true),
    ),
    Builtin::new(
        Home::LIBRARY,
        "Testzero(e)",
        "Whether e is proved to be 0 for all values of its variables.",
        &[("Testzero(sin(x)^2 + cos(x)^2 - 1), Testzero(4*cos(Pi/5) - sqrt(5) - 1), Testzero(x)", "true, true, false")],
        |interpreter, args| {
            Ok((args[0].is_scalar() && interpreter.aware(&args, |_| zero::full(&args[0]))?.is_zero()).into())
        },
    ),
    Builtin::special(
        Home::LIBRARY,
        "piecewise(condition, ...)",
        "Of condition, value, ..., default: the value after the first condition that holds. The default is 0 if left out.",
        &[("piecewise(Pi < 3, a, Pi < 4, b, c)", "b")],
        piecewise,
    ),
];

/// The order of two values, if their difference is a real constant.
fn order(a: &Value, b: &Value) -> Result<Option<Ordering>> {
    if let Some(order) = compare_numbers(a, b) {
        return Ok(Some(order));
    }
    let sign = match (a.infinite_sign(), b.infinite_sign()) {
        (None, None) => {
            let difference = a.sub(b)?;
            constant_sign(&if is_constant(&difference)? { difference } else { distribute(&difference)? })?
        }
        (Some(_), None) if may_be_infinite(b) => None,
        (None, Some(_)) if may_be_infinite(a) => None,
        (left, right) => Some(left.unwrap_or(0) - right.unwrap_or(0)),
    };
    Ok(sign.map(|sign| sign.cmp(&0)))
}

/// The signs that `a - b` may have.
fn gap(a: &Value, b: &Value) -> Result<Signs> {
    if let Some(order) = order(a, b)? {
        return Ok(Signs::of(order as i64));
    }
    let is_plain = |own: &Value| Ok::<_, Error>(own.is_scalar() && !may_be_infinite(own) && is_defined(own)?);
    if facts::are_in_force() && is_plain(a)? && is_plain(b)? { facts::signs(&a.sub(b)?) } else { Ok(Signs::ANY) }
}

/// Whether the assumptions show that no divisor and no argument of a logarithm vanishes.
fn is_defined(value: &Value) -> Result<bool> {
    let mut hazards = Vec::new();
    value.walk(|part| {
        hazards.extend(part.powers().filter(|own| own.1.numeric_sign() == Some(-1)).map(|own| own.0.clone()));
        hazards.extend(part.as_call_of("ln").into_iter().flatten().cloned());
    });
    hazards.retain(|own| !own.free_variables().is_empty());
    hazards.iter().try_fold(true, |all, own| Ok(all && !facts::signs(own)?.meets(Signs::ZERO)))
}

/// A name counts as finite, but a sum, integral or limit that was not evaluated need not be.
fn may_be_infinite(value: &Value) -> bool {
    value.any(|part| {
        let is_limit = |binding: Binding| matches!(binding.kind, BinderKind::Integral | BinderKind::Limit);
        *part == Value::INFINITY || *part == Value::UNDEFINED || part.as_binding().is_some_and(is_limit)
    })
}

/// The candidates so far, of which none is known to beat another.
struct Contest {
    name: &'static str,
    wins: Ordering,
    leaders: Vec<Value>,
}

impl Contest {
    fn enter(&mut self, interpreter: &Interpreter, value: &Value) -> Result<()> {
        let mut enter_all =
            |items: &[Value]| limits::deep(|| items.iter().try_for_each(|item| self.enter(interpreter, item)));
        match value {
            _ if value.is_numeric() => {}
            // A gap that `select` has left in an array.
            Value::Null => return Ok(()),
            Value::List(items) | Value::Set(items) => return enter_all(items),
            Value::Array(array) => return enter_all(&array.entries()),
            _ if let Value::Table(table) = interpreter.look_through(value) => {
                return enter_all(&table.pairs().into_iter().map(|(_, entry)| entry).collect::<Vec<_>>());
            }
            _ if !is_pending(value) => {
                return Err(Error::new("arguments must be real, but one is %1", [value.clone()]));
            }
            _ if let Some(items) = value.as_call_of(self.name) => {
                return items.iter().try_for_each(|item| self.enter(interpreter, item));
            }
            _ => {}
        }
        for position in (0..self.leaders.len()).rev() {
            limits::poll()?;
            match gap(value, &self.leaders[position])?.times(Signs::of(self.wins as i64)) {
                lead if lead.is_within(Signs::NONPOSITIVE) => return Ok(()),
                lead if lead.is_within(Signs::NONNEGATIVE) => drop(self.leaders.remove(position)),
                _ => {}
            }
        }
        self.leaders.push(value.clone());
        Ok(())
    }
}

fn extreme(interpreter: &mut Interpreter, args: Args, wins: Ordering) -> Result<Value> {
    let items = if let [Value::List(items) | Value::Set(items)] = &*args { items } else { args.values };
    if args.index.iter().any(|option| option.is_symbol("defined")) {
        let entries = items.iter().map(|item| {
            if let Value::Array(array) = item {
                array.entries()
            } else {
                item.as_items().unwrap_or(item.as_sequence()).to_vec()
            }
        });
        let defined: Vec<_> = entries.flatten().filter(|item| !item.is(Symbol::UNDEFINED)).collect();
        return interpreter.call_library(args.procedure_name(), &defined);
    }
    if args.index.is_empty() && !items.is_empty() && items.iter().all(|item| matches!(item, Value::String(_))) {
        let beats = |best: &Value, item: &Value| item.as_text().cmp(&best.as_text()) == wins;
        return Ok(items.iter().fold(&items[0], |best, item| if beats(best, item) { item } else { best }).clone());
    }
    let better = |best: i64, item: &Value| item.as_i64().map(|word| if word.cmp(&best) == wins { word } else { best });
    if args.index.is_empty()
        && let [Value::Int(first), others @ ..] = items
        && let Some(best) = others.iter().try_fold(*first, better)
    {
        return Ok(Value::Int(best));
    }
    let mut contest = Contest { name: args.procedure_name(), wins, leaders: Vec::new() };
    interpreter.aware(&args, |own| args.iter().try_for_each(|argument| contest.enter(own, argument)))?;
    let mut leaders = contest.leaders;
    leaders.arrange();
    if args.index.iter().any(|option| option.is_symbol("index")) {
        let items = match &*args {
            [Value::Array(array)] => array.entries(),
            _ => args.items(0)?.to_vec(),
        };
        let position = items.iter().position(|item| leaders == std::slice::from_ref(item));
        return position
            .map(|position| (position + 1).into())
            .ok_or_else(|| args.invalid(0, "a list of real constants that is not empty"));
    }
    match leaders.len() {
        0 => Value::INFINITY.mul(&(-(wins as i64)).into()),
        1 => Ok(leaders.remove(0)),
        _ if leaders.iter().any(|leader| leader.is(Symbol::UNDEFINED)) => Ok(Value::UNDEFINED),
        _ => Ok(Value::function(contest.name, leaders)),
    }
}

/// `Some(false)` only where the two differ for every value of their variables.
fn are_equal(a: &Value, b: &Value) -> Result<Option<bool>> {
    if a == b || !a.is_scalar() || !b.is_scalar() {
        return Ok((a == b || !is_pending(a) && !is_pending(b)).then(|| a == b));
    }
    if let Some(verdict) = gap(a, b)?.verdict(Signs::ZERO) {
        return Ok(Some(verdict));
    } else if a.infinite_sign().or(b.infinite_sign()).is_some() {
        return Ok(None);
    }
    let difference = a.sub(b)?;
    Ok(match zero::full(&difference)? {
        Verdict::Zero => Some(true),
        Verdict::NonZero if difference.free_variables().is_empty() => Some(false),
        // The point that tells the two apart may be one that the assumptions exclude.
        Verdict::NonZero if facts::are_in_force() && simplify(&difference, false)?.is_zero() => Some(true),
        _ => None,
    })
}

/// The truth of a condition for all values of its variables, if that is proved either way.
fn truth(interpreter: &mut Interpreter, claim: &Value) -> Result<Option<bool>> {
    let (name, parts) = match claim {
        Value::Form(form) => (form.operator.text(), &form.operands[..]),
        _ => claim.as_function().unwrap_or(("", &[])),
    };
    if let ("=" | "<>" | "<" | "<=", [a, b]) = (name, parts)
        && let Some(sign) = sign_by_hooks(interpreter, a, b)?
    {
        return Ok(Some(name == "<>" || name != "=" && sign < 0));
    }
    let mut truths = || parts.iter().map(|part| limits::deep(|| truth(interpreter, part))).try_vec();
    let settled_by = |decisive: bool, truths: Vec<Option<bool>>| {
        if truths.contains(&Some(decisive)) {
            Some(decisive)
        } else {
            truths.iter().all(Option::is_some).then_some(!decisive)
        }
    };
    Ok(match (name, parts) {
        ("=" | "<>", [a, b]) if a.is_object() && b.is_object() => Some(interpreter.is_true(claim)?),
        ("=", [a, b]) => are_equal(a, b)?,
        ("<>", [a, b]) => are_equal(a, b)?.map(|equal| !equal),
        ("<" | "<=", [a, b]) if a.contains(&Value::I) && b.contains(&Value::I) && !facts::is_real(a)? => None,
        ("<", [a, b]) => real_verdict(gap(a, b)?, Signs::NEGATIVE),
        ("<=", [a, b]) => real_verdict(gap(a, b)?, Signs::NONPOSITIVE),
        ("and" | "And", _) => settled_by(false, truths()?),
        ("or" | "Or", _) => settled_by(true, truths()?),
        ("not" | "Not", [part]) => limits::deep(|| truth(interpreter, part))?.map(|truth| !truth),
        ("in", [item, container]) if let Some(items) = container.as_items() => match items.contains(item) {
            true => Some(true),
            false => settled_by(true, items.iter().map(|member| are_equal(item, member)).try_vec()?),
        },
        ("::", [value, property]) if facts::are_in_force() || is_constant(value)? => {
            has_property(interpreter, value, property)?
        }
        ("::", _) => None,
        _ => {
            let result = interpreter.evalb(claim)?;
            (result == Value::TRUE || result == Value::FALSE).then(|| result == Value::TRUE)
        }
    })
}

/// An inequality is neither true nor false of what is not real.
fn real_verdict(signs: Signs, wanted: Signs) -> Option<bool> {
    signs.verdict(wanted).filter(|_| signs.is_real())
}

fn aware_truth(interpreter: &mut Interpreter, claim: &Value) -> Result<Option<bool>> {
    interpreter.aware(std::slice::from_ref(claim), |interpreter| truth(interpreter, claim))
}

/// The value of a condition. `and`, `or` and `not` would take `k = 0` to be false, so round an equation they stay inert.
fn claim_of(interpreter: &mut Interpreter, code: &Code) -> Result<Value> {
    let needs_proof = |claim: &Value| match claim {
        Value::Form(form) => matches!(form.operator, Operator::Equal | Operator::NotEqual),
        _ => matches!(claim.as_function(), Some(("in" | "And" | "Or" | "Not", _))),
    };
    match code.bare() {
        Code::Unary(UnaryOp::Not, inner) => match limits::deep(|| claim_of(interpreter, inner))? {
            inner if needs_proof(&inner) => Ok(Value::function("Not", [inner])),
            inner => interpreter.negation(inner),
        },
        Code::Binary(connective @ (BinaryOp::And | BinaryOp::Or), sides) => {
            let is_or = *connective == BinaryOp::Or;
            let left = limits::deep(|| claim_of(interpreter, &sides[0]))?;
            let known = aware_truth(interpreter, &left)?;
            if known == Some(is_or) {
                return Ok(is_or.into());
            }
            let right = limits::deep(|| claim_of(interpreter, &sides[1]))?;
            if known.is_some() {
                Ok(right)
            } else if needs_proof(&left) || needs_proof(&right) {
                Ok(Value::function(if is_or { "Or" } else { "And" }, [left, right]))
            } else {
                interpreter.connective(if is_or { Operator::Or } else { Operator::And }, left, |_| Ok(right))
            }
        }
        _ => interpreter.evaluate_code(code),
    }
}

/// The sign of `a - b`, if the procedures `evalf/f` show that it is not zero.
fn sign_by_hooks(context: &mut dyn Context, a: &Value, b: &Value) -> Result<Option<i64>> {
    if !a.is_scalar() || !b.is_scalar() || a.is_numeric() && b.is_numeric() {
        return Ok(None);
    }
    let bounds = context.bounds_by_hooks(&a.sub(b)?)?;
    Ok(bounds.and_then(|[low, high]| low.numeric_sign().filter(|&sign| Some(sign) == high.numeric_sign())))
}

/// The answer of `is` or `coulditbe`. One point at which the claim has the truth `decisive` makes that the answer.
fn settle(interpreter: &mut Interpreter, args: Args<Code>, decisive: bool) -> Result<Value> {
    let values = Value::sequence(args.iter().map(|code| claim_of(interpreter, code)).try_vec()?);
    let args = args.with_values(values.as_sequence());
    let claim = match &*args {
        [] => return Err(args.missing(0)),
        [claim] => claim.clone(),
        [_, property, ..] if property.as_equation().is_some() => return Err(args.invalid(1, "a property")),
        [value, property, ..] => Value::form(Operator::TypeTest, [value.clone(), property.clone()]),
    };
    if let Some(surplus) = args.get(2) {
        interpreter.report_unread(args.procedure_name(), surplus)?;
    }
    interpreter.consults_facts(&args);
    let known = match interpreter.facts().clone().scope(|| truth(interpreter, &claim))? {
        None if has_example(interpreter, &claim, decisive, |own, claim| {
            Facts::default().scope(|| truth(own, claim))
        })? =>
        {
            Some(decisive)
        }
        None => by_cases(interpreter, &claim, truth)?,
        known => known,
    };
    Ok(known.map_or(Value::FAIL, Value::from))
}

fn has_property(interpreter: &mut Interpreter, value: &Value, property: &Value) -> Result<Option<bool>> {
    let is_symbolic = !value.free_variables().is_empty();
    if is_symbolic && property.is_symbol("rational") && facts::remainder(value)?.is_some() {
        return Ok(Some(true));
    }
    if is_symbolic || !property.as_text().is_some_and(is_type_name) || property.is_symbol("real") {
        let claim = Claim::new(Value::form(Operator::TypeTest, [value.clone(), property.clone()]))?;
        if claim.is_exact || is_symbolic && !claim.facts.is_empty() {
            let verdict = if facts::are_in_force() {
                facts::verdict(&claim)
            } else {
                Facts::default().scope(|| facts::verdict(&claim))
            };
            return verdict?.map_or(Ok(None), |verdict| Ok(is_defined(value)?.then_some(verdict)));
        }
    }
    if interpreter.has_type(value, property)? {
        return Ok(Some(true));
    }
    if !is_pending(value) {
        return Ok(Some(false));
    }
    // An integer in disguise is tested as that integer; any other real constant by its sign or by a fraction near it.
    let Some(floor) = constant_floor(value)?.map(Value::from) else { return Ok(None) };
    let stand_in = match (constant_sign(&value.sub(&floor)?)?, property.as_text()) {
        (Some(0), _) => floor,
        (
            Some(_),
            Some(
                "integer" | "posint" | "negint" | "nonnegint" | "nonposint" | "even" | "odd" | "prime" | "positive"
                | "negative" | "nonnegative" | "nonpositive",
            ),
        ) => floor.add(&Value::Int(2).recip()?)?,
        _ => return Ok(None),
    };
    interpreter.has_type(&stand_in, property).map(Some)
}

/// Arguments that are evaluated as they are taken. One of them may give a sequence.
struct Lazy<'a> {
    codes: std::slice::Iter<'a, Code>,
    ready: VecDeque<Value>,
}

impl Lazy<'_> {
    fn take(
        &mut self,
        interpreter: &mut Interpreter,
        read: fn(&mut Interpreter, &Code) -> Result<Value>,
    ) -> Result<Value> {
        while self.ready.is_empty()
            && let Some(code) = self.codes.next()
        {
            self.ready.extend(read(interpreter, code)?.as_sequence().iter().cloned());
        }
        Ok(self.ready.pop_front().unwrap_or(Value::ZERO))
    }

    fn skip(&mut self) {
        if self.ready.pop_front().is_none() {
            self.codes.next();
        }
    }

    fn is_empty(&self) -> bool {
        self.ready.is_empty() && self.codes.len() == 0
    }
}

/// A value is evaluated only if its condition may hold, so that a recursion can end.
fn piecewise(interpreter: &mut Interpreter, args: Args<Code>) -> Result<Value> {
    let (mut arguments, mut undecided) = (Lazy { codes: args.iter(), ready: VecDeque::new() }, Vec::new());
    let last = loop {
        let is_default = arguments.ready.is_empty() && arguments.codes.len() == 1;
        let condition = arguments.take(interpreter, if is_default { Interpreter::evaluate_code } else { claim_of })?;
        if arguments.is_empty() {
            break condition;
        }
        match aware_truth(interpreter, &condition)? {
            Some(true) => break arguments.take(interpreter, Interpreter::evaluate_code)?,
            Some(false) => arguments.skip(),
            None => undecided.extend([condition, arguments.take(interpreter, Interpreter::evaluate_code)?]),
        }
    };
    if undecided.is_empty() {
        return Ok(last);
    }
    undecided.extend((last != Value::ZERO).then_some(last));
    Ok(Value::function("piecewise", undecided))
}
