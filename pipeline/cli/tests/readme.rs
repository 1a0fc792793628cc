//! The README's findings are those of the committed datasets.
//!
//! `effcap check` ties each page in `reports/` to its datasets, and this ties the README to those.

use std::fs;

use crate::support::repository;

/// The words that are numbers, such as `−13.7%` or `10⁻⁹`, without the punctuation around them.
fn numbers(text: &str) -> Vec<&str> {
    let words = text.split([' ', '\n', '[', ']', '(', ')', '*', '|']);
    let words =
        words.map(|word| word.trim_end_matches(['.', ',', ';', ':']).trim_start_matches('+'));
    words.filter(|word| word.trim_start_matches('−').starts_with(char::is_numeric)).collect()
}

/// The numbers of a finding that none of the pages that it links to has.
fn unsupported(finding: &str) -> Vec<&str> {
    let links = finding.split("](").skip(1).filter_map(|rest| rest.split(')').next());
    let pages: String = links
        .filter(|link| link.starts_with("reports/"))
        .map(|link| fs::read_to_string(repository().join(link)).unwrap())
        .collect();
    let known = numbers(&pages);
    numbers(finding).into_iter().filter(|number| !known.contains(number)).collect()
}

#[test]
fn every_number_of_a_finding_stands_on_a_page_that_it_links_to() {
    let readme = fs::read_to_string(repository().join("README.md")).unwrap();
    let section = readme.split("\n## ").find(|it| it.starts_with("Findings")).unwrap();
    let findings: Vec<&str> = section.split("\n- ").skip(1).collect();
    assert!(findings.len() > 3);
    for finding in findings {
        assert!(!numbers(finding).is_empty(), "{finding}");
        assert_eq!(unsupported(finding), [""; 0], "{finding}");
    }
}

#[test]
fn an_outdated_number_would_be_found() {
    let finding = "A window of 21 to 58 slots is [fair](reports/fair-tuning.md).";
    assert_eq!(unsupported(finding), ["58"]);
}
