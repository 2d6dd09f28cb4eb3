//! Stacked premises stand against a rail in every format, and the search uses few rails.

use crate::drawing::Drawing;
use crate::geometry::Rebuilt;
use crate::support::programs::{FACTORIAL_1, PACKAGES, factorial, fibonacci};
use crate::support::{Folder, assert_lacks, derive};

/// Its App has two rows in 80 columns, and in 30 em.
const CALL: &str = "(λx.x + 1) 2";

#[test]
fn each_format_draws_the_three_rails_of_factorial_1() {
    let packages = PACKAGES.map(|package| (vec!["--latex", "--package", package], r"\vrule"));
    let formats = [("text", "└"), ("typst", "stroke: (left"), ("svg", "width=\"40\"")];
    let markdown = (vec!["--format", "markdown", "--width", "46em"], r"\lfloor");
    for (flags, rail) in packages
        .into_iter()
        .chain(formats.map(|(format, rail)| (vec!["--format", format], rail)))
        .chain([markdown])
    {
        let rails =
            |more: &[&str]| derive(&[&flags, more, &[FACTORIAL_1]].concat()).ok().matches(rail).count();
        assert_eq!(
            [rails(&[]), rails(&["--no-rails"]), rails(&["--style", "article"])],
            [3, 0, 0],
            "{flags:?}"
        );
    }
    derive(&["--format", "html", FACTORIAL_1]).prints("above railed");
    derive(&["exercise", CALL]).prints("\n└──");
}

#[test]
fn in_ascii_a_rail_is_a_bar_and_a_plus() {
    let [unicode, ascii] = [&[CALL][..], &["--ascii", CALL]].map(|words| derive(words).ok());
    let margin =
        |text: &str| text.lines().take(9).map(|line| line.chars().next().unwrap()).collect::<String>();
    assert_eq!((&*margin(&unicode), &*margin(&ascii)), ("││││││││└", "||||||||+"));
}

#[test]
fn a_course_can_turn_rails_off() {
    let course = Folder::new().with("derive.toml", "rails = false");
    assert_eq!(course.derive(&[CALL]).ok(), derive(&["--no-rails", CALL]).ok());
    course.derive(&["--rails", CALL]).prints("│");
    assert_lacks(&course.derive(&["slides", "--format", "html", FACTORIAL_1]).ok(), "class=\"rail");
}

#[test]
#[should_panic(expected = "all but the root stands on a bar or against a rail")]
fn the_reader_of_these_tests_sees_a_premise_that_is_adrift() {
    Rebuilt::from(Drawing::of_text(&derive(&["--no-rails", CALL]).ok()));
}

#[test]
fn a_name_or_a_cut_is_preferred_to_a_third_rail() {
    for program in [factorial(2), factorial(3), factorial(10), fibonacci(4), fibonacci(10)] {
        let [text, svg] = ["text", "svg"].map(|format| derive(&["--format", format, &program]).ok());
        for drawing in [Drawing::of_text(&text), Drawing::of_svg(&svg)] {
            assert!(Rebuilt::from(drawing).most_rails() <= 2, "{text}");
        }
    }
}

#[test]
fn a_package_with_no_rows_cuts_where_another_stacks() {
    let count =
        |package, part| derive(&["--latex", "--package", package, &factorial(5)]).ok().matches(part).count();
    assert!(count("bussproofs", r"\vrule") < count("frac", r"\vrule"));
    assert!(count("bussproofs", "\\[\n") > count("frac", "\\[\n"));
}

#[test]
fn on_a_slide_a_rail_appears_with_its_bar() {
    let deck = derive(&["slides", "--format", "html", &factorial(2)]).ok();
    let elements: Vec<_> = deck.lines().filter(|line| line.starts_with("<p ")).collect();
    let times = |element: &str| element.split(" class=").next().unwrap().to_owned();
    let rails: Vec<_> = elements.windows(2).filter(|pair| pair[1].contains("class=\"rail")).collect();
    assert!(rails.len() > 1);
    assert!(rails.iter().all(|pair| pair[0].contains("class=\"bar") && times(pair[0]) == times(pair[1])));
}

#[test]
fn a_deck_numbers_its_pieces_as_the_talk_enters_them() {
    let deck = derive(&["slides", &fibonacci(4)]).ok();
    let titles = deck.lines().filter_map(|line| line.split_once(r"derivation }\mathcal{D}_"));
    let mut entered: Vec<usize> = Vec::new();
    for number in titles.map(|(_, rest)| rest.trim_matches(['{', '}', '$']).parse().unwrap()) {
        entered.extend((!entered.contains(&number)).then_some(number));
    }
    assert!(entered.len() > 3 && entered.is_sorted(), "{entered:?}");
}

#[test]
fn an_uncut_tree_gives_up_its_rails_before_it_runs_off_the_page() {
    let ran = derive(&["--latex", "--no-cut", "--width", "14em", &factorial(2)]).says("only with no rails");
    assert_lacks(&ran.stderr, "too wide");
    assert_eq!(derive(&["--no-cut", &factorial(2)]).prints("└").stderr, "");
}
