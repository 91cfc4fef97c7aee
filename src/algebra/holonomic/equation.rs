//! The one reader and writer of linear equations with their initial values.

use crate::algebra::Ring;
use crate::algebra::calculus::diff::{derived_operator, split_operator, to_operator_form};
use crate::algebra::rational::univariate::is_rational_in;
use crate::expr::{Result, Substitution, Value};
use crate::limits::{self, TryVec};
use crate::poly::ore::{Generator, Operator};
use crate::poly::{Poly, linear};
use std::collections::BTreeMap;
use std::slice::from_ref;

/// The `a(n)` of a recurrence, or the `y(x)` of a differential equation.
#[derive(Clone)]
pub struct Unknown {
    pub generator: Generator,
    pub head: Value,
    pub variable: Value,
}

impl Unknown {
    /// `None` unless the call has one argument, a name.
    pub fn new(generator: Generator, call: &Value) -> Option<Self> {
        let Value::Call(call) = call else { return None };
        let [variable] = &call.arguments[..] else { return None };
        variable.is_variable().then(|| Self { generator, head: call.head.clone(), variable: variable.clone() })
    }

    /// The power of the generator applied to it: `a(n + 2)` or `diff(diff(y(x), x), x)`.
    pub fn raised(&self, power: usize) -> Result<Value> {
        let at = |argument| Value::call(self.head.clone(), [argument]);
        Ok(match self.generator {
            Generator::Shift => at(self.variable.add(&power.into())?),
            Generator::Derivative => (0..power)
                .fold(at(self.variable.clone()), |inner, _| Value::function("diff", [inner, self.variable.clone()])),
        })
    }

    /// What an initial value is given for: `a(2)` or `(D@@2)(y)(point)`.
    pub fn initial(&self, index: i64, point: &Value) -> Value {
        match self.generator {
            Generator::Shift => Value::call(self.head.clone(), [index.into()]),
            Generator::Derivative => Value::call(
                (0..index).fold(self.head.clone(), |head, _| derived_operator(&head, 1, 1)),
                [point.clone()],
            ),
        }
    }

    /// If the part is a call of the unknown or of a derivative, how often it is derived, and the argument.
    fn occurrence<'a>(&self, part: &'a Value) -> Option<(i64, &'a Value)> {
        let Value::Call(call) = part else { return None };
        let (function, positions) = split_operator(&call.head);
        let [argument] = &call.arguments[..] else { return None };
        (*function == self.head).then_some((positions.len() as i64, argument))
    }

    fn occurs_in(&self, value: &Value) -> bool {
        value.any(|part| self.occurrence(part).is_some())
    }

    /// The calls in a value whose argument holds the variable.
    fn moving_calls(&self, value: &Value) -> Vec<Value> {
        let mut calls = Vec::new();
        value.walk(|part| {
            if self.occurrence(part).is_some_and(|(_, argument)| argument.has_free(&self.variable)) {
                calls.push(part.clone());
            }
        });
        Value::set(calls).operands()
    }

    /// The power of the generator that gives this call, if one does.
    fn power_of(&self, call: &Value) -> Result<Option<i64>> {
        let Some((derivatives, argument)) = self.occurrence(call) else { return Ok(None) };
        Ok(match (self.generator, derivatives, argument.sub(&self.variable)?.as_i64()) {
            (Generator::Shift, 0, Some(shift)) => i32::try_from(shift).ok().map(i64::from),
            (Generator::Derivative, _, Some(0)) => Some(derivatives),
            _ => None,
        })
    }
}

/// `operator` applied to the unknown equals `right`.
///
/// A recurrence is shifted so that its lowest term is `a(n)`. Both sides are multiplied by the denominators of the
/// coefficients, and nothing is cancelled: the sign is that of the left side less the right, as they were typed.
pub struct Equation {
    pub unknown: Unknown,
    /// The ring of the operator's coefficients, whose variable 0 is that of the unknown.
    pub ring: Ring,
    pub operator: Operator,
    /// Any expression in the variable.
    pub right: Value,
    /// The given `a(k)`, or `k`-th derivatives at `point`, by `k`.
    pub values: BTreeMap<i64, Value>,
    /// Where the derivatives are given. It is 0 if none is, and for a recurrence.
    pub point: Value,
    /// What else must vanish, such as `a(0) - a(1)`.
    pub conditions: Vec<Value>,
}

