//! The parts of `LinearAlgebra` that have an inner loop. The rest, and `linalg`, are in `stdlib/`.

use super::{array_argument, matrix_argument};
use crate::algebra::matrix::{Echelon, Matrix};
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Array, ArrayKind, Error, Result, Value, dot};
use crate::limits::TryVec;
use crate::number::power_by_squaring;
use crate::poly::matrix::modular::ModMatrix;
use crate::syntax::BinaryOp;

pub const HOME: Home = Home::Packages(&["LinearAlgebra"]);
pub const MODULAR: Home = Home::Packages(&["LinearAlgebra:-Modular"]);

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        HOME,
        "Determinant(A, ...)",
        "The determinant of a square matrix, in lowest terms.",
        &[("LinearAlgebra:-Determinant(<a, b; c, d>)", "a*d-b*c")],
        |interpreter, args| {
            let matrix = matrix_argument(interpreter, args, 0)?;
            match args.option(1, "method") {
                Some(Value::Indexed(method)) if method.head.is_symbol("modular") => {
                    let determinant = matrix.determinant_modulo(method.arguments.first().unwrap_or(&Value::ZERO))?;
                    interpreter.call_library("modp", &[&[determinant], &method.arguments[..]].concat())
                }
                _ => matrix.determinant(),
            }
        },
    )
    .options(&["method="]),
    Builtin::new(
        HOME,
        "MinimalPolynomial(A, x)",
        "The monic polynomial of least degree that vanishes at A.",
        &[("LinearAlgebra:-MinimalPolynomial(<2, 0; 0, 2>, x)", "x-2")],
        |interpreter, args| {
            let lower = matrix_argument(interpreter, args, 0)?.first_dependent_power()?;
            args[1].pow(&lower.len().into())?.sub(&polynomial(lower, &args[1])?)
        },
    ),
    Builtin::new(
        HOME,
        "Permanent(A)",
        "The permanent of a square matrix.",
        &[("LinearAlgebra:-Permanent(Matrix(5, 5, 1))", "120")],
        |interpreter, args| matrix_argument(interpreter, args, 0)?.permanent(),
    ),
    Builtin::new(
        HOME,
        "MatrixInverse(A, ...)",
        "The inverse of a square matrix; with method = pseudo, the Moore-Penrose inverse of any matrix.",
        &[("LinearAlgebra:-MatrixInverse(<1, x; 0, 1>)", "Matrix(2, 2, [[1, -x], [0, 1]])")],
        |interpreter, args| {
            let matrix = matrix_argument(interpreter, args, 0)?;
            if args.option(1, "method").and_then(Value::as_text) == Some("pseudo") {
                return interpreter.call_library("MatrixInverse/pseudo", &[matrix.into_value()]);
            }
            Ok(matrix.inverse(None)?.into_value())
        },
    )
    .options(&["method="]),
    Builtin::new(
        HOME,
        "ReducedRowEchelonForm(A, ...)",
        "The reduced row echelon form, for generic values of the variables.",
        &[("LinearAlgebra:-ReducedRowEchelonForm(<2, 4; 1, 2>)", "Matrix(2, 2, [[1, 2], [0, 0]])")],
        |interpreter, args| Ok(echelon(interpreter, args, 0, None)?.form.into_value()),
    )
    .options(&[]),
    Builtin::new(
        HOME,
        "GaussianElimination(A, ...)",
        "An upper echelon form, by swapping rows and subtracting multiples of the rows above. With \
         method = FractionFree, its entries are minors of A.",
        &[("LinearAlgebra:-GaussianElimination(<2, 1; 4, 5>)", "Matrix(2, 2, [[2, 1], [0, 3]])")],
        |interpreter, args| {
            let is_fraction_free = args.option(1, "method").is_some_and(|method| method.is_symbol("FractionFree"));
            Ok(matrix_argument(interpreter, args, 0)?.upper_echelon(is_fraction_free)?.into_value())
        },
    )
    .options(&["method=GaussianElimination", "method=FractionFree"]),
    Builtin::new(
        HOME,
        "Rank(A)",
        "The rank, for generic values of the variables.",
        &[("LinearAlgebra:-Rank(<1, x; x, x^2>)", "1")],
        |interpreter, args| Ok(matrix_argument(interpreter, args, 0)?.rank()?.into()),
    ),
    Builtin::new(
        HOME,
        "NullSpace(A, ...)",
        "A set of vectors that is a basis of the solutions of A . v = 0.",
        &[("LinearAlgebra:-NullSpace(<1, 2; 2, 4>)", "{Vector(2, [-2, 1])}")],
        |interpreter, args| null_space(&echelon(interpreter, args, 0, None)?),
    )
    .options(&[]),
    Builtin::new(
        HOME,
        "LinearSolve(A, B?, ...)",
        "The solution X of A . X = B, for a vector or a matrix B, which is otherwise the last column of A. \
         Free unknowns are entries of _t, or of the name given by free = name.",
        &[("LinearAlgebra:-LinearSolve(<1, 1; 2, 2>, <3, 6>, free = t)", "Vector(2, [-t[2]+3, t[2]])")],
        linear_solve,
    )
    .options_from(2, &["free=", "method="]),
    Builtin::new(
        HOME,
        "Transpose(A, ...)",
        "The transpose of a matrix or a vector.",
        &[("LinearAlgebra:-Transpose(<a, b>)", "Vector[row](2, [a, b])")],
        |interpreter, args| {
            let array = array_argument(interpreter, args, 0)?;
            let result = transposed(&array)?;
            if let (true, Value::Array(result)) = (args.has_flag(1, "inplace"), &result) {
                array.copy_from(result)?;
            }
            Ok(result)
        },
    )
    .options(&["inplace"]),
    Builtin::new(
        MODULAR,
        "Inverse(p, A, ...)",
        "The inverse of a matrix modulo the prime p.",
        &[("LinearAlgebra:-Modular:-Inverse(5, <2, 0; 0, 1>)", "Matrix(2, 2, [[3, 0], [0, 1]])")],
        |interpreter, args| Ok(matrix_argument(interpreter, args, 1)?.inverse(Some(&args[0]))?.into_value()),
    )
    .options(&["LU", "RET"]),
    Builtin::new(
        MODULAR,
        "Rank(p, A, ...)",
        "The rank of a matrix modulo the prime p.",
        &[("LinearAlgebra:-Modular:-Rank(2, <1, 1; 1, 3>)", "1")],
        |interpreter, args| Ok(echelon(interpreter, args, 1, Some(&args[0]))?.pivots.len().into()),
    )
    .options(&["REF", "RET"]),
    Builtin::new(
        MODULAR,
        "MatrixPower(m, A, n)",
        "The power A^n modulo m.",
        &[("LinearAlgebra:-Modular:-MatrixPower(1000, <1, 1; 1, 0>, 10^20)[1, 2]", "875")],
        modular_power,
    ),
    Builtin::new(
        MODULAR,
        "CharacteristicPolynomial(m, A, x)",
        "The characteristic polynomial modulo m.",
        &[("LinearAlgebra:-Modular:-CharacteristicPolynomial(2, <1, 1; 1, 0>, x)", "x^2+x+1")],
        modular_characteristic_polynomial,
    ),
    Builtin::new(
        Home::Core,
        "mod/Gaussjord(A, p)",
        "Gaussjord(A) mod p is the reduced row echelon form modulo the prime p.",
        &[("Gaussjord(<2, 1; 1, 2>) mod 3", "Matrix(2, 2, [[1, 2], [0, 0]])")],
        |interpreter, args| {
            let form = echelon(interpreter, args, 0, Some(&args[1]))?.form;
            of_the_same_age(interpreter, form.into_value(), &args[0])
        },
    ),
    Builtin::new(
        Home::Core,
        "mod/Inverse(A, p)",
        "Inverse(A) mod p is the inverse of a matrix modulo the prime p.",
        &[("Inverse(<2, 0; 0, 1>) mod 5", "Matrix(2, 2, [[3, 0], [0, 1]])")],
        |interpreter, args| {
            let inverse = matrix_argument(interpreter, args, 0)?.inverse(Some(&args[1]))?;
            of_the_same_age(interpreter, inverse.into_value(), &args[0])
        },
    ),
    Builtin::new(
        Home::Core,
        "mod/Nullspace(A, p)",
        "Nullspace(A) mod p is a basis of the null space modulo the prime p.",
        &[("Nullspace(<2, 1; 1, 2>) mod 3", "{Vector(2, [1, 1])}")],
        |interpreter, args| {
            null_space(&echelon(interpreter, args, 0, Some(&args[1]))?)?.map_parts(|vector| {
                let reduced = interpreter.call_library("modp", &[vector.clone(), args[1].clone()])?;
                of_the_same_age(interpreter, reduced, &args[0])
            })
        },
    ),
    Builtin::new(
        Home::Core,
        "mod/Det(A, p)",
        "Det(A) mod p is the determinant modulo p.",
        &[("Det(<2, 1; 1, 4>) mod 5", "2")],
        |interpreter, args| {
            let determinant = matrix_argument(interpreter, args, 0)?.determinant_modulo(&args[1])?;
            interpreter.operate(BinaryOp::Mod, determinant, args[1].clone())
        },
    ),
];

