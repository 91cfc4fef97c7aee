//! `Groebner`: bases of polynomial ideals, and division by them.

use crate::algebra::Ring;
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Error, Result, Value};
use crate::limits::TryVec;
use crate::number::modular::{Prime, is_word_prime};
use crate::poly::groebner::{LARGEST_WEIGHT, Space, basis, normal_form, reverse_graded};
use crate::poly::{Fraction, Poly};
use std::slice::from_ref;

const HOME: Home = Home::Packages(&["Groebner"]);

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        HOME,
        "Basis(F, order, ...)",
        "The reduced Groebner basis of the polynomials F, by rising leading monomial. The order is plex(x, y, ...), \
         grlex(...), tdeg(...), wdeg(weights, variables), lexdeg(variables, ...) or prod(order, ...); a name gets \
         tdeg of all the names in F. Other names are parameters. characteristic = p computes modulo a prime.",
        &[
            ("Groebner:-Basis([x^2 + y^2 - 5, x*y - 2], plex(x, y))", "[y^4-5*y^2+4, y^3+2*x-5*y]"),
            ("Groebner:-Basis([x^2 - a, x*y - 1], tdeg(x, y))", "[-a*y+x, a*y^2-1]"),
        ],
        groebner_basis,
    )
    .options(&["characteristic=", "method="]),
    Builtin::new(
        HOME,
        "NormalForm(f, G, order, Q?, ...)",
        "The remainder of the polynomial f, or of each in a list or set, by the polynomials G. The name Q gets the \
         quotients. If G is a Groebner basis for the order, the remainder is 0 just for the members of its ideal.",
        &[("Groebner:-NormalForm(x^2*y, [x*y - 2, y^2 - 1], tdeg(x, y), 'Q'), Q", "2*x, [x, 0]")],
        remainders,
    )
    .options_from(4, &["characteristic="]),
];

fn lexicographic(count: usize) -> impl Iterator<Item = Vec<i64>> {
    (0..count).map(|at| (0..=at).map(|own| i64::from(own == at)).collect())
}

/// The variables of an order, and its rows of weights.
fn read_order(order: &Value) -> Option<(Vec<Value>, Vec<Vec<i64>>)> {
    let graded = |names: &[Value]| (names.to_vec(), reverse_graded(0..names.len(), names.len()));
    let blocks = match order.as_function()? {
        ("plex", names) => return Some((names.to_vec(), Vec::new())),
        ("grlex", names) => return Some((names.to_vec(), vec![vec![1; names.len()]])),
        ("tdeg", names) => return Some(graded(names)),
        ("wdeg", [weights, names]) => {
            let weight = |weight: &Value| weight.as_i64().filter(|weight| (1..LARGEST_WEIGHT).contains(weight));
            let weights = weights.as_list()?.iter().map(weight).collect::<Option<Vec<_>>>()?;
            let (names, mut rows) = graded(names.as_list().filter(|names| names.len() == weights.len())?);
            rows.iter_mut().for_each(|row| row.iter_mut().zip(&weights).for_each(|(own, weight)| *own *= weight));
            return Some((names, rows));
        }
        ("lexdeg", lists) => lists.iter().map(|names| names.as_list().map(graded)).collect::<Option<Vec<_>>>()?,
        ("prod", orders) => crate::limits::deep(|| orders.iter().map(read_order).collect::<Option<_>>())?,
        _ => return None,
    };
    let (mut variables, mut weights) = (Vec::new(), Vec::new());
    for (names, rows) in blocks {
        // Within its block an order must break its own ties.
        let ties = lexicographic(if rows.len() < names.len() { names.len() } else { 0 });
        weights.extend(rows.into_iter().chain(ties).map(|row| [vec![0; variables.len()], row].concat()));
        variables.extend(names);
    }
    Some((variables, weights))
}

/// The ring of the polynomials among the first arguments, with the variables of the order first, and their space.
struct Setting {
    ring: Ring,
    space: Space,
}

impl Setting {
    fn new(args: Args, position: usize, order: &Value) -> Result<Self> {
        let is_valid = |(names, _): &(Vec<Value>, _)| {
            let is_variable = |name: &Value| name.is_variable() || matches!(name, Value::Call(_));
            names.iter().enumerate().all(|(at, name)| is_variable(name) && !names[..at].contains(name))
        };
        let (names, weights) =
            args.read(position, "a monomial order such as plex(x, y)", |_| read_order(order).filter(is_valid))?;
        let modulus = match args.option(position + 1, "characteristic") {
            None | Some(Value::Int(0)) => None,
            Some(&Value::Int(prime @ 2..0x4000_0000_0000_0000)) if is_word_prime(prime as u64) => {
                Some(Prime::new(prime as u64))
            }
            Some(other) => {
                return Err(Error::new("the characteristic must be 0 or a prime below 2^62, not %1", [other.clone()]));
            }
        };
        let ring = Ring::new(&names, args[..position].iter().flat_map(members))?;
        if crate::algebra::zero::may_hide_in(&ring) {
            let message = "the calls or powers in %1 may depend on each other; put names in their place";
            return Err(Error::unsupported(message, [args[0].clone()]));
        }
        Ok(Self { ring, space: Space { variables: (0..names.len()).collect(), weights, modulus } })
    }

