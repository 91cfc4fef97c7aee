//! Signs, absolute values, and the parts of complex expressions.

use super::{Function, Local, apply_to, formula, function, looks_negative, record_of, sqrt};
use crate::algebra::evalf::is_constant;
use crate::algebra::{distribute, facts};
use crate::expr::{Operator, Result, Value};
use crate::limits::{self, TryVec};

pub const FUNCTIONS: &[Function] = &[
    function("abs(x)", "The absolute value.", &[("abs(3 - 4*I)", "5")])
        .even()
        .lemmas(&["y >= 0", "x <> 0 => y > 0", "x real => y - x >= 0, y + x >= 0", "x integer => y integer"])
        .exact(|x| absolute_value(&x[0]))
        .slopes(&["signum(x)"])
        .keeps_floats()
        .float(|x| Ok(x[0].abs()))
        .inverses(&["x; -x"])
        .parts("sqrt(x^2 + y^2)", "0")
        .real()
        .series(Local::BySign("x*y"))
        .protected(),
    function("signum(x)", "The sign x/abs(x) of a real or complex number; 0 at 0.", &[("signum(Pi - 22/7)", "-1")])
        .odd()
        .lemmas(&["x real => y ~ x, y integer, 1 - y >= 0, 1 + y >= 0"])
        .exact(|x| match facts::sign(&x[0])? {
            None if x[0].as_complex().is_some() => formula("x/abs(x)", x).map(Some),
            sign => Ok(sign.map(Value::from)),
        })
        .real()
        .series(Local::BySign("y")),
    function("sign(p)", "The sign of the leading coefficient; 1 for 0.", &[("sign(5 - n^2)", "-1")])
        .exact(|x| Ok(Some(leading_sign(&x[0]).into()))),
    function("csgn(x)", "The sign of the real part, or of the imaginary part if that is 0.", &[("csgn(-2 + I)", "-1")])
        .odd()
        .exact(|x| {
            let Some((re, im)) = certain_parts(&x[0])? else { return Ok(None) };
            Ok(match facts::sign(&re)? {
                Some(0) => facts::sign(&im)?,
                sign => sign,
            }
            .map(Value::from))
        })
        .series(Local::BySign("y")),
    function("Heaviside(x)", "The step function: 0 below zero and 1 above.", &[("Heaviside(2)", "1")])
        .exact(|x| Ok(facts::sign(&x[0])?.map(|sign| if sign == 0 { Value::UNDEFINED } else { sign.max(0).into() })))
        .series(Local::BySign("(1 + y)/2")),
    function("Re(x)", "The real part.", &[("Re((1 + I)^3)", "-2")])
        .odd()
        .exact(|x| Ok(certain_parts(&x[0])?.map(|(re, _)| re)))
        .keeps_floats()
        .float(|x| Ok(x[0].real_part()))
        .parts("x", "0")
        .series(Local::NotAnalytic),
    function("Im(x)", "The imaginary part.", &[("Im(exp(I))", "sin(1)")])
        .odd()
        .exact(|x| Ok(certain_parts(&x[0])?.map(|(_, im)| im)))
        .keeps_floats()
        .float(|x| Ok(x[0].imaginary_part()))
        .parts("y", "0")
        .series(Local::NotAnalytic),
    function("conjugate(x)", "The complex conjugate.", &[("conjugate(2*I)", "-2*I")])
        .odd()
        .exact(|x| match x[0].as_call_of("conjugate") {
            Some([inner]) => Ok(Some(inner.clone())),
            _ => certain_parts(&x[0])?.map(|parts| formula("x - I*y", &<[_; 2]>::from(parts))).transpose(),
        })
        .keeps_floats()
        .float(|x| Ok(x[0].conjugate()))
        .inverses(&["conjugate(x)"])
        .parts("x", "-y")
        .series(Local::NotAnalytic),
    function("argument(x)", "The angle of a complex number, above -Pi and at most Pi.", &[("argument(-1)", "Pi")])
        .at(&[("0", "0")])
        .exact(|x| certain_parts(&x[0])?.map(|parts| formula("arctan(y, x)", &<[_; 2]>::from(parts))).transpose())
        .float(|x| x[0].argument())
        .parts("arctan(y, x)", "0")
        .series(Local::NotAnalytic),
];

