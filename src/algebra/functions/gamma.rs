//! Factorials, binomial coefficients and the gamma function.

use super::{
    Function, Local, apply, apply_to, formula, function, given, given_if, is_nonpositive_integer, natural, pole,
};
use crate::algebra::facts::{self, Signs};
use crate::algebra::{normal, numer_denom};
use crate::expr::{Result, Value};
use crate::limits;
use crate::number::ball::{Ball, pi};
use crate::number::{Integer, Rational, theory};

/// Up to this length, the series of a rising or falling factorial comes from its factors.
pub const LONGEST_PRODUCT: i64 = 100_000;

pub const FUNCTIONS: &[Function] = &[
    function(
        "factorial(n)",
        "The product of the integers from 1 to n; also written n!.",
        &[("factorial(12)", "479001600")],
    )
    .at(&[("infinity", "infinity")])
    .lemmas(&["x + 1 > 0 => y > 0", "x integer, x >= 0 => y integer"])
    .exact(|x| factorial(&x[0]))
    .slopes(&["Psi(x + 1)*x!"])
    .float(|x| (&x[0] + 1).gamma())
    .expands(|x| unshifted("factorial", 1, &x[0]))
    .gammas(&[("x + 1", 1)])
    .real()
    .protected(),
    function("doublefactorial(n)", "The product n*(n-2)*(n-4)*..., down to 1 or 2.", &[("doublefactorial(9)", "945")])
        .exact(|x| double_factorial(&x[0]))
        .slopes(&["doublefactorial(x)*(2*ln(2) + 2*Psi(x/2 + 1) + Pi*ln(2/Pi)*sin(Pi*x))/4"])
        .float(|x| {
            let pi = pi(x[0].precision())?;
            let oddness = (-(&x[0] * &pi).sin_cos()?.1 + 1).doubled(-2);
            Ok(x[0].integer(2).pow(&x[0].doubled(-1))?
                * pi.recip().doubled(1).pow(&oddness)?
                * (x[0].doubled(-1) + 1).gamma()?)
        }),
    function("binomial(n, k)", "The binomial coefficient, for any n and k.", &[("binomial(-1/2, 2)", "3/8")])
        .takes(2..=2)
        .lemmas(&["x integer, y integer => z integer", "y >= 0, x - y >= 0 => z > 0"])
        .exact(|x| binomial(&x[0], &x[1]))
        .slopes(&["(Psi(x + 1) - Psi(x - y + 1))*binomial(x, y); (Psi(x - y + 1) - Psi(y + 1))*binomial(x, y)"])
        .float(|x| {
            let (mut lower, mut other) = (x[1].clone(), &x[0] - &x[1]);
            // Between negative integers, it is the difference that counts the factors.
            if x.iter().all(|x| x.re.sign() == Some(-1)) && other.re.sign().is_some_and(|sign| sign >= 0) {
                std::mem::swap(&mut lower, &mut other);
            }
            Ok((&other + 1).pochhammer(&lower)? * (&lower + 1).reciprocal_gamma()?)
        })
        .expands(|x| expanded_binomial(&x[0], &x[1]))
        .gammas(&[("x + 1", 1), ("y + 1", -1), ("x - y + 1", -1)])
        .equals(|x| match short_count(&x[1]) {
            Some(count) => binomial_product(&x[0], count).map(Some),
            None => Ok(is_nonpositive_integer(&x[1]).then_some(Value::ZERO)),
        })
        .also_in(&["combinat"]),
    function("pochhammer(x, n)", "The rising factorial x*(x+1)*...*(x+n-1).", &[("pochhammer(1/2, 3)", "15/8")])
        .takes(2..=2)
        .exact(|x| pochhammer(&x[0], &x[1]))
        .slopes(&["(Psi(x + y) - Psi(x))*pochhammer(x, y); Psi(x + y)*pochhammer(x, y)"])
        .float(|x| x[0].pochhammer(&x[1]))
        .expands(|x| x[1].as_i64().map(|count| rising_factorial(&x[0], count)).transpose())
        .gammas(&[("x + y", 1), ("x", -1)])
        .equals(|x| short_count(&x[1]).map(|count| rising_factorial(&x[0], count)).transpose()),
    function("GAMMA(a?, x)", "The gamma function, or the upper incomplete one.", &[("GAMMA(5, 1)/exp(-1)", "65")])
        .takes(1..=2)
        .at(&[("infinity", "infinity")])
        .lemmas(&["x > 0 => y > 0"])
        .exact(|x| if let [order, x] = x { incomplete_gamma(order, x) } else { gamma(&x[0]) })
        .slopes(&["Psi(x)*GAMMA(x)", "; -y^(x - 1)*exp(-y)"])
        .cancels(1)
        .float(|x| if let [order, x] = x { x.incomplete_gamma(order) } else { x[0].gamma() })
        .expands(|x| if let [x] = x { unshifted("GAMMA", 0, x) } else { Ok(None) })
        .gammas(&[("x", 1)])
        .real()
        .series(Local::Gamma)
        .singularities(|x, point| {
            given_if(x.len() == 1 && facts::is_nonpositive_integer(point)?, "Pi/(sin(Pi*x)*GAMMA(1 - x))", x)
        })
        .near_zero(|x| {
            given_if(matches!(x, [Value::Fraction(_), _]), "GAMMA(x) - y^x/x*hypergeom([x], [x + 1], -y)", x)
        })
        .cut(|x| given_if(x.len() == 2, "y", x))
        .branch_order(|x| given("x", x))
        .protected(),
    function(
        "lnGAMMA(x)",
        "The logarithm of the gamma function, continuous off the negative axis.",
        &[("lnGAMMA(4)", "ln(6)")],
    )
    .exact(|x| x[0].is_integer().then(|| formula("ln(GAMMA(x))", x)).transpose())
    .slopes(&["Psi(x)"])
    .float(|x| x[0].ln_gamma())
    .series(Local::LogGamma)
    .cut(|x| given("x", x)),
    function("Beta(x, y)", "The beta function, GAMMA(x)*GAMMA(y)/GAMMA(x+y).", &[("Beta(3, 4)", "1/60")])
        .takes(2..=2)
        .exact(beta)
        .slopes(&["(Psi(x) - Psi(x + y))*Beta(x, y); (Psi(y) - Psi(x + y))*Beta(x, y)"])
        .float(|x| Ok(x[0].gamma()? * x[1].gamma()? * Ball::reciprocal_gamma(&(&x[0] + &x[1]))?))
        .gammas(&[("x", 1), ("y", 1), ("x + y", -1)]),
];

