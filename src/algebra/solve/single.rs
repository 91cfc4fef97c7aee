//! One equation in one unknown.

use super::radicals::{roots_of_factor, split_over_numbers};
use super::root_of::is_any_root;
use super::{Accept, Solver};
use crate::algebra::evalf::{Enclosure, constant_sign, is_constant, patience};
use crate::algebra::functions::root_of::unknown;
use crate::algebra::functions::{
    Local, apply, as_gamma_quotient, cartesian_parts, formula, logarithm_to_base, record_of,
};
use crate::algebra::rational::univariate::{as_linear, factors_in, irreducible_factors, is_rational_in, recovered};
use crate::algebra::{Ring, expand, normal};
use crate::expr::{Error, Operator, Result, Value};
use crate::limits::{TryVec, deep};
use crate::number::ball::Ball;
use crate::poly::{self, Poly};
use std::slice::from_ref;

/// The branches that are tried, in turn, when the principal one gives no solution.
const OTHER_BRANCHES: [i64; 6] = [1, -1, 2, -2, 3, -3];

/// The values of an inner expression at which a function of it has a given value.
struct Preimages {
    inner: Value,
    principal: Vec<Value>,
    /// Some of the others, if there are infinitely many.
    others: Vec<Value>,
    /// Whether a real root may have a value of `inner` that is of no kind listed here.
    is_partial: bool,
    /// All of them, if they are infinitely many and there is a formula: with `x` for any integer and `y` for 0 or 1.
    family: Option<(&'static str, Vec<Value>)>,
}

impl Solver<'_> {
    /// Offers the candidates for `equation = 0`. What has no formula is a `RootOf`.
    pub(super) fn single(&mut self, equation: &Value, name: &Value, accept: Accept<Value>) -> Result<bool> {
        let mut ring = Ring::new(from_ref(name), [equation])?;
        let (numerator, denominator) = ring.fraction(equation)?.into_parts();
        if numerator.is_zero() {
            return accept(self, name.clone(), 1);
        }
        let has_gamma = |side: &Poly| -> Result<bool> {
            let mut parts = side.variables().into_iter().map(|part| ring.variable(part));
            parts.try_fold(false, |any, part| Ok(any || part.depends_on(from_ref(name)) && is_gamma(part)?))
        };
        // 1/GAMMA tends to 0 at the poles of GAMMA, where it has no value to check.
        self.may_have_lost |= has_gamma(&denominator)? && !has_gamma(&numerator)?;
        let mut any = false;
        for (factor, multiplicity) in irreducible_factors(&numerator)? {
            let mut parts = factor.variables();
            parts.retain(|&part| ring.variable(part).depends_on(from_ref(name)));
            if parts == [0] {
                for (factor, times) in split_over_numbers(&ring, factor)? {
                    for root in roots_of_factor(&ring, &factor, 0)? {
                        any |= accept(self, root, multiplicity.saturating_mul(times))?;
                    }
                }
            } else if !parts.is_empty() {
                let once: Accept<Value> = &mut |solver, root, _| accept(solver, root, 1);
                any |= deep(|| self.transcendental(&ring, &factor, &parts, once))?;
            }
        }
        Ok(any)
    }