impl Equation {
    /// Reads one equation, or a list or set of it and its conditions. An expression stands for its equation with 0.
    /// `None` unless just one holds the variable, and it is linear with rational functions of that as coefficients.
    pub fn read(equations: &Value, unknown: Unknown) -> Result<Option<Self>> {
        Ok(Self::read_linear(equations, unknown)?.filter(Self::has_polynomial_coefficients))
    }

    /// As [`Equation::read`], but a coefficient may be such as `2^n`, which the ring takes for a parameter.
    pub fn read_linear(equations: &Value, unknown: Unknown) -> Result<Option<Self>> {
        let members = equations.as_items().unwrap_or(from_ref(equations));
        let members = members.iter().map(to_operator_form).try_vec()?;
        let (rules, given): (Vec<_>, _) = members.iter().partition(|member| !unknown.moving_calls(member).is_empty());
        let [rule] = rules[..] else { return Ok(None) };
        let Some((coefficients, right)) = linear_parts(&difference(rule)?, &unknown)? else { return Ok(None) };
        let mut equation = Self::new(unknown, &coefficients, &right)?;
        given.into_iter().try_for_each(|condition| equation.impose(condition))?;
        let known =
            equation.values.iter().map(|(&k, value)| (equation.unknown.initial(k, &equation.point), value.clone()));
        equation.right = Substitution::new(known).apply(&equation.right)?;
        Ok((!equation.operator.leading().is_zero()).then_some(equation))
    }

    /// The equation with these coefficients, by rising power of the generator, and no initial values.
    pub fn new(unknown: Unknown, coefficients: &[Value], right: &Value) -> Result<Self> {
        let mut ring = Ring::new(from_ref(&unknown.variable), coefficients)?;
        let (polys, multiple) = over_one_denominator(&mut ring, coefficients)?;
        let (operator, right) = (Operator::new(unknown.generator, polys), right.mul(&ring.value(&multiple)?)?);
        Ok(Self { unknown, ring, operator, right, values: BTreeMap::new(), point: Value::ZERO, conditions: Vec::new() })
    }

    fn impose(&mut self, condition: &Value) -> Result<()> {
        let (left, right) = condition.as_equation().unwrap_or((condition, &Value::ZERO));
        let (call, value) = if self.unknown.occurs_in(right) { (right, left) } else { (left, right) };
        let place = self.unknown.occurrence(call).filter(|_| !self.unknown.occurs_in(value));
        let small = |index: &Value| index.as_i64().filter(|&index| i32::try_from(index).is_ok());
        let indices = match (self.unknown.generator, place) {
            (Generator::Shift, Some((0, argument))) => {
                let (low, high) = argument.as_range().unwrap_or((argument, argument));
                small(low).zip(small(high))
            }
            (Generator::Derivative, Some((order, point))) if self.values.is_empty() || *point == self.point => {
                self.point = point.clone();
                Some((order, order))
            }
            _ => None,
        };
        let Some((low, high)) = indices else {
            self.conditions.push(difference(condition)?);
            return Ok(());
        };
        for index in low..=high {
            limits::poll()?;
            if self.values.entry(index).or_insert_with(|| value.clone()) != value {
                self.conditions.push(self.unknown.initial(index, &self.point).sub(value)?);
            }
        }
        Ok(())
    }

    /// Multiplies both sides by the denominator of the right one, if that is a rational function.
    pub fn clear_right_side(&mut self) -> Result<()> {
        if is_rational_in(&self.right, &self.unknown.variable) {
            let mut sides = self.coefficients()?;
            sides.push(self.right.clone());
            self.ring = Ring::new(from_ref(&self.unknown.variable), &sides)?;
            let mut polys = over_one_denominator(&mut self.ring, &sides)?.0;
            self.right = self.ring.value(&polys.pop().expect("the right side is there"))?;
            self.operator = Operator::new(self.unknown.generator, polys);
        }
        Ok(())
    }

    pub fn has_polynomial_coefficients(&self) -> bool {
        let mut used = self.operator.coefficients().iter().flat_map(Poly::variables);
        used.all(|number| number == 0 || !self.ring.variable(number).has_free(&self.unknown.variable))
    }

