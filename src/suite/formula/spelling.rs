//! How papers and Python write what a formula needs, and hints for what is doubtful.
//!
//! A *token* is one name, number or sign. Each has a *plain spelling*, the ASCII one of the manual:
//! `delta` for δ, `ln` for `np.log`, `^` for `**`. The parser knows only that.

/// Other spellings, and the plain one. Each can mean one thing only, so it is read as that.
const SPELLINGS: [(&[&str], &str); 21] = [
    (&["log"], "ln"),
    (&["minimum"], "min"),
    (&["maximum"], "max"),
    (&["fabs"], "abs"),
    (&["δ"], "delta"),
    (&["λ", "lambda_"], "lambda"),
    (&["γ"], "gamma"),
    (&["Λ"], "log_det"),
    (&["π"], "pi"),
    (&["σ_GP"], "sd_gp"),
    (&["σ_WK"], "sd_wk"),
    (&["‖q‖"], "q_norm"),
    (&["k(x,x)"], "k_xx"),
    (&["·", "⋅", "×"], "*"),
    (&["−", "–"], "-"),
    (&["**"], "^"),
    (&["²"], "^2"),
    (&["³"], "^3"),
    (&["≤"], "<="),
    (&["≥"], ">="),
    (&["=="], "="),
];

/// Python's prefixes, which are dropped before the names below.
const MODULES: [&str; 3] = ["np.", "numpy.", "math."];
const IN_MODULES: [&str; 8] = ["sqrt", "log", "exp", "abs", "fabs", "minimum", "maximum", "pi"];
/// Tokens of several signs that are no name and no number.
const COMPOUNDS: [&str; 6] = ["**", "‖q‖", "k(x,x)", "<=", ">=", "=="];

/// Names with a hint. Each could mean something else than it seems to, so its author must say what.
const DOUBTFUL: [(&[&str], &str); 18] = [
    (&["t", "T", "n"], "did you mean `D`, the number of observations?"),
    (
        &["σ", "sigma", "std", "sd", "s", "σ_t", "sigma_t", "σ_n", "sigma_n"],
        "did you mean `sd_gp` (the posterior's), `sd_wk` (the noise's part of it) or `R` (one reading's)?",
    ),
    (&["var", "variance"], "did you mean `sd_gp^2`, `sd_wk^2` or `R^2`?"),
    (&["Lambda"], "did you mean `log_det`, which is Λ? The ridge is `lambda`."),
    (&["ridge", "alpha", "lam", "rho", "ρ"], "did you mean `lambda`, the ridge?"),
    (&["norm_bound", "S"], "did you mean `B`, the bound on the norm?"),
    (&["noise_sd", "σ_M", "sigma_M"], "did you mean `R`, the noise's scale?"),
    (&["sigma_gp", "sigma_GP", "σ_gp"], "did you mean `sd_gp`?"),
    (&["sigma_wk", "sigma_WK", "σ_wk"], "did you mean `sd_wk`?"),
    (&["gamma_t", "gamma_T", "γ_t", "γ_T"], "did you mean `gamma`, which is for D observations?"),
    (&["β₁"], "define it first: `β₁ = R*sqrt((log_det + 2*L)/lambda); …`"),
    (&["beta", "β", "beta_t", "β_t"], "define it first, as in `beta = sqrt(2*L); b + beta*sd_wk`"),
    (&["mu", "μ", "mean"], "give the half-width alone, since the interval is μ ± the formula"),
    (&["d"], "no symbol counts the inputs; `D` counts the observations, and `N` the candidates"),
    (&["e"], "write `exp(1)`"),
    (&["log2", "log10"], "write `ln(x)/ln(2)` or `ln(x)/ln(10)`"),
    (
        &["norm", "scipy", "stats", "ppf", "isf", "norminv", "qnorm", "ndtri", "Phi", "Φ"],
        "write `z(delta/2)` for `norm.ppf(1 - delta/2)`, since `z(p)` is exceeded with probability p",
    ),
    (&["pow", "power", "square"], "write `x^y`"),
];

/// A root of one of these needs no brackets, as in √2.
const BARE_UNDER_ROOT: &str = "23DLNλδγΛ";
/// A known name is suggested above this Jaro–Winkler similarity. A lower one would guess more wildly.
const LEAST_LIKENESS: f64 = 0.8;

/// The length in bytes of the name, number or sign that `text` starts with.
pub(super) fn token_length(text: &str) -> usize {
    if let Some(compound) = COMPOUNDS.iter().find(|compound| text.starts_with(**compound)) {
        return compound.len();
    }
    match text.chars().next() {
        Some(first) if first.is_alphabetic() => name_length(text),
        Some(first) if starts_number(first) => number_length(text),
        Some(sign) => sign.len_utf8(),
        None => 0,
    }
}

