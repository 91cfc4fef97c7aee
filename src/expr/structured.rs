//! Arithmetic on lists, sequences, relations and arrays, and the noncommutative product.

use super::{Array, Error, ItemsBuilder, Operator, Result, Symbol, Value};
use crate::limits::{TryVec, deep};

pub(super) fn is_structure(value: &Value) -> bool {
    match value {
        Value::List(_) | Value::Sequence(_) | Value::Array(_) => true,
        Value::Form(form) => form.operator.is_relation(),
        _ => false,
    }
}

fn pairwise(a: &[Value], b: &[Value], operation: fn(&Value, &Value) -> Result<Value>) -> Result<Vec<Value>> {
    deep(|| a.iter().zip(b).map(|(x, y)| operation(x, y)).try_vec())
}

pub(super) fn add(a: &Value, b: &Value) -> Result<Value> {
    match (a, b) {
        (Value::List(x), Value::List(y)) | (Value::Sequence(x), Value::Sequence(y)) => {
            if x.len() != y.len() {
                return Err(Error::text("adding lists of different length"));
            }
            let mut sums = ItemsBuilder::with_capacity(x.len())?;
            for (left, right) in x.iter().zip(y.iter()) {
                sums.push(if left.is_numeric() { left.add(right) } else { deep(|| left.add(right)) }?)?;
            }
            Ok(if let Value::List(_) = a { sums.into_list() } else { sums.into_sequence() })
        }
        (Value::Array(x), Value::Array(y)) => x.zip(y, Value::add),
        (Value::Form(x), Value::Form(y)) if let Some(operator) = relation_of_sum(x.operator, y.operator) => {
            Ok(Value::form(operator, pairwise(&x.operands, &y.operands, Value::add)?))
        }
        _ => Err(Error::new("invalid terms in sum: %1, %2", [a.clone(), b.clone()])),
    }
}

fn relation_of_sum(a: Operator, b: Operator) -> Option<Operator> {
    match (a, b) {
        (Operator::Equal, other) | (other, Operator::Equal) => Some(other),
        (Operator::NotEqual, _) | (_, Operator::NotEqual) => None,
        _ => Some(if a == b { a } else { Operator::Less }),
    }
}

/// `None`, without asking for the scalar, where the sum stays as it is.
pub(super) fn add_scalar(structure: &Value, scalar: impl FnOnce() -> Result<Value>) -> Result<Option<Value>> {
    if let Value::List(_) = structure {
        return Ok(None);
    }
    let scalar = scalar()?;
    Ok(Some(match structure {
        _ if scalar.is_zero() => structure.clone(),
        Value::Array(_) if scalar.any(is_waiting_product) => structure.add(&multiplied_out(&scalar)?)?,
        Value::Array(array) => array.add_scalar(true_scalar(&scalar)?)?,
        Value::Form(_) => structure.map_parts(|side| side.add(&scalar))?,
        _ => return Err(Error::new("invalid terms in sum: %1", [structure.clone()])),
    }))
}

/// Whether this is a product such as `t . A`, which waits to learn if `t` is a scalar.
fn is_waiting_product(value: &Value) -> bool {
    matches!(value, Value::Call(call) if call.head.is(Symbol::DOT) && call.arguments.iter().any(is_array))
}

fn is_array(value: &Value) -> bool {
    matches!(value, Value::Array(_))
}

/// Beside an array a name is a scalar, and so it is in the products that waited.
fn multiplied_out(value: &Value) -> Result<Value> {
    value.rewrite_outermost(&mut |part| match part {
        Value::Call(call) if is_waiting_product(part) => {
            let (arrays, scalars): (Vec<_>, Vec<_>) = call.arguments.iter().cloned().partition(is_array);
            Value::try_product(scalars.iter().map(multiplied_out).chain([dot(arrays)])).map(Some)
        }
        _ => Ok(is_array(part).then(|| part.clone())),
    })
}

/// The inverse of a matrix that waits for evaluation looks like a scalar, and must not get into the entries of another.
fn true_scalar(scalar: &Value) -> Result<&Value> {
    if scalar.any(is_waiting_product) {
        return Err(Error::text("invalid arguments to `*`: use `.` to multiply matrices, or `*~` for their entries"));
    }
    match scalar.any(|part| matches!(part.as_binary(Operator::Power), Some((Value::Array(_), _)))) {
        true => Err(Error::text(
            "substitution cannot invert a matrix of formulas beside another; assign the matrix instead",
        )),
        false => Ok(scalar),
    }
}

