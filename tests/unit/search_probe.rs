use meiko::unstable::search::{MOST_COUNTED, Probe};
use meiko::{Bound, Context, Control, Cost, Problem, Tests};

/// The ways to take coins of 1, 2 and 3, one after another, while their sum stays below the incumbent.
struct Coins;

impl Problem for Coins {
    type Node = Cost;
    type Solution = ();
    type Workspace = ();

    fn root(&self) -> Cost {
        0
    }

    fn bound(&self, sum: &mut Cost, (): &mut (), _: &mut Context) -> Bound<()> {
        Bound::AtLeast(*sum)
    }

    fn branch(&self, sum: Cost, (): &mut (), _: &mut Context, child: &mut impl FnMut(Cost, Cost)) {
        (1..=3).for_each(|coin| child(sum + coin, coin));
    }

    fn verify(&self, (): &()) -> Result<Cost, String> {
        Err("there is no solution".to_owned())
    }

    fn node_bytes(&self) -> u64 {
        8
    }
}

const PROBE: Probe = Probe {
    tests: Tests::Full,
    incumbent: Some(10),
    horizon: None,
    is_eager: false,
    width: 1000,
    most_work: u64::MAX,
    seed: 0,
};

fn size(probe: Probe) -> Option<u128> {
    probe.run(&Coins, &Control::default()).size
}

/// The sums below `limit` are reached in tribonacci numbers of ways.
fn counted(limit: usize) -> u128 {
    std::iter::successors(Some([0, 0, 1]), |&[a, b, c]| Some([b, c, a + b + c])).take(limit).map(|ways| ways[2]).sum()
}

#[test]
fn a_probe_as_wide_as_the_tree_counts_it() {
    assert_eq!([size(PROBE), size(Probe { horizon: Some(4), ..PROBE })], [Some(counted(10)), Some(8)]);
    assert_eq!(size(Probe { horizon: Some(4), is_eager: true, ..PROBE }), Some(1 + 3 * 8));
}

#[test]
fn narrow_probes_are_right_on_average() {
    let sizes = (0..2000).map(|seed| size(Probe { incumbent: Some(24), width: 6, seed, ..PROBE }).unwrap());
    let ratio = sizes.sum::<u128>() as f64 / 2000.0 / counted(24) as f64;
    assert!((0.95..1.05).contains(&ratio), "{ratio}");
}

#[test]
fn a_probe_ends_on_an_endless_tree() {
    assert_eq!(size(Probe { incumbent: None, ..PROBE }), Some(MOST_COUNTED));
    assert_eq!(size(Probe { incumbent: None, most_work: 100, ..PROBE }), None);
}
