//! `mod`, and Chinese remaindering.

use crate::algebra::facts;
use crate::builtins::algebra::assumptions::{are_assumed_integers, has_random_variable, warn_of_polynomials};
use crate::builtins::readers::is_pending;
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Error, Memo, Operator, Result, Symbol, Value};
use crate::limits::{Fault, TryVec};
use crate::number::crt::rational_reconstruction;
use crate::number::{Integer, theory};

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::Core,
        "modp(e, m)",
        "e with each coefficient reduced into 0..m-1; also written e mod m. A power written a &^ k is never formed.",
        &[("2/3 mod 11, 7 &^ (10^20) mod 100", "8, 1"), ("modp(5*x^2 - x, 3)", "2*x^2+2*x")],
        |interpreter, args| reduce(interpreter, args, false),
    ),
    Builtin::new(
        Home::Core,
        "mods(e, m)",
        "As modp, with residues of least absolute value.",
        &[("mods([3, 4, 5], 8)", "[3, 4, -3]")],
        |interpreter, args| reduce(interpreter, args, true),
    ),
    Builtin::new(
        Home::LIBRARY,
        "chrem(residues, moduli)",
        "The solution of congruences with coprime moduli. The residues may be polynomials or lists.",
        &[("chrem([2, 3, 2], [3, 5, 7])", "23")],
        chrem,
    ),
    Builtin::new(
        Home::LIBRARY,
        "iratrecon(u, m)",
        "The fraction with parts at most sqrt(m/2) that is congruent to u modulo m, or FAIL.",
        &[("iratrecon(-3/7 mod 1009, 1009)", "-3/7")],
        |_, args| {
            let modulus = args.read(1, "of type posint", |m| m.as_integer().filter(Integer::is_positive))?;
            Ok(rational_reconstruction(&args.integer(0)?, &modulus).map_or(Value::FAIL, Value::from))
        },
    ),
];

struct Reduction<'a> {
    interpreter: &'a mut Interpreter,
    modulus: Integer,
    symmetric: bool,
}

fn reduce(interpreter: &mut Interpreter, args: Args, symmetric: bool) -> Result<Value> {
    if is_pending(&args[1]) || has_random_variable(interpreter, &args[0])? {
        return Ok(Value::function(args.procedure_name(), args.to_vec()));
    }
    let modulus = args.integer(1)?.abs();
    if modulus.is_zero() {
        return Err(Fault::DivisionByZero.into());
    }
    let subject = with_assumed_residues(interpreter, &args[0], &modulus)?;
    Reduction { interpreter, modulus, symmetric }.apply(&subject, &mut Memo::default())
}

/// Each item that is an integer by assumption becomes its residue, or gets a warning.
fn with_assumed_residues(interpreter: &mut Interpreter, value: &Value, modulus: &Integer) -> Result<Value> {
    if interpreter.facts().is_empty() {
        return Ok(value.clone());
    } else if value.as_items().is_some() || value.as_equation().is_some() || matches!(value, Value::Array(_)) {
        return crate::limits::deep(|| value.map_within(|part| with_assumed_residues(interpreter, part, modulus)));
    }
    let (about, modulus) = (std::slice::from_ref(value), Value::from(modulus.clone()));
    if are_assumed_integers(interpreter, about)? {
        let quotient = value.div(&modulus)?;
        match interpreter.aware(about, |_| facts::remainder(&quotient))? {
            Some(share) => return Value::from(share).mul(&modulus),
            None => warn_of_polynomials(interpreter, "mod", "irem")?,
        }
    }
    Ok(value.clone())
}