/// An inequality may be scaled only by a real number.
pub(super) fn scale(structure: &Value, scalar: &Value) -> Result<Value> {
    let scaled = |part: &Value| deep(|| part.mul(scalar));
    match structure {
        Value::Array(array) => true_scalar(scalar).and_then(|_| array.map(scaled)),
        Value::Form(form) if is_inequality(structure) && scalar.numeric_sign() != Some(1) => {
            let operator = if scalar.is_zero() { Operator::Equal } else { form.operator };
            Ok(Value::form(operator, [scaled(&form.operands[1])?, scaled(&form.operands[0])?]))
        }
        _ => structure.map_parts(scaled),
    }
}

/// Unlike a matrix or a vector, it multiplies entry by entry.
fn is_plain_array(value: &Value) -> bool {
    matches!(value, Value::Array(array) if array.kind == super::ArrayKind::Array)
}

fn is_inequality(value: &Value) -> bool {
    matches!(value, Value::Form(form) if matches!(form.operator, Operator::Less | Operator::LessEqual))
}

/// `scalar` times the powers of `structures`; `None` where the product stays as it is.
pub(super) fn product(structures: &[(Value, Value)], scalar: &Value) -> Result<Option<Value>> {
    let equations: Option<Vec<_>> = structures.iter().map(|(base, _)| base.as_equation()).collect();
    if let Some(equations) = equations {
        let (mut left, mut right) = (scalar.clone(), scalar.clone());
        for ((own_left, own_right), (_, exponent)) in equations.into_iter().zip(structures) {
            (left, right) = (left.mul(&own_left.pow(exponent)?)?, right.mul(&own_right.pow(exponent)?)?);
        }
        return Ok(Some(Value::equation(left, right)));
    }
    match structures {
        [(array @ Value::Array(_), Value::Int(1))] => scale(array, scalar).map(Some),
        [(structure, Value::Int(1))] if scalar.is_numeric() => scale(structure, scalar).map(Some),
        [(first, _), ..] if structures.iter().all(|(base, _)| is_plain_array(base)) => {
            let mut total = first.map_within(|_| Ok(scalar.clone()))?;
            for (base, exponent) in structures {
                if let (Value::Array(so_far), Value::Array(array)) = (&total, base) {
                    total = so_far.zip(array, |own, entry| own.mul(&entry.pow(exponent)?))?;
                }
            }
            Ok(Some(total))
        }
        _ if structures.iter().any(|(base, _)| matches!(base, Value::Array(_))) => {
            Err(Error::text("invalid arguments to `*`: use `.` to multiply matrices, or `*~` for their entries"))
        }
        _ if let Some((sequence, _)) = structures.iter().find(|(base, _)| matches!(base, Value::Sequence(_))) => {
            Err(Error::new("invalid terms in product: %1", [sequence.clone()]))
        }
        _ => Ok(None),
    }
}

/// The product with `.`: flat, in order, with the real coefficients in front. Matrices are multiplied out.
pub fn dot(factors: impl IntoIterator<Item = Value>) -> Result<Value> {
    let is_complex = |part: &Value| *part == Value::I || *part == Value::MINUS_ONE;
    dot_by(factors, |left, right| match left.conjugated_in_product(right) {
        Some(vector) if vector.entries().iter().any(|entry| !entry.is_numeric() && entry.any(is_complex)) => {
            Err(Error::text("substitution cannot conjugate a vector in a product; assign the vector instead"))
        }
        _ => left.dot(right),
    })
}

/// As [`dot`], with a rule for the product of two arrays.
pub fn dot_by(
    factors: impl IntoIterator<Item = Value>,
    multiply: impl Fn(&Array, &Array) -> Result<Value>,
) -> Result<Value> {
    let (mut coefficient, mut kept) = (Value::ONE, Vec::<Value>::new());
    for factor in factors {
        let (number, rest) = factor.split_coefficient();
        coefficient = coefficient.mul(&number)?;
        match (kept.last(), &rest) {
            (_, Value::Int(1)) => {}
            (_, Value::Call(call)) if call.head.is(Symbol::DOT) => kept.extend_from_slice(&call.arguments),
            (Some(Value::Array(left)), Value::Array(right)) => {
                let product = multiply(left, right)?;
                kept.pop();
                if let Value::Array(_) = product {
                    kept.push(product);
                } else {
                    coefficient = coefficient.mul(&product)?;
                }
            }
            _ => kept.push(rest),
        }
    }
    let product = match kept.len() {
        0 | 1 => kept.pop().unwrap_or(Value::ONE),
        _ => Value::call(Symbol::DOT.into(), kept),
    };
    if coefficient.is_one() { Ok(product) } else { coefficient.mul(&product) }
}
