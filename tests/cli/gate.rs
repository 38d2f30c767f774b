//! What got worse does not pass, and what did not is let through. Each comparison of like with like
//! fails with probability 0.001 at most.

use super::formats::folder_with;
use super::*;

const MIXTURE: &str = "sqrt(B^2 + R^2/lambda*(log_det + 2*L))*sd_gp";
const ANYTIME: &str = "coverage = 'all-times'\nsampling = 'adaptive'\nnoise = 'sub-gaussian'";
const ONE_POINT: &str = "coverage = 'one-point'\nsampling = 'fixed'\nnoise = 'sub-gaussian'";
const AUDIT_MINE: &str = "audit audit.toml --trials 500 --bounds mine.toml";

/// A program that answers ±`$1` at each point.
pub const CONSTANT: &str = r#"while read -r call; do
  at=${call#*\"at\"}; at=${at%%]]*}; lower=-$1; upper=$1
  while [ "$at" != "${at#*]}" ]; do at=${at#*]}; lower="$lower,-$1"; upper="$upper,$1"; done
  echo "{\"lower\": [$lower], \"upper\": [$upper]}"
done"#;

fn cases() -> Folder {
    let folder = folder_with("gates");
    folder.edit("audit.toml", "points = 1000", "points = 30");
    folder
}

impl Folder {
    fn bound(&self, half_width: &str, claim: &str) -> &Self {
        self.write("mine.toml", format!("half_width = '{half_width}'\n{claim}"))
    }

    /// Saves the result of the command, whether or not that passes.
    #[track_caller]
    fn save(&self, name: &str, line: &str) -> &Self {
        let run = self.run(&format!("--format json {line}"));
        assert!(matches!(run.status, Some(0 | 1)), "{line}: {}", run.stderr);
        self.write(name, run.stdout)
    }

    /// Each "quantity status" that fails the comparison of `old.json` with `new.json`.
    #[track_caller]
    fn regressions(&self) -> Vec<String> {
        let run = self.run("diff old.json new.json --format json");
        let diff: Value = serde_json::from_str(&run.stdout).expect(&run.stderr);
        let harmless = ["same", "noise", "higher", "lower", "added", "changed"];
        let mut found = Vec::new();
        for change in diff["changes"].as_array().unwrap() {
            let status = change["status"].as_str().unwrap();
            if !harmless.contains(&status) {
                found.push(format!("{} {status}", change["quantity"].as_str().unwrap()));
            }
        }
        assert_eq!(run.status, Some(i32::from(!found.is_empty())), "{found:?}");
        assert!(diff["passed"] == found.is_empty() && diff["regressions"] == found.len());
        found.dedup();
        found
    }

    /// The regressions when `mine.toml` goes from one half-width to another.
    #[track_caller]
    fn after_edit(&self, line: &str, old: &str, new: &str) -> Vec<String> {
        self.bound(old, ANYTIME).save("old.json", line);
        self.bound(new, ANYTIME).save("new.json", line).regressions()
    }
}

#[test]
fn a_wider_bound_fails_in_every_design() {
    let designs = [
        "type = \"even\", size = 50",
        "type = \"random\", size = 9, redraw = true",
        "type = \"adversarial\", steps = 9",
        "type = \"safe-ucb\", steps = 9",
    ];
    let wider = [MIXTURE.replace("R^2", "9*R^2"), "1e100".to_owned(), format!("1.01*{MIXTURE}")];
    for design in designs {
        let folder = cases();
        folder.edit("audit.toml", designs[0], design);
        for new in &wider {
            let found = folder.after_edit(AUDIT_MINE, MIXTURE, new);
            assert_eq!(found, ["mean_width wider"], "{design}, {new}");
        }
    }
}

#[test]
fn a_wider_bound_fails_the_experiment_even_where_its_regret_is_the_same() {
    let line = "reproduce --runs 2 --steps 2 --bounds mine.toml";
    let found = cases().after_edit(line, &format!("50*{MIXTURE}"), &format!("51*{MIXTURE}"));
    assert_eq!(found, ["probe_width wider"]);
}

#[test]
fn a_narrower_valid_bound_passes() {
    let abbasi = "(B + R*sqrt((log_det + 2*L)/lambda))*sd_gp";
    let folder = cases();
    for line in [
        AUDIT_MINE,
        "audit random-regret.toml --trials 300 --bounds mine.toml",
        "reproduce --runs 20 --steps 40 --allowance 0.09 --bounds mine.toml",
    ] {
        assert!(folder.after_edit(line, abbasi, MIXTURE).is_empty(), "{line}");
    }
}

#[test]
fn the_cure_of_a_broken_promise_passes_and_its_undoing_does_not() {
    let folder = cases();
    for line in [
        // The promise is broken in one cell, and the cure widens both.
        &format!("{AUDIT_MINE} --sweep truth.noise_sd=0.001,0.5")[..],
        "audit random-regret.toml --trials 100 --bounds mine.toml",
        "reproduce --runs 20 --steps 40 --allowance 0.09 --bounds mine.toml",
    ] {
        assert!(folder.after_edit(line, "0.5*sd_wk", MIXTURE).is_empty(), "{line}");
        assert!(!folder.after_edit(line, MIXTURE, "0.5*sd_wk").is_empty(), "{line}");
    }
}

#[test]
fn a_bound_that_is_removed_or_renamed_fails() {
    let folder = cases();
    for command in ["audit audit.toml --trials 50", "reproduce --runs 2 --steps 3"] {
        folder.save("old.json", &format!("{command} --bounds mixture,fiedler"));
        for bounds in ["mixture", "mixture,abbasi-yadkori", "abbasi-yadkori"] {
            folder.save("new.json", &format!("{command} --bounds {bounds}"));
            assert_eq!(folder.regressions(), ["bound removed"]);
        }
    }
}

#[test]
fn a_claim_may_grow_and_may_not_shrink() {
    let stronger_and_weaker = [
        (ANYTIME.to_owned(), String::new()),
        (ANYTIME.to_owned(), ANYTIME.replace("all-times", "all-points")),
        (ANYTIME.to_owned(), ANYTIME.replace("adaptive", "fixed")),
        (ANYTIME.to_owned(), ANYTIME.replace("sub-gaussian", "gaussian")),
        (ANYTIME.to_owned(), format!("{ANYTIME}\nassume = 'R <= 1'")),
        (ANYTIME.to_owned(), format!("{ANYTIME}\nridge = 'R^2'")),
        (format!("{ANYTIME}\nassume = 'R <= 2'"), format!("{ANYTIME}\nassume = '1.5 > R'")),
        (format!("{ANYTIME}\nassume = 'B > 0.1'"), format!("{ANYTIME}\nassume = 'B >= 0.2'")),
    ];
    let folder = cases();
    for line in [AUDIT_MINE, "reproduce --runs 1 --steps 2 --bounds mine.toml"] {
        for (stronger, weaker) in &stronger_and_weaker {
            folder.bound(MIXTURE, stronger).save("old.json", line);
            folder.bound(MIXTURE, weaker).save("new.json", line);
            assert_eq!(folder.regressions(), ["claim lost-claim"], "{weaker}");
            folder.ok("diff new.json old.json");
        }
    }
}

#[cfg(unix)]
#[test]
fn a_program_that_lost_its_claim_fails() {
    let folder = cases();
    folder.write("own.sh", CONSTANT).edit("audit.toml", "points = 30", "points = 3");
    // This claim is not promised in either setting, so only the claim itself shows the loss.
    let claim = "--coverage one-point --sampling fixed --noise bounded";
    for command in ["audit audit.toml --trials 2", "reproduce --runs 1 --steps 1 --bounds wiener"] {
        folder.save("old.json", &format!("{command} {claim} --program sh own.sh 1"));
        folder.save("new.json", &format!("{command} --program sh own.sh 1"));
        assert_eq!(folder.regressions(), ["claim lost-claim"]);
    }
}

#[test]
fn a_loss_under_any_truth_fails_although_the_worst_rate_was_1_already() {
    let folder = cases();
    let line = "audit many-truths.toml --bounds mine.toml";
    let halved = format!("0.5*{MIXTURE}");
    let found = folder.after_edit(line, MIXTURE, &halved);
    assert_eq!(found, ["miss_rate_by_truth lost-coverage", "truths_violated lost-coverage"]);

    // With another number of trials, the noise is not the same.
    folder.save("new.json", &format!("{line} --trials 1500"));
    assert_eq!(folder.regressions(), ["miss_rate_by_truth lost-coverage"]);

    // Exact rates need no trials.
    folder.edit("many-truths.toml", "simultaneous", "pointwise");
    folder.edit("many-truths.toml", "norm = 15.0", "norm = 40.0");
    let found = folder.after_edit(&format!("{line} --trials 1"), MIXTURE, &halved);
    assert!(found.contains(&"exact_miss_rate_by_truth lost-coverage".to_owned()), "{found:?}");
}

#[test]
fn a_loss_at_any_candidate_fails_although_the_worst_rate_was_1_already() {
    let folder = cases();
    folder.edit("many-truths.toml", "simultaneous", "pointwise");
    folder.edit("many-truths.toml", "count = 40, norm = 15.0", "norm = 100.0");
    let line = "audit many-truths.toml --bounds mine.toml";
    let found = folder.after_edit(line, MIXTURE, &format!("0.3*{MIXTURE}"));
    assert_eq!(found, ["candidates_violated lost-coverage"]);
}

#[test]
fn seeds_that_drew_other_truths_or_designs_cannot_be_compared() {
    let edits = [("\"zero\"", "\"random\""), ("\"even\"", "\"random\"")];
    for (old, new) in edits {
        let folder = cases();
        folder.edit("audit.toml", old, new);
        folder.save("old.json", "audit audit.toml --trials 50");
        folder.save("new.json", "audit audit.toml --trials 50 --seed 2");
        folder.refuses("diff old.json new.json", &["the seeds 1 and 2", "with one seed"]);
    }
}

#[test]
fn a_result_that_is_too_short_to_tell_does_not_pass() {
    let folder = cases();
    folder.bound(MIXTURE, ANYTIME).save("old.json", AUDIT_MINE);
    folder.save("new.json", "audit audit.toml --trials 3 --bounds mine.toml");
    folder.refuses("diff old.json new.json", &["cannot tell whether `miss_rate` of `mine`"]);

    folder.save("old.json", "reproduce --runs 1 --steps 30 --bounds wiener --seed 1");
    folder.save("new.json", "reproduce --runs 1 --steps 30 --bounds wiener --seed 2");
    let statuses =
        ["diff old.json new.json", "diff new.json old.json"].map(|line| folder.run(line).status);
    assert!(statuses.contains(&Some(2)) && !statuses.contains(&Some(1)), "{statuses:?}");
}

#[test]
fn a_small_rise_in_regret_shows_because_the_trials_are_paired() {
    let folder = cases();
    folder.write("regret.toml", include_str!("../../examples/regret.toml"));
    folder.write("regret.csv", include_str!("../../examples/regret.csv"));
    for (file, factor) in [("regret.toml", 1.02), ("random-regret.toml --trials 50", 1.08)] {
        let line = &format!("audit {file} --bounds mine.toml,wiener");
        let found = folder.after_edit(line, MIXTURE, &format!("{factor}*{MIXTURE}"));
        assert!(found.contains(&"regret_mean worse-regret".to_owned()), "{line}: {found:?}");
        let [old, new] = ["old.json", "new.json"].map(|name| {
            serde_json::from_str::<Value>(&folder.read(name)).unwrap()["results"][0].take()
        });
        // Taken apart, the two would be within chance of each other.
        let rise = number(&new["regret_mean"]) - number(&old["regret_mean"]);
        assert!(rise < 3.5 * number(&old["regret_se"]).hypot(number(&new["regret_se"])), "{line}");
    }
}

#[test]
fn an_experiment_fails_a_broken_promise_and_only_that() {
    let folder = cases();
    let line = "reproduce --runs 20 --steps 30 --allowance 0.09";
    folder.save("old.json", &format!("{line} --bounds mixture"));
    // The second is unsafe in only some of its runs.
    folder.bound("1.5*sd_gp", ANYTIME);
    for bound in ["broken.toml", "mine.toml"] {
        let run = folder.stops(&format!("{line} --bounds mixture,{bound}"));
        assert!(run.stdout.contains("PROMISE BROKEN by `"), "{}", run.stdout);
        folder.save("new.json", &format!("{line} --bounds mixture,{bound}"));
        assert!(folder.read("new.json").contains("\"passed\": false"));
        assert_eq!(folder.regressions(), ["verdict lost-coverage"]);
    }
    folder.bound("0.5*sd_wk", ONE_POINT);
    assert_eq!(folder.json(&format!("{line} --bounds mine.toml"))["passed"], true);
}

#[test]
fn a_truth_that_was_saved_with_few_digits_keeps_its_promises() {
    let folder = cases();
    let run = folder.stops("audit six-digits.toml --bounds broken.toml");
    assert!(run.stdout.contains("PROMISE BROKEN") && run.stdout.contains("rounded values"));
    let exact = folder.json("audit worst-case-7-digits.toml --strict")["results"][0].take();
    assert!(exact["promised"] == true && exact["verdict"] == "holds");
    assert!((0.04999..=0.05).contains(&number(&exact["exact_miss_rate"])), "{exact}");
}

#[test]
fn each_setting_that_is_violated_and_not_promised_has_its_reason() {
    let reasons = [
        ("scope=anytime", "fewer points or times"),
        ("design={type='adversarial',steps=9}", "chosen before the noise"),
        ("noise=laplace", "not for this noise"),
        ("noise=shared", "not independent"),
        ("truth.noise_sd=0.6", "larger than the output's `noise_sd`"),
        ("truth={type='random',norm=0.6}", "norm is above `norm_bound`"),
        ("truth={type='random',allowance=0.1}", "more than the `allowance`"),
        ("truth={type='random',kernel={type='matern-1/2',sd=1,lengthscale=1}}", "another kernel"),
    ];
    let folder = cases();
    folder.bound("0.1*sd_wk", &ONE_POINT.replace("one-point", "all-points"));
    for (edit, reason) in reasons {
        let line = format!("{AUDIT_MINE} --sweep {edit}");
        let result = folder.json(&line)["results"][0].take();
        assert!(result["not_promised_because"].as_str().unwrap().contains(reason), "{result}");
        for flags in ["", " --sweep delta=0.1,0.2", " --format csv"] {
            assert!(folder.ok(&format!("{line}{flags}")).stdout.contains(reason), "{edit}{flags}");
        }
    }
    let promised = folder.stops(&format!("{AUDIT_MINE} --format json")).stdout;
    assert!(promised.contains("\"not_promised_because\": null"));
}

#[test]
fn an_unsafe_safe_action_is_said_to_break_assumption_2() {
    let folder = cases();
    folder.write("regret.toml", include_str!("../../examples/regret.toml"));
    folder.write("regret.csv", include_str!("../../examples/regret.csv"));
    let line = "audit regret.toml --bounds mixture --sweep scope=safety";
    assert!(!folder.ok(&format!("{line} --strict")).stdout.contains("Assumption 2"));

    // No value of the truth is as high as this.
    let line = format!("{line} --sweep at_least=50");
    assert!(folder.ok(&line).stdout.contains("the paper's Assumption 2 fails"));
    assert_eq!(folder.json(&line)["results"][0]["verdict"], "inconclusive");
    folder.stops(&format!("{line} --strict"));

    let some = "audit random-regret.toml --seed 3 --bounds mixture --sweep scope=safety";
    let result = folder.json(some)["results"][0].take();
    assert!(result["unsafe_fallback"].as_str().unwrap().contains(" of the 10 truths"));
    assert!(result["verdict"] == "holds" && result["promised"] == true);
    folder.stops(&format!("{some} --strict"));
    // A bound that certifies an unsafe action still breaks its promise.
    folder.stops(&some.replace("mixture", "broken.toml"));
}

#[test]
fn errors_cover_the_gap_between_seeds_or_say_that_they_are_for_one_function() {
    let folder = cases();
    let line = "audit random-regret.toml --trials 20 --bounds wiener";
    let results = folder.json(&format!("{line} --sweep seed=3,4"))["results"].take();
    for (mean, error) in [("regret_mean", "regret_se"), ("mean_width", "mean_width_se")] {
        let gap = number(&results[0][mean]) - number(&results[1][mean]);
        assert!(gap.abs() < 3.0 * number(&results[0][error]).hypot(number(&results[1][error])));
    }
    assert_eq!(results[0]["regret_by_truth"].as_array().unwrap().len(), 10);
    assert!(!folder.ok(line).stdout.contains("this one random function"));
    let one = folder.ok(&format!("{line} --sweep truth.count=1")).stdout;
    assert!(one.contains("this one random function"));
}

#[cfg(unix)]
#[test]
fn shards_of_two_programs_are_not_merged() {
    let folder = cases();
    folder.write("own.sh", CONSTANT).edit("audit.toml", "points = 30", "points = 3");
    let shard = |index: u8, half_width: &str| {
        let flags =
            format!("--trials 4 --shard {index}/2 --out . --program sh own.sh {half_width}");
        folder.ok(&format!("audit audit.toml {flags}"));
    };
    let merge = "merge shard-1-of-2.json shard-2-of-2.json";
    shard(1, "1");
    for other in ["100", "1.0001"] {
        shard(2, other);
        folder.refuses(merge, &["`program` answers differently", "shard-2-of-2.json"]);
    }
    shard(2, "1.0");
    assert_eq!(folder.ok(merge).stderr, "");
}
