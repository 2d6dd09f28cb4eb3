//! Trees in LaTeX, as people write them by hand.

use super::rows;
use crate::submissions::{assert_correct, assert_wrong, by, check};
use crate::support::{Folder, assert_lacks};

/// Each derives `1 + 2` in three steps, and has the slip `2 ⇒ 7` once `@` is put for its second value.
const SUMS: [&str; 26] = [
    r"\infer[Add]{\emptyset \vdash 1+2 \Rightarrow 3}{\infer[Num]{\emptyset \vdash 1 \Rightarrow 1}{} & \infer[Num]{\emptyset \vdash 2 \Rightarrow @}{}}",
    r"\infer[Add]{\infer[Num]{ }{1 \Downarrow 1} \\ \infer[Num]{ }{2 \Downarrow @}}{1+2 \Downarrow 3}",
    r"\usepackage{proof,mathpartir} $\infer{1+2 \Downarrow 3}{1 \Downarrow 1 & \inferrule*[right=Num]{~}{2 \Downarrow @}}$",
    r"\usepackage{mathpartir} \begin{mathpar} \infer{1 \Downarrow 1 \and 2 \Downarrow @}{1+2 \Downarrow 3} \end{mathpar}",
    r"\usepackage{proof} \[ \infer=[(\textsc{Add})]{1+2 \Downarrow 3}{1 \Downarrow 1 \qquad 2 \Downarrow @} \]",
    r"\inferrule*[Left=Add, width=3in]{\inferrule{\strut}{1 \Downarrow 1} \\\\ 2 \Downarrow @}{1+2 \Downarrow 3}",
    r"\infrule[Add]{\infax[Num]{1 \Downarrow 1} \andalso 2 \Downarrow @}{1+2 \Downarrow 3}",
    r"\EnableBpAbbreviations \AXC{} \UIC{$1 \Downarrow 1$} \AXC{$2 \Downarrow @$} \RL{\scriptsize (Add)} \BIC{$1+2 \Downarrow 3$} \DP",
    r"\def\fCenter{\Downarrow} \begin{prooftree} \Axiom$1 \fCenter 1$ \Axiom$2 \fCenter @$ \LeftLabel{Add} \doubleLine \BinaryInf$1+2 \fCenter 3$ \end{prooftree}",
    r"\begin{prooftree} \AxiomC{$1 \Downarrow 1$} \noLine \UnaryInfC{$2 \Downarrow @$} \UnaryInfC{$1+2 \Downarrow 3$} \end{prooftree}",
    r"\begin{prooftree}[center] \infer0[Num]{\emptyset &\vdash 1 \Rightarrow 1} \hypo{\emptyset &\vdash 2 \Rightarrow @} \infer[left label=Add]{2}{\emptyset &\vdash 1+2 \Rightarrow 3} \end{prooftree}",
    r"$$\frac{\frac{}{1 \Downarrow 1}\text{Num} \;\;\;\; \frac{}{2 \Downarrow @}\text{Num}}{1+2 \Downarrow 3}\quad\text{[Add]}.$$",
    r"\[ \text{Add}\dfrac{\text{Num}\dfrac{}{1 \Downarrow 1} \text{Num}\dfrac{}{2 \Downarrow @}}{1+2 \Downarrow 3} \]",
    r"\[ {{ \over 1 \Downarrow 1} \hskip 2em 2 \Downarrow @ \over 1+2 \Downarrow 3} \]",
    r"\[ \cfrac{\begin{array}{c} 1 \Downarrow 1 \\[2pt] 2 \Downarrow @ \end{array}}{\begin{array}{l} 1+2 \\ \Downarrow 3 \end{array}} \]",
    r"\newcommand{\bigstep}[4]{\inferrule*[right=#1]{#2}{#3 \Downarrow #4}} \[\bigstep{Add}{\bigstep{Num}{ }11 \\ \bigstep{Num}{~}2@}{1+2}3\]",
    r"\def\a{1 \Downarrow 1} \def\b{2 \Downarrow @} \def\c{1+2 \Downarrow 3} \def\both{\frac{}\a \quad \frac{}\b} $\frac\both\c$",
    r"\def\ev#1=>#2;{#1 \Downarrow #2} \let\step\frac $\step{\ev1=>1; \hspace{1cm} \ev2=>@;}{\ev1+2=>3;}$",
    r"\newcommand\ev[3][\emptyset]{#1 \vdash #2 \Rightarrow #3} \NewDocumentCommand\by{o m m}{\IfNoValueTF{#1}{\infer{#3}{#2}}{\infer[#1]{#3}{#2}}} $\by[Add]{\by{}{\ev11} & \by{}{\ev[\{\}]2@}}{\ev{1+2}3}$",
    r"\newenvironment{tree}{\begin{center}\begin{prooftree}}{\end{prooftree}\end{center}} \begin{tree} \hypo{1 \Downarrow 1} \hypo{2 \Downarrow @} \infer2{1+2 \Downarrow 3} \end{tree}",
    r"\[ \scalebox{0.8}{$\displaystyle\frac{\textcolor{red}{\mathbf{1}} \Downarrow \overline{1} \quad {\color{blue} 2} \,\Downarrow\, \boxed{@}}{\left( 1 \mathbin{+} \mathtt 2 \right) \Downarrow 3}$} \]",
    r"\[ \frac{1 \Downarrow 1 \quad 2 \Downarrow @ \quad 1 + 2 = 3}{1+2 \quad\Downarrow\quad 3} \]",
    r"\[ \infer[\mathrm{Add},\ 1 + 2 = 3]{1+2 \Downarrow 3}{\infer{1 \Downarrow 1}{} & 2 \Downarrow @} \]",
    r"\newif\ifkey \keytrue \ifkey \[\frac{1 \Downarrow 1 \quad 2 \Downarrow @}{1+2 \Downarrow 3}\] \else \[\frac{}{1 \Downarrow 9}\] \fi",
    r"\def\v{@} {\def\v{9}} \iffalse \frac{}{1 \Downarrow 9} \fi \[\frac{1 \Downarrow 1 \quad 2 \Downarrow \v}{1+2 \Downarrow 3}\] % \frac{}{1 \Downarrow 9}",
    r"\[ \frac{1 \Downarrow 1 \quad \mathcal{D}_1}{1+2 \Downarrow 3} \] where $\mathcal{D}_1$ is \[ \frac{}{2 \Downarrow @} \]",
];

