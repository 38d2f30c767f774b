//! What the name of a column suggests: a row counter, a date, or the error of a reading.

/// A name whose words are all among these counts the rows. pandas calls its index `Unnamed: 0`.
const COUNTING: [&str; 24] = [
    "id",
    "no",
    "nr",
    "num",
    "number",
    "index",
    "idx",
    "run",
    "row",
    "trial",
    "experiment",
    "exp",
    "sample",
    "std",
    "order",
    "replicate",
    "rep",
    "obs",
    "seq",
    "record",
    "serial",
    "unnamed",
    "test",
    "0",
];
/// A name whose words are all among these is that of a date.
const CLOCKS: [&str; 3] = ["date", "timestamp", "datetime"];
/// Words for the error bar of a reading.
const ERRORS: [&str; 15] = [
    "sem",
    "se",
    "sd",
    "std",
    "stdev",
    "stddev",
    "stderr",
    "err",
    "error",
    "sigma",
    "unc",
    "uncertainty",
    "var",
    "variance",
    "ci",
];
/// The further words of an error's name that is spelled out, as in "standard deviation of y".
const SPELLED_OUT: [&str; 4] = ["dev", "standard", "deviation", "of"];
/// "yerr" is the error of "y". With endings of two letters, "dose" would be that of "do".
const SHORTEST_ENDING: usize = 3;

/// A column's name, as words in lower case.
#[derive(PartialEq)]
pub struct Name {
    words: Vec<String>,
}

impl Name {
    /// "RunOrder" and "run_order (1)" both start with the words "run" and "order".
    pub fn new(name: &str) -> Self {
        let mut spaced = String::new();
        let mut previous = ' ';
        for sign in name.chars() {
            if previous.is_lowercase() && sign.is_uppercase() {
                spaced.push(' ');
            }
            match sign {
                // The sign would be lost when the name is split into words.
                '±' => spaced.push_str(" err "),
                _ => spaced.extend(sign.to_lowercase()),
            }
            previous = sign;
        }
        let parts = spaced.split(|sign: char| !sign.is_alphanumeric());
        Self { words: parts.filter(|word| !word.is_empty()).map(str::to_owned).collect() }
    }

    /// Such as "Run No.", or "#", which has no words.
    pub fn is_of_counter(&self) -> bool {
        self.words.iter().all(|word| COUNTING.contains(&word.as_str()))
    }

    pub fn is_of_date(&self) -> bool {
        !self.words.is_empty() && self.words.iter().all(|word| CLOCKS.contains(&word.as_str()))
    }

    /// Such as "y_sem" or "yerr" beside "y".
    pub fn is_error_of(&self, reading: &Self) -> bool {
        self != reading && (self.adds_error_ending_to(reading) || self.adds_error_word_to(reading))
    }

    /// Such as "dy" beside "y", or a bare "SD". These may be inputs too, so the caller takes them
    /// for errors only if they stand to the right of an output.
    pub fn may_be_error_among(&self, header: &[Self]) -> bool {
        let is_bare = !self.words.is_empty() && self.words.iter().all(|word| is_error_word(word));
        let joined = self.words.concat();
        is_bare || header.iter().any(|reading| joined == format!("d{}", reading.words.concat()))
    }

    /// Such as "yerr" beside "y".
    fn adds_error_ending_to(&self, reading: &Self) -> bool {
        let joined = self.words.concat();
        let Some(ending) = joined.strip_prefix(&reading.words.concat()) else { return false };
        !reading.words.is_empty() && ending.len() >= SHORTEST_ENDING && ERRORS.contains(&ending)
    }

    /// Such as "yield SD" beside "yield (%)": all its other words are in the reading's name.
    fn adds_error_word_to(&self, reading: &Self) -> bool {
        let subject = Vec::from_iter(self.words.iter().filter(|word| !is_error_word(word)));
        let has_error_word = subject.len() < self.words.len();
        has_error_word
            && !subject.is_empty()
            && subject.iter().all(|word| reading.words.contains(word))
    }
}

fn is_error_word(word: &str) -> bool {
    ERRORS.contains(&word) || SPELLED_OUT.contains(&word)
}