pub fn factorial(n: &Value) -> Result<Option<Value>> {
    match natural(n)? {
        Some(n) => Ok(Some(theory::factorial(n)?.into())),
        None if n.is_integer() => pole(),
        None => Ok(None),
    }
}

fn double_factorial(n: &Value) -> Result<Option<Value>> {
    match (natural(n)?, n.as_integer()) {
        (Some(n), _) => Ok(Some(theory::double_factorial(n)?.into())),
        (_, Some(negative)) if negative.is_even() => pole(),
        (_, Some(_)) => formula("(-1)^((1 - x)/2)*x/doublefactorial(-x)", std::slice::from_ref(n)).map(Some),
        _ => Ok(None),
    }
}

fn is_half_integer(x: &Value) -> bool {
    x.as_rational().is_some_and(|x| *x.denom() <= 2.into())
}

pub fn binomial(n: &Value, k: &Value) -> Result<Option<Value>> {
    if let (Some(n), Some(k)) = (n.as_integer(), k.as_integer()) {
        return Ok(Some(theory::binomial(&n, &k)?.into()));
    }
    let other = n.sub(k)?;
    let is_number = n.as_complex().is_some();
    Ok(Some(match if k.is_integer() { k } else { &other } {
        Value::Int(0) => Value::ONE,
        Value::Int(1) => n.clone(),
        // A name may yet become a negative integer: binomial(-1, -1) is 1.
        lower if is_nonpositive_integer(lower) && is_number => Value::ZERO,
        lower if lower.is_integer() && is_number => {
            formula("pochhammer(x - y + 1, y)/y!", &[n.clone(), lower.clone()])?
        }
        _ if is_half_integer(n) && is_half_integer(k) => {
            formula("GAMMA(x + 1)/(GAMMA(y + 1)*GAMMA(x - y + 1))", &[n.clone(), k.clone()])?
        }
        _ => return Ok(None),
    }))
}

