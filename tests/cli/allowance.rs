//! The allowance in each command. An audit's verdict errs with probability 0.001.

use super::*;

#[test]
#[ignore = "slow; `--ignored` and CI run it"]
fn safe_greedy_is_safe_with_the_allowance_and_not_without() {
    let folder = Folder::new();
    let with = folder
        .write("audit.toml", include_str!("../../examples/allowance.toml"))
        .json("audit audit.toml")["results"][0]
        .take();
    assert!(with["verdict"] == "holds" && with["promised"] == true && with["misses"] == 0);
    let without =
        folder.edit("audit.toml", "allowance = 0.1\n", "").json("audit audit.toml")["results"][0]
            .take();
    assert!(without["verdict"] == "violated" && without["promised"] == false);
}

/// At one point the weights are equal, so the worst error takes all of the widening.
#[test]
fn the_worst_case_truth_uses_up_the_allowance() {
    let folder = Folder::new();
    for (old, new) in [
        ("[\"wiener\"]", "[\"wiener-exact\"]"),
        ("simultaneous", "pointwise"),
        ("\"zero\"", "\"worst-case\""),
        ("max = 1.0", "max = -1.0"),
        ("points = 1000", "points = 1"),
        ("norm_bound", "allowance = 0.3\nnorm_bound"),
    ] {
        folder.edit("audit.toml", old, new);
    }
    let rate =
        || number(&folder.json("audit audit.toml --trials 10")["results"][0]["exact_miss_rate"]);
    // The far tail of `wiener-exact` is out of reach then, which leaves a little more than δ/2.
    assert!((0.05..0.1).contains(&rate()), "{}", rate());
    folder.edit("audit.toml", "\"worst-case\"", "\"worst-case\", allowance = 0.35");
    assert!(rate() > 0.1);
}

#[test]
fn a_study_takes_it_with_any_bound_that_can() {
    let folder = Folder::new();
    let before = folder.json(SUGGEST);
    folder
        .edit("study.toml", "norm_bound", "allowance = 0.5\nnorm_bound")
        .write("mine.toml", "half_width = \"3*sd_gp\"");
    assert!(number(&folder.json(SUGGEST)["safe_size"]) < number(&before["safe_size"]));
    for command in [PREDICT, SUGGEST] {
        folder.ok(&format!("{command} --bound mine.toml"));
        folder.refuses(
            &format!("{command} --bound mixture-dual"),
            &["`mixture-dual` cannot take an `allowance`"],
        );
    }
}

#[test]
fn check_attacks_the_widened_bound_with_the_worst_error() {
    let folder = Folder::new();
    for bound in ["wiener-exact", "mixture"] {
        assert_eq!(folder.json(&format!("check {bound} --allowance 0.5"))["verdict"], "survived");
    }
    folder.stops("check wiener-exact --noise sub-gaussian --allowance 0.5 --out out");
    assert!(folder.read("out/counterexample/study.toml").contains("allowance = 0.5"));
    folder.refuses(
        "check wiener-optimal --allowance 0.5",
        &["`wiener-optimal` cannot take an `allowance`"],
    );
}

#[test]
fn the_guaranteed_curve_is_mixture_with_safe_greedy_and_the_allowance() {
    let (folder, short) = (Folder::new(), "reproduce --runs 2 --steps 30");
    let beside = folder.json(&format!("{short} --guaranteed --out out"));
    let alone =
        folder.json(&format!("{short} --bounds mixture --strategy safe-greedy --allowance 0.09"));
    assert_eq!(beside["bounds"][3]["regret_by_run"], alone["bounds"][0]["regret_by_run"]);
    assert_eq!(beside["bounds"][0], folder.json(short)["bounds"][0]);
    assert!(folder.read("out/regret.svg").contains("guaranteed"));
    folder
        .write("alone.json", alone.to_string())
        .refuses("diff out/reproduction.json alone.json", &["`strategy`"]);
    folder.refuses("reproduce --guaranteed --preset authors-code", &["B = 3"]);
    folder.refuses(
        "reproduce --bounds mixture-dual --allowance 0.1",
        &["`mixture-dual` cannot take"],
    );
}
