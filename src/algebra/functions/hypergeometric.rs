//! The generalised hypergeometric function. One that terminates is summed at once.

use super::{Function, TermsAtZero, apply_to, formula, function, given, given_if, is_nonpositive_integer, natural};
use crate::algebra::evalf::{Enclosure, constant_sign};
use crate::expr::{Error, ProductBuilder, Result, SumBuilder, Value};
use crate::limits::{self, TryVec};
use crate::number::ball::{self, Ball};

/// A continued series that has lost all its bits is computed again, with up to so many.
const MOST_CONTINUED_BITS: u64 = 2000;

pub const FUNCTIONS: &[Function] = &[
    function(
        "hypergeom(a, b, x)",
        "The hypergeometric series with the lists a of upper parameters and b of lower ones.",
        &[("hypergeom([-4, -4], [1], 1)", "70")],
    )
    .takes(3..=3)
    .exact(hypergeom)
    .derived_by(derivative)
    .cancels(1)
    .enclosed_by(enclose)
    .terms_at_zero(terms_at_zero)
    .cut(cut)
    .entire()
    .branch_order(excess)
    .singularities(singular_part),
    function("KummerM(a, b, x)", "Kummer's function, hypergeom([a], [b], x).", &[("KummerM(-2, 1, -1)", "7/2")])
        .takes(3..=3)
        .exact(|x| formula("hypergeom([x], [y], z)", x).map(Some)),
    function(
        "KummerU(a, b, x)",
        "Tricomi's function, where it is a polynomial in 1/x times a power.",
        &[("KummerU(-2, 1, -1)", "7")],
    )
    .takes(3..=3)
    .exact(|x| {
        let terminates = is_nonpositive_integer(&x[0]) || is_nonpositive_integer(&formula("x - y + 1", x)?);
        (terminates && !x[2].is_zero()).then(|| formula("hypergeom([x, x - y + 1], [], -1/z)/z^x", x)).transpose()
    })
    .slopes(&["; ; -x*KummerU(x + 1, y + 1, z)"])
    .cut(|x| given("z", x))
    .branch_order(|x| given("1 - y", x)),
];

fn parameters(list: &Value) -> &[Value] {
    list.as_list().unwrap_or(std::slice::from_ref(list))
}

fn hypergeom(arguments: &[Value]) -> Result<Option<Value>> {
    let (upper, lower, z) = (parameters(&arguments[0]), parameters(&arguments[1]), &arguments[2]);
    let last_term =
        |list: &[Value]| list.iter().filter(|a| is_nonpositive_integer(a)).max().map(Value::neg).transpose();
    match (last_term(upper)?, last_term(lower)?) {
        _ if z.is_zero() => return Ok(Some(Value::ONE)),
        (end, Some(limit)) if end.as_ref().is_none_or(|end| *end > limit) => {
            // A symbolic upper parameter may yet end the series in time.
            let undecided = upper.iter().any(|a| !a.is_numeric());
            return if undecided {
                Ok(None)
            } else {
                Err(Error::text("the series meets a zero among its lower parameters"))
            };
        }
        (Some(end), _) => return terminating_sum(upper, lower, z, natural(&end)?.unwrap_or(0)).map(Some),
        _ => {}
    }
    let (mut above, mut below) = (upper.to_vec(), lower.to_vec());
    above.retain(|a| {
        !a.is_numeric() || below.iter().position(|b| a == b).map(|position| below.remove(position)).is_none()
    });
    Ok(Some(match (&above[..], &below[..]) {
        ([], []) => formula("exp(z)", arguments)?,
        ([a], []) if a.is_numeric() || !z.is_one() => formula("(1 - x)^(-y)", &[z.clone(), a.clone()])?,
        ([a, b], [c]) if z.is_one() && constant_sign(&c.sub(a)?.sub(b)?)? == Some(1) => {
            let vanishes = is_nonpositive_integer(&c.sub(a)?) || is_nonpositive_integer(&c.sub(b)?);
            let text = if vanishes { "0" } else { "GAMMA(z)*GAMMA(z - x - y)/(GAMMA(z - x)*GAMMA(z - y))" };
            formula(text, &[a.clone(), b.clone(), c.clone()])?
        }
        _ => Value::function("hypergeom", [Value::list(above), Value::list(below), z.clone()]),
    }))
}

/// `scale` times the quotient of the products of the parameters, each raised by `k`.
fn scaled_ratio(scale: Value, upper: &[Value], lower: &[Value], k: u64) -> Result<Value> {
    let mut ratio = ProductBuilder::new();
    ratio.multiply(scale)?;
    upper.iter().try_for_each(|a| ratio.multiply(a.add(&k.into())?))?;
    lower.iter().try_for_each(|b| ratio.divide(b.add(&k.into())?))?;
    ratio.finish()
}