fn echelon(interpreter: &mut Interpreter, args: Args, position: usize, modulus: Option<&Value>) -> Result<Echelon> {
    matrix_argument(interpreter, args, position)?.echelon(modulus)
}

fn polynomial(rising: Vec<Value>, x: &Value) -> Result<Value> {
    Value::try_sum(rising.iter().enumerate().map(|(power, coefficient)| coefficient.mul(&x.pow(&power.into())?)))
}

fn reduced(interpreter: &mut Interpreter, matrix: Value, modulus: &Value) -> Result<Value> {
    let Value::Array(array) = matrix else { unreachable!("the value is a matrix") };
    array.map(|entry| interpreter.call_library("modp", &[entry.clone(), modulus.clone()]))
}

/// The square matrix at 1, after a modulus at 0.
fn modular_square(interpreter: &mut Interpreter, args: Args) -> Result<Matrix> {
    if !args[0].as_integer().is_some_and(|modulus| modulus.is_positive()) {
        return Err(args.invalid(0, "of type posint"));
    }
    let matrix = matrix_argument(interpreter, args, 1)?;
    matrix.order()?;
    Ok(matrix)
}

fn modular_power(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let matrix = modular_square(interpreter, args)?;
    let exponent = args[2].as_integer().filter(|exponent| !exponent.is_negative());
    let exponent = exponent.ok_or_else(|| args.invalid(2, "of type nonnegint"))?;
    if let Some(image) = matrix.modulo_word(&args[0]) {
        let power = power_by_squaring(ModMatrix::identity(image.prime, image.rows), &image, &exponent, ModMatrix::mul)?;
        return Ok(Array::matrix(power.rows, power.columns, power.entries.into_iter().map(Value::from).collect()));
    }
    let base = matrix.into_value();
    let identity = reduced(interpreter, base.pow(&Value::ZERO)?, &args[0])?;
    power_by_squaring(identity, &base, &exponent, |a, b| reduced(interpreter, dot([a.clone(), b.clone()])?, &args[0]))
}