    fn transcendental(&mut self, ring: &Ring, factor: &Poly, parts: &[usize], accept: Accept<Value>) -> Result<bool> {
        let (name, equation) = (ring.variable(0), ring.value(factor)?);
        let binds_argument = |part: &Value| {
            part.as_binding().is_some_and(|binding| {
                binding.body.contains(name)
                    && binding.clauses.iter().any(|clause| clause.name != *name && name.contains(&clause.name))
            })
        };
        if equation.any(binds_argument) {
            let message = "unable to solve %1 for %2, which it uses as a function, not as a number";
            return Err(Error::unsupported(message, [equation, name.clone()]));
        }
        let implicit = Value::function("RootOf", [equation.substitute(name, &unknown())?]);
        // A `RootOf` of a consequence would stand for its false roots too.
        let by_consequence = |solver: &mut Self, consequence: &Value, accept: Accept<Value>| {
            solver.single(consequence, name, &mut |solver, root, _| {
                let is_new = |part: &Value| is_any_root(part) && !equation.contains(part);
                accept(solver, if root.any(is_new) { implicit.clone() } else { root }, 1)
            })
        };
        if let Some((radical, relation)) = ring.relations().iter().rev().find(|(variable, _)| parts.contains(variable))
        {
            let norm = poly::resultant(factor, relation, *radical)?;
            if !norm.is_zero() {
                return by_consequence(self, &ring.value(&norm)?, accept);
            }
        } else if let [part] = *parts {
            let mut values = Vec::new();
            for (own, _) in factors_in(factor, part)? {
                values.extend(roots_of_factor(ring, &own, part)?);
            }
            let inverses = values.iter().map(|value| inverted(ring.variable(part), value, name));
            if let Some(inverses) = inverses.collect::<Result<Option<Vec<_>>>>()? {
                return inverses.iter().try_fold(false, |any, own| Ok(self.on_branches(own, name, accept)? | any));
            }
        }
        if let [0, part] = *parts
            && let Some(roots) = by_lambert(&equation, ring.variable(part), name)?.or(by_logarithm(
                &equation,
                ring.variable(part),
                name,
            )?)
        {
            // A second branch is real for some values of a parameter.
            self.omits_lambert_branch |= roots.principal.iter().any(|root| !root.free_variables().is_empty());
            return self.on_branches(&roots, name, accept);
        }
        if parts.len() > 1
            && let Some(consequence) = without_logarithms(&equation, name)?
        {
            return by_consequence(self, &consequence, accept);
        }
        // Expanding makes powers of exp(x) out of exp(2*x).
        let expanded = expand(&equation)?;
        let count = Value::list([expanded.clone()]).indeterminates().iter().filter(|part| part.contains(name)).count();
        if expanded != equation && count <= parts.len() && parts[0] != 0 {
            return self.single(&expanded, name, accept);
        }
        for form in [&equation, &expanded].into_iter().filter(|_| parts.len() > 1) {
            if let Some((rational, angle, pole)) = in_tangent(form, name)? {
                let any = self.single(&rational, name, accept)?;
                let turned = form.rewrite_outermost(&mut |part| match record_of(part) {
                    Some((function, [own])) if *own == angle => function.apply(from_ref(&pole)).map(Some),
                    _ => Ok(None),
                });
                let is_root = recovered(turned)?.is_some_and(|own| own.is_zero());
                return Ok(is_root && self.single(&formula("cos(x) - cos(y)", &[angle, pole])?, name, accept)? || any);
            }
        }
        accept(self, implicit, 1)
    }

    fn on_branches(&mut self, preimages: &Preimages, name: &Value, accept: Accept<Value>) -> Result<bool> {
        if let Some(counters) = &mut self.counters {
            if let Some((text, parameters)) = &preimages.family {
                let general = formula(text, &[&counters()[..], parameters].concat())?;
                return self.single(&preimages.inner.sub(&general)?, name, accept);
            }
            self.may_have_lost |= !preimages.others.is_empty();
        }
        let mut any = false;
        for preimage in &preimages.principal {
            any |= self.single(&preimages.inner.sub(preimage)?, name, accept)?;
        }
        self.may_have_lost |= preimages.is_partial;
        if !preimages.others.is_empty() && has_cut(&preimages.inner, name)? {
            match self.on_all_branches(preimages, name)? {
                Some(roots) => any |= self.offer(roots, accept)?,
                None => self.may_have_lost = true,
            }
        }
        for preimage in &preimages.others {
            any = any || self.single(&preimages.inner.sub(preimage)?, name, accept)?;
        }
        self.may_have_lost |= !any && !preimages.others.is_empty();
        Ok(any)
    }

