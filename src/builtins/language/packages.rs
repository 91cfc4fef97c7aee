//! Loading packages.

use crate::eval::{Args, Builtin, Home, Interpreter};
use crate::expr::{Result, Value};
use crate::limits::TryVec;

pub const BUILTINS: &[Builtin] = &[
    Builtin::new(
        Home::Core,
        "with(package, ...)",
        "Binds the members of a package or module, or only those named, to their short names, and lists them.",
        &[("with(ListTools, Reverse); Reverse([1, 2])", "[Reverse]\n[2, 1]")],
        with,
    ),
    Builtin::new(
        Home::LIBRARY,
        "unwith(package)",
        "Undoes with.",
        &[("with(ListTools): unwith(ListTools): type(Flatten, procedure)", "false")],
        |interpreter, args| {
            for (name, _) in interpreter.members(&args[0])? {
                interpreter.unbind_member(name);
            }
            interpreter.loaded_packages().retain(|package| *package != args[0]);
            Ok(Value::Null)
        },
    ),
    Builtin::new(
        Home::LIBRARY,
        "packages()",
        "The list of the loaded packages.",
        &[("with(ListTools): packages()", "[ListTools]")],
        |interpreter, _| Ok(Value::list(interpreter.loaded_packages().clone())),
    ),
    Builtin::new(
        Home::LIBRARY,
        "readlib(name, ...)",
        "Gives its argument. Old versions of Maple needed it to load a procedure.",
        &[("readlib(nops)([a])", "1")],
        |_, args| Ok(args[0].clone()),
    )
    .options(&[]),
];

fn with(interpreter: &mut Interpreter, args: Args) -> Result<Value> {
    let only =
        (1..args.len()).map(|position| args.read(position, "the name of a member", Value::as_symbol)).try_vec()?;
    Ok(Value::list_of(interpreter.load_package(&args[0], &only)?))
}
