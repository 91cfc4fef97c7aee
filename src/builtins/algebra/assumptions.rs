//! `assume` and its kin, and the search for a point at which a claim holds.

use crate::algebra::facts::{self, Claim, Facts, Point, Signs};
use crate::algebra::functions::{KnownFunctions, record_of};
use crate::algebra::rational::univariate::recovered;
use crate::eval::{Args, Builtin, Home, Interpreter, is_claim};
use crate::expr::code::Code;
use crate::expr::{ErrorKind, Evaluator, Operator, Result, Substitution, Value};
use crate::limits::{self, TryVec};
use crate::number::Rational;
use crate::print::one_line;

pub const BUILTINS: &[Builtin] = &[
    Builtin::special(
        Home::LIBRARY,
        "assume(claim, ...)",
        "States relations, name::property or name, property, in place of what was known of those names. The properties \
         are real, positive, negative, nonnegative, nonpositive, integer, posint and its kin, even, odd, RealRange, \
         AndProp and Non(0). x := 'x' clears x.",
        &[("assume(x < 0, n::odd): abs(x), cos(n*Pi)", "-x, -1")],
        |interpreter, args| {
            let claims = claims_of(interpreter, args)?;
            let names = Value::set(claims.iter().flat_map(|claim| claim.names.clone())).operands();
            interpreter.add_claims(&interpreter.facts().without(&names)?, claims).map(|()| Value::Null)
        },
    ),
    Builtin::special(
        Home::LIBRARY,
        "additionally(claim, ...)",
        "As assume, but what was known stays.",
        &[("assume(x > 2): additionally(x < 3): floor(x)", "2")],
        |interpreter, args| {
            let claims = claims_of(interpreter, args)?;
            interpreter.add_claims(&interpreter.facts().clone(), claims).map(|()| Value::Null)
        },
    ),
    Builtin::special(
        Home::LIBRARY,
        "assuming(expressions, claims)",
        "The operator assuming, with a list for each side: the value under further assumptions. A property that stands \
         alone is one of every name.",
        &[("sqrt(x^2) assuming x < 0", "-x"), ("`assuming`([expand(ln(a*b))], [positive])", "ln(a)+ln(b)")],
        |interpreter, args| {
            let result = interpreter.evaluate_assuming(&args[0], &args[1])?;
            if result.as_list().is_some() { Ok(result.contents()) } else { Err(args.rejected(0, "a list", &result)) }
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "hasassumptions(e)",
        "Whether something is assumed of a name in e.",
        &[("assume(x > 0): hasassumptions(x), hasassumptions(y)", "true, false")],
        |interpreter, args| Ok(interpreter.consults_facts(&args).into()),
    ),
    Builtin::new(
        Home::LIBRARY,
        "about(e)",
        "Prints what is assumed of each name in e.",
        &[("assume(n::posint, n < 9): about(n)", "n is assumed to satisfy: n::posint, n < 9")],
        |interpreter, args| {
            for name in args[0].free_variables() {
                let claims = interpreter.facts().claims().iter().filter(|claim| claim.names.contains(&name));
                let line = match Value::sequence(claims.map(|claim| claim.typed.clone())) {
                    Value::Null => format!("nothing is assumed of {}\n", one_line(&name)),
                    claims => format!("{} is assumed to satisfy: {}\n", one_line(&name), one_line(&claims)),
                };
                interpreter.write(&line)?;
            }
            Ok(Value::Null)
        },
    ),
];

/// So many points are tried beyond those that the simplex method proposes.
const RANDOM_POINTS: usize = 60;

/// A claim that is linked to more names is not tried by cases.
const MOST_NAMES_FOR_CASES: usize = 4;

fn claims_of(interpreter: &mut Interpreter, args: Args<Code>) -> Result<Vec<Claim>> {
    // The assumptions that are to be replaced must not simplify the new ones.
    let read = |interpreter: &mut Interpreter| args.iter().map(|code| interpreter.stated_by(code)).try_vec();
    let (mut stated, mut claims) = (interpreter.unaware(read)?.concat().into_iter(), Vec::new());
    while let Some(first) = stated.next() {
        let is_subject = !is_claim(&first) && first != Value::TRUE && first != Value::FALSE;
        claims.push(match is_subject.then(|| stated.next()).flatten() {
            Some(property) => Value::form(Operator::TypeTest, [first, property]),
            None => first,
        });
    }
    interpreter.read_claims(args.procedure_name(), &claims)
}

/// The truth of a claim, where that is plain.
pub type Judge = fn(&mut Interpreter, &Value) -> Result<Option<bool>>;

/// The truth of a claim, if it is the same for each sign that one real name may have.
pub fn by_cases(interpreter: &mut Interpreter, claim: &Value, judge: Judge) -> Result<Option<bool>> {
    let facts = interpreter.facts().clone();
    let names = facts.around(claim.free_variables()).1;
    'names: for name in names.iter().filter(|_| names.len() <= MOST_NAMES_FOR_CASES && facts.bear_on(claim)) {
        let signs = facts.scope(|| facts::signs(name))?;
        if !signs.is_real() || signs.sign().is_some() {
            continue;
        }
        let mut common = None;
        for sign in (-1..=1).filter(|&sign| signs.meets(Signs::of(sign))) {
            let relation = if sign == 0 { Operator::Equal } else { Operator::Less };
            let sides = if sign < 0 { [name.clone(), Value::ZERO] } else { [Value::ZERO, name.clone()] };
            let case = facts.with(vec![Claim::assumed(Value::form(relation, sides))?]);
            if recovered(facts::unaware(|| case.are_contradictory(name)))? != Some(true) {
                match case.scope(|| judge(interpreter, claim))? {
                    Some(truth) if *common.get_or_insert(truth) == truth => {}
                    _ => continue 'names,
                }
            }
        }
        return Ok(common);
    }
    Ok(None)
}

