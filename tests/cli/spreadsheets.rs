//! A table as spreadsheets, pandas, NumPy and MATLAB save it gives the clean file's result, or an
//! error that names the cause.

use super::*;

const CLEAN: &str = "x,y\n5,-2.5\n4.25,1234.5\n-0.5,1.125\n";

fn outputs(data: impl AsRef<[u8]>, flags: &str) -> Value {
    Folder::new().write("data.csv", data).result(&format!("{PREDICT}{flags}"))["outputs"].take()
}

#[test]
fn every_dialect_gives_the_same_result() {
    let dialects = [
        "\u{FEFF}x,y\r\n5,-2.5\r\n4.25,1234.5\r\n-0.5,1.125",
        "x,y\r5,-2.5\r4.25,1234.5\r-0.5,1.125\r",
        "x;y\n5;-2,5\n4,25;1234,5\n-0,5;1,125\n",
        "sep=;\nx;y\n5;−2,5\n4,25;1.234,5\n-0,5;1,125\n;\n",
        "x,y\n5,\"-2,5\"\n\"4,25\",\"1 234,5\"\n\"-0,5\",\"1,125\"\n",
        "\"x\",\"y\"\n5,-2.5\n4.25,\"1,234.5\"\n-.5,+1.125\n",
        "x\ty\n5\t-2.5\n4.25\t1234.5\n-0.5\t1.125\n",
        "Readings of x and y,,\n,,\n\n X , Y ,\n5, -2.5 ,\n\n,,\n4.25,1234.5,\n-0.5,1.125,\n",
        ",y,note,x\n0,-2.5,\"a, \"\"b\"\"\nc\",5.0\n1,1234.5,,4.25\n2,1.125,#3,-0.5\n",
        "id,x,y\n#1,5,-2.5\n#2,4.25,1234.5\n#3,-0.5,1.125\n",
        "# x y\n5.000000000000000000e+00 -2.5e+00\n4.25e+00 1.2345e+03\n-5.0e-01 1.125e+00\n",
        "% x  y\n   5.0000000e+00  -2.5000000e+00\n   4.2500000e+00   1.2345000e+03\n  -5.0000000e-01   1.1250000e+00\n",
        "# x,y\n5,-2.5\n# second day\n4.25,1234.5\n#0,0\n-0.5,1.125\n",
        "x,y\n5,-2.5\n\u{FEFF}x,y\n4.25,1234.5\n-0.5,1.125\n",
    ];
    let clean = outputs(CLEAN, "");
    for dialect in dialects {
        assert!(outputs(dialect, "") == clean, "{dialect:?}");
    }
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        let marked = format!("\u{FEFF}{CLEAN}");
        assert!(outputs(Vec::from_iter(marked.encode_utf16().flat_map(to_bytes)), "") == clean);
    }
}

#[test]
fn utf_16_without_its_mark_is_refused_by_name() {
    let folder = Folder::new();
    folder.write("data.csv", Vec::from_iter(CLEAN.encode_utf16().flat_map(u16::to_le_bytes)));
    folder.refuses(PREDICT, &["UTF-16 without a byte-order mark"]);
}

#[test]
fn windows_1252_names_match_in_data_and_study() {
    let folder = Folder::new();
    folder.write("data.csv", [&b"x,T \xB0C"[..], &CLEAN.as_bytes()[3..]].concat()).edit(
        "study.toml",
        "\"y\"",
        "\"T °C\"",
    );
    assert!(folder.result(PREDICT)["outputs"]["T °C"] == outputs(CLEAN, "")["y"]);
}

