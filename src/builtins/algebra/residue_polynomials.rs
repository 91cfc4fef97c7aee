//! The inert operations on polynomials that `mod` carries out: `Name(arguments) mod p` calls `mod/Name`(arguments, p).

use super::polynomials::give_back_all;
use crate::algebra::numer_denom;
use crate::algebra::rational::polynomials::Residues;
use crate::builtins::readers::{algebraic, variable};
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Result, Value};
use crate::limits::TryVec;
use crate::number::Integer;
use crate::poly::Poly;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::LIBRARY,
        "mod/Expand(a, p)",
        "a multiplied out modulo p.",
        &[("Expand((x + 1)^5) mod 5", "x^5+1")],
        |_, args| {
            let expanded = |item: &Value| {
                let (residues, [poly]) = read(args.with_values(&[item.clone(), args[1].clone()]), [0], None)?;
                residues.ring().value(&poly)
            };
            if args[0].as_items().is_some() { args[0].map_parts(expanded) } else { expanded(&args[0]) }
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "mod/Normal(f, p)",
        "A quotient of polynomials in one variable, in lowest terms modulo the prime p.",
        &[("Normal((x^2 + 1)/(x + 1)) mod 2", "x+1")],
        |_, args| {
            let (numer, denom) = numer_denom(algebraic(args, 0)?)?;
            let (residues, [numer, denom]) = read(args.with_values(&[numer, denom, args[1].clone()]), [0, 1], None)?;
            let [numer, denom] = residues.lowest_terms(&numer, &denom)?;
            residues.ring().value(&numer)?.div(&residues.ring().value(&denom)?)
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "mod/Factor(a, p)",
        "A polynomial in one variable in irreducible factors modulo the prime p.",
        &[("Factor(x^3 + 1) mod 2", "(x+1)*(x^2+x+1)")],
        |_, args| read(args, [0], None).and_then(|(residues, [poly])| residues.factorization(&poly))?.product(),
    ),
    Builtin::new(
        Home::LIBRARY,
        "mod/Factors(a, p)",
        "[c, [[f1, e1], ...]], where the f are the monic irreducible factors of a modulo the prime p.",
        &[("Factors(x^2 + 1) mod 2", "[1, [[x+1, 2]]]")],
        |_, args| Ok(read(args, [0], None).and_then(|(residues, [poly])| residues.factorization(&poly))?.to_list()),
    ),
    Builtin::new(
        Home::LIBRARY,
        "mod/Roots(a, p)",
        "The roots of a modulo the prime p, each with its multiplicity.",
        &[("Roots(x^2 + 1) mod 13", "[[5, 1], [8, 1]]")],
        |_, args| {
            let (residues, [poly]) = read(args, [0], None)?;
            Ok(Value::list(residues.roots(&poly)?.into_iter().map(|(root, count)| Value::list_of([root, count]))))
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "mod/Irreduc(a, p)",
        "Whether a polynomial in one variable is irreducible modulo the prime p.",
        &[("Irreduc(x^4 + x + 1) mod 2", "true")],
        |_, args| read(args, [0], None).and_then(|(residues, [poly])| Ok(residues.is_irreducible(&poly)?.into())),
    ),
    Builtin::new(
        Home::LIBRARY,
        "mod/Primitive(a, p)",
        "Whether a is irreducible modulo the prime p, and a root of it generates the multiplicative group of its field.",
        &[("Primitive(x^4 + x^3 + x^2 + x + 1) mod 2", "false")],
        |_, args| read(args, [0], None).and_then(|(residues, [poly])| Ok(residues.is_primitive(&poly)?.into())),
    ),
    Builtin::new(
        Home::LIBRARY,
        "mod/Gcd(a, b, u?, v?, p)",
        "The monic gcd of polynomials in one variable modulo the prime p. The names u and v receive the cofactors.",
        &[("Gcd(x^2 + 1, x^3 + 1) mod 2", "x+1")],
        |interpreter, args| {
            let (residues, [a, b]) = read(args, [0, 1], None)?;
            let mut results = vec![residues.gcd(&a, &b)?];
            for poly in [a, b].iter().take(args.len() - 3) {
                results.push(residues.div_rem(poly, &results[0])?.0);
            }
            finish(interpreter, args, 2, &residues, &results)
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "mod/Gcdex(a, b, x, s?, t?, p)",
        "The monic gcd g modulo the prime p. The names s and t receive polynomials with s*a + t*b = g.",
        &[("Gcdex(x^2 + x + 1, x, x, 's', 't') mod 2, s, t", "1, 1, x+1")],
        |interpreter, args| {
            let (residues, [a, b]) = read(args, [0, 1], Some(2))?;
            finish(interpreter, args, 3, &residues, &residues.extended_gcd(&a, &b)?)
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "mod/Quo(a, b, x, r?, p)",
        "The quotient of polynomials in x modulo p. The name r receives the remainder.",
        &[("Quo(x^2, 2*x + 1, x) mod 5", "3*x+1")],
        |interpreter, args| {
            let (residues, [a, b]) = read(args, [0, 1], Some(2))?;
            finish(interpreter, args, 3, &residues, &<[Poly; 2]>::from(residues.div_rem(&a, &b)?))
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "mod/Rem(a, b, x, q?, p)",
        "The remainder of polynomials in x modulo p. The name q receives the quotient.",
        &[("Rem(x^2, 2*x + 1, x) mod 5", "4")],
        |interpreter, args| {
            let (residues, [a, b]) = read(args, [0, 1], Some(2))?;
            let (quotient, remainder) = residues.div_rem(&a, &b)?;
            finish(interpreter, args, 3, &residues, &[remainder, quotient])
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "mod/Divide(a, b, q?, p)",
        "Whether b divides a modulo p. If so, the name q receives the quotient.",
        &[("Divide(x^2 + 1, x + 1, 'q') mod 2, q", "true, x+1")],
        |interpreter, args| {
            let (residues, [a, b]) = read(args, [0, 1], None)?;
            let (quotient, remainder) = residues.div_rem(&a, &b)?;
            if remainder.is_zero() {
                finish(interpreter, args, 2, &residues, &[remainder.clone(), quotient])?;
            }
            Ok(remainder.is_zero().into())
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "mod/Powmod(a, n, b, x, p)",
        "The remainder of a^n by the polynomial b in x, modulo p. n may be huge, or negative.",
        &[("Powmod(x, 10^20, x^2 - x - 1, x) mod 7", "1")],
        |_, args| {
            let (residues, [base, divisor]) = read(args, [0, 2], Some(3))?;
            residues.ring().value(&residues.power(&base, &args.integer(1)?, Some(&divisor))?)
        },
    ),
];

/// The polynomials at `positions`, modulo the last argument. `x` is the position of the variable, if there is one.
fn read<const N: usize>(args: Args, positions: [usize; N], x: Option<usize>) -> Result<(Residues, [Poly; N])> {
    let modulus = args.read(args.len() - 1, "of type posint", |p| p.as_integer().filter(Integer::is_positive))?;
    let x = x.map(|position| variable(args, position)).transpose()?;
    let mut residues = Residues::new(modulus, x, &positions.map(|position| &args.values[position]))?;
    let mut polys = [const { Poly::zero() }; N];
    for (poly, position) in polys.iter_mut().zip(positions) {
        *poly = residues.read(algebraic(args, position)?)?;
        if x.is_some_and(|x| residues.ring().hides(x)) {
            return Err(args.invalid(position, "a polynomial"));
        }
    }
    Ok((residues, polys))
}

/// Returns the first result, and assigns the others to the names from `position` on that stand before the modulus.
fn finish(
    interpreter: &mut Interpreter,
    args: Args,
    position: usize,
    residues: &Residues,
    results: &[Poly],
) -> Result<Value> {
    let values = results.iter().map(|poly| residues.ring().value(poly)).try_vec()?;
    give_back_all(interpreter, args.with_values(&args.values[..args.len() - 1]), position, &values)
}