fn modular_characteristic_polynomial(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let (matrix, x) = (modular_square(interpreter, args)?, args.name(2)?);
    if let Some(image) = matrix.modulo_prime(&args[0]) {
        return polynomial(
            image.characteristic_polynomial()?.into_coefficients().into_iter().map(Value::from).collect(),
            x,
        );
    }
    let small = reduced(interpreter, matrix.into_value(), &args[0])?;
    let exact = interpreter.call_library_member("LinearAlgebra", "CharacteristicPolynomial", &[small, x.clone()])?;
    interpreter.call_library("modp", &[exact, args[0].clone()])
}

fn of_the_same_age(interpreter: &Interpreter, result: Value, argument: &Value) -> Result<Value> {
    match (&result, interpreter.look_through(argument)) {
        (Value::Array(array), Value::Table(_)) => super::old::aged(array),
        _ => Ok(result),
    }
}

pub fn transposed(array: &Array) -> Result<Value> {
    Ok(match (array.kind, Matrix::of(array)) {
        (ArrayKind::Row, _) => Array::vector(ArrayKind::Column, array.entries()),
        _ if array.bounds().len() == 1 => Array::vector(ArrayKind::Row, array.entries()),
        (_, Some(matrix)) => matrix.transposed()?.into_value(),
        (_, None) => return Err(Error::text("only a matrix or a vector has a transpose")),
    })
}