fn terminating_sum(upper: &[Value], lower: &[Value], z: &Value, last: u64) -> Result<Value> {
    let (mut coefficient, mut sum) = (Value::ONE, SumBuilder::new());
    sum.add(Value::ONE)?;
    for k in 0..last {
        limits::poll()?;
        coefficient = scaled_ratio(coefficient.div(&(k + 1).into())?, upper, lower, k)?;
        sum.add(coefficient.mul(&z.pow(&(k + 1).into())?)?)?;
    }
    sum.finish()
}

fn terms_at_zero(arguments: &[Value], count: usize) -> Result<Option<TermsAtZero>> {
    let (upper, lower) = (parameters(&arguments[0]), parameters(&arguments[1]));
    let mut coefficients = vec![Value::ONE];
    for k in 0..count - 1 {
        limits::poll()?;
        // Once the series has ended, a lower parameter may reach zero.
        let above = scaled_ratio(coefficients[k].div(&(k + 1).into())?, upper, &[], k as u64)?;
        coefficients.push(if above.is_zero() { above } else { scaled_ratio(above, &[], lower, k as u64)? });
    }
    Ok(Some(TermsAtZero { lowest: Value::ZERO, coefficients }))
}

fn cut(arguments: &[Value]) -> Result<Option<Value>> {
    given_if(parameters(&arguments[0]).len() > parameters(&arguments[1]).len(), "1 - z", arguments)
}

/// By how much the lower parameters exceed the upper ones.
fn excess(arguments: &[Value]) -> Result<Option<Value>> {
    let total = |list| Value::sum(parameters(list).to_vec());
    total(&arguments[1])?.sub(&total(&arguments[0])?).map(Some)
}

/// At 1, where the series diverges. Its terms are those of a multiple of `(1 - z)^excess` to first order.
fn singular_part(arguments: &[Value], point: &Value) -> Result<Option<Value>> {
    let (upper, lower) = (parameters(&arguments[0]), parameters(&arguments[1]));
    let Some(excess) = excess(arguments)?.filter(|_| point.is_one() && upper.len() == lower.len() + 1) else {
        return Ok(None);
    };
    let gammas = |list: &[Value]| Value::try_product(list.iter().map(|a| apply_to("GAMMA", a)));
    let (scale, z) = (gammas(lower)?.div(&gammas(upper)?)?, &arguments[2]);
    match upper {
        [a, b] if excess.is_zero() => {
            let text = "-x*(ln(1 - y) + 2*gamma + Psi(z) + Psi(u)) + O(sqrt(1 - y))";
            given(text, &[scale, z.clone(), a.clone(), b.clone()])
        }
        _ => algebraic_singularity(scale, z, excess),
    }
}

/// `scale*GAMMA(-order)*(1 - z)^order` for a negative order, and a bound on the next power and on a logarithm.
pub fn algebraic_singularity(scale: Value, z: &Value, order: Value) -> Result<Option<Value>> {
    let next = match order.as_rational() {
        Some(low) if low < (-1).into() => order.add(&Value::ONE)?,
        Some(low) if low.is_negative() => order.div(&Value::Int(2))?,
        _ => return Ok(None),
    };
    given("x*GAMMA(-z)*(1 - y)^z + O((1 - y)^u)", &[scale, z.clone(), order, next])
}

fn derivative(arguments: &[Value], position: usize) -> Result<Option<Value>> {
    if position != 2 {
        return Ok(None);
    }
    let (upper, lower) = (parameters(&arguments[0]), parameters(&arguments[1]));
    let raised = |list: &[Value]| list.iter().map(|a| a.add(&Value::ONE)).try_vec().map(Value::list);
    formula(
        "u*hypergeom(x, y, z)",
        &[raised(upper)?, raised(lower)?, arguments[2].clone(), scaled_ratio(Value::ONE, upper, lower, 0)?],
    )
    .map(Some)
}

fn enclose(arguments: &[Value], enclosure: &mut Enclosure) -> Result<Option<Ball>> {
    let (upper, lower) = (enclosure.of_all(parameters(&arguments[0]))?, enclosure.of_all(parameters(&arguments[1]))?);
    let (Some(upper), Some(lower), Some(z)) = (upper, lower, enclosure.of(&arguments[2])?) else { return Ok(None) };
    let value = ball::hypergeometric(&upper, &lower, &z)?;
    // Each step of a continuation loses a few bits.
    if upper.len() > lower.len() && !value.excludes_zero() && enclosure.precision() < MOST_CONTINUED_BITS {
        return enclose(arguments, &mut enclosure.finer(enclosure.precision()));
    }
    Ok(Some(value))
}
