//! The files of `stdlib/`, each with the subject and the home of its procedures.

#[cfg(test)]
mod layout;
#[cfg(test)]
mod tests;

use super::{arrays, counting, subjects};
use crate::eval::{Home, LibraryFile};

#[cfg(not(feature = "stdlib-from-disk"))]
macro_rules! text {
    ($name:literal) => {
        include_str!(concat!("../../../stdlib/", $name))
    };
}

#[cfg(feature = "stdlib-from-disk")]
macro_rules! text {
    ($name:literal) => {{
        static TEXT: std::sync::LazyLock<String> = std::sync::LazyLock::new(|| {
            std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/stdlib/", $name)).expect(concat!(
                "this build reads stdlib/",
                $name,
                " from its source tree"
            ))
        });
        &TEXT
    }};
}

macro_rules! library_file {
    ($subject:ident, $home:expr, $name:literal) => {
        library_file!($subject, $home, $name, LibraryFile::SHARED)
    };
    ($subject:ident, $home:expr, $name:literal, $base:expr) => {
        LibraryFile { subject: subjects::$subject, home: $home, name: $name, text: text!($name), base: $base }
    };
}

pub fn files() -> Vec<LibraryFile> {
    vec![
        library_file!(LANGUAGE, Home::LIBRARY, "helpers.gj"),
        library_file!(CALCULUS, Home::LIBRARY, "core/antiderivatives.gj"),
        library_file!(DATA, Home::LIBRARY, "core/containers.gj"),
        library_file!(LANGUAGE, Home::LIBRARY, "core/currying.gj"),
        library_file!(CALCULUS, Home::LIBRARY, "core/differential.gj"),
        library_file!(ALGEBRA, Home::LIBRARY, "core/eliminate.gj"),
        library_file!(ALGEBRA, Home::LIBRARY, "core/equations.gj"),
        library_file!(LANGUAGE, Home::LIBRARY, "core/expressions.gj"),
        library_file!(CALCULUS, Home::LIBRARY, "core/implicit.gj"),
        library_file!(NUMBERS, Home::LIBRARY, "core/identify.gj"),
        library_file!(LANGUAGE, Home::LIBRARY, "core/indexing.gj"),
        library_file!(CALCULUS, Home::LIBRARY, "core/first_order.gj"),
        library_file!(CALCULUS, Home::LIBRARY, "core/formal_series.gj"),
        library_file!(ALGEBRA, Home::LIBRARY, "core/forms.gj"),
        library_file!(ALGEBRA, Home::LIBRARY, "core/real_line.gj"),
        library_file!(ALGEBRA, Home::LIBRARY, "core/side_conditions.gj"),
        library_file!(ALGEBRA, Home::LIBRARY, "core/rounded_programs.gj"),
        library_file!(CALCULUS, Home::LIBRARY, "core/integrate.gj"),
        library_file!(FILES, Home::LIBRARY, "core/labels.gj"),
        library_file!(NUMBERS, Home::LIBRARY, "core/numerals.gj"),
        library_file!(CALCULUS, Home::LIBRARY, "core/numeric_calculus.gj"),
        library_file!(LANGUAGE, Home::LIBRARY, "core/patterns.gj"),
        library_file!(COMBINAT, Home::LIBRARY, "core/permutations.gj"),
        library_file!(PICTURES, Home::Library(&["plots"]), "core/pictures.gj"),
        library_file!(CALCULUS, Home::LIBRARY, "core/rec_asymptotics.gj"),
        library_file!(CALCULUS, Home::LIBRARY, "core/rational_series.gj"),
        library_file!(ALGEBRA, Home::LIBRARY, "core/polynomials.gj"),
        library_file!(CALCULUS, Home::LIBRARY, "core/recurrences.gj"),
        library_file!(CALCULUS, Home::LIBRARY, "core/residues.gj"),
        library_file!(ARRAYS, Home::LIBRARY, "core/rtables.gj"),
        library_file!(CHANCE, Home::LIBRARY, "core/stats.gj"),
        library_file!(LANGUAGE, Home::LIBRARY, "core/verify.gj"),
        library_file!(COUNTING, counting::CHAINS, "counting/Lmn.gj"),
        library_file!(COUNTING, Home::Library(&["DAVID_IAN"]), "counting/penney.gj"),
        library_file!(COUNTING, Home::Library(&["JODO"]), "counting/runs.gj"),
        library_file!(COUNTING, counting::GRIDS, "counting/twodim.gj"),
        library_file!(COUNTING, counting::WYTHOFF, "counting/Wythoff.gj"),
        library_file!(COUNTING, Home::Library(&["GJsqfree"]), "counting/zinn.gj"),
        library_file!(ALGEBRA, Home::Packages(&["algcurves"]), "packages/algcurves.gj"),
        library_file!(ARRAYS, Home::Packages(&["ArrayTools"]), "packages/ArrayTools.gj"),
        library_file!(NUMBERS, Home::Packages(&["Bits"]), "packages/Bits.gj"),
        library_file!(COMBINAT, Home::Packages(&["combinat"]), "packages/combinat.gj"),
        library_file!(COMBINAT, Home::Library(&["combinat"]), "packages/combinat/counts.gj"),
        library_file!(COMBINAT, Home::Packages(&["combstruct"]), "packages/combstruct.gj"),
        library_file!(COMBINAT, Home::Packages(&["combstruct"]), "packages/combstruct/objects.gj"),
        library_file!(COMBINAT, Home::Packages(&["group"]), "packages/group.gj"),
        library_file!(CALCULUS, Home::Packages(&["DEtools", "DETools"]), "packages/DEtools.gj"),
        library_file!(ALGEBRA, Home::Packages(&["Groebner"]), "packages/Groebner.gj"),
        library_file!(CALCULUS, Home::Packages(&["SumTools"]), "packages/SumTools.gj"),
        library_file!(COMBINAT, Home::Packages(&["Iterator"]), "packages/Iterator.gj"),
        library_file!(COMBINAT, Home::Packages(&["Iterator"]), "packages/Iterator/words.gj"),
        library_file!(COMBINAT, Home::Packages(&["Iterator"]), "packages/Iterator/tuples.gj"),
        library_file!(COMBINAT, Home::Packages(&["Iterator:-Inversion"]), "packages/Iterator/Inversion.gj"),
        library_file!(COMBINAT, Home::Packages(&["Iterator:-MixedRadix"]), "packages/Iterator/MixedRadix.gj"),
        library_file!(COMBINAT, Home::Packages(&["Iterator:-Trees"]), "packages/Iterator/Trees.gj"),
        library_file!(ALGEBRA, Home::Packages(&["CurveFitting"]), "packages/CurveFitting.gj"),
        library_file!(FILES, Home::Packages(&["FileTools"]), "packages/FileTools.gj"),
        library_file!(FILES, Home::Packages(&["FileTools:-Text"]), "packages/FileTools/Text.gj"),
        library_file!(NUMBERS, Home::Packages(&["finance"]), "packages/finance.gj"),
        library_file!(CALCULUS, Home::Packages(&["genfunc"]), "packages/genfunc.gj"),
        library_file!(CALCULUS, Home::Library(&["gfun"]), "packages/gfun.gj"),
        library_file!(CALCULUS, Home::Library(&["gfun"]), "packages/gfun/algebraic.gj"),
        library_file!(CALCULUS, Home::Library(&["gfun"]), "packages/gfun/closure.gj"),
        library_file!(CALCULUS, Home::Library(&["gfun"]), "packages/gfun/guess.gj"),
        library_file!(CALCULUS, Home::Library(&["gfun"]), "packages/gfun/rectoproc.gj"),
        library_file!(GRAPHS, Home::Packages(&["GraphTheory"]), "packages/GraphTheory/colouring.gj"),
        library_file!(GRAPHS, Home::Packages(&["GraphTheory"]), "packages/GraphTheory/connectivity.gj"),
        library_file!(GRAPHS, Home::Packages(&["GraphTheory"]), "packages/GraphTheory/construction.gj"),
        library_file!(GRAPHS, Home::Packages(&["GraphTheory"]), "packages/GraphTheory/flows.gj"),
        library_file!(GRAPHS, Home::Packages(&["GraphTheory"]), "packages/GraphTheory/isomorphism.gj"),
        library_file!(GRAPHS, Home::Packages(&["GraphTheory"]), "packages/GraphTheory/operations.gj"),
        library_file!(GRAPHS, Home::Packages(&["GraphTheory"]), "packages/GraphTheory/paths.gj"),
        library_file!(GRAPHS, Home::Packages(&["GraphTheory"]), "packages/GraphTheory/planarity.gj"),
        library_file!(GRAPHS, Home::Packages(&["GraphTheory"]), "packages/GraphTheory/polynomials.gj"),
        library_file!(GRAPHS, Home::Packages(&["GraphTheory"]), "packages/GraphTheory/queries.gj"),
        library_file!(GRAPHS, Home::Packages(&["GraphTheory:-RandomGraphs"]), "packages/GraphTheory/RandomGraphs.gj"),
        library_file!(GRAPHS, Home::Packages(&["GraphTheory:-SpecialGraphs"]), "packages/GraphTheory/SpecialGraphs.gj"),
        library_file!(GRAPHS, Home::Packages(&["GroupTheory"]), "packages/GroupTheory.gj"),
        library_file!(CALCULUS, Home::Packages(&["Holonomic"]), "packages/Holonomic.gj"),
        library_file!(ARRAYS, Home::Packages(&["linalg"]), "packages/linalg.gj"),
        library_file!(ARRAYS, arrays::LINEAR_ALGEBRA, "packages/LinearAlgebra.gj"),
        library_file!(ARRAYS, arrays::LINEAR_ALGEBRA, "packages/LinearAlgebra/arithmetic.gj"),
        library_file!(ARRAYS, arrays::LINEAR_ALGEBRA, "packages/LinearAlgebra/constructors.gj"),
        library_file!(ARRAYS, arrays::LINEAR_ALGEBRA, "packages/LinearAlgebra/decompositions.gj"),
        library_file!(ARRAYS, arrays::LINEAR_ALGEBRA, "packages/LinearAlgebra/entries.gj"),
        library_file!(ARRAYS, arrays::LINEAR_ALGEBRA, "packages/LinearAlgebra/normal_forms.gj"),
        library_file!(ARRAYS, arrays::MODULAR, "packages/LinearAlgebra/Modular.gj"),
        library_file!(CHANCE, Home::Packages(&["Logic"]), "packages/Logic.gj"),
        library_file!(CHANCE, Home::Packages(&["RandomTools"]), "packages/RandomTools.gj"),
        library_file!(CHANCE, Home::Packages(&["Statistics"]), "packages/Statistics/distributions.gj"),
        library_file!(CHANCE, Home::Packages(&["Statistics"]), "packages/Statistics/summaries.gj"),
        library_file!(CHANCE, Home::Packages(&["Statistics"]), "packages/Statistics/tallies.gj"),
        library_file!(CHANCE, Home::Packages(&["Statistics"]), "packages/Statistics/variables.gj"),
        library_file!(
            CHANCE,
            Home::Packages(&["Statistics"]),
            "packages/Statistics/events.gj",
            "packages/Statistics/variables.gj"
        ),
        library_file!(NUMBERS, Home::Packages(&["IntegerRelations"]), "packages/IntegerRelations.gj"),
        library_file!(DATA, Home::Packages(&["ListTools"]), "packages/ListTools.gj"),
        library_file!(DATA, Home::Packages(&["StringTools"]), "packages/StringTools/text.gj"),
        library_file!(DATA, Home::Packages(&["StringTools"]), "packages/StringTools/words.gj"),
        library_file!(DATA, Home::Packages(&["heap"]), "packages/heap.gj"),
        library_file!(DATA, Home::Packages(&["priqueue"]), "packages/priqueue.gj"),
        library_file!(DATA, Home::Packages(&["queue"]), "packages/queue.gj"),
        library_file!(DATA, Home::Packages(&["stack"]), "packages/stack.gj"),
        library_file!(NUMBERS, Home::Packages(&["NumberTheory"]), "packages/NumberTheory.gj"),
        library_file!(NUMBERS, Home::Packages(&["numtheory"]), "packages/numtheory.gj"),
        library_file!(FUNCTIONS, Home::Packages(&["orthopoly"]), "packages/orthopoly.gj"),
        library_file!(PICTURES, Home::Packages(&["plots"]), "packages/plots.gj"),
        library_file!(PICTURES, Home::Packages(&["plottools"]), "packages/plottools.gj"),
        library_file!(ALGEBRA, Home::Packages(&["PolynomialTools"]), "packages/PolynomialTools.gj"),
        library_file!(CALCULUS, Home::Packages(&["powseries"]), "packages/powseries.gj"),
        library_file!(ALGEBRA, Home::Packages(&["RealDomain"]), "packages/RealDomain.gj"),
        library_file!(ALGEBRA, Home::Packages(&["SolveTools"]), "packages/SolveTools.gj"),
        library_file!(CALCULUS, Home::Packages(&["student"]), "packages/student.gj"),
        library_file!(FUNCTIONS, Home::Packages(&["QDifferenceEquations"]), "packages/QDifferenceEquations.gj"),
        library_file!(LANGUAGE, Home::Packages(&["TypeTools"]), "packages/TypeTools.gj"),
    ]
}
