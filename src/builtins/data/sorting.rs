//! `sort`.

use crate::algebra::evalf::{constant_sign, is_constant, is_real_constant};
use crate::builtins::language::{has_mode, listed, overwrite};
use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Error, Result, TermOrder, Value, compare_numbers, sort_values};
use crate::limits::TryVec;
use std::cmp::Ordering;
use std::slice::from_ref;

pub const BUILTINS: &[Builtin] = &[Builtin::new(
    Home::Core,
    "sort(L, ...)",
    "A list or one-dimensional array with its numbers in rising order and the rest as in a set; or in the order of `<` or \
     `>`, which compare any real constants, of length, or of a procedure that says whether its first argument may come \
     first. Options: key = f, output = permutation. sort[inplace] changes an array itself. `sort(p, x)` and `sort(p, [x, y])` order the terms of each sum in p \
     by their degrees. Options: ascending, descending, plex, tdeg, order = plex(x, y). Arithmetic drops the order.",
    &[
        ("sort([3, 1/2, -1])", "[-1, 1/2, 3]"),
        ("sort([1, 3, 2], `>`)", "[3, 2, 1]"),
        ("sort((1 + q)/(1 - q - q^2), q, ascending)", "(1+q)/(1-q-q^2)"),
        ("sort([[2], [1, 1]], key = (L -> -nops(L)))", "[[1, 1], [2]]"),
    ],
    sort,
).indices(&["inplace"]).options(&["_", "key=", "order=", "output=sorted|permutation", "strict=", "nonstrict="])];

/// Numbers by value, before everything else in the order of a set.
fn natural_order(a: &Value, b: &Value) -> Ordering {
    let is_number = |value: &Value| value.is_numeric() || value.infinite_sign().is_some();
    compare_numbers(a, b).unwrap_or_else(|| is_number(b).cmp(&is_number(a)).then_with(|| a.cmp(b)))
}

/// The order that `<` asks for. What has no size, as a name, a string or a list, keeps its natural order.
fn order_by_size(a: &Value, b: &Value) -> Result<Ordering> {
    let is_formula = |value: &Value| {
        let is_compound =
            matches!(value, Value::Sum(_) | Value::Product(_) | Value::Call(_)) || value.as_power().is_some();
        value.infinite_sign().is_none()
            && (is_compound || !value.is_numeric() && is_constant(value).is_ok_and(|constant| constant))
    };
    if !is_formula(a) && !is_formula(b) {
        return Ok(natural_order(a, b));
    }
    let difference = a.sub(b)?;
    let infinities = a.infinite_sign().unwrap_or(0) - b.infinite_sign().unwrap_or(0);
    match if infinities == 0 { constant_sign(&difference)? } else { Some(infinities) } {
        Some(sign) => Ok(sign.cmp(&0)),
        // No precision tells them apart.
        None if is_real_constant(&difference)? => Ok(Ordering::Equal),
        None => Err(Error::new("cannot determine which of %1 and %2 is less", [b.clone(), a.clone()])),
    }
}

/// A stable merge sort that a comparison can stop, and that no inconsistent comparison can upset.
fn merge_sort(order: &mut [usize], comes_first: &mut impl FnMut(usize, usize) -> Result<bool>) -> Result<()> {
    if order.len() < 2 {
        return Ok(());
    }
    let middle = order.len() / 2;
    merge_sort(&mut order[..middle], comes_first)?;
    merge_sort(&mut order[middle..], comes_first)?;
    let (left, mut taken, mut right) = (order[..middle].to_vec(), 0, middle);
    while taken < left.len() {
        let place = taken + right - middle;
        if right < order.len() && comes_first(order[right], left[taken])? {
            order[place] = order[right];
            right += 1;
        } else {
            order[place] = left[taken];
            taken += 1;
        }
    }
    Ok(())
}

fn sort_terms(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let (mut variables, mut order) = (Vec::new(), TermOrder { is_graded: true, is_ascending: false });
    for argument in &args[1..] {
        let named = argument.as_equation().filter(|(key, _)| key.is_symbol("order")).map(|(_, named)| named);
        match (argument.as_text(), named.and_then(Value::as_function)) {
            (Some(way @ ("ascending" | "descending")), _) => order.is_ascending = way == "ascending",
            (Some(kind @ ("plex" | "tdeg")), _) => order.is_graded = kind == "tdeg",
            (_, Some((kind @ ("plex" | "tdeg" | "grlex"), names))) => {
                (variables, order.is_graded) = (names.to_vec(), kind != "plex");
            }
            _ => match argument.as_items().unwrap_or(from_ref(argument)) {
                names
                    if variables.is_empty()
                        && names.iter().all(|name| name.is_name() || name.as_function().is_some()) =>
                {
                    variables = names.to_vec();
                }
                _ => interpreter.report_unread("sort", argument)?,
            },
        }
    }
    match &args[0] {
        Value::Array(_) | Value::Table(_) => Ok(args[0].clone()),
        formula if args.len() == 1 => formula.rewrite(&mut |part| Ok(part.without_order())),
        formula if variables.is_empty() => formula.sorted_by_degrees(&formula.free_variables(), order),
        formula => formula.sorted_by_degrees(&variables, order),
    }
}