#[test]
fn each_habit_is_read_and_its_slip_is_found() {
    for sum in SUMS {
        let (right, wrong) = (check(&sum.replace('@', "2"), &[]), check(&sum.replace('@', "7"), &[]));
        assert_eq!(right.stdout, "standard input: correct, 3 steps\n", "{sum}\n{}", right.stderr);
        assert!(
            wrong.stdout.ends_with("expected 2\n    found    7\nstandard input: 2 right, 1 wrong\n"),
            "{sum}\n{}",
            wrong.stdout
        );
    }
}

#[test]
fn a_side_condition_in_a_label_must_hold() {
    let tree = |label: &str| {
        format!(
            r"\[ \sigma_0 = [x \mapsto 3] \] \[ \inferrule*[{label}]{{ }}{{\langle x, \sigma_0 \rangle \Downarrow 3}} \]"
        )
    };
    for label in [
        r"right={Var, $\sigma_0(x) = @$}",
        r"left=Var, right={if $\sigma_{0}(x) = @$}",
        r"Right=($\sigma_0(x) = @$)",
    ] {
        assert_correct(by("imp", &tree(&label.replace('@', "3"))), 1);
        by("imp", &tree(&label.replace('@', "4"))).exits(1).prints("does not hold");
    }
    check(r"$$\frac{}{1 \Downarrow 1} \quad \text{(Const)}$$", &[])
        .exits(1)
        .prints("no rule is called Const");
    assert_correct(check("1 => 1  # as in \\begin{prooftree}", &[]), 1);
    by("imp", &tree("right=Num")).exits(1).prints("by another rule");
}

