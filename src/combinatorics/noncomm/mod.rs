//! The sum of the good words as a rational expression in letters that do not commute.

mod elimination;
mod expansion;
mod expression;
mod matrices;
mod regex;
#[cfg(test)]
mod tests;

pub use elimination::{linear_row, solve};
pub use expansion::words_of_length;
pub use expression::{Expressions, Id, Node};
pub use regex::regular_expression;

use super::automaton::{Automaton, Occurrences};
use crate::limits::{self, Arrange, Outcome, TryVec};
use elimination::{CONSTANT, Row, add_entry, shortest_output};

/// The sum of the words on `0..letters` with no bad factor: the shorter of the solutions of the cluster equations and
/// of the smallest automaton. No bad word may be empty.
pub fn good_words(store: &mut Expressions, letters: usize, bad: &[Vec<u32>]) -> Outcome<Id> {
    /// Nobody reads a longer expression, so it is not worth a second elimination.
    const READABLE_SIZE: f64 = 1e8;
    /// The cluster equations are dense, so with more words the automaton is the cheaper.
    const FEW_WORDS: usize = 32;
    let automaton = smallest_automaton(letters, bad)?;
    let minimal = minimal_words(&automaton, bad);
    limits::note(|| {
        format!("clusters (bad words: {}) against an automaton (states: {})", minimal.len(), automaton.states())
    });
    // The likely winner goes first, so that the other can give up early.
    let clusters_first = minimal.len() <= FEW_WORDS && 4 * minimal.len() < automaton.states();
    let mut best = None;
    for use_clusters in [clusters_first, !clusters_first] {
        let to_beat = best.map_or(f64::INFINITY, |best| store.size(best));
        let found = if use_clusters {
            by_clusters(store, letters, &minimal, to_beat)?
        } else {
            by_automaton(store, &automaton, 0, to_beat)?
        };
        best = found.filter(|&found| store.size(found) < to_beat).or(best);
        if best.is_some_and(|best| store.size(best) > READABLE_SIZE) {
            break;
        }
    }
    Ok(best.expect("every size is finite"))
}

/// For each letter, the sum of the words that begin with it and hold none of the pairs.
pub fn avoiding_pairs(store: &mut Expressions, letters: usize, pairs: &[Vec<u32>]) -> Outcome<Vec<Id>> {
    /// Up to so many states, an elimination for each is cheap, and its result is shorter than by substituting back.
    const FEW_STATES: usize = 16;
    let automaton = smallest_automaton(letters, pairs)?;
    let endings = if automaton.states() <= FEW_STATES {
        let from = |state| Ok(by_automaton(store, &automaton, state, f64::INFINITY)?.expect("there is no bound"));
        (0..automaton.states()).map(from).try_vec()?
    } else {
        let rows = automaton_rows(store, &automaton)?;
        elimination::all_unknowns(store, rows)?
    };
    let beginning = |(letter, state, _): (usize, usize, u32)| {
        let first = store.letter(letter as u32);
        let direct = store.product([first, endings[state]])?;
        // A state that allows only this letter reads the same words, and the empty one.
        let forcing = (0..automaton.states()).find(|&state| automaton.moves(state).map(|step| step.0).eq([letter]));
        let indirect = forcing.map(|state| store.combination([(endings[state], 1.into()), (Id::ONE, (-1).into())]));
        Ok(indirect.filter(|&indirect| store.size(indirect) < store.size(direct)).unwrap_or(direct))
    };
    automaton.moves(0).map(beginning).try_vec()
}

fn smallest_automaton(letters: usize, bad: &[Vec<u32>]) -> Outcome<Automaton> {
    Automaton::of_words(letters, bad, Occurrences::Forbidden)?.minimised()
}

/// The bad words that hold no other, each once.
fn minimal_words<'a>(automaton: &Automaton, bad: &'a [Vec<u32>]) -> Vec<&'a [u32]> {
    let step = |state, &letter: &u32| Some(automaton.step(state, letter as usize)?.0);
    let is_good = |word: &[u32]| word.iter().try_fold(0, step).is_some();
    let mut words: Vec<&[u32]> = bad.iter().map(Vec::as_slice).collect();
    words.retain(|word| is_good(&word[1..]) && is_good(&word[..word.len() - 1]));
    words.arrange();
    words.dedup();
    words
}

/// The unknown of a state is the sum of the words that can be read from it.
fn automaton_rows(store: &mut Expressions, automaton: &Automaton) -> Outcome<Vec<Row>> {
    let row = |state| {
        let mut row = Row::from([(CONSTANT, Id::ONE), (state, store.negated(Id::ONE))]);
        let mut moves: Vec<_> = automaton.moves(state).map(|(letter, target, _)| (target, letter as u32)).collect();
        moves.arrange();
        for parallel in moves.chunk_by(|a, b| a.0 == b.0) {
            let letters = store.sum_of_letters(parallel.iter().map(|&(_, letter)| letter));
            add_entry(store, &mut row, parallel[0].0, letters)?;
        }
        Ok(row)
    };
    (0..automaton.states()).map(row).try_vec()
}

/// The result has no minus sign but those of `1/(1 - e)`, so it is a regular expression too.
fn by_automaton(store: &mut Expressions, automaton: &Automaton, start: usize, to_beat: f64) -> Outcome<Option<Id>> {
    let rows = automaton_rows(store, automaton)?;
    shortest_output(store, rows, Row::from([(start, Id::ONE)]), to_beat)
}

/// The unknown of a bad word is the weight of the clusters that begin with it.
fn by_clusters(store: &mut Expressions, letters: usize, bad: &[&[u32]], to_beat: f64) -> Outcome<Option<Id>> {
    let mut rows = Vec::new();
    for (index, first) in bad.iter().enumerate() {
        let mut row = Row::from([(CONSTANT, store.word(first)?), (index, Id::ONE)]);
        for (column, second) in bad.iter().enumerate() {
            limits::poll()?;
            for start in (1..first.len()).filter(|&start| second.starts_with(&first[start..])) {
                let head = store.word(&first[..start])?;
                add_entry(store, &mut row, column, head)?;
            }
        }
        rows.push(row);
    }
    let Some(clusters) =
        shortest_output(store, rows, (0..bad.len()).map(|column| (column, Id::ONE)).collect(), to_beat)?
    else {
        return Ok(None);
    };
    let alphabet = store.sum_of_letters(0..letters as u32);
    let denominator = store.combination([(Id::ONE, 1.into()), (alphabet, (-1).into()), (clusters, (-1).into())]);
    store.inverse(denominator).map(Some)
}
