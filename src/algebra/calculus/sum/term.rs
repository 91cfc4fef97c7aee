//! A summand as a sum of terms, each a product of factors of known kinds.

use crate::algebra::functions;
use crate::algebra::functions::as_gamma_quotient;
use crate::algebra::rational::univariate::{as_linear, is_rational_in, recovered};
use crate::algebra::simplify::simplify;
use crate::expr::{Operator, Result, Value};
use crate::limits::{self, TryVec, deep};

/// The largest step of a factorial's argument for which the quotient of two terms is written out.
const LONGEST_STEP: i64 = 100;
const LONGEST_STEP_DOWN: i64 = -LONGEST_STEP;

/// `base^(slope*k + offset)`. A base of `None` is that of the exponential function.
#[derive(Clone, PartialEq)]
struct Exponential {
    base: Option<Value>,
    slope: Value,
    offset: Value,
}

impl Exponential {
    fn power(&self, exponent: Value) -> Result<Value> {
        self.base
            .as_ref()
            .map_or_else(|| functions::apply("exp", std::slice::from_ref(&exponent)), |base| base.pow(&exponent))
    }
}

/// The rational function by which a product up to `index + c` grows in one step.
fn next_factor(product: &Value, index: &Value) -> Result<Option<Value>> {
    let Some(("product" | "Product", [body, range])) = product.as_function() else { return Ok(None) };
    let Some((name, (low, high))) = range.as_equation().and_then(|(name, range)| Some((name, range.as_range()?)))
    else {
        return Ok(None);
    };
    let is_fixed =
        !low.has_free(index) && !high.sub(index)?.has_free(index) && (name == index || !body.has_free(index));
    (is_fixed && is_rational_in(body, name)).then(|| body.substitute_free(name, &high.add(&Value::ONE)?)).transpose()
}

/// `constant * rational * exponentials * kernel`.
#[derive(Clone)]
pub struct Term {
    pub constant: Value,
    /// A rational function of the index.
    pub rational: Value,
    exponentials: Vec<Exponential>,
    /// The factors that hold the index in any other way.
    pub kernel: Value,
}

impl Term {
    fn one() -> Self {
        Self { constant: Value::ONE, rational: Value::ONE, exponentials: Vec::new(), kernel: Value::ONE }
    }

    /// Terms that differ only by a rational function are joined, unless both are plainly geometric.
    pub fn split(body: &Value, index: &Value) -> Result<Vec<Self>> {
        let mut terms: Vec<Self> = Vec::new();
        for term in Self::distribute(body, index)? {
            let is_alike = |known: &&mut Self| known.kernel == term.kernel && known.exponentials == term.exponentials;
            let is_plain = term.rational.is_one() && term.kernel.is_one();
            match terms.iter_mut().take(if is_plain { 0 } else { usize::MAX }).find(is_alike) {
                Some(known) => {
                    known.rational = known.constant.mul(&known.rational)?.add(&term.constant.mul(&term.rational)?)?;
                    known.constant = Value::ONE;
                }
                None => terms.push(term),
            }
        }
        Ok(terms)
    }

    /// The body as one term, if all its terms differ by rational functions.
    pub fn joined(body: &Value, index: &Value) -> Result<Option<Self>> {
        let mut terms = Self::split(body, index)?.into_iter();
        let Some(mut first) = terms.next() else { return Ok(None) };
        let unit = first.at(&Value::ONE, index, index)?;
        for term in terms {
            let factor = simplify(&term.at(&Value::ONE, index, index)?.div(&unit)?, false)?;
            if !is_rational_in(&factor, index) {
                return Ok(None);
            }
            first.rational = first.rational.add(&factor.mul(&term.rational)?)?;
        }
        Ok(Some(first))
    }

    fn distribute(value: &Value, index: &Value) -> Result<Vec<Self>> {
        limits::poll()?;
        if matches!(value, Value::Sum(_)) && !is_rational_in(value, index) {
            let parts = value.summands().iter().map(|part| deep(|| Self::distribute(part, index))).try_vec()?;
            return Ok(parts.concat());
        }
        let (mut own, mut sums) = (Self::one(), Vec::new());
        let mut constants =
            vec![if let Value::Product(product) = value { product.coefficient().clone() } else { Value::ONE }];
        for (base, exponent) in value.powers() {
            let factor = || base.pow(exponent);
            match (base, exponent) {
                _ if !base.has_free(index) => constants.push(factor()?),
                _ if exponent.is_integer() && is_rational_in(base, index) => {
                    own.rational = own.rational.mul(&factor()?)?
                }
                (Value::Sum(_), &Value::Int(times @ 1..=32)) => sums.extend((0..times).map(|_| base)),
                (_, Value::Int(_)) if let Some(part) = Self::exponential(base, exponent, index)? => own.absorb(part)?,
                _ => own.kernel = own.kernel.mul(&factor()?)?,
            }
        }
        own.constant = Value::product(constants)?;
        let mut terms = vec![own];
        for sum in sums {
            let others = deep(|| Self::distribute(sum, index))?;
            limits::check_items("the summand", terms.len() as u128 * others.len() as u128, size_of::<Self>())?;
            let products = terms.iter().flat_map(|left| others.iter().map(|right| left.times(right)));
            terms = Self::collected(products.try_vec()?)?;
        }
        Ok(terms)
    }

    /// Joins the terms that differ only in their constants.
    fn collected(terms: Vec<Self>) -> Result<Vec<Self>> {
        let mut kept: Vec<Self> = Vec::new();
        for term in terms {
            limits::poll()?;
            match kept.iter_mut().find(|own| {
                (&own.exponentials, &own.rational, &own.kernel) == (&term.exponentials, &term.rational, &term.kernel)
            }) {
                Some(own) => own.constant = own.constant.add(&term.constant)?,
                None => kept.push(term),
            }
        }
        kept.retain(|term| !term.constant.is_zero());
        Ok(kept)
    }

