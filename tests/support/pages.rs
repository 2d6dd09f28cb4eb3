//! Ways to set up a page, each with the width of its lines in points. `tests/tools` holds these to TeX and Typst.

/// What follows `\documentclass`.
pub const LATEX: [(&str, f32); 22] = [
    (r"{article}\usepackage[margin=0.8in,twocolumn]{geometry}", 244.3),
    (r"{article}\usepackage[margin=2.2in,includefoot,heightrounded]{geometry}", 296.3),
    (r"{article}\usepackage[a4paper,total={4.2in,7in}]{geometry}", 303.5),
    (r"{article}\usepackage{amssymb,geometry}", 430.0),
    (r"[a5paper,landscape]{article}\usepackage{geometry}", 418.3),
    (r"{article}\usepackage[paper=a6paper,landscape,margin=0pt]{geometry}", 421.1),
    (r"{article}\usepackage[left=3in]{geometry}", 305.3),
    (r"{book}\usepackage[outer=3in]{geometry}", 323.8),
    (r"{article}\usepackage[right=1.5in,hratio=2:1]{geometry}", 289.1),
    (r"{article}\usepackage[hmargin={1in,3in},width=7in]{geometry}", 325.2),
    (r"{article}\usepackage[margin={2in,1cm},bindingoffset=1cm]{geometry}", 296.8),
    (r"{article}\usepackage[scale={0.4,0.8},centering]{geometry}", 245.7),
    (r"{article}\usepackage[hdivide={1in,3in,*}]{geometry}", 216.8),
    (r"{article}\usepackage[papersize={12cm,20cm},text={9cm,15cm}]{geometry}", 256.1),
    (r"[twocolumn]{article}\usepackage[margin=1cm,columnsep=1in]{geometry}", 242.6),
    ("{article}\\usepackage{geometry}\\geometry{\n  b5paper, % small, {really\n  margin = 2cm,\n}", 387.0),
    (r"{scrartcl}\usepackage[textwidth=25pc]{geometry}", 300.0),
    (r"{article}\usepackage{fullpage}", 469.8),
    (r"{article}\setlength{\textwidth}{4in}", 289.1),
    (r"{article}\setlength\textwidth{10cm}\addtolength{\textwidth}{-1cm}", 256.1),
    (r"[twocolumn]{article}\setlength{\columnsep}{50pt}", 209.5),
    (r"[legalpaper]{report}", 345.0),
];

pub const TYPST: [(&str, f32); 13] = [
    ("#set page(paper: \"a4\", margin: 4.5cm)", 340.2),
    ("#set page(\n  paper: \"a5\", // small (really\n)", 319.6),
    ("#set page(\"us-letter\", margin: (x: 2in))", 324.0),
    ("#set page(margin: (left: 6cm, rest: 1cm))", 396.9),
    ("#set page(margin: (right: 30%))", 345.8),
    ("#set page(margin: (inside: 5cm, outside: 10% + 1em))", 383.0),
    ("#set page(margin: 4cm)\n#set page(margin: (left: 1cm))", 453.5),
    ("#set page(width: 10cm, height: auto)", 216.0),
    ("#set page(\"a6\", flipped: true)", 348.7),
    ("#set page(header: [A, b) \"c], numbering: \"1, (a\", columns: 2)", 217.7),
    ("#set columns(gutter: 3cm)\n#set page(\"iso-b4\", columns: 2)", 227.5),
    ("#set page(\"a5\")\n#[\n#set page(\"a3\")\nWide.\n]", 319.6),
    ("#set page(\"a5\")\n/* #set page(\"a3\") */ `#set page(\"a2\")`", 319.6),
];
