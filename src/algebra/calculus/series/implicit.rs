//! The series of a root of an equation, by Newton's method, and the reversion of a series.

use super::coefficients::Parameters;
use super::expander::{Expander, SeriesOver};
use super::{Coefficients, Setback, Step, Vicinity, first_term, unable};
use crate::algebra::functions::root_of::with_root;
use crate::algebra::solve::candidates_near;
use crate::algebra::{Context, calculus::diff::diff, is_zero};
use crate::expr::{Error, Result, Series, Value};
use crate::limits::TryVec;
use crate::poly::series::{Integers, SeriesRing};

impl<C: Coefficients> Expander<'_, C> {
    pub fn root_of(&mut self, value: &Value, equation: &Value, selectors: &[Value]) -> Step<SeriesOver<C>> {
        let unknown = Value::fresh_name("root");
        let equation = with_root(equation, &unknown)?;
        let slope = diff(self.context, &equation, &unknown)?;
        let Some(start) = self.simple_root_at_point(&equation, &unknown, selectors)? else { return unable(value) };
        let mut root = self.constant(&start)?;
        let mut settled = 0;
        loop {
            let height = self.with_binding(&equation, &unknown, root.clone())?;
            // A step only doubles the right terms, and the wrong ones after them would be long.
            let useful = height.valuation().saturating_add(2 * settled + 2);
            let height = self.ring.truncate(height, useful)?;
            let slope = self.with_binding(&slope, &unknown, root.clone())?;
            let correction = self.quotient(height, slope)?;
            let (valuation, is_last) = (correction.valuation(), !correction.has_terms());
            root = self.ring.sub(root, correction)?;
            if is_last || root.order().is_some_and(|order| order <= valuation) {
                return Ok(root);
            } else if valuation <= settled {
                return unable(value);
            }
            (settled, root) = (valuation, self.ring.polynomial_part(root));
        }
    }

    /// The value of the root at the point: a simple root of the equation's first coefficient.
    fn simple_root_at_point(
        &mut self,
        equation: &Value,
        unknown: &Value,
        selectors: &[Value],
    ) -> Result<Option<Value>> {
        let limit = first_term(self.context, equation, self.vicinity, 8);
        let limit = match limit {
            Ok(mut expansion) if !expansion.terms.is_empty() => expansion.terms.swap_remove(0).0,
            Err(error) if !error.is_recoverable() => return Err(error),
            _ => return Ok(None),
        };
        let slope = diff(self.context, &limit, unknown)?;
        for start in candidates_near(self.context, &limit, unknown, selectors)? {
            if !is_zero(&self.context.evaluate_at(&slope, unknown, &start)?)? {
                return Ok(Some(start));
            }
        }
        Ok(None)
    }
}

/// The terms of the inverse of a series whose first term after the constant is linear, below `order`.
pub fn revert(context: &mut dyn Context, series: &Series, order: i64) -> Result<Vec<(Value, i64)>> {
    fn attempt<C: Coefficients>(
        context: &mut dyn Context,
        domain: &C,
        value: &Value,
        vicinity: &Vicinity,
        order: i64,
    ) -> Step<Vec<(Value, i64)>> {
        let ring = SeriesRing::new(domain, order.max(2) as usize - 1)?;
        let mut expander = Expander::new(context, &ring, vicinity, 1)?;
        let inverse = ring.revert(&expander.expand(value)?)?;
        (1..order).map(|exponent| Ok((expander.coefficient(&inverse, exponent)?, exponent))).try_vec()
    }
    let vicinity = Vicinity::new(Value::fresh_name("y"), Value::ZERO);
    let value = Value::series(
        vicinity.variable.clone(),
        series.terms.iter().filter(|term| term.1 != 0).cloned().collect(),
        Some(order),
    );
    let outcome = match attempt(context, &Integers, &value, &vicinity, order) {
        Err(Setback::NeedsParameters) => {
            attempt(context, &Parameters::of(&value, &vicinity)?, &value, &vicinity, order)
        }
        outcome => outcome,
    };
    outcome.map_err(|setback| {
        if let Setback::Failed(error) = setback { error } else { Error::text("unable to revert the series") }
    })
}