fn null_space(echelon: &Echelon) -> Result<Value> {
    let unknowns = echelon.form.columns;
    let basis = echelon.free_columns(unknowns).map(|chosen| {
        let solution = echelon.solution(unknowns, None, |free| Value::Int((free == chosen).into()))?;
        Result::Ok(Array::vector(ArrayKind::Column, solution))
    });
    Ok(Value::set(basis.try_vec()?))
}

fn linear_solve(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let mut system = matrix_argument(interpreter, args, 0)?;
    let (mut unknowns, mut is_vector) = (system.columns.saturating_sub(1), true);
    if args.get(1).is_some_and(|right| right.as_equation().is_none()) {
        is_vector = array_argument(interpreter, args, 1)?.bounds().len() == 1;
        let mut right = matrix_argument(interpreter, args, 1)?;
        if is_vector {
            (right.rows, right.columns) = (right.entries.len(), 1);
        }
        if right.rows != system.rows {
            return Err(Error::new(
                "the matrix has %1 rows, but the right side has %2",
                [system.rows.into(), right.rows.into()],
            ));
        }
        unknowns = system.columns;
        system = Matrix::from_fn(system.rows, unknowns + right.columns, |row, column| {
            column.checked_sub(unknowns).map_or_else(|| system.at(row, column), |column| right.at(row, column)).clone()
        })?;
    } else if system.columns == 0 {
        return Err(args.missing(1));
    }
    let echelon = system.echelon(None)?;
    if echelon.pivots.last().is_some_and(|&last| last >= unknowns) {
        return Err(Error::text("inconsistent system"));
    }
    let name = match args.option(1, "free") {
        Some(name) => name.clone(),
        None if echelon.pivots.len() == unknowns => Value::Null,
        // A name that the system itself holds cannot serve.
        None => (0..)
            .map(|count| Value::symbol(&if count == 0 { "_t".into() } else { format!("_t{}", count - 1) }))
            .find(|name| {
                let is_entry =
                    |part: &Value| part == name || matches!(part, Value::Indexed(node) if node.head == *name);
                !interpreter.is_assigned(name) && !system.entries.iter().any(|entry| entry.any(is_entry))
            })
            .unwrap_or_default(),
    };
    let mut solutions = Matrix { rows: system.columns - unknowns, columns: unknowns, entries: Vec::new() };
    for side in 0..solutions.rows {
        let indices = |free: usize| [free + 1].into_iter().chain((!is_vector).then_some(side + 1)).map(Value::from);
        solutions.entries.extend(
            echelon.solution(unknowns, Some(unknowns + side), |free| Value::indexed(name.clone(), indices(free)))?,
        );
    }
    Ok(if is_vector {
        Array::vector(ArrayKind::Column, solutions.entries)
    } else {
        solutions.transposed()?.into_value()
    })
}