fn name_length(text: &str) -> usize {
    let is_in_name =
        |sign: char| sign.is_alphabetic() || matches!(sign, '0'..='9' | '₀'..='₉' | '_');
    let after_name = without_module(text).trim_start_matches(is_in_name);
    text.len() - after_name.len()
}

fn number_length(text: &str) -> usize {
    let after_mantissa = text.trim_start_matches(starts_number);
    let exponent = match after_mantissa.as_bytes() {
        [b'e' | b'E', b'0'..=b'9', ..] => &after_mantissa[1..],
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => &after_mantissa[2..],
        _ => after_mantissa,
    };
    text.len() - exponent.trim_start_matches(starts_number).len()
}

pub(super) fn starts_number(sign: char) -> bool {
    sign.is_ascii_digit() || sign == '.'
}

fn without_module(token: &str) -> &str {
    MODULES.iter().find_map(|module| token.strip_prefix(module)).unwrap_or(token)
}

/// The token as the manual's tables spell it.
pub(super) fn plain(token: &str) -> &str {
    match without_module(token) {
        // `math.e` is Euler's number, but a bare `e` is doubtful.
        "e" if token != "e" => "exp(1)",
        // Other names keep their prefix, so that `math.gamma` is not read as the symbol γ.
        name if name != token && !IN_MODULES.contains(&name) => token,
        name => match SPELLINGS.iter().find(|(others, _)| others.contains(&name)) {
            Some((_, plain)) => plain,
            None => name,
        },
    }
}

/// A text in the plain spelling, as a paper would write it. It can be typed in again.
pub(crate) fn in_signs(mut text: &str) -> String {
    let mut signs = String::new();
    while !text.is_empty() {
        let length = if starts_with_superscript(text) { "^2".len() } else { token_length(text) };
        let (token, rest) = text.split_at(length);
        signs += as_sign(token);
        text = rest;
    }
    for radicand in BARE_UNDER_ROOT.chars() {
        signs = signs.replace(&format!("√({radicand})"), &format!("√{radicand}"));
    }
    signs
}

/// Whether it starts with a `^2` or `^3` that can be written as ² or ³. That of `^2^D` cannot.
fn starts_with_superscript(text: &str) -> bool {
    let Some(after_caret) = text.strip_prefix('^') else { return false };
    let (exponent, rest) = after_caret.split_at(token_length(after_caret));
    matches!(exponent, "2" | "3") && !rest.starts_with('^')
}

/// The first other spelling of a plain token, unless that is Python's.
fn as_sign(token: &str) -> &str {
    if token == "sqrt" {
        return "√";
    }
    match SPELLINGS.iter().find(|(_, plain)| *plain == token) {
        Some(([sign, ..], _)) if !sign.is_ascii() => sign,
        _ => token,
    }
}

/// What to do about a name that is none of the `known` ones.
pub(super) fn hint_for_name(name: &str, known: &[&str]) -> Option<String> {
    let name = without_module(name);
    if let Some((_, hint)) = DOUBTFUL.iter().find(|(names, _)| names.contains(&name)) {
        return Some((*hint).to_owned());
    }
    let is_known = |half: &str| known.contains(&plain(half));
    let mut halves = name.char_indices().map(|(middle, _)| name.split_at(middle));
    if let Some((a, b)) = halves.find(|(a, b)| is_known(a) && is_known(b)) {
        return Some(format!("a product needs its `*`, as in `{a}*{b}`"));
    }
    let likeness = |other: &str| strsim::jaro_winkler(&name.to_lowercase(), &other.to_lowercase());
    let nearest = known.iter().min_by(|a, b| likeness(b).total_cmp(&likeness(a)))?;
    (likeness(nearest) > LEAST_LIKENESS).then(|| format!("did you mean `{nearest}`?"))
}

/// What to do about a sign that has no place in a formula.
pub(super) fn hint_for_sign(sign: &str) -> Option<&'static str> {
    Some(match sign {
        "\\" | "$" => r"LaTeX is not read, so write `\sqrt{\frac{a}{b}}` as `sqrt(a/b)`",
        "{" | "}" => "LaTeX is not read, so write `(` and `)`",
        "[" | "]" => "write `(` and `)`",
        "₁" => "only the Euclidean norm ‖q‖ is a symbol, and ‖q‖₁ is at most √D·‖q‖",
        "|" | "‖" => "write `abs(x)`, or `q_norm` for ‖q‖",
        "±" => "give the half-width alone, since the interval is μ ± the formula",
        _ => return None,
    })
}