fn leading_sign(x: &Value) -> i64 {
    let own = if looks_negative(x) { -1 } else { 1 };
    let Value::Product(product) = x else { return own };
    let odd_powers =
        product.factors().iter().filter(|(_, exponent)| exponent.as_integer().is_some_and(|n| !n.is_even()));
    odd_powers.fold(own, |sign, (base, _)| if looks_negative(base) { -sign } else { sign })
}

/// `None` if nothing is simpler than the call.
pub fn absolute_value(x: &Value) -> Result<Option<Value>> {
    Ok(match x {
        _ if let Some(sign) = facts::side(x)? => Some(x.mul(&sign.into())?),
        _ if let Some((base, exponent)) = x.as_binary(Operator::Power)
            && facts::signs(exponent)?.is_real() =>
        {
            Some(apply_to("abs", base)?.pow(exponent)?)
        }
        _ if x.as_call_of("abs").is_some() => Some(x.clone()),
        Value::Product(product) => {
            let (mut outside, mut inside) = (vec![apply_to("abs", product.coefficient())?], vec![]);
            for (base, exponent) in product.factors() {
                if is_constant(base)? || product.factors().len() == 1 || facts::side(base)?.is_some() {
                    outside.push(apply_to("abs", base)?.pow(exponent)?);
                } else {
                    inside.push(base.pow(exponent)?);
                }
            }
            if inside.len() == product.factors().len() && product.coefficient().is_one() {
                return Ok(None);
            }
            Some(Value::product(outside)?.mul(&apply_to("abs", &Value::product(inside)?)?)?)
        }
        _ if let Some([exponent]) = x.as_call_of("exp") => Some(formula("exp(Re(x))", std::slice::from_ref(exponent))?),
        _ if let Some((re, im)) = certain_parts(x)?
            && !im.is_zero() =>
        {
            Some(sqrt(&distribute(&formula("x^2 + y^2", &[re, im])?)?)?)
        }
        _ => None,
    })
}

/// The parts of a constant, or of a value whose unknowns are assumed to be real.
fn certain_parts(x: &Value) -> Result<Option<Parts>> {
    if is_constant(x)? || facts::are_in_force() && is_built_of_reals(x)? { known_parts(x) } else { Ok(None) }
}

/// By sums, products, whole powers and entire functions, from real values and constants.
fn is_built_of_reals(x: &Value) -> Result<bool> {
    let parts = match x {
        _ if is_constant(x)? || facts::is_real(x)? => return Ok(true),
        Value::Sum(_) => x.summands(),
        Value::Product(_) => {
            let part = |(base, exponent): (&Value, &Value)| {
                if exponent.is_integer() { Ok(base.clone()) } else { base.pow(exponent) }
            };
            x.powers().map(part).try_vec()?
        }
        _ if record_of(x).is_some_and(|(function, _)| function.is_entire && function.parts.is_some()) => x.operands(),
        _ => return Ok(false),
    };
    parts.iter().try_fold(true, |all, part| Ok(all && part != x && limits::deep(|| is_built_of_reals(part))?))
}

type Parts = (Value, Value);

fn parts_by(formulas: (&'static str, &'static str), arguments: &[Value]) -> Result<Parts> {
    Ok((formula(formulas.0, arguments)?, formula(formulas.1, arguments)?))
}

fn times((a, b): Parts, (c, d): Parts) -> Result<Parts> {
    parts_by(("x*z - y*u", "x*u + y*z"), &[a, b, c, d])
}

