//! Linear systems, at any rank.

use super::Solution;
use crate::algebra::Ring;
use crate::algebra::matrix::elimination::{Goal, Row, eliminate, needs_care};
use crate::expr::{Result, Value};
use crate::limits::{self, TryVec, deep};
use crate::poly::linear::{self, Affine, Equation};
use crate::poly::{Fraction, Poly};
use rustc_hash::FxHashMap;

/// The column of each unknown. The constant term has the one after them.
struct Columns<'a>(FxHashMap<&'a Value, usize>);

impl Columns<'_> {
    fn occur_in(&self, value: &Value) -> bool {
        value.depends_on_any(&|part| self.0.contains_key(part))
    }

    /// Adds `scale * value` to a row, unless the value is not linear as it stands.
    fn gather(&self, value: &Value, scale: &Value, row: &mut Row<Vec<Value>>) -> Result<bool> {
        limits::poll()?;
        match value {
            _ if let Some(&column) = self.0.get(value) => row.entry(column).or_default().push(scale.clone()),
            _ if !self.occur_in(value) => row.entry(self.0.len()).or_default().push(value.mul(scale)?),
            Value::Sum(sum) => {
                row.entry(self.0.len()).or_default().push(sum.constant().mul(scale)?);
                for (term, coefficient) in sum.terms() {
                    if !deep(|| self.gather(term, &coefficient.mul(scale)?, row))? {
                        return Ok(false);
                    }
                }
            }
            Value::Product(product) => {
                let (varying, fixed): (Vec<_>, Vec<_>) =
                    product.factors().iter().cloned().partition(|(base, _)| self.occur_in(base));
                let [(factor, Value::Int(1))] = &varying[..] else { return Ok(false) };
                let scale = Value::product([
                    Value::from_sorted_factors(Value::ONE, fixed),
                    product.coefficient().clone(),
                    scale.clone(),
                ])?;
                return deep(|| self.gather(factor, &scale, row));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

/// No solution or one; `None` if the equations are not plainly linear.
pub fn solve(zeros: &[Value], unknowns: &[Value]) -> Result<Option<Vec<Solution>>> {
    let columns = Columns(unknowns.iter().zip(0..).collect());
    let mut rows = Vec::new();
    for equation in zeros {
        let mut row = Row::new();
        if !columns.gather(equation, &Value::ONE, &mut row)? {
            return Ok(None);
        }
        rows.push(row.into_iter().map(|(column, parts)| Ok((column, Value::sum(parts)?))).collect::<Result<Row<_>>>()?);
    }
    let mut ring = Ring::new(&[], rows.iter().flat_map(Row::values))?;
    let mut read = |row: &Row<Value>| -> Result<Row<Fraction>> {
        let entries = row.iter().map(|(&column, entry)| Ok((column, ring.fraction(entry)?)));
        entries.filter(|entry| !entry.as_ref().is_ok_and(|(_, entry)| entry.is_zero())).collect()
    };
    let rows = rows.iter().map(&mut read).try_vec()?;
    let values = if !needs_care(&ring) {
        let equations = rows.into_iter().map(|row| equation(row, unknowns.len())).try_vec()?;
        linear::solve(&equations, unknowns.len())?
    } else {
        by_elimination(&ring, rows, unknowns.len())?
    };
    let write = |value: &Affine| {
        let terms = value.terms.iter().map(|(free, scale)| ring.fraction_value(scale)?.mul(&unknowns[*free]));
        Value::try_sum(terms.chain([ring.fraction_value(&value.constant)]))
    };
    values.iter().map(|values| values.iter().map(write).try_vec()).try_vec().map(Some)
}

/// The row times its common denominator.
fn equation(row: Row<Fraction>, unknowns: usize) -> Result<Equation> {
    let mut terms = linear::cleared(row.into_iter().collect())?.0;
    let constant = terms.pop_if(|last| last.0 == unknowns).map_or_else(Poly::zero, |last| last.1);
    Ok(Equation { terms, constant })
}

fn by_elimination(ring: &Ring, mut rows: Vec<Row<Fraction>>, unknowns: usize) -> Result<Option<Vec<Affine>>> {
    let pivots = eliminate(ring, &mut rows, unknowns + 1, Goal::Reduced)?;
    if pivots.last() == Some(&unknowns) {
        return Ok(None);
    }
    let mut values: Vec<_> = (0..unknowns).map(Affine::free).collect();
    for (pivot, mut row) in pivots.into_iter().zip(rows) {
        let constant = row.remove(&unknowns).map_or_else(Fraction::zero, |constant| constant.neg());
        let terms = row.range(pivot + 1..).map(|(&free, entry)| (free, entry.neg())).collect();
        values[pivot] = Affine { terms, constant };
    }
    Ok(Some(values))
}