    fn exponential(value: &Value, times: &Value, index: &Value) -> Result<Option<Exponential>> {
        let (base, exponent) = match (value.as_binary(Operator::Power), value.as_call_of("exp")) {
            (Some((base, exponent)), _) if !base.has_free(index) => (Some(base.clone()), exponent),
            (_, Some([exponent])) => (None, exponent),
            _ => return Ok(None),
        };
        Ok(as_linear(&exponent.mul(times)?, index)?.map(|(slope, offset)| Exponential { base, slope, offset }))
    }

    fn absorb(&mut self, part: Exponential) -> Result<()> {
        match self.exponentials.binary_search_by(|own| own.base.cmp(&part.base)) {
            Ok(at) => {
                let own = &mut self.exponentials[at];
                (own.slope, own.offset) = (own.slope.add(&part.slope)?, own.offset.add(&part.offset)?);
            }
            Err(at) => self.exponentials.insert(at, part),
        }
        Ok(())
    }

    fn times(&self, other: &Self) -> Result<Self> {
        let mut product = Self {
            constant: self.constant.mul(&other.constant)?,
            rational: self.rational.mul(&other.rational)?,
            exponentials: self.exponentials.clone(),
            kernel: self.kernel.mul(&other.kernel)?,
        };
        other.exponentials.iter().try_for_each(|part| product.absorb(part.clone()))?;
        Ok(product)
    }

    /// The term at a point, not evaluated, with `multiplier` in the place of its rational part.
    pub fn at(&self, multiplier: &Value, index: &Value, point: &Value) -> Result<Value> {
        let powers = self.exponentials.iter().map(|part| part.power(part.slope.mul(point)?.add(&part.offset)?));
        let varying = [multiplier, &self.kernel].map(|part| part.substitute_free(index, point));
        Value::try_product(powers.chain(varying).chain([Ok(self.constant.clone())]))
    }

    pub fn to_value(&self, index: &Value) -> Result<Value> {
        self.at(&self.rational, index, index)
    }

    /// The factor by which the exponentials grow in one step.
    pub fn ratio(&self) -> Result<Value> {
        Value::try_product(self.exponentials.iter().map(|part| part.power(part.slope.clone())))
    }

    /// The `t` for which the ratio is `exp(2*Pi*I*t)`, if that holds a name and there are assumptions.
    pub fn turns(&self) -> Result<Option<Value>> {
        if !crate::algebra::facts::are_in_force() || self.exponentials.iter().all(|part| part.slope.is_numeric()) {
            return Ok(None);
        }
        let angles = self.exponentials.iter().map(|part| match &part.base {
            Some(base) => functions::formula("y*ln(x)", &[base.clone(), part.slope.clone()]),
            None => Ok(part.slope.clone()),
        });
        let turns = Value::try_sum(angles).and_then(|angle| functions::formula("-I*x/(2*Pi)", &[angle]));
        recovered(turns.and_then(|turns| crate::algebra::normal(&turns)))
    }

    /// The term for the case that its ratio is 1, from `start` on.
    pub fn level(&self, start: &Value) -> Result<Self> {
        let start = if super::ranges::is_whole(start)? { &Value::ZERO } else { start };
        let powers = self.exponentials.iter().map(|part| part.power(part.slope.mul(start)?.add(&part.offset)?));
        Ok(Self {
            constant: Value::try_product(powers)?.mul(&self.constant)?,
            exponentials: Vec::new(),
            ..self.clone()
        })
    }

    /// The constant times the exponentials at 0.
    pub fn scale(&self) -> Result<Value> {
        Value::try_product(self.exponentials.iter().map(|part| part.power(part.offset.clone())))?.mul(&self.constant)
    }

    /// The next term divided by this one, if that is a rational function.
    pub fn quotient(&self, index: &Value) -> Result<Option<Value>> {
        let Some(step) = self.step(index)? else { return Ok(None) };
        if crate::algebra::is_zero(&self.rational)? {
            return Ok(None);
        }
        step.mul(&self.rational.substitute_free(index, &index.add(&Value::ONE)?)?)?.div(&self.rational).map(Some)
    }

    /// The factor by which the exponentials and the kernel grow in one step, if it is a rational function.
    pub fn step(&self, index: &Value) -> Result<Option<Value>> {
        self.step_factors(index)?.map(Value::product).transpose()
    }

    /// The factors of [`Term::step`], not cancelled. At a pole of one, the step need not give the next term:
    /// `binomial(2*k + 1, k)` goes from 1 to 1 at `k = -1`, where the cancelled step is 2.
    pub fn step_factors(&self, index: &Value) -> Result<Option<Vec<Value>>> {
        let mut factors = vec![self.ratio()?];
        for (base, exponent) in self.kernel.powers().filter(|(base, _)| base.has_free(index)) {
            if let Some(next) = next_factor(base, index)?.filter(|_| exponent.is_integer()) {
                factors.push(next.pow(exponent)?);
                continue;
            }
            let (Some(gammas), true) = (as_gamma_quotient(base)?, exponent.is_integer()) else { return Ok(None) };
            for (argument, power) in gammas {
                let Some((Value::Int(slope @ LONGEST_STEP_DOWN..=LONGEST_STEP), _)) = as_linear(&argument, index)?
                else {
                    return Ok(None);
                };
                for shift in slope.min(0)..slope.max(0) {
                    factors.push(argument.add(&shift.into())?.powi(power * slope.signum())?.pow(exponent)?);
                }
            }
        }
        Ok(Some(factors))
    }
}