/// The real and imaginary parts, with every variable and unknown function taken as real.
pub fn cartesian_parts(x: &Value) -> Result<Parts> {
    limits::poll()?;
    let waiting = |name| Value::function(name, [x.clone()]);
    Ok(limits::deep(|| known_parts(x))?.unwrap_or_else(|| (waiting("Re"), waiting("Im"))))
}

fn known_parts(x: &Value) -> Result<Option<Parts>> {
    Ok(Some(match x {
        _ if let Some(parts) = x.as_complex() => parts,
        _ if facts::is_real(x)? => (x.clone(), Value::ZERO),
        Value::Sum(_) => {
            let (re, im): (Vec<_>, Vec<_>) = x.summands().iter().map(cartesian_parts).collect::<Result<_>>()?;
            (Value::sum(re)?, Value::sum(im)?)
        }
        _ if let Some((base, exponent)) = x.as_power() => power_parts(base, exponent)?,
        Value::Product(_) => x
            .multiplicands()
            .iter()
            .try_fold((Value::ONE, Value::ZERO), |product, factor| times(product, cartesian_parts(factor)?))?,
        _ if let Some((function, [argument])) = record_of(x) => return function_parts(function, argument),
        _ if is_constant(x)? => return Ok(None),
        _ if is_real_with_real_names(x)? => (x.clone(), Value::ZERO),
        _ => {
            let equal = record_of(x).map_or(Ok(None), |(function, arguments)| (function.equal)(arguments))?;
            return equal.as_ref().map(cartesian_parts).transpose();
        }
    }))
}

/// For a name, a call, or a list or relation among its arguments.
fn is_real_with_real_names(x: &Value) -> Result<bool> {
    if x.is_name() {
        return Ok(true);
    } else if x.as_call_of("RootOf").is_some() {
        return Ok(false);
    } else if let Some((function, arguments)) = record_of(x)
        && (function.cut)(arguments)?.is_some_and(|cut| !cut.contains(&Value::I))
    {
        // The real axis meets a cut.
        return Ok(false);
    }
    x.operands()
        .iter()
        .filter(|operand| *operand != x)
        .try_fold(true, |is_real, operand| Ok(is_real && cartesian_parts(operand)?.1.is_zero()))
}

fn power_parts(base: &Value, exponent: &Value) -> Result<Parts> {
    let (re, im) = cartesian_parts(base)?;
    match exponent.as_i64() {
        Some(_) if im.is_zero() => Ok((re.pow(exponent)?, im)),
        Some(n @ -64..=-1) => {
            parts_by(("x/(x^2 + y^2)", "-y/(x^2 + y^2)"), &<[_; 2]>::from(power_parts(base, &(-n).into())?))
        }
        Some(n @ 1..=64) => {
            let term = |k: i64| {
                formula("binomial(z, u)*(-1)^floor(u/2)*x^(z - u)*y^u", &[re.clone(), im.clone(), n.into(), k.into()])
            };
            Ok((Value::try_sum((0..=n).step_by(2).map(term))?, Value::try_sum((1..=n).step_by(2).map(term))?))
        }
        _ => {
            let (size, angle) = parts_by(("sqrt(x^2 + y^2)", "arctan(y, x)"), &[re, im])?;
            let (power, twist) = cartesian_parts(exponent)?;
            let formulas = ("x^z*exp(-y*u)*cos(y*z + u*ln(x))", "x^z*exp(-y*u)*sin(y*z + u*ln(x))");
            parts_by(formulas, &[size, angle, power, twist])
        }
    }
}

fn function_parts(function: &Function, argument: &Value) -> Result<Option<Parts>> {
    let (re, im) = cartesian_parts(argument)?;
    if function.is_real && im.is_zero() {
        return Ok(Some((function.apply(&[re])?, im)));
    }
    function.parts.map(|formulas| parts_by(formulas, &[re, im])).transpose()
}
