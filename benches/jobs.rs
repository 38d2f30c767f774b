//! The heavy jobs, through the library and on one thread. `benches/peers` times them beside peers.

use std::hint::black_box;
use std::sync::Arc;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use wiener_kernel::audit::{Audit, Scope};
use wiener_kernel::bound::{self, Bound, Mixture, Predictor, Wiener};
use wiener_kernel::check::Check;
use wiener_kernel::formula::Formula;
use wiener_kernel::kernel::{Shape, Stationary};
use wiener_kernel::optimize::{Goal, Output, Problem, Strategy};
use wiener_kernel::regression::Model;
use wiener_kernel::simulate::{Design, Experiment, Noise, Preset, Truth};
use wiener_kernel::study::{Checks, GivenBound, Log};
use wiener_kernel::{Points, Result};

fn model() -> Result<Model> {
    Model::new(Stationary::new(Shape::SquaredExponential, 1.0, 0.2)?, 0.5, 0.5)
}

fn reproduce(criterion: &mut Criterion) -> Result<()> {
    let mut group = criterion.benchmark_group("reproduce");
    group.throughput(Throughput::Elements(100 * 100));
    for bound in bound::table_one() {
        let experiment = Experiment::new(Preset::Paper).with_bounds(vec![bound.clone()])?;
        group.bench_function(bound.name(), |bencher| {
            bencher.iter(|| black_box(experiment.run()).unwrap())
        });
    }
    group.finish();
    Ok(())
}

fn audit(criterion: &mut Criterion) -> Result<()> {
    let audit = Audit::new(
        Output::new(model()?),
        Points::line(-1.0, 1.0, 1000)?,
        vec![Arc::new(Wiener)],
        0.1,
    )
    .with_scope(Scope::Simultaneous)
    .with_design(Design::Even(50))
    .with_truth(Truth::Zero)
    .with_trials(100_000);
    let mut group = criterion.benchmark_group("audit");
    group.throughput(Throughput::Elements(100_000));
    group
        .bench_function("simultaneous", |bencher| bencher.iter(|| black_box(audit.run()).unwrap()));
    group.finish();

    let audit = Audit::new(
        Output::new(model()?).with_goal(Goal::Maximize),
        Points::line(-1.0, 1.0, 1000)?,
        vec![bound::named("wiener-optimal")?],
        0.1,
    )
    .with_scope(Scope::Anytime)
    .with_design(Design::Optimizer(Strategy::SafeUcb, 500))
    .with_truth(Truth::Zero)
    .with_trials(2);
    criterion.bench_function("audit/adaptive-wiener-optimal", |bencher| {
        bencher.iter(|| black_box(audit.run()).unwrap())
    });
    Ok(())
}

fn predict(criterion: &mut Criterion) -> Result<()> {
    let (x, at) = (Points::line(-1.0, 1.0, 2000)?, Points::line(-1.0, 1.0, 10_000)?);
    let y: Vec<f64> = Noise::Gaussian.draws(1, 0).take(x.len()).collect();
    let predictor = Predictor::new(model()?, Arc::new(Wiener), 0.1, at.clone())?;
    criterion.bench_function("predict/2000x10000", |bencher| {
        bencher.iter(|| black_box(predictor.predict(&x, &y, &at)).unwrap())
    });
    Ok(())
}

/// Nearly all of it is the test of the model, which fits the history afresh.
fn ask(criterion: &mut Criterion) -> Result<()> {
    let (x, output) = (Points::line(-1.0, 1.0, 1000)?, Output::new(model()?));
    let outputs = vec![output.with_goal(Goal::Maximize)];
    let mut optimizer = Problem::new(x.clone(), outputs, Arc::new(Mixture), 0.1)?.optimizer()?;
    for (x, noise) in x.iter().zip(Noise::Gaussian.draws(1, 0)) {
        optimizer.tell(x, &[0.5 * noise])?;
    }
    criterion.bench_function("ask/1000-inputs", |bencher| {
        bencher.iter(|| black_box(optimizer.ask()).unwrap())
    });
    Ok(())
}

/// One claim at a time: the cheapest bound, the dearest, and a formula of each standing.
fn check(criterion: &mut Criterion) -> Result<()> {
    let anytime = Mixture.guarantee().expect("it has one");
    let formula = |text| Formula::new("formula", text).map(|own| Arc::new(own.with_claim(anytime)));
    let bounds: [(&str, Arc<dyn Bound>); 5] = [
        ("wiener", Arc::new(Wiener)),
        ("mixture-dual", bound::named("mixture-dual")?),
        ("valid-formula", formula("sqrt(B^2 + R^2/lambda*(log_det + 2*L))*sd_gp")?),
        ("open-formula", formula("b + sqrt(min(D^1.5, 2^D) + 3*sqrt(D*L) + max(3*L, 1))*sd_wk")?),
        ("wrong-formula", formula("B*sd_gp + sqrt(D + 2*sqrt(D*L) + 2*L)*sd_wk")?),
    ];
    for (name, bound) in bounds {
        let check = Check::new(bound);
        criterion.bench_function(&format!("check/{name}"), |bencher| {
            bencher.iter(|| black_box(check.run()).unwrap())
        });
    }
    criterion.bench_function("check/forty-claims", |bencher| {
        // It holds for every claim, so none is spared its search.
        let (text, mut checks) = ("b + sqrt(D*(D + 1)/delta)*sd_wk", Checks::default());
        checks.bound = GivenBound::typed(text, "formula", &mut Log::default()).ok();
        bencher.iter(|| black_box(checks.run(&mut Log::default())).unwrap())
    });
    Ok(())
}

fn jobs(criterion: &mut Criterion) {
    rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap();
    for job in [reproduce, audit, predict, ask, check] {
        job(criterion).unwrap();
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10);
    targets = jobs
}
criterion_main!(benches);