#[test]
fn what_could_be_read_in_two_ways_is_refused_with_its_row() {
    let faults: &[(&[u8], &[&str])] = &[
        (b"x;y\n1;1.234\n", &["row 2", "`y`", "1.234 or 1234", "--decimal"]),
        (b"x;y\n0,5;2,5\n\n1;1.234\n", &["row 4", "--decimal"]),
        (b"x,y\n0.5,\"1,234\"\n", &["row 2", "--decimal"]),
        (b"x,y\n1,2,5\n", &["row 2", "3 cells"]),
        (b"x,y,\n1,2,5,0\n", &["row 2", "4 cells"]),
        (b"x,y,y\n1,2,3\n", &["several columns called `y`"]),
        (b"x,y,note\n1,2,\"open\n3,4,a\n", &["row 2", "quote"]),
        (b"x,y\r\n1,2\r\n\r\n3,12 kg\r\n", &["row 4", "`y`", "12 kg"]),
        (b"x,y\n1,inf\n", &["row 2", "inf"]),
        (b"x,y\n1,1e999\n", &["row 2", "1e999"]),
        (b"x,y\n1,1e200\n", &["row 2", "limit"]),
        (b"x,y\n#DIV/0!,1\n", &["row 2", "#DIV/0!"]),
        (b"x y z\n1 3\n", &["row 2", "2 cells"]),
        (b"1,2\n3,4\n", &["no column `x`"]),
        (b"1,2\n3,4\nx,y\n", &["row 1", "above the header"]),
        (b"x\ty\tnote\n1\t1.5\t2.25\t\n", &["row 2", "row names"]),
        (b"x [s],y (kg)\n1,2\n", &["did you mean `x [s]`"]),
        (b"", &["empty"]),
        (b"PK\x03\x04", &["save the sheet as CSV"]),
        (b"x,y\n1,2\0\0", &["NUL"]),
    ];
    for (data, words) in faults {
        Folder::new().write("data.csv", data).refuses(PREDICT, &[&["data.csv"], *words].concat());
    }
}

#[test]
fn the_flag_settles_the_decimal_mark() {
    Folder::new().write("data.csv", "x\ty\n1\t950\n2\t1.250\n").refuses(PREDICT, &["1.25 or 1250"]);
    assert!(outputs("x;y\n1;1.234\n", " --decimal point") == outputs("x,y\n1,1.2340\n", ""));
    assert!(outputs("x;y\n1;1.234\n", " --decimal comma") == outputs("x,y\n1,1234\n", ""));
}

#[test]
fn files_of_points_go_through_the_same_reader_and_are_found_beside_the_study() {
    let folder = Folder::new();
    folder
        .write("sub/points.csv", "X\r\n4,5\r\n-1\r\n")
        .write("sub/study.toml", format!("candidates = \"points.csv\"\n{STUDY}"));
    let listed = folder.json("predict sub/study.toml data.csv");
    assert_eq!(listed["points"]["x"], serde_json::json!([4.5, -1.0]));
    assert_eq!(
        listed["outputs"],
        folder.json("predict study.toml data.csv --at sub/points.csv")["outputs"]
    );
    assert_eq!(folder.json("suggest sub/study.toml data.csv")["action"]["x"], 4.5);
    folder
        .write("sub/points.csv", "x\n7\n")
        .refuses("suggest sub/study.toml data.csv", &["`x` = 7", "outside"]);
}

const RUNS: &str =
    "2026-03-02,A,1.5,0.25\n2026-03-03,B,4,-1.5\n2026-03-04,A,2,0.5\n2026-03-05,B,0.5,1.37\n";

#[test]
fn a_row_of_totals_or_means_is_left_out_whatever_its_label() {
    let plain = |rows: &str| {
        rows.lines()
            .map(|row| row.splitn(3, ',').last().unwrap().to_owned() + "\n")
            .collect::<String>()
    };
    let (top, bottom) = RUNS.split_at(RUNS.find("2026-03-04").unwrap());
    let tables = [
        format!("date,who,x,y\n{RUNS}Total,,8,0.62\n"),
        format!("date,who,x,y\n{RUNS}Gesamtergebnis,,8,0.62\n"),
        format!("date,who,x,y\n{RUNS}Total,,7.5,-0.75\n"),
        format!(
            "date,who,x,y\n{RUNS}平均,,2,0.16\nSD,,1.47,1.2\nMedian,,1.75,0.375\nMax,,4,1.37\n"
        ),
        format!("date,who,x,y\nMean,,2,0.16\nSD,,1.47,1.2\n{RUNS}Average,,2.5,-0.25\n"),
        format!(
            "who,x,y\n{}Total,7.5,-2.75\n",
            RUNS.lines().map(|row| row[11..].to_owned() + "\n").collect::<String>()
        ),
        format!("date,who,x,y\n{RUNS},,2,0.62\n"),
        format!("date,who,x,y\nAll,,8,0.62\n{RUNS}"),
        format!("date,who,x,y\n{top}Week,,5.5,-1.25\n{bottom}Week,,2.5,1.87\nΣ,,8,0.62\n"),
        format!("x,y\n{}8,0.62\n", plain(RUNS)),
        format!("x,y\n{}2,0.155\n", plain(RUNS)),
        format!("x,y\n{}Summe,0.62\n", plain(RUNS)),
    ];
    let clean = outputs(format!("date,who,x,y\n{RUNS}"), "");
    for table in tables {
        let folder = Folder::new();
        let result = folder.write("data.csv", &table).json(PREDICT);
        assert!(
            result["outputs"] == clean && result["warnings"].to_string().contains("total"),
            "{table}"
        );
        assert!(folder.ok(SUGGEST).stdout.contains("after 4 experiments"));
        assert!(folder.ok("init data.csv --output y").stdout.contains("max = 4.0"));
    }
}

