use meiko::unstable::chart::{Axis, Bars, Colour, HeatMap, Mark, Plot, Series, Timeline, Track};
use meiko::unstable::chart::{Chart, TreeNode, Trees, Value, fonts, png};
use meiko::unstable::format::Unit;

fn png(svg: &str) -> Result<Vec<u8>, fonts::Failure> {
    png::encode(&fonts::typeset(svg)?, 48)
}

fn labels(axis: Axis, values: &[f64]) -> Vec<String> {
    axis.fit(values.iter().copied(), 9).labels().cloned().collect()
}

#[test]
fn ticks_are_round_and_carry_their_unit() {
    assert_eq!(labels(Axis::log2("p"), &[1.0, 16.0]), ["1", "2", "4", "8", "16"]);
    assert_eq!(labels(Axis::linear("s"), &[29.9]), ["0", "5", "10", "15", "20", "25", "30"]);
    assert_eq!(labels(Axis::linear("n").whole(), &[2.0]), ["0", "1", "2"]);
    let latency = Axis::log10("t").unit(Unit::Seconds);
    assert_eq!(labels(latency, &[0.0, 1e-5, 0.1]), ["10 µs", "100 µs", "1 ms", "10 ms", "100 ms", "0"]);
    assert_eq!(Axis::linear("Time").unit(Unit::Seconds).fit([0.2], 9).title, "Time (ms)");
}

#[test]
fn every_value_has_its_own_place_inside_the_frame() {
    let rising = [f64::NAN, 0.0, 1e-9, 0.7, 16.0, 40.0, 1e19, f64::INFINITY];
    for axis in [Axis::log2(""), Axis::log10(""), Axis::linear(""), Axis::zoomed("")] {
        for from in 0..rising.len() {
            for to in from..=rising.len() {
                let mut scale = axis.fit(rising[from..to].iter().copied(), 9);
                scale.margin = 0.03;
                let shares: Vec<f64> = rising[from..to].iter().map(|&value| scale.share(value)).collect();
                assert!(shares.is_sorted() && shares.iter().all(|share| (0.0..=1.0).contains(share)), "{shares:?}");
                assert!((1..=14).contains(&scale.ticks.len()), "{axis:?} {from}..{to}");
            }
        }
    }
}

#[test]
fn charts_without_data_are_still_sound() {
    let (axis, none) = (Axis::log10("<\u{0}>"), Vec::<String>::new());
    for svg in [
        Plot::new(axis.clone(), axis.clone()).proportional("ideal", 100.0).to_svg(),
        Bars::new("", none.clone(), axis.clone()).to_svg(),
        HeatMap::new("", none, "", axis.clone()).to_svg(),
        Timeline::new(axis, "").to_svg(),
    ] {
        assert!(png(&svg).unwrap().starts_with(b"\x89PNG"));
    }
}

#[test]
fn png_text_is_drawn_without_system_fonts() {
    let titled = |title| png(&Plot::new(Axis::linear(title), Axis::linear("")).height(80).to_svg()).unwrap();
    assert_ne!(titled("a"), titled("b"));
}

#[test]
fn a_key_is_shown_only_for_marks_in_use() {
    let plot = Plot::new(Axis::log2("p"), Axis::log2("s")).series(Series::line("a", [(1.0, 1.0), (2.0, f64::NAN)]));
    let svg = plot.key(Mark::Cross, "out of memory").key(Mark::Hollow, "limit").to_svg();
    assert!(svg.contains("\nout of memory\n") && svg.contains("\nnone\n") && !svg.contains("\nlimit\n"));
}

#[test]
fn long_tick_labels_are_thinned_until_they_stand_apart() {
    let series = Series::line("", [(14e3, 1.0), (14e6, 2.0), (f64::INFINITY, 3.0)]);
    let rates = Plot::new(Axis::log10("").unit(Unit::BytesPerSecond), Axis::linear("")).series(series).to_svg();
    assert!(rates.contains("\n100 kB/s\n") && !rates.contains("\n200 kB/s\n"));
}

#[test]
fn a_timeline_stays_small_however_many_spans_it_has() {
    let mut track = Track::new("0");
    (0..100_000).for_each(|n| track.span(f64::from(n), f64::from(n + 1), (n % 7 % 3) as usize));
    assert!(Timeline::new(Axis::linear("t"), "").track(track).to_svg().len() < 20_000);
}

/// The numbers in the `attribute` of each `tag` that has this `colour`, in plotters' units.
fn numbers(svg: &str, tag: &str, Colour(red, green, blue): Colour, attribute: &str) -> Vec<Vec<i32>> {
    let colour = format!("#{red:02X}{green:02X}{blue:02X}");
    let elements = svg.lines().filter(|line| line.starts_with(&format!("<{tag} ")) && line.contains(&colour));
    let value =
        |line: &str| line.split_once(&format!(" {attribute}=\"")).unwrap().1.split('"').next().unwrap().to_owned();
    elements.map(|line| value(line).split([' ', ',']).filter_map(|number| number.parse().ok()).collect()).collect()
}

#[test]
fn markers_and_whiskers_stand_as_high_as_bars_of_their_value() {
    let values = [Value::from(2.0).spread(5.0, 7.0), 5.0.into(), 7.0.into()];
    let svg = Bars::new("", ["a", "b", "c"], Axis::linear("")).series("", values).markers("", [7.0, f64::NAN]).to_svg();
    let tops = numbers(&svg, "rect", Colour::BLUE, "y").concat();
    let [whisker] = &numbers(&svg, "polyline", Colour::INK, "points")[..] else { panic!("{svg}") };
    assert_eq!([whisker[1], whisker[11]], tops[1..]);
    let [diamond] = &numbers(&svg, "polygon", Colour::INK, "points")[..] else { panic!("{svg}") };
    assert_eq!(diamond[3], tops[2]);
}

#[test]
fn trees_keep_their_text_as_text_and_may_be_empty() {
    let text = "</text><&\u{0}";
    let node = TreeNode { label: text.into(), notes: vec![text.into()], weight: 1.0, ..TreeNode::default() };
    let weightless = TreeNode { weight: f64::NAN, ..node.clone() };
    let empty = Trees::default().title(text).category(text, Colour::distinct(99));
    for trees in
        [empty.clone(), empty.clone().panel(text, vec![weightless]), empty.panel(text, vec![node]).panel("", vec![])]
    {
        for svg in
            [Chart::NodeLink(trees.clone()), Chart::Icicle(trees, Axis::linear(text))].map(|chart| chart.to_svg())
        {
            assert!(png(&svg).is_ok() && svg.contains("&lt;/text&gt;&lt;&amp;"));
        }
    }
}

#[test]
fn an_icicle_plot_stays_small_however_wide_or_deep_its_tree() {
    for children in [1, 2, 1000] {
        let node = |index: usize| TreeNode {
            parent: index.checked_sub(1).map(|index| index / children),
            category: Some(index % 16),
            weight: 1.0,
            ..TreeNode::default()
        };
        let trees = Trees::default().panel("", (0..200_000).map(node).collect());
        assert!(Chart::Icicle(trees, Axis::linear("")).to_svg().len() < 500_000);
    }
}
