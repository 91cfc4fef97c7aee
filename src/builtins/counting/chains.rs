//! The package `Lmn`: decompositions and their proofs. Its tables and weight sums are in `stdlib/Lmn.gj`.

use crate::algebra::Ring;
use crate::builtins::language::deadline_after;
use crate::combinatorics::chains::{self, Affine, Chain, Family, Finding, Lattice, MOST_SEARCHED_PARTS};
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Error, Operator, Result, Value};
use crate::limits::{self, TryVec};
use crate::number::Integer;

pub const HOME: Home = Home::Library(&["Lmn"]);

/// The tables reach this far.
const MOST_PARTS: usize = 4;
/// No sum of a family's exponents can then overflow.
const LARGEST_COEFFICIENT: i64 = 1_000_000;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        HOME,
        "Lmn(m, n?, families?)",
        "A checked symmetric chain decomposition of L(m,n). Without n, whether one is proved for all n: the table's for \
         m = 1..4, or that of the given families, each [corners from the top down, bound <= n].",
        &[
            ("Lmn(2, 2)", "[[[0, 0], [0, 1], [0, 2], [1, 2], [2, 2]], [[1, 1]]]"),
            ("Lmn(4)", "true"),
            ("Lmn(2, [[[[n - i, n - i], [i, n - i], [i, i]], 2*i <= n]])", "true"),
        ],
        lmn,
    ),
    Builtin::new(
        HOME,
        "IsSCD(chains, m, n)",
        "Whether the chains, each a list of points that runs up or down, are a symmetric chain decomposition of L(m,n).",
        &[("IsSCD([[[0], [1], [2]]], 1, 2)", "true"), ("IsSCD([[[0], [1]], [[2]]], 1, 2)", "false")],
        is_scd,
    ),
    Builtin::new(
        Home::LIBRARY,
        "FindChainFamilies(m, seconds?)",
        "Families of chains that decompose L(m,n) for all n, found by a search that follows randomize, and proved as by \
         Lmn. After the seconds, 60 unless given, it is FAIL, and a warning says how far it got. It succeeds for m <= 4.",
        &[("Lmn(3, FindChainFamilies(3))", "true")],
        find_chain_families,
    ),
    Builtin::new(
        Home::Packages(&["Lmn"]),
        "expression(exponents, size)",
        "The monomial in x[0], ..., x[size - 1] with these exponents.",
        &[("Lmn:-expression([2, 0, 1], 3)", "x[0]^2*x[2]")],
        expression,
    ),
];

fn lmn(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let m = args.count(0)?;
    let families = match &args[1..] {
        [] if (1..=MOST_PARTS).contains(&m) => table(interpreter, m)?,
        [] => return Err(args.invalid(0, "1, 2, 3 or 4, unless n or a list of families follows")),
        [Value::List(families) | Value::Set(families)] => {
            args.positive(0)?;
            read_families(families)?
        }
        _ => return list_chains(interpreter, args),
    };
    let flaw = chains::refute(m, &families)?;
    if let Some(flaw) = &flaw {
        interpreter.write(&format!("{flaw}\n"))?;
    }
    Ok(flaw.is_none().into())
}

fn list_chains(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    /// What a list costs beside its items.
    const LIST_BYTES: usize = 96;
    let (m, n) = (args.count(0)?, args.count(1)?);
    let lattice = Lattice::new(m, n)?;
    limits::reserve(lattice.size() * (m * size_of::<Value>() + LIST_BYTES))?;
    let chains = match m.min(n) {
        _ if args.len() > 2 => chains::from_families(&lattice, args.positive(0)?, &read_families(args.items(2)?)?)?,
        parts @ 1..=MOST_PARTS => chains::from_families(&lattice, parts, &table(interpreter, parts)?)?,
        _ => chains::by_flows(&lattice)?,
    };
    let mut point = vec![0; m];
    let mut write = |chain: Chain| {
        let points = chain.into_iter().map(|number| {
            limits::poll()?;
            lattice.read(number, &mut point);
            Result::Ok(Value::list_of(point.iter().copied()))
        });
        Result::Ok(Value::list(points.try_vec()?))
    };
    Ok(Value::list(chains.into_iter().map(&mut write).try_vec()?))
}

fn table(interpreter: &mut Interpreter, m: usize) -> Result<Vec<Family>> {
    let names = Value::list(["n", "i", "j", "k"].map(Value::fresh_name));
    read_families(interpreter.call_library("ChainFamilies", &[m.into(), names])?.as_list().unwrap_or_default())
}

fn read_families(families: &[Value]) -> Result<Vec<Family>> {
    families.iter().enumerate().map(|(index, family)| read_family(index + 1, family)).try_vec()
}

fn read_family(number: usize, family: &Value) -> Result<Family> {
    let complaint = |expected: &str, part: &Value| {
        Error::new(format!("family {number}: expected {expected}, but received %1"), [part.clone()])
    };
    let Some([corners, condition]) = family.as_list() else { return Err(complaint("[corners, condition]", family)) };
    let excess = Value::fresh_name("excess");
    let (n, size, has_excess) = match (condition.as_binary(Operator::LessEqual), condition.as_equation()) {
        (Some((bound, n)), _) if n.is_variable() && !bound.contains(n) => (n, bound.add(&excess)?, true),
        (_, Some((n, size) | (size, n))) if n.is_variable() && !size.contains(n) => (n, size.clone(), false),
        _ => return Err(complaint("a condition such as 2*i <= n or n = 2*i + 1", condition)),
    };
    let mut parameters = family.free_variables();
    parameters.retain(|name| name != n);
    let names = parameters.iter().map(crate::print::one_line).collect();
    parameters.extend(has_excess.then_some(excess));

    let form = |value: &Value| {
        let expected = format!("a linear form with integer coefficients of at most {LARGEST_COEFFICIENT}");
        affine(&value.substitute(n, &size)?, &parameters)?.ok_or_else(|| complaint(&expected, value))
    };
    let corner =
        |corner: &Value| corner.as_list().ok_or_else(|| complaint("a corner", corner))?.iter().map(form).try_vec();
    let corners = corners.as_list().ok_or_else(|| complaint("a list of corners", corners))?;
    Ok(Family { names, n: form(&size)?, corners: corners.iter().map(corner).try_vec()? })
}

