//! The record of a mathematical function, and the rules that all of them share.

use super::local::{Local, SingularRule, TermsRule};
use super::{formula, looks_negative};
use crate::algebra::evalf::{Enclosure, evalf, float_of_constant, has_float};
use crate::expr::{Error, ErrorKind, Result, Symbol, Value, compare_numbers};
use crate::limits::{Outcome, TryVec};
use crate::number::ball::Ball;
use std::ops::RangeInclusive;

/// From the arguments of a call. It gives `None` where it has nothing to say.
type Rule = fn(&[Value]) -> Result<Option<Value>>;
type Examples = &'static [(&'static str, &'static str)];
type DerivativeRule = fn(&[Value], usize) -> Result<Option<Value>>;

pub enum FloatRule {
    /// The exact rule serves floats too.
    Exact,
    Balls(fn(&[Ball]) -> Outcome<Ball>),
    /// For arguments that are not all numbers.
    Values(fn(&[Value], &mut Enclosure) -> Result<Option<Ball>>),
}

pub struct Function {
    pub name: &'static str,
    pub usage: &'static str,
    pub summary: &'static str,
    pub examples: Examples,
    pub arity: RangeInclusive<usize>,
    pub float: FloatRule,
    /// The float rule may lose bits in proportion to this power of the last argument.
    pub cancellation: i32,
    exact: Rule,
    /// The exact rule does right by a float, and keeps its digits.
    keeps_floats: bool,
    /// Formulas for the values at `0`, `1`, `-1`, `infinity` and `-infinity`.
    pub values: &'static [(&'static str, &'static str)],
    /// `f(-x) / f(x)`, or 0.
    parity: i64,
    /// For each number of arguments, the formulas of the partial derivatives, with `;` between; empty if unknown.
    slopes: &'static [&'static str],
    derivative: Option<DerivativeRule>,
    /// What `expand` makes of a call whose arguments are expanded.
    pub expansion: Rule,
    /// For each number of arguments from the fewest, the principal solutions of `f = x`, with `;` between. The
    /// parameters follow `x`.
    inverses: &'static [&'static str],
    /// The main argument is the first, and not the last. The others are parameters.
    leads: bool,
    /// The real and imaginary parts at `x + I*y`.
    pub parts: Option<(&'static str, &'static str)>,
    /// It is real at every real argument.
    pub is_real: bool,
    /// What assumptions can use, as `conditions => conclusions`, with `, ` between clauses. A clause is a formula and
    /// then `> 0`, `>= 0`, `<> 0`, `real` or `integer`; or `a ~ b`, for the same sign. The letter after the fewest
    /// arguments is the call. Any conclusion but `<> 0` implies that the call is real.
    pub lemmas: &'static [&'static str],
    /// With the fewest arguments it is a product of these powers of `GAMMA` at these formulas.
    gammas: &'static [(&'static str, i64)],

    pub local: Local,
    /// An equal expression whose series is easier to find.
    pub equal: Rule,
    /// The same, for a main argument near 0. Mostly it is a `hypergeom`.
    pub near_zero: Rule,
    pub terms_at_zero: Option<TermsRule>,
    /// An expression that is negative on the branch cuts, and zero where they end.
    pub cut: Rule,
    /// Where a cut ends, the function is analytic but for this power of the distance, perhaps times a logarithm.
    pub branch_order: Rule,
    pub singularities: Option<SingularRule>,
    /// It is analytic in the whole plane, with parameters for which it has no cut.
    pub is_entire: bool,

    /// A script may not assign the name.
    pub is_protected: bool,
    /// The packages that export it too.
    pub packages: &'static [&'static str],
    /// `f[b](x)` means `f(x, b)`.
    pub reads_index: bool,
}

/// A function of one argument about which nothing is known yet.
pub const fn function(usage: &'static str, summary: &'static str, examples: Examples) -> Function {
    let mut bracket = 0;
    while usage.as_bytes()[bracket] != b'(' {
        bracket += 1;
    }
    let name = usage.split_at(bracket).0;
    Function {
        name,
        usage,
        summary,
        examples,
        arity: 1..=1,
        float: FloatRule::Exact,
        cancellation: 0,
        keeps_floats: false,
        exact: |_| Ok(None),
        values: &[],
        parity: 0,
        slopes: &[],
        derivative: None,
        expansion: |_| Ok(None),
        inverses: &[],
        leads: false,
        parts: None,
        is_real: false,
        lemmas: &[],
        gammas: &[],
        local: Local::Taylor,
        equal: |_| Ok(None),
        near_zero: |_| Ok(None),
        terms_at_zero: None,
        cut: |_| Ok(None),
        branch_order: |_| Ok(None),
        singularities: None,
        is_entire: false,
        is_protected: false,
        packages: &[],
        reads_index: false,
    }
}