fn sort(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    if let Some(items) = listed(interpreter, args, 0)? {
        return sorted(interpreter, args.with_values(&[&[items], &args[1..]].concat()));
    }
    let results = sorted(interpreter, args)?;
    if !has_mode(args, "inplace") || !matches!(args[0], Value::Array(_)) {
        return Ok(results);
    }
    if args.option(1, "output").is_some() {
        return Err(Error::unsupported("gj does not have sort[inplace] with the option output", []));
    }
    overwrite(interpreter, &args[0], results)
}

fn sorted(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let mut items = match &args[0] {
        Value::List(_) => args[0].operands(),
        Value::Array(array) if array.bounds().len() == 1 => array.entries(),
        _ => return sort_terms(interpreter, args),
    };
    let is_surplus = |(position, argument): &(usize, &Value)| {
        argument.as_equation().map_or(*position > 1, |(key, _)| key.is_symbol("order"))
    };
    let mut surplus = args.iter().enumerate().filter(is_surplus).map(|(_, argument)| argument);
    surplus.try_for_each(|argument| interpreter.report_unread("sort", argument))?;
    let rebuilt =
        |items| if let Value::Array(array) = &args[0] { array.with_entries(items) } else { Value::list(items) };
    if args.len() == 1 && items.iter().all(|item| item.is_integer() || item.as_items().is_some()) {
        sort_values(&mut items);
        return Ok(rebuilt(items));
    }
    let method = args
        .get(1)
        .filter(|method| method.as_equation().is_none())
        .or(args.option(1, "strict"))
        .or(args.option(1, "nonstrict"));
    let (named, place) = match method {
        Some(Value::Indexed(node)) if node.head.is_symbol("lexorder") => (Some("lexorder"), Some(&node.arguments)),
        _ => (method.and_then(Value::as_text), None),
    };
    let key = args.option(1, "key").or(method.filter(|_| named == Some("length")));
    let key_of = |item: &Value| {
        let own = key.map_or_else(|| Ok(item.clone()), |key| interpreter.call(key, from_ref(item)))?;
        if let Some(place) = place { interpreter.select(&own, place, false) } else { Ok(own) }
    };
    let keys = items.iter().map(key_of).try_vec()?;
    // A key is meant as a size, if it has one.
    let is_size =
        |key: &Value| key.is_numeric() || key.infinite_sign().is_some() || is_real_constant(key).unwrap_or(false);
    let named = named.or((method.is_none() && key.is_some() && keys.iter().all(is_size)).then_some("<"));
    let mut order: Vec<usize> = (0..items.len()).collect();
    merge_sort(&mut order, &mut |later, earlier| {
        interpreter.watch.poll()?;
        let (later, earlier) = (&keys[later], &keys[earlier]);
        Ok(match (named, method) {
            (Some("length" | "address" | "setorder"), _) => natural_order(later, earlier).is_lt(),
            (Some("<" | "<=" | "numeric"), _) => order_by_size(later, earlier)?.is_lt(),
            (Some(">" | ">="), _) => order_by_size(later, earlier)?.is_gt(),
            (Some("lexorder" | "string"), _) => (later.as_text(), later) < (earlier.as_text(), earlier),
            (_, None) => natural_order(later, earlier).is_lt(),
            (_, Some(method)) => {
                let mut holds = |a: &Value, b: &Value| {
                    interpreter.call(method, &[a.clone(), b.clone()]).and_then(|verdict| interpreter.is_true(&verdict))
                };
                // Asking both ways keeps equal items in order, whether the procedure is like `<` or like `<=`.
                !holds(earlier, later)? && holds(later, earlier)?
            }
        })
    })?;
    let outputs = args.option(1, "output").map_or_else(
        || vec![Value::symbol("sorted")],
        |own| own.as_list().map_or_else(|| vec![own.clone()], <[Value]>::to_vec),
    );
    Ok(Value::sequence(outputs.iter().map(|output| match output.as_text() {
        Some("permutation") => Value::list_of(order.iter().map(|at| at + 1)),
        _ => rebuilt(order.iter().map(|&at| items[at].clone()).collect()),
    })))
}