/// `GAMMA(start + count)/GAMMA(start)` as a product, for a count of either sign.
pub fn rising_factorial(start: &Value, count: i64) -> Result<Value> {
    let length = count.unsigned_abs();
    let Some(first) = start.add(&count.min(0).into())?.as_rational() else {
        limits::check_items("the product", length.into(), 200)?;
        return Value::try_product((count.min(0)..count.max(0)).map(|offset| {
            limits::poll()?;
            start.add(&offset.into())?.powi(count.signum())
        }));
    };
    let (numerator, denominator) = first.into_parts();
    limits::check_bits(length as f64 * (numerator.abs() + &denominator * Integer::from(length)).bits() as f64)?;
    let product = theory::product_of_range(0..length, &|k| &numerator + &denominator * Integer::from(k))?;
    let product = Value::from(Rational::from_reduced(product, denominator.pow(length)?));
    if count < 0 { product.recip() } else { Ok(product) }
}

pub fn pochhammer(x: &Value, n: &Value) -> Result<Option<Value>> {
    Ok(Some(match n {
        Value::Big(_) => return Err(limits::Fault::too_large("argument too large").into()),
        &Value::Int(count) if (0..2).contains(&count) || x.as_complex().is_some() => rising_factorial(x, count)?,
        _ if is_half_integer(n) && is_nonpositive_integer(x) => Value::ZERO,
        _ if is_half_integer(n) && is_half_integer(x) => formula("GAMMA(x + y)/GAMMA(x)", &[x.clone(), n.clone()])?,
        _ => return Ok(None),
    }))
}

/// A sum as `rest + shift`, with the constant of `rest` in `[0, 1)`. `None` if the shift is zero.
pub fn split_shift(value: &Value) -> Result<Option<(Value, i64)>> {
    let Value::Sum(sum) = value else { return Ok(None) };
    let shift = sum.constant().as_rational().and_then(|constant| constant.floor().to_i64()).filter(|&shift| shift != 0);
    shift.map(|shift| Ok((value.sub(&shift.into())?, shift))).transpose()
}

/// `name(rest + shift)` as a multiple of `name(rest)`, for a function that is `GAMMA` at `offset` more.
fn unshifted(name: &str, offset: i64, argument: &Value) -> Result<Option<Value>> {
    let Some((rest, shift)) = split_shift(argument)? else { return Ok(None) };
    rising_factorial(&rest.add(&offset.into())?, shift)?.mul(&apply_to(name, &rest)?).map(Some)
}

/// `binomial(top, count)` as a product, for a count that is not negative.
fn binomial_product(top: &Value, count: i64) -> Result<Value> {
    rising_factorial(&top.add(&(1 - count).into())?, count)?.div(&rising_factorial(&Value::ONE, count)?)
}

fn short_count(count: &Value) -> Option<i64> {
    count.as_i64().filter(|count| (0..LONGEST_PRODUCT).contains(count))
}

/// Whether `binomial(top, bottom)` is 0 for a negative `bottom`. It is not at the integers from there to -1, which count
/// only where the names have assumptions.
pub fn binomial_vanishes(top: &Value, bottom: &Value) -> Result<bool> {
    Ok(is_nonpositive_integer(bottom)
        && (!facts::are_in_force()
            || facts::is_positive(&top.add(&Value::ONE)?)?
            || facts::is_positive(&bottom.sub(top)?)?
            || facts::remainder(top)?.is_some_and(|remainder| !remainder.is_zero())))
}