impl Reduction<'_> {
    fn residue(&self, n: &Integer) -> Result<Value> {
        let residue = n.try_modulo(&self.modulus)?;
        Ok(if self.symmetric && &residue << 1 > self.modulus { residue - &self.modulus } else { residue }.into())
    }

    fn apply(&mut self, value: &Value, memo: &mut Memo) -> Result<Value> {
        memo.visit(value, |memo| match value {
            _ if let Some(n) = value.as_integer() => self.residue(&n),
            Value::Fraction(q) => self.residue(&(q.numer() * theory::inverse_modulo(q.denom(), &self.modulus)?)),
            Value::Float(_) | Value::String(_) | Value::Procedure(_) => {
                Err(Error::new("invalid argument for modp or mods: %1", [value.clone()]))
            }
            Value::Sum(_) | Value::Product(_) => {
                let parts = value.map_parts(|part| self.apply(part, memo))?;
                let term = |summand: Value| {
                    let (coefficient, rest) = summand.split_coefficient();
                    self.apply(&coefficient, memo)?.mul(&rest)
                };
                Value::try_sum(parts.summands().into_iter().map(term))
            }
            Value::Form(form) if form.operator == Operator::Power => {
                self.apply(&form.operands[0], memo)?.pow(&form.operands[1])
            }
            Value::Series(series) => {
                let terms = series
                    .terms
                    .iter()
                    .map(|(coefficient, power)| Result::Ok((self.apply(coefficient, memo)?, *power)));
                Ok(Value::series(series.variable.clone(), terms.try_vec()?, series.order))
            }
            _ if let Some((name, arguments)) = value.as_function() => {
                Ok(self.call(name, arguments, memo)?.unwrap_or_else(|| value.clone()))
            }
            Value::Call(_) | Value::Indexed(_) => Ok(value.clone()),
            _ => value.map_within(|part| self.apply(part, memo)),
        })
    }

    /// An inert call such as `Factor(p)` is carried out by the procedure `mod/Factor`.
    fn call(&mut self, name: &str, arguments: &[Value], memo: &mut Memo) -> Result<Option<Value>> {
        if let ("&^" | "Power", [base, exponent]) = (name, arguments) {
            let base = self.apply(base, memo)?;
            return Ok(Some(match (base.as_integer(), exponent.as_integer()) {
                (Some(base), Some(exponent)) => {
                    self.residue(&theory::power_modulo(&base, &exponent, &self.modulus)?)?
                }
                (None, Some(_)) => self.apply(&Value::function("Expand", [base.pow(exponent)?]), memo)?,
                // Reducing the power must wait with its exponent.
                _ => Value::function(
                    if self.symmetric { "mods" } else { "modp" },
                    [Value::function("&^", [base, exponent.clone()]), self.modulus.clone().into()],
                ),
            }));
        }
        let Some(handler) = self.interpreter.hook("mod", name) else {
            return self.interpreter.note_missing_residue_function(name).map(|()| None);
        };
        let result = self.interpreter.call(&handler, &[arguments, &[self.modulus.clone().into()]].concat())?;
        // Lists of factors and of roots hold multiplicities, and the other results are counts or truths.
        let is_polynomial = matches!(result, Value::Sum(_) | Value::Product(_));
        Ok(Some(if is_polynomial { self.apply(&result, memo)? } else { result }))
    }
}

fn chrem(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let residues = args.list(0)?;
    let moduli: Vec<Integer> = args.read(1, "a list of positive integers, one for each residue", |list| {
        let list = list.as_list().filter(|list| list.len() == residues.len())?;
        list.iter().map(|modulus| modulus.as_integer().filter(Integer::is_positive)).collect()
    })?;
    let product = moduli.iter().fold(Integer::ONE, |product, modulus| product * modulus);
    let sum = Value::try_sum(residues.iter().zip(&moduli).map(|(residue, modulus)| {
        crate::limits::poll()?;
        let others = &product / modulus;
        let inverse = theory::inverse_modulo(&others, modulus).map_err(|fault| match fault {
            Fault::Invalid(_) => args.invalid(1, "pairwise coprime"),
            other => other.into(),
        })?;
        let reduced = interpreter.call_library("modp", &[residue.clone(), modulus.clone().into()])?;
        reduced.mul(&(others * inverse).into())
    }))?;
    interpreter.call(&Symbol::MOD.into(), &[sum, product.into()])
}
