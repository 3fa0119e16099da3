use meiko::unstable::study::{CLAIMS, Figures, PaperRun, PaperTables, paper_runs};

fn details(change: impl Fn(&PaperRun, Figures) -> Figures) -> Vec<(bool, String)> {
    let tables = PaperTables(paper_runs().iter().map(|run| (run, change(run, run.trusted()))).collect());
    CLAIMS.iter().map(|(_, test)| test(&tables).map(|found| (found.holds, found.detail)).unwrap()).collect()
}

#[test]
fn the_papers_tables_give_the_counts_read_off_them() {
    let found = details(|_, figures| figures);
    assert_eq!(found[0], (true, "in 10 of 10".to_owned()));
    assert_eq!(found[5], (true, "2.6 to 16.5".to_owned()));
    assert_eq!(found[13], (true, "0.6 to 29.9".to_owned()));
    assert_eq!(found[14], (true, "out-of-memory, then optimal".to_owned()));
}

#[test]
fn a_claim_fails_on_figures_that_contradict_it() {
    let slow = |run: &PaperRun| if run.strategy.to_string().ends_with("befs") { 1.0 } else { 100.0 };
    let found = details(|run, figures| Figures { seconds: figures.seconds.map(|s| s * slow(run)), ..figures });
    assert_eq!(found[0], (false, "in 3 of 10".to_owned()));
}
