//! The tuned job-shop solver against its plain twin, on the same trees.

mod support;

use meiko::unstable::kernels::jobshop::PlainShop;
use meiko::unstable::reading::{Typed, load};
use meiko::{Instance, Spec};
use support::{Result, compare};

fn main() -> Result<()> {
    for (name, strategy) in [("la16", "lazy-dfs"), ("la18", "lazy-befs"), ("la18", "eager-befs"), ("la22", "eager-dfs")]
    {
        let Typed::JobShop(shop) = load(name, None)?.numbers() else { unreachable!("{name} is a job shop") };
        let spec = Spec::default().with("processors", 1)?.with("strategy", strategy)?;
        let (plain, tuned) = (Instance::new(name, PlainShop::new(shop)), Instance::open(name)?);
        // These runs also pay for the heuristic, which the instances then keep.
        let (slow, fast) = (meiko::run(&plain, &spec)?, meiko::run(&tuned, &spec)?);
        assert_eq!(slow.fingerprint, fast.fingerprint, "the twins searched different trees");
        let nodes = |instance: &Instance| Ok(meiko::run(instance, &spec)?.nodes_bounded);
        compare(
            &format!("{name}, {strategy}"),
            "node",
            3,
            &[("plain", &|| nodes(&plain)), ("tuned", &|| nodes(&tuned))],
        )?;
    }
    Ok(())
}