    /// The roots on the other branches, if they come to an end, as they do where `inner` is as bounded as `arccos(x)`.
    fn on_all_branches(
        &mut self,
        Preimages { inner, others, .. }: &Preimages,
        name: &Value,
    ) -> Result<Option<Vec<Value>>> {
        let (mut roots, mut goes_on) = (Vec::new(), false);
        for (at, preimage) in others.iter().enumerate() {
            let equation = inner.sub(preimage)?;
            let solved = self.single(&equation, name, &mut |solver, root, _| {
                let Some(residue) = recovered(solver.context.evaluate_at(&equation, name, &root))? else {
                    return Ok(false);
                };
                let ball = Enclosure::new(patience(&residue, 0)).of(&residue)?;
                if ball.as_ref().is_some_and(Ball::excludes_zero) {
                    return Ok(false);
                }
                // The last two are the farthest in each direction.
                goes_on |= ball.is_none() || at + 2 >= others.len();
                roots.push(root);
                Ok(true)
            });
            goes_on |= recovered(solved)?.is_none();
        }
        Ok((!goes_on).then_some(roots))
    }
}

/// The exponential of a constant plus small whole multiples of logarithms of rational functions, less 1.
fn without_logarithms(equation: &Value, name: &Value) -> Result<Option<Value>> {
    let (mut product, mut constant) = (Value::ONE, Value::ZERO);
    for summand in equation.summands() {
        let (times, term) = summand.clone().split_coefficient();
        match (&times, term.as_call_of("ln")) {
            _ if !term.contains(name) => constant = constant.sub(&summand)?,
            (Value::Int(-12..=12), Some([inner])) if is_rational_in(inner, name) => {
                product = product.mul(&inner.pow(&times)?)?;
            }
            _ => return Ok(None),
        }
    }
    let consequence = normal(&product.sub(&expand(&apply("exp", &[constant])?)?)?)?;
    // An identity of the product is none of the logarithms.
    Ok(Some(consequence).filter(|own| !own.is_zero()))
}

/// Whether a function with a branch cut, such as `ln` or `arctan`, is applied to the unknown. That undoes a period.
fn has_cut(value: &Value, name: &Value) -> Result<bool> {
    let mut calls = Vec::new();
    value.walk(|part| calls.extend((record_of(part).is_some() && part.contains(name)).then(|| part.clone())));
    let mut records = calls.iter().filter_map(record_of);
    records.try_fold(false, |any, (function, arguments)| Ok(any || (function.cut)(arguments)?.is_some()))
}

/// Whether this is `GAMMA` or a factorial, which have poles and no zeros.
fn is_gamma(part: &Value) -> Result<bool> {
    Ok(matches!(as_gamma_quotient(part)?.as_deref(), Some([(_, 1)])))
}

/// Where `part = value`.
fn inverted(part: &Value, value: &Value, name: &Value) -> Result<Option<Preimages>> {
    let branches = |text, principal: &[Value], scale: &Value| -> Result<Vec<Value>> {
        let each = principal.iter().flat_map(|first| OTHER_BRANCHES.map(|k| [first.clone(), k.into(), scale.clone()]));
        each.map(|arguments| formula(text, &arguments)).try_vec()
    };
    let mut family = None;
    let (inner, principal, others) = match (part.as_power(), record_of(part)) {
        (Some((base, exponent)), _) if !base.contains(name) => {
            let mut principal = Vec::from_iter(recovered(logarithm_to_base(base, value))?);
            let others = branches("x + 2*Pi*I*y/ln(z)", &principal, base)?;
            family = principal.first().map(|first| ("z + 2*Pi*I*x/ln(u)", vec![first.clone(), base.clone()]));
            // With a base such as -2 the period is neither real nor imaginary, so a real root may lie on any branch.
            if is_constant(base)? && constant_sign(base)? != Some(1) {
                let [base, value] = [base, value].map(|number| apply("abs", from_ref(number)));
                principal.extend(recovered(logarithm_to_base(&base?, &value?))?);
            }
            (exponent, principal, others)
        }
        (Some((base, exponent)), _) if !exponent.contains(name) || value.is_zero() => match value.is_zero() {
            true => (base, vec![Value::ZERO], Vec::new()),
            false if exponent.recip()?.is_integer() => (base, vec![value.pow(&exponent.recip()?)?], Vec::new()),
            false => {
                let principal = Vec::from_iter(recovered(value.pow(&exponent.recip()?))?);
                let others = branches("x*exp(2*Pi*I*y/z)", &principal, exponent)?;
                (base, principal, others)
            }
        },
        _ if value.is_zero() && is_gamma(part)? => (part, Vec::new(), Vec::new()),
        (_, Some((function, arguments))) => {
            let main = function.main_argument(arguments.len());
            if arguments.iter().enumerate().any(|(at, argument)| at != main && argument.contains(name)) {
                return Ok(None);
            }
            let Some(principal) = function.preimages(arguments, value)? else { return Ok(None) };
            if let Local::BySign(_) = function.local
                && let (re, im) = cartesian_parts(&arguments[main])?
                && !im.is_zero()
            {
                // What is complex has this size in every direction.
                let is_partial = !is_rational_in(&arguments[main], name);
                let (inner, principal) = match is_partial {
                    true => (arguments[main].clone(), principal),
                    false => (formula("x^2 + y^2", &[re, im])?, vec![value.powi(2)?]),
                };
                return Ok(Some(Preimages { inner, principal, others: Vec::new(), is_partial, family }));
            }
            let others = match (function.local, principal.first()) {
                (Local::Exponential, Some(first)) => {
                    family = Some(("z + 2*Pi*I*x", vec![first.clone()]));
                    branches("x + 2*Pi*I*y", &principal, value)?
                }
                (Local::Wave { hyperbolic, powers }, Some(angle)) => {
                    family = Some(all_angles(angle, hyperbolic, powers, value)?);
                    other_angles(angle, hyperbolic, powers, value)?
                }
                _ => Vec::new(),
            };
            (&arguments[main], principal, others)
        }
        _ => return Ok(None),
    };
    Ok(Some(Preimages { inner: inner.clone(), principal, others, is_partial: false, family }))
}

