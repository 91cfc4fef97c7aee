//! Series of expressions, at a point or at infinity.
//!
//! The variable is written as a power of a local parameter `t`, and each part of the expression becomes a Laurent
//! series in `t`. The work is repeated, with more terms, a higher root or wider coefficients, until it is enough.

mod asymptotic;
mod binders;
mod branches;
mod calls;
mod coefficients;
mod expander;
mod implicit;
mod periods;
mod tail;
mod taylor;

pub use asymptotic::{hyperbolic_in_exponentials, split_logarithm};
pub use implicit::revert;
pub use periods::fails_periodically;

use crate::algebra::{Context, calculus::diff::to_operator_form, functions};
use crate::expr::{Error, Result, Value};
use crate::limits::Fault;
use crate::number::Rational;
use crate::poly::series::{Integers, SeriesRing};
use coefficients::{Coefficients, Parameters};
use expander::Expander;
use std::slice::from_ref;

/// Why an attempt ended early.
pub enum Setback {
    Failed(Error),
    /// A coefficient is no rational number.
    NeedsParameters,
    /// The local parameter must be replaced by its root of this order.
    NeedsRoot(i64),
    /// All the known terms of a divisor or an argument have cancelled.
    NeedsTerms,
}

pub type Step<T> = std::result::Result<T, Setback>;

impl<T: Into<Error>> From<T> for Setback {
    fn from(error: T) -> Self {
        Self::Failed(error.into())
    }
}

fn unable<T>(value: &Value) -> Step<T> {
    Err(Error::unsupported("unable to compute series of %1", [value.clone()]).into())
}

/// How many terms may cancel, beyond those asked for, before a divisor is given up as zero.
const MOST_CANCELLED: usize = 400;

/// Where a series is taken.
#[derive(Clone)]
pub struct Vicinity {
    pub variable: Value,
    /// A finite point, or `infinity`. Only [`series`] takes `-infinity` too.
    pub point: Value,
    /// Whether the series need hold only as the variable falls to the point, or rises to infinity.
    pub one_sided: bool,
}

impl Vicinity {
    pub fn new(variable: Value, point: Value) -> Self {
        Self { one_sided: point == Value::INFINITY, variable, point }
    }

    /// `x - a`, or `1/x`.
    fn small_quantity(&self) -> Result<Value> {
        if self.point == Value::INFINITY { self.variable.recip() } else { self.variable.sub(&self.point) }
    }

    fn power(&self, exponent: &Rational) -> Result<Value> {
        if self.point == Value::INFINITY {
            return self.variable.pow(&(-exponent).into());
        }
        self.small_quantity()?.pow(&exponent.clone().into())
    }

    fn logarithm(&self) -> Result<Value> {
        if self.point == Value::INFINITY {
            return functions::apply("ln", from_ref(&self.variable))?.neg();
        }
        functions::apply("ln", &[self.small_quantity()?])
    }
}

/// `exp(log_scale) * (the terms + O(small^order))`, in powers of the vicinity's small quantity.
pub struct Expansion {
    /// Coefficients and exponents. The coefficients may hold the name `logarithm`.
    pub terms: Vec<(Value, Rational)>,
    pub order: Option<Rational>,
    /// The terms of the logarithm of a factor that no power can match. Only a one-sided expansion has any.
    pub log_scale: Vec<(Value, Rational)>,
    /// Stands for the logarithm of the small quantity.
    pub logarithm: Value,
}

#[derive(Clone, Copy)]
enum Goal {
    Order(i64),
    /// The first term, or that there is none below this order.
    FirstTerm(i64),
}

/// One try at an expansion.
struct Attempt<'a> {
    value: &'a Value,
    vicinity: &'a Vicinity,
    goal: Goal,
    terms: usize,
    /// The small quantity is this power of `t`.
    root: i64,
    /// The order that the last try reached.
    reached: Option<i64>,
}

impl Attempt<'_> {
    /// `None` if it has to be repeated with the terms that it has set.
    fn run<C: Coefficients>(&mut self, context: &mut dyn Context, domain: &C) -> Step<Option<Expansion>> {
        let ring = SeriesRing::new(domain, self.terms)?;
        let mut expander = Expander::new(context, &ring, self.vicinity, self.root)?;
        let (series, log_scale) = expander.with_scale(self.value)?;
        let (series, log_scale) = (expander.trimmed(series)?, expander.trimmed(log_scale)?);
        let (Goal::Order(order) | Goal::FirstTerm(order)) = self.goal;
        let mut wanted = order.checked_mul(self.root).ok_or_else(|| Fault::too_large("the order is too large"))?;
        if matches!(self.goal, Goal::FirstTerm(_)) && series.has_terms() {
            wanted = series.valuation() + 1;
            if wanted <= 0 {
                domain.check_divisor(&series.numerators()[0])?;
            }
        }
        if let Some(reached) = series.order().filter(|&reached| reached < wanted) {
            // An O-term in the input puts an end to progress.
            let is_stuck = self.reached.replace(reached).is_some_and(|before| before >= reached);
            if !is_stuck {
                self.terms = self.terms.saturating_add(wanted.saturating_sub(reached) as usize);
                return Ok(None);
            } else if let Some(call) = expander.partly_known.as_ref().filter(|_| !self.vicinity.one_sided) {
                // A few terms may settle a limit, but a series must have the order that is asked for.
                return unable(call);
            }
        }
        let ends_in_time =
            series.order().is_none() && series.valuation().saturating_add(series.numerators().len() as i64) <= wanted;
        let series = if series.is_zero() || ends_in_time { series } else { ring.truncate(series, wanted)? };
        Ok(Some(Expansion {
            terms: expander.terms_of(&series)?,
            order: series.order().map(|order| Rational::new(order.into(), self.root.into())).transpose()?,
            log_scale: expander.terms_of(&log_scale)?,
            logarithm: expander.logarithm,
        }))
    }
}

