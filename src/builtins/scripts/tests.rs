//! What the interpreter takes for granted in the files of `stdlib/`.

use super::files;
use crate::eval::LibraryFile;
use crate::syntax::tree::{Expr, ExprKind, StatementKind};
use crate::syntax::{Dialect, Reader, Tokens};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// Each statement of a file, as the name and the value that it assigns.
fn assignments(file: &LibraryFile) -> Vec<(String, Expr)> {
    let assignment = |kind: &mut StatementKind| match kind {
        StatementKind::Assign { targets, value } if let [Expr { kind: ExprKind::Name(name), .. }] = &targets[..] => {
            let nothing = Expr { kind: ExprKind::Sequence(Vec::new()), span: value.span };
            (name.to_string(), std::mem::replace(value, nothing))
        }
        other => panic!("{} has a statement that defines no name: {other:?}", file.name),
    };
    Reader::new(file.source(), Dialect::Modern).map(|own| assignment(&mut own.unwrap().statement.kind)).collect()
}

fn files_below(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files_below(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.into()],
    }
}

#[test]
fn every_file_is_registered_once() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("stdlib");
    let mut registered: Vec<_> = files().iter().map(|file| folder.join(file.name)).collect();
    let mut present = files_below(&folder);
    present.retain(|path| path.extension().is_some_and(|extension| extension == "gj"));
    registered.sort();
    present.sort();
    assert_eq!(registered, present);
}

#[test]
fn the_scan_for_definitions_agrees_with_the_parser() {
    for file in files() {
        let parsed = assignments(&file);
        let is_procedure = |value: &Expr| matches!(&value.kind, ExprKind::Procedure(own) if !own.is_arrow);
        let names: Vec<_> = parsed.iter().map(|(name, _)| name.as_str()).collect();
        assert_eq!(file.definitions().map(|(name, _)| name).collect::<Vec<_>>(), names, "in {}", file.name);
        let public = parsed.iter().filter(|(name, _)| !name.starts_with('_'));
        assert!(public.clone().all(|(_, value)| is_procedure(value)), "in {}", file.name);
        let names: Vec<_> = public.map(|(name, _)| name.as_str()).collect();
        assert_eq!(file.procedures().collect::<Vec<_>>(), names, "in {}", file.name);
    }
}

/// The later definition would replace the earlier one, in the case of a shared helper for all files.
#[test]
fn no_file_defines_a_name_twice_or_that_of_a_shared_helper() {
    let files = files();
    let (shared, others) = files.split_first().unwrap();
    assert_eq!(shared.name, "helpers.gj");
    for file in others {
        let mut seen = BTreeSet::new();
        let base = |own: &&LibraryFile| {
            (own.name != shared.name).then(|| files.iter().find(|base| base.name == own.base).expect(own.base))
        };
        for (name, _) in std::iter::successors(Some(file), base).flat_map(LibraryFile::definitions) {
            assert!(seen.insert(name), "{} defines {name} again", file.name);
        }
    }
}

/// An optional parameter with no type would take in any meaningless option, and `_rest` holds only those reported.
#[test]
fn every_library_procedure_declares_what_it_reads() {
    let mut faults = Vec::new();
    for file in files() {
        for (name, value) in assignments(&file).iter().filter(|(name, _)| !name.starts_with('_')) {
            let ExprKind::Procedure(procedure) = &value.kind else { continue };
            let untyped = procedure.parameters.iter().filter(|own| own.value.is_some() && own.of_type.is_none());
            faults
                .extend(untyped.map(|own| format!("{}: the parameter {} of {name} has no type", file.name, own.name)));
            if Tokens::new(&file.text[value.span.range()], 0, Dialect::Modern).any(|token| token.text == "_rest") {
                faults.push(format!("{}: {name} reads _rest", file.name));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
