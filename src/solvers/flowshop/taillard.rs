//! Taillard's instances of 20 jobs, made by his generator from his seeds.

use super::FlowInstance;
use crate::problem::Cost;
use crate::solvers::NamedInstance;

const JOBS: usize = 20;
const MODULUS: Cost = (1 << 31) - 1;

/// The name, the machines, the seed and the optimum.
const INSTANCES: [(&str, usize, Cost, Cost); 30] = [
    ("ta001", 5, 873_654_221, 1278),
    ("ta002", 5, 379_008_056, 1359),
    ("ta003", 5, 1_866_992_158, 1081),
    ("ta004", 5, 216_771_124, 1293),
    ("ta005", 5, 495_070_989, 1235),
    ("ta006", 5, 402_959_317, 1195),
    ("ta007", 5, 1_369_363_414, 1234),
    ("ta008", 5, 2_021_925_980, 1206),
    ("ta009", 5, 573_109_518, 1230),
    ("ta010", 5, 88_325_120, 1108),
    ("ta011", 10, 587_595_453, 1582),
    ("ta012", 10, 1_401_007_982, 1659),
    ("ta013", 10, 873_136_276, 1496),
    ("ta014", 10, 268_827_376, 1377),
    ("ta015", 10, 1_634_173_168, 1419),
    ("ta016", 10, 691_823_909, 1397),
    ("ta017", 10, 73_807_235, 1484),
    ("ta018", 10, 1_273_398_721, 1538),
    ("ta019", 10, 2_065_119_309, 1593),
    ("ta020", 10, 1_672_900_551, 1591),
    ("ta021", 20, 479_340_445, 2297),
    ("ta022", 20, 268_827_376, 2099),
    ("ta023", 20, 1_958_948_863, 2326),
    ("ta024", 20, 918_272_953, 2223),
    ("ta025", 20, 555_010_963, 2291),
    ("ta026", 20, 2_010_851_491, 2226),
    ("ta027", 20, 1_519_833_303, 2273),
    ("ta028", 20, 1_748_670_931, 2200),
    ("ta029", 20, 1_923_497_586, 2237),
    ("ta030", 20, 1_829_909_967, 2178),
];

pub(super) fn instances() -> [NamedInstance; 30] {
    INSTANCES.map(|(name, machines, seed, optimum)| {
        let named = NamedInstance::new(name, FlowInstance::from_seed(JOBS, machines, seed));
        NamedInstance { size: format!("{JOBS}×{machines}").into(), ..named.optimum(Some(optimum)).credit("Taillard") }
    })
}

impl FlowInstance {
    /// Times from 1 to 99, drawn machine by machine. `seed` is from 1 to 2³¹ − 2.
    pub fn from_seed(jobs: usize, machines: usize, mut seed: Cost) -> Self {
        let mut times = vec![Vec::new(); jobs];
        for _ in 0..machines {
            for job in &mut times {
                seed = 16807 * seed % MODULUS;
                job.push(1 + 99 * seed / MODULUS);
            }
        }
        Self::new(times)
    }
}
