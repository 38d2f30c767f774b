//! Safe optimization of the Williams–Otto reactor. `docs/tutorial.md` walks through it.
//!
//! `reactor` runs 100 campaigns. `reactor FEED_B TEMPERATURE STEP` prints one measurement as a CSV row.

mod campaign;
mod plant;

use wiener_kernel::optimize::Strategy;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    match &std::env::args().skip(1).collect::<Vec<String>>()[..] {
        [] => {
            for strategy in [Strategy::SafeUcb, Strategy::SafeOpt] {
                let (unsafe_steps, profit) =
                    campaign::summary(&campaign::problem()?.with_strategy(strategy))?;
                println!(
                    "{strategy:?}: {unsafe_steps} unsafe steps in 100 runs of 100, median recommended profit {profit:.2}"
                );
            }
        }
        [feed_b, temperature, step] => {
            let [profit, x_a, x_g] =
                plant::measure(&[feed_b.parse()?, temperature.parse()?], 0, step.parse()?);
            println!("{feed_b},{temperature},{profit},{x_a},{x_g}");
        }
        _ => return Err("usage: reactor [FEED_B TEMPERATURE STEP]".into()),
    }
    Ok(())
}
