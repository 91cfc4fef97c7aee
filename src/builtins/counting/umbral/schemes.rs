//! An umbral scheme as a value: `["letters" = .., "sizes" = [..], "weights" = [..], "kernels" = [[..], ..]]`.
//!
//! `x[j]` marks parameter `j` of the word that ends a cluster, and `x[-j]` that of the word before it.

use crate::algebra::Ring;
use crate::builtins::counting::words::Variables;
use crate::combinatorics::umbral::{Powers, SIZE, Scheme, Term};
use crate::eval::Args;
use crate::expr::{Error, Result, Value};
use crate::limits::{self, TryVec};
use crate::number::Integer;
use crate::poly::linear::LENGTH;
use crate::poly::{Monomial, Poly};

const KEYS: [&str; 4] = ["letters", "sizes", "weights", "kernels"];

/// No word of a scheme that is read has more parameters, and no denominator a higher power.
const MOST_PARAMETERS: i64 = 1 << 12;

/// The names `x` and `t`.
pub struct Marks<'a> {
    parameters: &'a Value,
    length: &'a Value,
}

impl<'a> Marks<'a> {
    /// Reads them at `position`. The size of the alphabet must hold neither.
    pub fn read(args: Args<'a>, position: usize, size: &Value) -> Result<Self> {
        let marks = Self { parameters: args.name(position)?, length: args.name(position + 1)? };
        let is_taken = |name: &Value| !name.is_variable() || size.any(|part| part == name || is_entry_of(part, name));
        if is_taken(marks.parameters) {
            return Err(args.invalid(position, "a name that has no other use in the call"));
        }
        if is_taken(marks.length) || marks.length == marks.parameters || is_entry_of(marks.length, marks.parameters) {
            return Err(args.invalid(position + 1, "a name that has no other use in the call"));
        }
        Ok(marks)
    }

    fn monomial(&self, powers: &Powers) -> Result<Value> {
        let indexed = |sign: i64, exponents: &[i64]| {
            let power = |(index, &exponent): (i64, &i64)| {
                Value::indexed(self.parameters.clone(), [(sign * index).into()]).powi(exponent)
            };
            Value::try_product((1..).zip(exponents).map(power))
        };
        Value::product([self.length.powi(powers.length)?, indexed(-1, &powers.previous)?, indexed(1, &powers.own)?])
    }

    /// `letters` is the number of letters for which the scheme holds, or a range of them.
    pub fn write(&self, scheme: &Scheme, letters: Value, variables: &Variables) -> Result<Value> {
        let count = |count: &Poly| variables.function(count.clone().into());
        let term = |term: &Term| {
            let denominators = term.ratios.iter().map(|ratio| Value::ONE.sub(&self.monomial(ratio)?)?.recip());
            let numerator = [count(&term.coefficient), self.monomial(&term.monomial)];
            Value::try_product(numerator.into_iter().chain(denominators))
        };
        let row = |row: &Vec<Vec<Term>>| list(row, |terms| Value::try_sum(terms.iter().map(term)));
        let sizes = list(&scheme.sizes, count)?;
        let parts = [letters, sizes, row(&scheme.weights)?, list(&scheme.kernels, row)?];
        Ok(Value::list(KEYS.into_iter().zip(parts).map(|(key, part)| Value::equation(Value::string(key), part))))
    }
}

fn is_entry_of(value: &Value, name: &Value) -> bool {
    matches!(value, Value::Indexed(node) if node.head == *name)
}

fn list<T>(items: &[T], write: impl Fn(&T) -> Result<Value>) -> Result<Value> {
    Ok(Value::list(items.iter().map(write).try_vec()?))
}

/// `UmSeries(S, d, x, t, N)`.
pub fn series(args: Args) -> Result<Value> {
    let (size, last) = (&args[1], args.count(4)?);
    Variables::for_series().size(args, 1)?;
    let marks = Marks::read(args, 2, size)?;
    let symbol = size.free_variables().pop().unwrap_or_else(|| Value::fresh_name("d"));
    let mut reader = Reader { args, ring: Ring::new(&[marks.length.clone(), symbol], [])?, marks };
    let letters = reader.count(size).map_err(|_| args.invalid(1, "an integer, or a polynomial in one symbol"))?;
    let scheme = reader.scheme()?;
    list(&scheme.series(&letters, last)?, |count| reader.ring.value(count))
}

/// The variables of its ring are the length, the symbol in the alphabet's size, and then the parameters.
struct Reader<'a> {
    args: Args<'a>,
    marks: Marks<'a>,
    ring: Ring,
}