    fn read(&mut self, args: Args, position: usize) -> Result<Vec<Fraction>> {
        let (mut fractions, count) = (Vec::new(), self.space.variables.len());
        let names: Vec<_> = self.ring.variables().take(count).cloned().collect();
        for member in members(&args[position]) {
            let fraction = member.is_algebraic().then(|| self.ring.fraction(member)).transpose()?;
            let is_parameter = |number: usize| {
                number >= count && self.space.modulus.is_none() && !self.ring.variable(number).depends_on(&names)
            };
            let is_polynomial = |fraction: &Fraction| {
                fraction.numer().variables().into_iter().all(|number| number < count || is_parameter(number))
                    && fraction.denom().variables().into_iter().all(is_parameter)
                    && self.space.modulus.is_none_or(|prime| prime.residue(fraction.denom().leading_coefficient()) != 0)
            };
            let expected = match self.space.modulus {
                None => "polynomials in the variables of the order",
                Some(_) => "polynomials in the variables of the order, with residues as coefficients",
            };
            fractions.push(fraction.filter(is_polynomial).ok_or_else(|| args.invalid(position, expected))?);
        }
        Ok(fractions)
    }

    fn write(&self, fraction: Fraction) -> Result<Value> {
        if let Some(prime) = self.space.modulus {
            let inverse = prime.inv(prime.residue(fraction.denom().leading_coefficient()));
            return self.ring.value(&self.space.residue(fraction.numer().scale(&inverse.into())));
        }
        let (above, below) = self.ring.rationalize(self.ring.reduce(fraction)?)?.into_parts();
        if below.is_constant() {
            return self.ring.fraction_value(&Fraction::new(above, below)?);
        }
        let terms = above.collect(|number| number < self.space.variables.len()).into_iter().map(|(powers, own)| {
            let monomial = self.ring.value(&Poly::term(powers, 1.into()))?;
            self.ring.fraction_value(&Fraction::new(own, below.clone())?)?.mul(&monomial)
        });
        Value::try_sum(terms)
    }
}

fn members(value: &Value) -> &[Value] {
    value.as_items().unwrap_or(from_ref(value))
}

fn numerators(fractions: &[Fraction]) -> Vec<Poly> {
    fractions.iter().map(|fraction| fraction.numer().clone()).collect()
}

fn groebner_basis(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let mut order = args[1].clone();
    if order.is_name() {
        order = Value::function("tdeg", args[0].free_variables());
        interpreter.assign(&args[1], order.clone())?;
    }
    let mut setting = Setting::new(args, 1, &order)?;
    let mut generators = numerators(&setting.read(args, 0)?);
    // Algebraic numbers are the least variables, and their equations join the ideal.
    let Setting { ring, mut space } = setting;
    let count = space.variables.len();
    if !ring.relations().is_empty() {
        space.weights.extend(lexicographic(count));
    }
    for (variable, relation) in ring.relations().iter().rev() {
        space.variables.push(*variable);
        generators.push(relation.clone());
    }
    let mut found = Vec::new();
    for member in basis(&space, &generators)? {
        if member.is_one() || member.variables().into_iter().any(|number| number < count) {
            found.push(ring.value(&member)?);
        } else if !ring.reduce(member.into())?.is_zero() {
            return Err(Error::unsupported("the algebraic numbers in %1 are not independent", [args[0].clone()]));
        }
    }
    Ok(Value::list(found))
}

fn remainders(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let mut setting = Setting::new(args, 2, &args[2])?;
    let (dividends, divisors) = (setting.read(args, 0)?, setting.read(args, 1)?);
    let (mut rests, mut quotients) = (Vec::new(), Vec::new());
    for dividend in dividends {
        let (rest, own) = normal_form(&setting.space, dividend.numer(), &numerators(&divisors))?;
        let below = Fraction::from(dividend.denom().clone());
        let scaled = |(quotient, divisor): (&Fraction, &Fraction)| {
            setting.write(quotient.mul(&divisor.denom().clone().into())?.div(&below)?)
        };
        rests.push(setting.write(rest.div(&below)?)?);
        quotients.push(Value::list(own.iter().zip(&divisors).map(scaled).try_vec()?));
    }
    let is_single = args[0].as_items().is_none();
    if args.get(3).is_some_and(|name| name.as_equation().is_none()) {
        interpreter.assign(args.name(3)?, if is_single { quotients.remove(0) } else { Value::list(quotients) })?;
    }
    Ok(match args[0].as_list() {
        _ if is_single => rests.remove(0),
        Some(_) => Value::list(rests),
        None => Value::set(rests),
    })
}