impl Function {
    pub const fn takes(self, arity: RangeInclusive<usize>) -> Self {
        Self { arity, ..self }
    }

    pub const fn exact(self, exact: Rule) -> Self {
        Self { exact, ..self }
    }

    pub const fn at(self, values: &'static [(&'static str, &'static str)]) -> Self {
        Self { values, ..self }
    }

    pub const fn odd(self) -> Self {
        Self { parity: -1, ..self }
    }

    pub const fn even(self) -> Self {
        Self { parity: 1, ..self }
    }

    pub const fn slopes(self, slopes: &'static [&'static str]) -> Self {
        Self { slopes, ..self }
    }

    pub const fn derived_by(self, rule: DerivativeRule) -> Self {
        Self { derivative: Some(rule), ..self }
    }

    pub const fn float(self, rule: fn(&[Ball]) -> Outcome<Ball>) -> Self {
        Self { float: FloatRule::Balls(rule), ..self }
    }

    pub const fn keeps_floats(self) -> Self {
        Self { keeps_floats: true, ..self }
    }

    pub const fn cancels(self, power: i32) -> Self {
        Self { cancellation: power, ..self }
    }

    pub const fn enclosed_by(self, rule: fn(&[Value], &mut Enclosure) -> Result<Option<Ball>>) -> Self {
        Self { float: FloatRule::Values(rule), ..self }
    }

    pub const fn expands(self, expansion: Rule) -> Self {
        Self { expansion, ..self }
    }

    pub const fn inverses(self, inverses: &'static [&'static str]) -> Self {
        Self { inverses, ..self }
    }

    pub const fn main_argument_first(self) -> Self {
        Self { leads: true, ..self }
    }

    pub const fn parts(self, real: &'static str, imaginary: &'static str) -> Self {
        Self { parts: Some((real, imaginary)), ..self }
    }

    pub const fn real(self) -> Self {
        Self { is_real: true, ..self }
    }

    pub const fn lemmas(self, lemmas: &'static [&'static str]) -> Self {
        Self { lemmas, ..self }
    }

    pub const fn gammas(self, gammas: &'static [(&'static str, i64)]) -> Self {
        Self { gammas, ..self }
    }

    pub const fn series(self, local: Local) -> Self {
        Self { local, ..self }
    }

    pub const fn equals(self, equal: Rule) -> Self {
        Self { equal, ..self }
    }

    pub const fn near_zero(self, near_zero: Rule) -> Self {
        Self { near_zero, ..self }
    }

    pub const fn terms_at_zero(self, rule: TermsRule) -> Self {
        Self { terms_at_zero: Some(rule), ..self }
    }

    pub const fn cut(self, cut: Rule) -> Self {
        Self { cut, ..self }
    }

    pub const fn branch_order(self, branch_order: Rule) -> Self {
        Self { branch_order, ..self }
    }

    pub const fn singularities(self, rule: SingularRule) -> Self {
        Self { singularities: Some(rule), ..self }
    }

    pub const fn entire(self) -> Self {
        Self { is_entire: true, ..self }
    }

    pub const fn protected(self) -> Self {
        Self { is_protected: true, ..self }
    }

    pub const fn also_in(self, packages: &'static [&'static str]) -> Self {
        Self { packages, ..self }
    }

    pub const fn indexed(self) -> Self {
        Self { reads_index: true, ..self }
    }

    pub fn apply(&self, arguments: &[Value]) -> Result<Value> {
        if !self.arity.contains(&arguments.len()) {
            return Err(Error::new(
                format!("invalid input: expected {}, but received %1 arguments", self.usage),
                [arguments.len().into()],
            ));
        }
        if let Some(value) = self.tabulated(arguments)? {
            return Ok(value);
        }
        if !arguments.iter().all(Value::is_rational)
            && let Some(value) = self.apply_to_inexact(arguments)?
        {
            return Ok(value);
        }
        match ((self.exact)(arguments)?, arguments) {
            (Some(value), _) => Ok(value),
            (None, [x]) if self.parity != 0 && looks_negative(x) => self.apply(&[x.neg()?])?.mul(&self.parity.into()),
            _ => Ok(self.waiting(arguments)),
        }
    }

    fn waiting(&self, arguments: &[Value]) -> Value {
        Value::function(self.name, arguments.to_vec())
    }

    fn tabulated(&self, arguments: &[Value]) -> Result<Option<Value>> {
        let ([x], [_, ..]) = (arguments, self.values) else { return Ok(None) };
        let equals = |n| compare_numbers(x, &Value::Int(n)).is_some_and(|order| order.is_eq());
        let point = match x.infinite_sign() {
            Some(1) => "infinity",
            Some(_) => "-infinity",
            None if equals(0) => "0",
            None if equals(1) => "1",
            None if equals(-1) => "-1",
            None => return Ok(None),
        };
        let Some((_, text)) = self.values.iter().find(|(key, _)| *key == point) else { return Ok(None) };
        let value = formula(text, &[])?;
        Ok(Some(if let Value::Float(_) = x { evalf(&value)? } else { value }))
    }

    fn apply_to_inexact(&self, arguments: &[Value]) -> Result<Option<Value>> {
        let takes_lists = matches!(self.float, FloatRule::Values(_));
        for argument in arguments {
            match argument {
                _ if argument.is(Symbol::UNDEFINED) => return Ok(Some(Value::UNDEFINED)),
                Value::List(_) if takes_lists => {}
                Value::List(_) | Value::Set(_) | Value::String(_) => {
                    let message =
                        format!("invalid input: {} expects an algebraic argument, but received %1", self.name);
                    return Err(Error::new(message, [argument.clone()]));
                }
                Value::Array(array) if arguments.len() == 1 => {
                    return array.map(|entry| self.apply(std::slice::from_ref(entry))).map(Some);
                }
                _ => {}
            }
        }
        let kept = self.keeps_floats && arguments[0].as_complex().is_some();
        if kept || matches!(self.float, FloatRule::Exact) || !arguments.iter().any(has_float) {
            return Ok(None);
        }
        float_of_constant(&self.waiting(arguments))
    }

    pub fn derivative(&self, arguments: &[Value], position: usize) -> Result<Option<Value>> {
        if let Some(rule) = self.derivative {
            return if self.arity.contains(&arguments.len()) { rule(arguments, position) } else { Ok(None) };
        }
        let slopes = self.slopes.iter().find(|slopes| slopes.split(';').count() == arguments.len());
        let text = slopes.and_then(|slopes| slopes.split(';').nth(position)).filter(|text| !text.trim().is_empty());
        text.map(|text| formula(text, arguments)).transpose()
    }

    /// The position of the argument in which series and inverses are taken, among so many.
    pub fn main_argument(&self, count: usize) -> usize {
        if self.leads { 0 } else { count - 1 }
    }

    /// Candidates for the main argument at which the call has this value, if there are formulas for them. Some may lie
    /// on another branch.
    pub fn preimages(&self, arguments: &[Value], value: &Value) -> Result<Option<Vec<Value>>> {
        let Some(texts) = self.inverses.get(arguments.len() - self.arity.start()) else { return Ok(None) };
        let mut known = arguments.to_vec();
        known.remove(self.main_argument(arguments.len()));
        known.insert(0, value.clone());
        let preimages = texts.split(';').map(|text| formula(text, &known));
        let defined =
            preimages.filter(|preimage| !matches!(preimage, Err(error) if error.kind == ErrorKind::Undefined));
        defined.try_vec().map(Some)
    }

    /// The arguments of the gamma functions in a factorial or the like, each with its exponent.
    pub fn gamma_quotient(&self, arguments: &[Value]) -> Result<Option<Vec<(Value, i64)>>> {
        if self.gammas.is_empty() || arguments.len() != *self.arity.start() {
            return Ok(None);
        }
        self.gammas.iter().map(|&(text, power)| Ok((formula(text, arguments)?, power))).try_vec().map(Some)
    }
}
