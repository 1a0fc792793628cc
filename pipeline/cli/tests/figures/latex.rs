//! Tables as LaTeX.

use super::picture::project;
use crate::support::{Folder, assert_says};

const ROWS: &str = "site,wait (ms),wait_low (ms),wait_high (ms),reliable\n\
    [a] \\input{x} & 5%_#,1.5,1,2,true\nθ~^$,20,10,30,false\n";

fn tabled(rows: &str, table: &str) -> Folder {
    project(rows, &format!("x = \"wait\"\ny = \"wait\"\n[tables.it]\nstage = \"it\"\n{table}"))
}

#[test]
fn a_dataset_is_exported_with_its_text_escaped_and_its_doubts_marked() {
    let folder = tabled(ROWS, "columns = [\"site\"]");
    folder.ok("run");
    folder.ok("export study/it --columns site,wait --output it.tex");
    let expected = r"\begin{tabular}{lr}
\hline\noalign{\smallskip}
Site & Wait \\
\hline\noalign{\smallskip}
{[}a] \textbackslash{}input\{x\} \& 5\%\_\# & 1.50 ms (1.00 ms to 2.00 ms) \\
$\theta$\textasciitilde{}\textasciicircum{}\$ & 20.0 ms (10.0 ms to 30.0 ms) $\dagger$ \\
\hline\noalign{\smallskip}
\multicolumn{2}{l}{$\dagger$ Not reliable.} \\
\end{tabular}
";
    assert_eq!(folder.read("it.tex"), expected);
    assert_says(&folder.ok("export study/it --columns site,wait --format latex"), &[expected]);
}

#[test]
fn a_pages_table_is_written_checked_and_removed() {
    let table =
        "caption = \"100% of\\nthem\"\ncolumns = [\"site\", \"wait\"]\nformats = [\"latex\"]";
    let (folder, file) = (tabled(ROWS, table), "reports/figures/study.it.tex");
    folder.ok("run");
    assert_says(&folder.read(file), &["\n% \\caption{100\\% of them}\n", r"5\%\_\# & 1.50 ms \\"]);
    folder.replace(file, "1.50", "1.40");
    assert_says(&folder.exits(1, "check"), &["study.it.tex is stale"]);
    folder.edit("formats = [\"latex\"]", "");
    folder.ok("run");
    assert!(!folder.path(file).exists());
}

#[test]
fn too_many_rows_are_refused_or_said() {
    let folder = Folder::empty();
    let said = folder.exits(2, "analyze theta=1e-8..1e-2:2001:log --output it.tex");
    assert_says(&said, &["limit of 2000 rows"]);
    assert!(!folder.path("it.tex").exists());

    let rows: String = (0..201).map(|row| format!("{row}\n")).collect();
    let folder = tabled(&format!("wait (ms)\n{rows}"), "columns = \"wait\"\nformats = \"latex\"");
    let cut = ["stops at its limit of 200 rows"];
    assert_says(&folder.ok("run"), &cut);
    assert_says(&folder.read("reports/figures/study.it.tex"), &cut);
}