/// The family of the angles that [`other_angles`] samples.
fn all_angles(
    angle: &Value,
    hyperbolic: bool,
    [sine, cosine]: [i64; 2],
    value: &Value,
) -> Result<(&'static str, Vec<Value>)> {
    let half_turn = if hyperbolic { Value::PI.mul(&Value::I)? } else { Value::PI };
    let text = match (sine, cosine) {
        _ if value.is_zero() || sine + cosine == 0 => "z + u*x",
        _ if formula("sin(2*x*Pi/y)", &[angle.clone(), half_turn.clone()])?.is_zero() => "z + 2*u*x",
        (0, _) => "z - 2*z*y + 2*u*x",
        _ => "z + u*y - 2*z*y + 2*u*x",
    };
    Ok((text, vec![angle.clone(), half_turn]))
}

/// An equation in circular functions of one angle, by the tangent of half that angle, or of the whole if it is
/// homogeneous in the sine and the cosine. With it come the angle, and its value at which that tangent has none.
fn in_tangent(equation: &Value, name: &Value) -> Result<Option<(Value, Value, Value)>> {
    let cosine = Value::fresh_name("c");
    let Some((scaled, angle)) = with_waves_as("tan(x)^y*u^(y + z)", &cosine, equation, name)? else { return Ok(None) };
    if let Some(whole) = recovered(scaled.substitute(&cosine, &Value::ONE))?
        && let Some(scale) = recovered(scaled.div(&whole).and_then(|scale| normal(&scale)))?
        && (scale.is_one() || scale.powers().all(|own| *own.0 == cosine))
    {
        return Ok(Some((whole, angle, Value::PI.div(&2.into())?)));
    }
    let halved = with_waves_as("(2*tan(x/2))^y*(1 - tan(x/2)^2)^z/(1 + tan(x/2)^2)^(y + z)", &cosine, equation, name)?;
    Ok(halved.map(|(halved, angle)| (halved, angle, Value::PI)))
}

/// The equation with a formula for each `sin(x)^y*cos(x)^z`, and the angle `x` if there is just one.
fn with_waves_as(text: &'static str, u: &Value, equation: &Value, name: &Value) -> Result<Option<(Value, Value)>> {
    let (mut angle, mut is_plain) = (None::<Value>, true);
    let rewritten = equation.rewrite_outermost(&mut |part| match record_of(part) {
        Some((function, [own]))
            if let Local::Wave { hyperbolic: false, powers } = function.local
                && own.contains(name) =>
        {
            is_plain &= angle.get_or_insert(own.clone()) == own;
            formula(text, &[own.clone(), powers[0].into(), powers[1].into(), u.clone()]).map(Some)
        }
        _ => {
            is_plain &= !part.contains(name)
                || matches!(part, Value::Sum(_))
                || matches!(part, Value::Product(_))
                    && part.powers().all(|own| own.1.is_integer() || !own.0.contains(name));
            Ok(None)
        }
    })?;
    Ok(angle.filter(|_| is_plain).map(|angle| (rewritten, angle)))
}