fn expansion(context: &mut dyn Context, value: &Value, vicinity: &Vicinity, goal: Goal) -> Result<Expansion> {
    if vicinity.point == Value::INFINITY && value.has_in_index(&vicinity.variable) {
        return Err(Error::unsupported(
            "unable to compute series of %1, which holds an unknown sequence",
            [value.clone()],
        ));
    }
    let has_diff = value.any(|part| part.as_call_of("diff").is_some());
    let value = &if has_diff { to_operator_form(value)? } else { value.clone() };
    let (Goal::Order(order) | Goal::FirstTerm(order)) = goal;
    // A few spare terms save a second try in most quotients.
    let terms = order.max(0) as usize + 2;
    let mut attempt = Attempt { value, vicinity, goal, terms, root: 1, reached: None };
    let mut parameters = None;
    loop {
        let outcome = match &parameters {
            None => attempt.run(context, &Integers),
            Some(parameters) => attempt.run::<Parameters>(context, parameters),
        };
        match outcome {
            Ok(Some(expansion)) => return Ok(expansion),
            Ok(None) => {}
            Err(Setback::Failed(error)) => return Err(error),
            Err(Setback::NeedsParameters) => parameters = Some(Parameters::of(value, vicinity)?),
            Err(Setback::NeedsRoot(order)) => {
                let root = attempt.root.checked_mul(order).filter(|root| *root < 1 << 20);
                attempt.root = root.ok_or_else(|| Fault::too_large("the exponents have too large a denominator"))?;
                (attempt.terms, attempt.reached) = (attempt.terms.saturating_mul(order as usize), None);
            }
            Err(Setback::NeedsTerms) if attempt.terms > (terms + MOST_CANCELLED) * attempt.root as usize => {
                return Err(Error::unsupported(
                    "unable to compute series: a part of %1 has no first term",
                    [value.clone()],
                ));
            }
            Err(Setback::NeedsTerms) => attempt.terms *= 2,
        }
    }
}

/// The first term. There is none if the value vanishes at least to the given order.
pub fn first_term(context: &mut dyn Context, value: &Value, vicinity: &Vicinity, order: i64) -> Result<Expansion> {
    expansion(context, value, vicinity, Goal::FirstTerm(order))
}

/// The series to the given order, or as far as the O-terms in the value allow. It has the type `series` if the point is
/// finite and the exponents are integers; otherwise it is a sum with an O-term.
pub fn series(context: &mut dyn Context, value: &Value, vicinity: &Vicinity, order: i64) -> Result<Value> {
    if vicinity.point.infinite_sign() == Some(-1) {
        let (variable, mirror) = (&vicinity.variable, vicinity.variable.neg()?);
        let mirrored = Vicinity::new(variable.clone(), Value::INFINITY);
        return series(context, &value.substitute(variable, &mirror)?, &mirrored, order)?.substitute(variable, &mirror);
    }
    expansion(context, value, vicinity, Goal::Order(order))?.to_value(context, vicinity)
}

impl Expansion {
    pub fn to_value(&self, context: &mut dyn Context, vicinity: &Vicinity) -> Result<Value> {
        let mut terms = Vec::with_capacity(self.terms.len());
        for (coefficient, exponent) in &self.terms {
            let has_logarithm = !coefficient.is_numeric() && coefficient.contains(&self.logarithm);
            let coefficient = if has_logarithm {
                context.evaluate_at(coefficient, &self.logarithm, &vicinity.logarithm()?)?
            } else {
                coefficient.clone()
            };
            terms.push((coefficient, exponent));
        }
        let is_laurent = terms.iter().map(|term| term.1).chain(&self.order).all(Rational::is_integer);
        if is_laurent && vicinity.point != Value::INFINITY && self.log_scale.is_empty() {
            let whole = |exponent: &Rational| {
                exponent.numer().to_i64().expect("an exponent is at most that of the local parameter")
            };
            let terms = terms.into_iter().map(|(coefficient, exponent)| (coefficient, whole(exponent)));
            return Ok(Value::series(vicinity.small_quantity()?, terms.collect(), self.order.as_ref().map(whole)));
        }
        let remainder = self.order.iter().map(|order| Ok(Value::function("O", [vicinity.power(order)?])));
        let summands = terms.into_iter().map(|(coefficient, exponent)| coefficient.mul(&vicinity.power(exponent)?));
        Value::try_sum(summands.chain(remainder))?.mul(&self.scale(vicinity)?)
    }
}