/// Whether the values are integers only by assumption, so that to take them as polynomials is likely a slip.
pub fn are_assumed_integers(interpreter: &mut Interpreter, values: &[Value]) -> Result<bool> {
    if !values.iter().any(|value| interpreter.facts().bear_on(value)) {
        return Ok(false);
    }
    interpreter.aware(values, |_| values.iter().try_fold(true, |all, value| Ok(all && facts::is_integer(value)?)))
}

pub fn warn_of_polynomials(interpreter: &mut Interpreter, procedure: &str, instead: &str) -> Result<()> {
    interpreter.report_gap(format!("{procedure}/integer"), || {
        format!(
            "{procedure} takes a name as the variable of a polynomial, though it is assumed an integer; use {instead}"
        )
    })
}

/// Whether a name in the value comes from `Statistics:-RandomVariable`. It stands for a number that is not yet known.
pub fn has_random_variable(interpreter: &mut Interpreter, value: &Value) -> Result<bool> {
    Ok(value.any(|part| matches!(part, Value::Local(local) if local.name.text().starts_with("_R")))
        && interpreter.call_library("has/random_variable", &[Value::list([value.clone()])])? == Value::TRUE)
}

/// Whether a point is found at which all assumptions hold, and the claim has the wanted truth.
pub fn has_example(interpreter: &mut Interpreter, claim: &Value, wanted: bool, judge: Judge) -> Result<bool> {
    let facts = interpreter.facts().clone();
    let mut parts = Vec::new();
    atomic_claims(claim, &mut parts)?;
    let (assumed, names) = facts.around(parts.iter().flat_map(|part| part.names.clone()).collect());
    let mut conditions = vec![(claim.clone(), wanted)];
    conditions.extend(assumed.iter().map(|own| (own.typed.clone(), true)));
    let names = Value::set(names).operands();
    if names.is_empty() || conditions.iter().any(|own| has_unknown_call(&own.0)) {
        return Ok(false);
    }
    let may_be_complex = names.iter().map(|name| Result::Ok(!facts.scope(|| facts::is_real(name))?));
    let may_be_complex = may_be_complex.try_vec()?;
    let (proposals, mut random) = (proposals(&facts, &parts, &names)?, fastrand::Rng::with_seed(1));
    for round in 0..proposals.len() + RANDOM_POINTS {
        let mut point = Vec::new();
        for (name, &may_be_complex) in names.iter().zip(&may_be_complex) {
            let near = proposals[round % proposals.len()].get(name).cloned().unwrap_or(Rational::ZERO);
            let coordinate = match if round < proposals.len() { 0 } else { random.u8(..7) } {
                0 => near.into(),
                1 | 2 => Value::from(near.floor()).add(&random.i64(-1..=2).into())?,
                3 => Value::Int(random.i64(-9..=9)).div(&8.into())?.add(&near.into())?,
                4 if may_be_complex => Value::I.add(&random.i64(0..=1).into())?.div(&random.i64(1..=2).into())?,
                _ => random.i64(-12..=12).into(),
            };
            point.push((name.clone(), coordinate));
        }
        let point = Substitution::new(point);
        let outcome: Result<bool> = interpreter.unaware(|interpreter| {
            conditions.iter().rev().try_fold(true, |all, (condition, wanted)| {
                Ok(all && judge(interpreter, &at_point(condition, &point)?)? == Some(*wanted))
            })
        });
        // A value may be too large at this point. If it is the time that ran out, polling says so again.
        if matches!(&outcome, Err(error) if error.kind == ErrorKind::Exhausted) {
            limits::poll()?;
        } else if recovered(outcome)? == Some(true) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// The calls that belong to the wording of a claim.
fn is_wording(part: &Value) -> bool {
    matches!(part.as_function(), Some(("And" | "Or" | "Not" | "in" | "RealRange" | "Open" | "AndProp" | "Non", _)))
}

fn has_unknown_call(claim: &Value) -> bool {
    claim.any(|part| matches!(part, Value::Call(_)) && record_of(part).is_none() && !is_wording(part))
}

fn at_point(claim: &Value, point: &Substitution) -> Result<Value> {
    claim.rewrite_outermost(&mut |part| {
        let is_value = part.is_scalar() && !is_wording(part) && !part.free_variables().is_empty();
        let evaluate = || KnownFunctions.evaluate(&point.apply_evaluating(part, &mut KnownFunctions)?);
        is_value.then(evaluate).transpose()
    })
}

fn atomic_claims(claim: &Value, found: &mut Vec<Claim>) -> Result<()> {
    let is_connective = matches!(claim.as_function(), Some(("And" | "Or" | "Not", _)))
        || matches!(claim, Value::Form(form) if matches!(form.operator, Operator::And | Operator::Or | Operator::Not));
    if is_connective {
        return claim.operands().iter().try_for_each(|part| limits::deep(|| atomic_claims(part, found)));
    }
    found.push(Claim::new(claim.clone())?);
    Ok(())
}

/// Points of the assumed region: any, one where all parts of the claim hold, and one on each side of each part.
fn proposals(facts: &Facts, parts: &[Claim], names: &[Value]) -> Result<Vec<Point>> {
    let (total, mut points) = (Value::sum(names.to_vec())?, Vec::new());
    let all = facts.with(parts.iter().map(|part| Claim::assumed(part.typed.clone())).try_vec()?);
    points.push(recovered(facts.point(&total, Signs::REAL))?.flatten().unwrap_or_default());
    points.extend(recovered(all.point(&total, Signs::REAL))?.flatten());
    for fact in parts.iter().flat_map(|part| &part.facts) {
        for sign in -1..=1 {
            let own = recovered(facts.point(&fact.value, Signs::of(sign)))?.flatten();
            points.extend(own.map(|own| points[0].clone().into_iter().chain(own).collect::<Point>()));
        }
    }
    Ok(points)
}
