//! Runs tests/transcripts/*.cases, whose format is in `cases.rs`.
//!
//! `CASES=word cargo test --test suite transcripts` runs those whose file or name holds the word.
//! With `GJ_UPDATE=1`, a case that fails is rewritten to expect what it printed: read the difference before you commit it.

use crate::cases::cases_of;
use crate::session::{in_parallel, run, transcripts_folder};
use std::{env, fs};

const RIGHT_CASES: &str = r##"
=== loose
> [1, 2];
[ 1,2 ]
=== exact
> printf(" a\n\n# b\n");
|  a
|
| # b
=== warnings
> WARNING("one"): WARNING("two"): 2; 1/0;
2
~ One
~ two
! Zero
"##;

const WRONG_CASES: &str = r##"
=== another value
> 1 + 1;
3
# A comment stays.

=== an unexpected error
> 1/0;
=== no error
> 1:
! zero
=== another error
> 1/0;
! other
=== an unexpected warning
> WARNING("one"):
=== one warning too many
> WARNING("one"): WARNING("one"):
~ one
=== no warning
> 1:
~ one
=== another warning
> WARNING("one"):
~ two
=== a warning is no error
> WARNING(cat("on", "e")): 1/0;
~ one
! one
=== another layout
> [1, 2];
| [1,2]
=== output that looks like a comment
> printf("# a\n");
"##;

fn verdicts(text: &str) -> Vec<bool> {
    cases_of(text).iter().map(|case| case.accepts(&run(&case.code))).collect()
}

#[test]
fn a_wrong_case_is_noticed() {
    assert_eq!(verdicts(RIGHT_CASES), [true; 3]);
    assert_eq!(verdicts(WRONG_CASES), [false; 11]);
}

#[test]
fn updating_mends_wrong_cases_and_leaves_right_ones() {
    let updated = |text: &str| {
        let cases = cases_of(text).into_iter().rev();
        cases.fold(text.to_owned(), |file, case| case.rewritten(&file, &case.expectation_of(&run(&case.code))))
    };
    assert_eq!(updated(RIGHT_CASES), RIGHT_CASES);
    let mended = updated(WRONG_CASES);
    assert_eq!(verdicts(&mended), [true; 11]);
    assert!(mended.starts_with("\n=== another value\n> 1 + 1;\n2\n# A comment stays.\n\n=== "), "{mended}");
}

#[test]
fn every_case_prints_what_it_says() {
    let wanted = env::var("CASES").unwrap_or_default();
    let entries = [transcripts_folder(), transcripts_folder().join("long")].map(|folder| fs::read_dir(folder).unwrap());
    let mut paths: Vec<_> = entries.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "cases"));
    paths.sort();
    let files: Vec<_> = paths.iter().map(|path| (path, fs::read_to_string(path).unwrap())).collect();
    let mut cases = Vec::new();
    for (path, text) in &files {
        let topic = path.file_stem().unwrap().display();
        cases.extend(cases_of(text).into_iter().map(|case| (format!("{topic}/{}", case.name), *path, case)));
    }
    cases.retain(|(name, ..)| name.contains(&wanted));
    assert!(!cases.is_empty(), "no case has `{wanted}` in its name");

    let outcomes = in_parallel(&cases, |(.., case)| run(&case.code));
    let failures = cases.iter().zip(outcomes).filter(|((.., case), printed)| !case.accepts(printed));
    if env::var_os("GJ_UPDATE").is_some() {
        for ((_, path, case), printed) in failures.rev() {
            fs::write(path, case.rewritten(&fs::read_to_string(path).unwrap(), &case.expectation_of(&printed)))
                .unwrap();
        }
        return;
    }
    let reports: Vec<_> =
        failures.map(|((_, path, case), printed)| format!("{}\n{}", path.display(), case.report(&printed))).collect();
    assert!(reports.is_empty(), "{} of {} cases failed\n\n{}", reports.len(), cases.len(), reports.join("\n\n"));
}