impl Reader<'_> {
    fn misread(&self, part: &Value) -> Error {
        let expected = "a scheme in the given d, x and t, each term a polynomial over factors 1 - monomial";
        self.args.rejected(0, expected, part)
    }

    fn scheme(&mut self) -> Result<Scheme> {
        let args = self.args;
        let misshapen = || args.invalid(0, "an umbral scheme, as UmSc gives it");
        let entries = args[0].as_items().ok_or_else(misshapen)?.iter().filter_map(Value::as_equation);
        let entry = |key| entries.clone().find(|(name, _)| name.as_text() == Some(key)).map(|(_, part)| part);
        let [Some(letters), Some(sizes), Some(weights), Some(kernels)] = KEYS.map(entry) else {
            return Err(misshapen());
        };
        let (size, words) = (&args[1], weights.operand_count());
        let fits = match letters.as_range() {
            Some((fewest, _)) => size.as_integer().zip(fewest.as_integer()).is_none_or(|(size, fewest)| size >= fewest),
            None => letters == size,
        };
        if !fits {
            return Err(Error::new(
                "the scheme is for an alphabet of %1 letters, but d is %2",
                [letters.clone(), size.clone()],
            ));
        }
        let items = |value| Value::as_list(value).filter(|items| items.len() == words).ok_or_else(misshapen);
        let mut row = |value, is_kernel| items(value)?.iter().map(|sum| self.terms(sum, is_kernel)).try_vec();
        Ok(Scheme {
            weights: row(weights, false)?,
            kernels: items(kernels)?.iter().map(|kernels| row(kernels, true)).try_vec()?,
            sizes: items(sizes)?.iter().map(|size| self.count(size)).try_vec()?,
        })
    }

    fn polynomial(&mut self, value: &Value) -> Result<Poly> {
        let (numerator, denominator) = self.ring.fraction(value)?.into_parts();
        if denominator.is_one() && !self.ring.has_floats() { Ok(numerator) } else { Err(self.misread(value)) }
    }

    /// A polynomial in the size alone.
    fn count(&mut self, value: &Value) -> Result<Poly> {
        let count = self.polynomial(value)?;
        if count.variables().iter().all(|&variable| variable == SIZE) { Ok(count) } else { Err(self.misread(value)) }
    }

    fn terms(&mut self, sum: &Value, is_kernel: bool) -> Result<Vec<Term>> {
        let mut terms = Vec::new();
        for summand in sum.summands() {
            limits::poll()?;
            let (mut numerator, rest) = summand.clone().split_coefficient();
            let mut ratios = Vec::new();
            for (base, exponent) in rest.powers() {
                let Some(times @ 1..MOST_PARAMETERS) = exponent.as_i64().and_then(i64::checked_neg) else {
                    numerator = numerator.mul(&base.pow(exponent)?)?;
                    continue;
                };
                let ratio = Poly::one() - self.polynomial(base)?;
                if ratio.len() != 1 || !ratio.leading_coefficient().is_one() || ratio.degree(SIZE) > 0 {
                    return Err(self.misread(&summand));
                }
                ratios.extend(std::iter::repeat_n(self.powers(ratio.monomial(0), is_kernel)?, times as usize));
            }
            for (monomial, coefficient) in self.polynomial(&numerator)?.terms() {
                let coefficient = Poly::term([(SIZE, monomial.exponent(SIZE))], Integer::clone(coefficient));
                terms.push(Term { coefficient, monomial: self.powers(monomial, is_kernel)?, ratios: ratios.clone() });
            }
        }
        Ok(terms)
    }

    fn powers(&self, monomial: Monomial, is_kernel: bool) -> Result<Powers> {
        let mut powers = Powers { length: monomial.exponent(LENGTH) as i64, ..Powers::default() };
        let lowest = if is_kernel { -MOST_PARAMETERS } else { 1 };
        for (variable, exponent) in monomial.powers().filter(|&(variable, _)| variable > SIZE) {
            let name = self.ring.variable(variable);
            let index = match name {
                Value::Indexed(node)
                    if node.head == *self.marks.parameters
                        && let [Value::Int(index)] = node.arguments[..]
                        && index != 0
                        && (lowest..=MOST_PARAMETERS).contains(&index) =>
                {
                    index
                }
                _ => return Err(self.misread(name)),
            };
            let (exponents, place) =
                (if index > 0 { &mut powers.own } else { &mut powers.previous }, index.unsigned_abs() as usize);
            exponents.resize(exponents.len().max(place), 0);
            exponents[place - 1] = exponent as i64;
        }
        Ok(powers)
    }
}
