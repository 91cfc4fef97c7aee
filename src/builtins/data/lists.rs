//! The procedures of `ListTools` whose results can be far longer than their arguments.

use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{ItemsBuilder, Result, Value};
use crate::limits::{self, TryVec};

const LIST_TOOLS: Home = Home::Packages(&["ListTools"]);

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        LIST_TOOLS,
        "FlattenOnce(L, ...)",
        "The list with the items of its sublists in their place.",
        &[("ListTools:-FlattenOnce([1, [2, [3]]])", "[1, 2, [3]]")],
        |_, args| flattened(args.list(0)?, 1),
    )
    .options(&[]),
    Builtin::new(
        LIST_TOOLS,
        "Flatten(L, depth?, ...)",
        "The list with its sublists opened, at every depth or down to the given one.",
        &[("ListTools:-Flatten([1, [2, [3]]])", "[1, 2, 3]")],
        |_, args| {
            let depth = args.get(1).and_then(|depth| usize::try_from(depth.as_i64()?).ok());
            flattened(args.list(0)?, depth.unwrap_or(usize::MAX))
        },
    )
    .options(&["::nonnegint", "infinity"]),
    Builtin::new(
        LIST_TOOLS,
        "Interleave(...)",
        "The first items of the lists, then the second ones, and so on.",
        &[("ListTools:-Interleave([1, 2], [a, b])", "[1, a, 2, b]")],
        interleave,
    ),
];

/// Shows `visit` each stretch of items that stays unopened.
fn for_each_stretch(mut items: &[Value], depth: usize, visit: &mut dyn FnMut(&[Value]) -> Result<()>) -> Result<()> {
    loop {
        limits::poll()?;
        let sublist = (depth > 0).then(|| items.iter().position(|item| item.as_list().is_some())).flatten();
        let Some(position) = sublist else { return visit(items) };
        visit(&items[..position])?;
        limits::deep(|| for_each_stretch(items[position].as_list().unwrap_or_default(), depth - 1, visit))?;
        items = &items[position + 1..];
    }
}

fn flattened(items: &[Value], depth: usize) -> Result<Value> {
    let mut count = 0;
    for_each_stretch(items, depth, &mut |stretch| {
        count += stretch.len();
        Ok(limits::check_items("the list", count as u128, size_of::<Value>())?)
    })?;
    let mut flat = ItemsBuilder::with_capacity(count)?;
    for_each_stretch(items, depth, &mut |stretch| flat.extend(stretch))?;
    Ok(flat.into_list())
}

fn interleave(_: &mut Interpreter, args: Args) -> Result<Value> {
    let mut lists = (0..args.len()).map(|position| args.list(position)).try_vec()?;
    let mut mixed = ItemsBuilder::with_capacity(lists.iter().map(|list| list.len()).sum())?;
    for position in 0.. {
        limits::poll()?;
        lists.retain(|list| position < list.len());
        if lists.is_empty() {
            break;
        }
        lists.iter().try_for_each(|list| mixed.push(list[position].quick_clone()))?;
    }
    Ok(mixed.into_list())
}