/// Further angles at which a product of powers of a sine and a cosine has the `value` that it has at this one. Half a
/// turn changes the sign of both, and a reflection that of the sine.
fn other_angles(angle: &Value, hyperbolic: bool, [sine, cosine]: [i64; 2], value: &Value) -> Result<Vec<Value>> {
    let half_turn = if hyperbolic { Value::PI.mul(&Value::I)? } else { Value::PI };
    let mut angles = Vec::new();
    for turns in [0].into_iter().chain(OTHER_BRANCHES) {
        for (start, reflections) in [(angle.clone(), 0), (angle.neg()?, 1)] {
            let other = start.add(&half_turn.mul(&turns.into())?)?;
            let keeps_value = (reflections * sine + turns * (sine + cosine)) % 2 == 0 || value.is_zero();
            if keeps_value && other != *angle && !angles.contains(&other) {
                angles.push(other);
            }
        }
    }
    Ok(angles)
}

/// The same as [`by_lambert`] for the logarithm of a linear function, which is taken as the unknown.
fn by_logarithm(equation: &Value, part: &Value, name: &Value) -> Result<Option<Preimages>> {
    let Some([argument]) = part.as_call_of("ln") else { return Ok(None) };
    let Some((slope, offset)) = as_linear(argument, name)? else { return Ok(None) };
    let exponent = Value::fresh_name("u");
    let power = apply("exp", from_ref(&exponent))?;
    let turned = equation.substitute(part, &exponent)?.substitute(name, &power.sub(&offset)?.div(&slope)?)?;
    let roots = by_lambert(&turned, &power, &exponent)?;
    Ok(roots.map(|roots| Preimages { inner: part.clone(), family: None, ..roots }))
}

/// The roots of `(a*x + b)*g + c*x + d`, where `g` is an exponential and `a*c = 0`.
fn by_lambert(equation: &Value, part: &Value, name: &Value) -> Result<Option<Preimages>> {
    let exponent = match (part.as_binary(Operator::Power), part.as_call_of("exp")) {
        (Some((base, exponent)), _) if !base.contains(name) => exponent.mul(&apply("ln", from_ref(base))?)?,
        (_, Some([exponent])) => exponent.clone(),
        _ => return Ok(None),
    };
    let stand_in = Value::fresh_name("g");
    let (Some((rate, offset)), Some((scale, rest))) =
        (as_linear(&exponent, name)?, as_linear(&equation.substitute(part, &stand_in)?, &stand_in)?)
    else {
        return Ok(None);
    };
    let (Some((a, b)), Some((c, d))) = (as_linear(&scale, name)?, as_linear(&rest, name)?) else { return Ok(None) };
    let arguments = match (a.is_zero(), c.is_zero()) {
        (false, true) => [a, b, d, rate, offset],
        (true, false) => [c, d, b, rate.neg()?, offset.neg()?],
        _ => return Ok(None),
    };
    let argument = formula("-u*z/x*exp(u*y/x - v)", &arguments)?;
    let [slope, constant, _, rate, _] = arguments;
    let root = |branch: i64| {
        formula(
            "LambertW(x, y)/z - u/v",
            &[branch.into(), argument.clone(), rate.clone(), constant.clone(), slope.clone()],
        )
    };
    // Between -1/e and 0 the branch -1 is real too.
    let has_two = constant_sign(&argument)? == Some(-1)
        && constant_sign(&formula("x + exp(-1)", from_ref(&argument))?)? == Some(1);
    let principal = [0, -1][..1 + usize::from(has_two)].iter().map(|&branch| root(branch)).try_vec()?;
    let others = OTHER_BRANCHES.into_iter().map(root).try_vec()?;
    let family = Some(("LambertW(x, z)/u - v", vec![argument.clone(), rate.clone(), constant.div(&slope)?]));
    Ok(Some(Preimages { inner: name.clone(), principal, others, is_partial: false, family }))
}