fn expanded_binomial(top: &Value, bottom: &Value) -> Result<Option<Value>> {
    let difference = top.sub(bottom)?;
    let one = Value::ONE;
    if let Some(count) = [bottom, &difference].into_iter().find_map(|part| part.as_i64().filter(|&count| count >= 0)) {
        return binomial_product(top, count).map(Some);
    } else if binomial_vanishes(top, bottom)? {
        return Ok(Some(Value::ZERO));
    }
    let (n, up) = split_shift(top)?.unwrap_or((top.clone(), 0));
    let (k, down) = split_shift(bottom)?.unwrap_or((bottom.clone(), 0));
    let Some(gap) =
        up.checked_sub(down).filter(|_| (up, down) != (0, 0) && !difference.is_integer() && !bottom.is_integer())
    else {
        return Ok(None);
    };
    let factors = [
        rising_factorial(&n.add(&one)?, up)?,
        rising_factorial(&k.add(&one)?, down)?.recip()?,
        rising_factorial(&n.sub(&k)?.add(&one)?, gap)?.recip()?,
    ];
    let ratio = Value::product(factors.clone())?;
    // The rule fails where a divisor is 0. If that cancels, as `n` does for `binomial(n - 1, 2*n)`, no pole shows it.
    if facts::is_discrete(&Value::list(factors.clone()))? {
        let mut cancelled = numer_denom(&normal(&ratio)?)?.1.recip()?;
        for factor in &factors {
            cancelled = cancelled.mul(&numer_denom(factor)?.1)?;
        }
        if facts::signs(&normal(&cancelled)?)?.meets(Signs::ZERO) {
            return Ok(None);
        }
    }
    ratio.mul(&apply("binomial", &[n, k])?).map(Some)
}

/// A fraction is moved between 0 and 1, so that quotients of gamma values cancel.
fn gamma(x: &Value) -> Result<Option<Value>> {
    let Some(rational) = x.as_rational() else { return Ok(None) };
    let whole = Value::from(rational.floor());
    match rational.denom().to_i64() {
        Some(1) => factorial(&x.sub(&Value::ONE)?),
        Some(2) => formula("pochhammer(1/2, x)*sqrt(Pi)", &[whole]).map(Some),
        _ if whole.is_zero() => Ok(None),
        _ => formula("pochhammer(x - y, y)*GAMMA(x - y)", &[x.clone(), whole]).map(Some),
    }
}

fn incomplete_gamma(order: &Value, x: &Value) -> Result<Option<Value>> {
    if x.is_zero() && order.numeric_sign().is_none_or(|sign| sign > 0) {
        return formula("GAMMA(x)", std::slice::from_ref(order)).map(Some);
    }
    let Some(n @ 1..) = natural(order)? else { return Ok(None) };
    let mut sum = crate::expr::SumBuilder::new();
    let mut coefficient = Value::ONE;
    for k in (0..n).rev() {
        limits::poll()?;
        sum.add(coefficient.mul(&x.pow(&k.into())?)?)?;
        coefficient = coefficient.mul(&k.into())?;
    }
    formula("x*exp(-y)", &[sum.finish()?, x.clone()]).map(Some)
}

fn beta(arguments: &[Value]) -> Result<Option<Value>> {
    let is_count = |x: &Value| x.is_integer() && x.numeric_sign() == Some(1);
    let text = match arguments {
        [Value::Int(1), _] => "1/y",
        [_, Value::Int(1)] => "1/x",
        [x, y] if !x.is_rational() || !y.is_rational() => return Ok(None),
        [x, _] if is_count(x) => "(x - 1)!/pochhammer(y, x)",
        [_, y] if is_count(y) => "(y - 1)!/pochhammer(x, y)",
        [x, y] if !x.is_integer() && is_nonpositive_integer(&x.add(y)?) => "0",
        _ => "GAMMA(x)*GAMMA(y)/GAMMA(x + y)",
    };
    formula(text, arguments).map(Some)
}