#[test]
fn an_experiment_that_only_resembles_a_total_is_kept() {
    for table in [
        "x,y\n0,0\n1,1\n2,2\n3,3\n",
        "x,y\n0,1\n4,2\n2,1.2\n2,1.4\n",
        "id,x,y\nS1,0,1\nS2,4,2\nS3,2,1.5\n",
        "who,x,y\nAl,1,2\nBo,1,2\nMax,1,2\n",
        "sample,x,y\nA,1,1.4\nB,2,1.5\nC,3,2.9\n",
        "sample,x,y\nA,1,1\nB,3,2\nC,2,1.5\nD,3,2\nE,1,1\n",
        "day,x,y\n1,1,1\n1,3,2\n,2,1.5\n,3,2\n2,1,1\n",
        "reflux,x,y\npartial,1,1\ntotal,3,2\npartial,2,1\ntotal,4,3\n",
        "id,x,y\nrun 1,1,0.5\nrun 2,2,1\nrun 3,1.5,0.75\nrun 4,4.5,2.25\n",
    ] {
        assert_eq!(
            Folder::new().write("data.csv", table).json(PREDICT)["warnings"],
            serde_json::json!([])
        );
    }
}

#[test]
fn a_run_without_a_result_is_skipped_and_is_no_experiment() {
    for row in ["3,PENDING", "3,tbd", "9,", ",?"] {
        let folder = Folder::new();
        let run = folder.write("data.csv", format!("x,y\n1,2\n{row}\n2,1\n")).ok(SUGGEST);
        assert!(
            run.stdout.contains("after 2 experiments") && run.stderr.contains("row 3: no value")
        );
        assert!(folder.ok("init data.csv --output y").stdout.contains("max = 2.0"));
    }
    Folder::new()
        .write("data.csv", "x,y\n1,overload\n")
        .refuses(PREDICT, &["overload", "leave the cell empty"]);
}

#[test]
fn a_formula_in_the_preamble_is_no_header() {
    let rows = "  -2.5E0   5.0E0\n  1234.5   4.25\n  1.125  -0.5\n";
    for top in [
        "Lab note\n\nModel:  two parameters\n        y = a + b*x + e\n\n  a =  1.0  0.5\n\nData:   y      x\n",
        "We plot y against x here\nand then fit it with care\ny = 2 * x\n7\n\ny x\n",
    ] {
        assert!(outputs(format!("{top}{rows}"), "") == outputs(CLEAN, ""));
        assert!(
            Folder::new()
                .write("data.csv", format!("{top}{rows}"))
                .ok("init data.csv --output y")
                .stdout
                .contains("max = 5.0")
        );
    }
    Folder::new().write("data.csv", "y = a + x\n1 2\n").refuses(PREDICT, &["header on line 1"]);
}

#[test]
fn a_row_that_is_labelled_as_a_mean_and_is_none_is_refused() {
    let folder = Folder::new();
    folder.write("data.csv", "who,x,y\nAl,1,2\nBo,2,1\nCy,4,1\nMean,1.5,1.5\n");
    folder.refuses(SUGGEST, &["row 5 is labelled like"]);
    let relabelled = folder.edit("data.csv", "Mean", "run 4").ok(SUGGEST);
    assert!(relabelled.stdout.contains("after 4 experiments"));
}