fn affine(value: &Value, parameters: &[Value]) -> Result<Option<Affine>> {
    let mut ring = Ring::new(parameters, [value])?;
    let (numer, denom) = ring.fraction(value)?.into_parts();
    if !denom.is_one() || ring.has_floats() {
        return Ok(None);
    }
    let mut form = Affine { constant: 0, coefficients: vec![0; parameters.len()] };
    for (monomial, coefficient) in numer.terms() {
        let place = match monomial.powers().collect::<Vec<_>>()[..] {
            [] => &mut form.constant,
            [(parameter, 1)] if parameter < parameters.len() => &mut form.coefficients[parameter],
            _ => return Ok(None),
        };
        match coefficient {
            Integer::Small(small) if coefficient.abs() <= LARGEST_COEFFICIENT.into() => *place = *small,
            _ => return Ok(None),
        }
    }
    Ok(Some(form))
}

fn find_chain_families(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    const DEFAULT_SECONDS: i64 = 60;
    let m = args.positive(0)?;
    if m > MOST_SEARCHED_PARTS {
        return Err(args.invalid(0, &format!("at most {MOST_SEARCHED_PARTS}")));
    }
    let seconds = args.get(1).cloned().unwrap_or(Value::Int(DEFAULT_SECONDS));
    let deadline = deadline_after(&seconds).ok_or_else(|| args.invalid(1, "a number of seconds"))?;
    match chains::find_families(m, deadline, &mut interpreter.random)? {
        Finding::Proved(families) => write_families(interpreter, &families),
        Finding::Partial { families, degree, share, horizon } => {
            let (seconds, percent) = (crate::print::one_line(&seconds), 100.0 * share.max(0.0));
            let reached = match families {
                0 => "the time ran out before its first step".into(),
                _ => format!(
                    "its best attempt (families: {families}) decomposes L({m},n) for n < {degree}, and covers \
                     {percent:.0}% of L({m},{horizon})"
                ),
            };
            let hope = if m <= MOST_PARTS { "they exist" } else { "some may exist" };
            interpreter.warn(&format!(
                "FindChainFamilies found no families for all n in {seconds} s, though {hope}; {reached}"
            ));
            Ok(Value::FAIL)
        }
    }
}

/// Each as `[corners, n = value]`. The names are global, so that `subs` finds them; for one that the user has assigned,
/// a new name that is spelt the same stands in, since an error would throw the search away.
fn write_families(interpreter: &Interpreter, families: &[Family]) -> Result<Value> {
    let variable = |name: &str| interpreter.free_global(name).unwrap_or_else(|_| Value::fresh_name(name));
    let names = families.iter().map(|family| &family.names[..]).max_by_key(|names| names.len()).unwrap_or_default();
    let (n, parameters) = (variable("n"), Vec::from_iter(names.iter().map(|name| variable(name))));
    let form = |form: &Affine| {
        let mut terms = form.coefficients.iter().zip(&parameters);
        terms.try_fold(Value::Int(form.constant), |sum, (&times, name)| sum.add(&name.mul(&Value::Int(times))?))
    };
    let corner = |corner: &Vec<Affine>| Result::Ok(Value::list(corner.iter().map(form).try_vec()?));
    let family = |family: &Family| {
        let corners = Value::list(family.corners.iter().map(corner).try_vec()?);
        Result::Ok(Value::list([corners, Value::equation(n.clone(), form(&family.n)?)]))
    };
    Ok(Value::list(families.iter().map(family).try_vec()?))
}

fn is_scd(_: &mut Interpreter, args: Args) -> Result<Value> {
    let (m, n) = (args.count(1)?, args.count(2)?);
    let listed: Vec<&[Value]> = args.read(0, "a list of chains, each a list of points", |chains| {
        let points =
            |chain| Value::as_items(chain).filter(|points| points.iter().all(|point| point.as_list().is_some()));
        chains.as_items()?.iter().map(points).collect()
    })?;
    let mut points = listed.iter().copied().flatten();
    if points.clone().count() as u128 != Lattice::size_of(m, n) || points.any(|point| point.operand_count() != m) {
        return Ok(Value::FALSE);
    }
    let lattice = Lattice::new(m, n)?;
    let number = |point: &Value| {
        let coordinates = point.as_list()?.iter().map(|a| usize::try_from(a.as_i64()?).ok());
        lattice.number(&coordinates.collect::<Option<Vec<_>>>()?)
    };
    let rising = |points: &&[Value]| {
        let mut chain: Chain = points.iter().map(number).collect::<Option<_>>()?;
        if chain.first() > chain.last() {
            chain.reverse();
        }
        Some(chain)
    };
    match listed.iter().map(rising).collect::<Option<Vec<_>>>() {
        Some(chains) => Ok(lattice.flaw(&chains)?.is_none().into()),
        None => Ok(Value::FALSE),
    }
}

fn expression(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let exponents = args.list(0)?.get(..args.count(1)?).ok_or_else(|| args.invalid(1, "at most the list's length"))?;
    let x = interpreter.free_global("x")?;
    exponents.iter().enumerate().try_fold(Value::ONE, |product, (index, exponent)| {
        product.mul(&Value::indexed(x.clone(), [index.into()]).pow(exponent)?)
    })
}