#[test]
fn fonts_keep_words_apart_and_scripts_keep_them_whole() {
    let typed = r"\begin{prooftree}
        \AxiomC{$\Gamma'_1 \vdash \texttt{x}_1 : \textsf{int}$}
        \RightLabel{\textsc{T--Abs}}
        \UnaryInfC{$\vdash \lambda \texttt{x}_1 \colon \textsf{int}.\,\texttt{x}_1 : \textsf{int} \to \textsf{int}$}
        \end{prooftree}
        Here $\Gamma_1' \triangleq x_1 : \mathsf{int}$.";
    assert_correct(by("stlc", typed), 2);
    let conditional = r"$\frac{\mathsf{true} \Downarrow \mathsf{true} \quad 1 \Downarrow 1}{\mathbf{if}\mathsf{true}\mathbf{then}1\mathbf{else}2 \Downarrow 1}$";
    assert_correct(check(conditional, &[]), 3);
    let chain = r"$\frac{1 \Downarrow 1}{\frac{-(1) \Downarrow -1}{-(-(1)) \Downarrow 1}}$";
    assert_correct(check(chain, &[]), 3);
}

#[test]
fn dots_and_empty_boxes_are_blanks() {
    let unfinished = [
        r"\[\infer{1+2 \Downarrow 3}{\infer*{1 \Downarrow 1}{} & 2 \Downarrow 2}\]",
        r"\[\frac{1 \Downarrow \underline{\hspace{2em}} \quad 2 \Downarrow 2}{1+2 \Downarrow 3}\]",
        r"\[\frac{\frac{\mathcal{D}}{1 \Downarrow 1} \quad 2 \Downarrow 2}{1+2 \Downarrow 3}\]",
        r"\AXC{$\vdots$}\noLine\UIC{$1 \Downarrow 1$}\AXC{$2 \Downarrow 2$}\BIC{$1+2 \Downarrow 3$}\DP",
    ];
    unfinished.into_iter().for_each(|tree| _ = check(tree, &[]).exits(1).prints("2 right, 1 blank"));
}

#[test]
fn a_macro_that_cannot_be_expanded_is_named_and_costs_only_its_step() {
    let sum = |first: &str| {
        format!(
            "\\def\\loop{{\\loop\\loop}} \\def\\twice#1{{#1#1}}\n\\[ \\frac{{\n{first} \\quad 3 \\Downarrow 3}}{{1+2+3 \\Downarrow 6}} \\]"
        )
    };
    let above = r"\frac{}{1 \Downarrow 1} \quad \frac{}{2 \Downarrow 2}";
    let cases = [
        (format!(r"\frac{{{above}}}{{1+2 \evalsto 3}}"), "evalsto"),
        (format!(r"\frac{{{above}}}{{1+2 \Downarrow \loop}}"), "loop"),
        (format!(r"\frac{{{above}}}{{1+2 \Downarrow \twice\twice}}"), "twice"),
        (format!(r"\bigstep{{Add}}{{{above}}}{{1+2}}{{3}}"), "bigstep"),
        (format!(r"\frac{{{above}}}{{1+2 \Downarrow 3}}\rulename{{Add}}"), "rulename"),
    ];
    for (first, name) in cases {
        let ran = check(&sum(&first), &["--against", "1+2+3", "--points", "5"]).exits(1);
        ran.prints("standard input:3:")
            .prints(&format!("`\\{name}` cannot be expanded"))
            .prints("4 right, 1 wrong, 4 of 5");
    }
    check(r"\[\frac{\ev{1}{1} \quad 2 \Downarrow 2}{1+2 \Downarrow 3}\]", &[])
        .prints("`\\ev` cannot")
        .prints("2 right, 1 wrong");
    check(r"\input{macros} \[ \tree{1} \]", &[])
        .exits(2)
        .says("`\\tree` cannot be expanded")
        .says("`\\input{macros}` finds no file");
    assert_wrong(
        check(r"$\frac{1 \Downarrow (1 \quad 2 \Downarrow 2}{1+2 \Downarrow 3}$", &[]),
        "1:8",
        "cannot be read",
    );
}

#[test]
fn each_tree_of_some_notes_is_reported_at_its_line_with_its_own_legend() {
    let notes = r"\documentclass{article}
\begin{document}
Half is $\frac{1}{2}$, and $x = 5$. The rule is
\[ \frac{\sigma \vdash e_1 \Rightarrow n_1 \quad \sigma \vdash e_2 \Rightarrow n_2}{\sigma \vdash e_1 + e_2 \Rightarrow n_1 + n_2} \]

Let $\sigma = [x \mapsto 1]$. Then
\[ \frac{}{\sigma \vdash x \Rightarrow 1} \]

Now
\[ \frac{x \in \mathrm{dom}(\sigma)}{\sigma \vdash x \Rightarrow 2} \]
where $\sigma_0 = [y \mapsto 0]$, $\sigma = \sigma_0[x \mapsto 2] = [y \mapsto 0, x \mapsto 2]$.
\begin{verbatim} \frac{}{1 \Rightarrow 9} \end{verbatim}

\[ \frac{}{\sigma \vdash x \Rightarrow 3} \qquad \frac{}{1 \Rightarrow 1} \]
\end{document} \[ \frac{}{1 \Rightarrow 9} \]";
    let expected = "\
standard input:4: this states a rule, and is not checked
standard input:7: this tree: correct, 1 step
standard input:10: this tree: correct, 1 step
standard input:14:12: wrong: Id: the value is not the one that the rule gives
    expected 2
    found    3
standard input:14: this tree: 0 right, 1 wrong
standard input:14: this tree: correct, 1 step
standard input: 3 right, 1 wrong
";
    assert_eq!(check(notes, &[]).exits(1).stdout, expected);
    check(notes, &["--format", "json"])
        .prints(r#""trees": [{"line": 4, "status": "rule"}, {"line": 7, "status": "correct"}"#);
    assert_lacks(&check(notes, &["--against", "1"]).exits(0).stdout, "tree");
    check(&notes.replace("x \\mapsto 2]$", "x \\mapsto 4]$"), &[])
        .prints("input:11:")
        .prints("does not hold");
}

#[test]
fn expansion_is_bounded() {
    let name = |nth: u8| format!("\\m{}", char::from(b'a' + nth));
    let laughs: String =
        (0..20).map(|nth| format!("\\def{}{{{}}}", name(nth), name(nth + 1).repeat(9))).collect();
    check(&format!("{laughs} \\[\\frac{{}}{{1 \\Downarrow \\ma}}\\]"), &[])
        .exits(1)
        .prints("cannot be expanded");
    let boxes = r"\sbox0{\frac{\usebox0 \quad \usebox0}{1 \Downarrow 1}}".repeat(60);
    check(&format!("{boxes} \\[\\usebox0\\]"), &["--max-nodes", "1000"]).exits(3).says("--max-nodes");
    let deep = format!("\\[\\frac{{}}{{{}1{} \\Downarrow 1}}\\]", "{".repeat(50_000), "}".repeat(50_000));
    assert_correct(check(&deep, &[]), 1);
}

#[test]
fn no_damage_to_a_tree_upsets_the_reader() {
    let pieces =
        Vec::from_iter(SUMS.iter().flat_map(|sum| sum.split_inclusive([' ', '{', '}', '[', ']', '$'])));
    let (mut random, folder) = (oorandom::Rand32::new(1), Folder::new());
    let mut below = |count: usize| random.rand_range(0..count as u32) as usize;
    let cases = std::env::var("PROPTEST_CASES").map_or(600, |cases| cases.parse().unwrap());
    for case in 0..cases {
        let mut text =
            Vec::from_iter(SUMS[below(SUMS.len())].split_inclusive([' ', '{', '}', '[', ']', '$', '\\']));
        for _ in 0..=below(6) {
            let at = below(text.len());
            match below(4) {
                0 => _ = text.remove(at),
                1 => {
                    text.insert(at, ["\n\n", "σ", "_", "^", "#", "%", "\\\\", "&", "=", "\\end{"][below(10)])
                }
                _ => text.insert(at, pieces[below(pieces.len())]),
            }
        }
        folder.write(&case.to_string(), text.concat().replace('@', "2"));
    }
    for question in [&[][..], &["--against", "1 + 2", "--points", "3"]] {
        let ran = folder.derive(&[&["check", ".", "--format", "json"], question].concat());
        assert_lacks(&ran.stderr, "panicked");
        let all = rows(&ran);
        for row in all.iter().filter(|row| !row["score"].is_null()) {
            assert_eq!(
                row["score"] == 3.0,
                row["status"] == "correct",
                "{}",
                folder.text(row["file"].as_str().unwrap())
            );
        }
        assert!(
            all.len() == cases && all.iter().filter(|row| row["status"] != "unreadable").count() * 2 > cases
        );
    }
}
