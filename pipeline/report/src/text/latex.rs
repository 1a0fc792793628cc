//! Writing LaTeX in which a user's text stays text. Nearly all of it needs no package.

use std::collections::BTreeSet;

use super::digits::lowered;

#[rustfmt::skip]
const IN_MATH: &[(char, &str)] = &[
    ('−', "-"), ('×', r"\times"), ('±', r"\pm"), ('†', r"\dagger"), ('·', r"\cdot"),
    ('≤', r"\leq"), ('≥', r"\geq"), ('≈', r"\approx"), ('≠', r"\neq"), ('∞', r"\infty"),
    ('√', r"\surd"), ('∑', r"\sum"), ('∈', r"\in"), ('∼', r"\sim"), ('∆', r"\Delta"),
    ('→', r"\rightarrow"), ('←', r"\leftarrow"), ('\u{b5}', r"\mu"), ('\u{3bc}', r"\mu"),
    ('α', r"\alpha"), ('β', r"\beta"), ('γ', r"\gamma"), ('δ', r"\delta"), ('ε', r"\varepsilon"),
    ('ζ', r"\zeta"), ('η', r"\eta"), ('θ', r"\theta"), ('ι', r"\iota"), ('κ', r"\kappa"),
    ('λ', r"\lambda"), ('ν', r"\nu"), ('ξ', r"\xi"), ('π', r"\pi"), ('ρ', r"\rho"),
    ('σ', r"\sigma"), ('τ', r"\tau"), ('υ', r"\upsilon"), ('φ', r"\varphi"), ('χ', r"\chi"),
    ('ψ', r"\psi"), ('ω', r"\omega"), ('Γ', r"\Gamma"), ('Δ', r"\Delta"), ('Θ', r"\Theta"),
    ('Λ', r"\Lambda"), ('Ξ', r"\Xi"), ('Π', r"\Pi"), ('Σ', r"\Sigma"), ('Φ', r"\Phi"),
    ('Ψ', r"\Psi"), ('Ω', r"\Omega"),
];

/// Pairs that TeX would set as one other sign.
const LIGATURES: [(char, char); 3] = [('-', '-'), ('\'', '\''), (',', ',')];

fn escape_character(character: char) -> String {
    if let Some((_, command)) = IN_MATH.iter().find(|pair| pair.0 == character) {
        return format!("${command}$");
    }
    match character {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{character}"),
        // At the start of a row, the `\\` before it would take these for its own.
        '[' | '*' => format!("{{{character}}}"),
        '\\' => r"\textbackslash{}".to_owned(),
        '~' => r"\textasciitilde{}".to_owned(),
        '^' => r"\textasciicircum{}".to_owned(),
        '`' => r"\textasciigrave{}".to_owned(),
        '<' => r"\textless{}".to_owned(),
        '>' => r"\textgreater{}".to_owned(),
        '|' => r"\textbar{}".to_owned(),
        '"' => r"\texttt{\char34}".to_owned(),
        '–' => r"\textendash{}".to_owned(),
        _ if character.is_control() || character.is_whitespace() => " ".to_owned(),
        _ => character.to_string(),
    }
}

/// Text for one line or one table cell, with nothing in it that TeX would act on.
pub fn escape(text: &str) -> String {
    let characters: Vec<char> = text.trim().chars().collect();
    let mut escaped = String::new();
    for run in characters.chunk_by(|a, b| lowered(*a).is_some() == lowered(*b).is_some()) {
        let exponent: String = run.iter().copied().filter_map(lowered).collect();
        if !exponent.is_empty() {
            escaped += &format!("$^{{{}}}$", exponent.replace('−', "-"));
            continue;
        }
        for (index, &character) in run.iter().enumerate() {
            if index > 0 && LIGATURES.contains(&(run[index - 1], character)) {
                escaped += "{}";
            }
            escaped += &escape_character(character);
        }
    }
    escaped
}

/// The letters and signs that pdfLaTeX has only in the T1 encoding.
const ONLY_IN_T1: &str = "«»‹›„‚ÐðÞþĄąĘęĮįŲųĐđŊŋ";
/// Those of Latin Extended-A that it has in none, and what it has from beyond that block.
const IN_NO_ENCODING: &str = "ĦħĸĿŀŉŦŧſ";
const PUNCTUATION: &str = "—‘’“”…•‰€™ȘșȚț";

/// What the characters of some escaped text need in order to compile, each as a clause.
pub fn needs(escaped: &str) -> Vec<String> {
    let is_foreign =
        |&sign: &char| sign > 'ſ' && !PUNCTUATION.contains(sign) || IN_NO_ENCODING.contains(sign);
    let distinct: BTreeSet<char> = escaped.chars().collect();
    let (of_t1, others): (Vec<char>, Vec<char>) =
        distinct.into_iter().partition(|&it| ONLY_IN_T1.contains(it));
    let foreign = others.into_iter().filter(is_foreign).collect();
    [
        (of_t1, r"\usepackage[T1]{fontenc}"),
        (foreign, "XeLaTeX or LuaLaTeX, and a font that has them"),
    ]
    .into_iter()
    .filter(|(signs, _)| !signs.is_empty())
    .map(|(signs, need)| {
        format!("has characters ({}) that need {need}", String::from_iter(signs.iter().take(12)))
    })
    .collect()
}

#[cfg(test)]
mod tests {
    use super::escape;

    #[test]
    fn commands_become_text_and_symbols_become_mathematics() {
        let cases = [
            (r"\input{x} 5% a_b & #1 $", r"\textbackslash{}input\{x\} 5\% a\_b \& \#1 \$"),
            ("^^5c ~", r"\textasciicircum{}\textasciicircum{}5c \textasciitilde{}"),
            ("[a]*\n\nb--c", "{[}a]{*}  b-{}-c"),
            ("θ = −2.5×10⁻¹² µs †", r"$\theta$ = $-$2.5$\times$10$^{-12}$ $\mu$s $\dagger$"),
        ];
        for (text, escaped) in cases {
            assert_eq!(escape(text), escaped);
        }
    }
}
