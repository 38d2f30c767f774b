//! A file that can be read in two ways is an error, and one that can be read in one way is read.

use super::formats::folder_with;
use super::*;

const SHORT: &str = "predict short.toml data.csv";

fn with_data(text: &str) -> Folder {
    let folder = folder_with("laboratory");
    folder.write("data.csv", text);
    folder
}

fn given(name: &str) -> String {
    folder_with("laboratory").read(name)
}

#[track_caller]
fn assert_read_as(line: &str, text: &str, clean: &str) {
    assert_eq!(with_data(text).json(line), with_data(clean).json(line), "{text}");
}

#[test]
fn a_quote_that_swallows_rows_is_refused_and_a_note_of_several_lines_is_not() {
    for text in [
        &given("quote.csv")[..],
        "x,y,note\n1,2.0,\"new lot\n0,-9.5\n2,1.0,pipe of 2\"\n3,0.5\n",
        "x,y,note\n1,2.0,\"new lot\n0,failed\n",
        "x,y,\"note\n1,2.0\n0,-9.5\n",
        "x;y;note\n#;;\"to check\n0;-9,5\n",
    ] {
        with_data(text).refuses(PREDICT, &["opens a quote"]);
    }
    assert_read_as(PREDICT, "x,y,note\n1,2.0,\"new lot,\nfrom May\"\n0,-1\n", "x,y\n1,2\n0,-1\n");
}

#[test]
fn a_short_row_may_leave_off_only_notes() {
    for (text, lacking) in [
        (&given("short.csv")[..], "`yield`"),
        ("x,heat,yield,note\n0,3.1,1.2,ok\n3,3.5\n", "`yield`"),
        ("x,heat,yield,minutes\n0,3.1,1.2,12\n3,3.5,4\n", "`minutes`"),
    ] {
        with_data(text).refuses(SHORT, &["ends before", lacking]);
    }
    let with_notes = "x,heat,yield,note,by\n0,3.1,1.2,ok,AB\n1,3.6,2.1\n";
    assert_read_as(SHORT, with_notes, "x,heat,yield\n0,3.1,1.2\n1,3.6,2.1\n");
}

#[test]
fn a_decimal_mark_that_nothing_settles_is_asked_for() {
    let thousands = given("thousands.tsv").replace('p', "y");
    for text in [&thousands[..], "x|y\n0|1.610\n", "x\ty\n0\t1,610\n"] {
        with_data(text).refuses(PREDICT, &["row 2", "--decimal"]);
    }
    for text in ["x y\n0 1.610\n", "x;y\n0;1,610\n", "x\ty\tnote\n0\t1.610\t0.5\n"] {
        assert_read_as(PREDICT, text, "x,y\n0,1.610\n");
    }
    let settled = with_data("x\ty\n0\t1.610\n").json(&format!("{PREDICT} --decimal point"));
    assert_eq!(settled, with_data("x,y\n0,1.61\n").json(PREDICT));
}

#[test]
fn percentages_are_the_numbers_shown_if_the_whole_column_has_the_sign() {
    let init = "init data.csv --output yield --input temp --input time";
    let percent = given("percent.csv");
    let clean = with_data(&percent.replace('%', "")).ok(init).stdout;
    assert_eq!(with_data(&percent).ok(init).stdout, clean);
    let in_input =
        percent.replace(",10,", ",10 %,").replace(",15,", ",15 %,").replace(",20,", ",20 %,");
    assert_eq!(with_data(&in_input).ok("init data.csv --output yield").stdout, clean);

    assert_read_as(PREDICT, "x;y\n0;-1,5\u{A0}%\n1;0\n2;>9%\n", "x,y\n0,-1.5\n1,0\n2,>9\n");
    let words = ["`y` has a percent sign in row 2 and none in row 3"];
    with_data("x,y\n0,1.2%\n1,0.013\n").refuses(PREDICT, &words);
}

#[test]
fn a_dash_before_a_number_is_a_minus() {
    let init = "init data.csv --output conversion";
    let dashes = given("dashes.csv");
    assert_eq!(
        with_data(&dashes).ok(init).stdout,
        with_data(&dashes.replace('–', "-")).ok(init).stdout
    );
    assert_read_as(PREDICT, "x,y\n—1,‑2e–1\n2,–\n", "x,y\n-1,-0.2\n2,\n");
    with_data("x,y\n1,1–2\n").refuses(PREDICT, &["`1–2` is not a finite number"]);
}