    /// The index at which a sequence begins: that of its first given value, or else 0.
    pub fn first(&self) -> i64 {
        self.values.keys().next().copied().filter(|_| self.unknown.generator == Generator::Shift).unwrap_or(0)
    }

    pub fn coefficients(&self) -> Result<Vec<Value>> {
        self.operator.coefficients().iter().map(|coefficient| self.ring.value(coefficient)).try_vec()
    }

    /// What vanishes; in a set with the initial values and conditions, if there are any.
    pub fn to_value(&self) -> Result<Value> {
        let terms = self.coefficients()?.into_iter().enumerate().map(|(i, value)| value.mul(&self.unknown.raised(i)?));
        let rule = Value::try_sum(terms)?.sub(&self.right)?;
        let values = self.values.iter().map(|(&k, value)| (self.unknown.initial(k, &self.point), value.clone()));
        let conditions = self.conditions.iter().map(|condition| (condition.clone(), Value::ZERO));
        let given: Vec<_> = values.chain(conditions).map(|(left, right)| Value::equation(left, right)).collect();
        Ok(if given.is_empty() { rule } else { Value::set(given.into_iter().chain([rule])) })
    }
}

/// The numerators of the values over their least common denominator, and that denominator.
pub fn over_one_denominator(ring: &mut Ring, values: &[Value]) -> Result<(Vec<Poly>, Poly)> {
    let fractions = values.iter().map(|value| ring.fraction(value)).try_vec()?;
    let (cleared, denominator) = linear::cleared(fractions.into_iter().enumerate().collect())?;
    let mut numerators = vec![Poly::zero(); values.len()];
    cleared.into_iter().for_each(|(place, numerator)| numerators[place] = numerator);
    Ok((numerators, denominator))
}

fn difference(equation: &Value) -> Result<Value> {
    equation.as_equation().map_or_else(|| Ok(equation.clone()), |(left, right)| left.sub(right))
}

/// The coefficients and the right side, if the rule or its numerator is linear in the unknown.
fn linear_parts(rule: &Value, unknown: &Unknown) -> Result<Option<(Vec<Value>, Value)>> {
    let calls = unknown.moving_calls(rule);
    let powers = calls.iter().map(|call| unknown.power_of(call)).collect::<Result<Option<Vec<_>>>>()?;
    let Some(powers) = powers.filter(|_| rule.is_algebraic()) else { return Ok(None) };
    let mut ring = Ring::new(&calls, [rule])?;
    let (numer, denom) = ring.fraction(rule)?.into_parts();
    let is_call = |number: usize| number < calls.len();
    if ring.variables().skip(calls.len()).any(|part| !unknown.moving_calls(part).is_empty()) {
        return Ok(None);
    }
    let is_quotient = denom.variables().into_iter().any(is_call);
    let denom = if is_quotient { Value::ONE } else { ring.value(&denom)? };
    let (mut terms, mut rest) = (BTreeMap::new(), Value::ZERO);
    for (monomial, coefficient) in numer.collect(is_call) {
        let coefficient = ring.value(&coefficient)?.div(&denom)?;
        match monomial[..] {
            [] => rest = coefficient,
            [(number, 1)] => drop(terms.insert(powers[number], coefficient)),
            _ => return Ok(None),
        }
    }
    // The ring multiplies everything out, so the form in which the rest was typed is better where it can be had.
    if !is_quotient && !rest.is_zero() {
        rest = Substitution::new(calls.iter().map(|call| (call.clone(), Value::ZERO))).apply(rule).unwrap_or(rest);
    }
    let (Some(&lowest), Some(&highest)) = (terms.keys().next(), terms.keys().next_back()) else { return Ok(None) };
    let (lowest, variable) = (if unknown.generator == Generator::Shift { lowest } else { 0 }, &unknown.variable);
    limits::check_items("the equation", (highest - lowest) as u128, size_of::<Poly>())?;
    let moved = |value: &Value| value.substitute_free(variable, &variable.sub(&lowest.into())?);
    let coefficients = (lowest..=highest).map(|power| moved(terms.get(&power).unwrap_or(&Value::ZERO)));
    Ok(Some((coefficients.try_vec()?, moved(&rest.neg()?)?)))
}
