//! Charts at a size for print. Their text is measured by the SVG renderer, which shares nothing with our layout.

use meiko::scheme::Scheme;
use meiko::search::Strategy;
use meiko::unstable::chart::fonts;
use meiko::unstable::chart::{
    Axis, Bars, Chart, Colour, HeatMap, PictureFormat, Plot, Series, Style, Timeline, Track, TreeNode, Trees,
};
use meiko::unstable::format::{AxisScale, FigureOptions, Unit};
use resvg::usvg::Group;
use resvg::usvg::Node;
use resvg::usvg::Rect;

const LONG: &str = "memory per processor 16 MiB, with own-node-first stealing on an_instance_with_a_long_name";

fn column(height: Option<&str>) -> FigureOptions {
    let (width, height) = ("85mm".parse().ok(), height.map(|height| height.parse().unwrap()));
    FigureOptions { width, height, font_size: Some(8.0), ..FigureOptions::default() }
}

/// One of each kind, with `name` wherever a chart takes text.
fn gallery(name: &str) -> [Chart; 6] {
    let axis = || Axis::linear(name);
    let names = || (0..3).map(|index| format!("{name} {index}"));
    let mut track = Track::new(name);
    track.span(0.0, 1e6, 0);
    let node = |parent| TreeNode { parent, notes: vec![name.into()], weight: 1e6, ..TreeNode::default() };
    let nodes = || vec![node(None), node(Some(0)), node(Some(0))];
    let trees = Trees::default().title(name).category(name, Colour::RED).panel(name, nodes()).panel(name, nodes());
    let line = Series::line(name, [(14e3, 1.0), (14e6, 1e9), (f64::INFINITY, f64::NAN)]);
    [
        Plot::new(Axis::log10(name).unit(Unit::BytesPerSecond), axis()).title(name).series(line).into(),
        Bars::new(name, names(), axis()).title(name).series(name, [1.0, 2.0, 3.0]).into(),
        HeatMap::new(name, names(), name, axis()).title(name).row(name, [1.0, 2e3]).row(name, [3.0]).into(),
        Timeline::new(axis(), name).title(name).kind(name, Colour::RED).track(track).into(),
        Chart::NodeLink(trees.clone()),
        Chart::Icicle(trees, axis()),
    ]
}

fn texts(group: &Group) -> Vec<(String, Rect)> {
    let of = |node: &Node| match node {
        Node::Group(group) => texts(group),
        Node::Text(text) => vec![(text.chunks()[0].text().to_owned(), text.abs_bounding_box())],
        Node::Path(_) | Node::Image(_) => Vec::new(),
    };
    group.children().iter().flat_map(of).collect()
}

#[test]
fn no_text_is_cut_off_or_covered_in_a_column() {
    for (name, height) in [("nug12", None), ("nug12", Some("55mm")), (LONG, None), (LONG, Some("150mm"))] {
        for (kind, chart) in gallery(name).iter().enumerate() {
            let tree = fonts::typeset(&chart.draw(&column(height)).svg).unwrap();
            let (size, texts) = (tree.size(), texts(tree.root()));
            assert!((size.width() - 85.0 / 25.4 * 96.0).abs() < 0.01, "{kind}: {size:?}");
            for (index, (text, place)) in texts.iter().enumerate() {
                let case = format!("kind {kind}, height {height:?}: `{text}`");
                assert!(place.left() >= 0.0 && place.right() <= size.width(), "{case}");
                assert!(place.top() >= 0.0 && place.bottom() <= size.height() && !text.contains('…'), "{case}");
                for (other, others_place) in &texts[..index] {
                    let shared = place.intersect(others_place).map_or(0.0, |both| both.width().min(both.height()));
                    assert!(shared < 1.0, "{case} and `{other}`");
                }
            }
            let all: String = texts.iter().map(|(text, _)| text.replace(' ', "")).collect();
            let times = all.matches(&name.replace(' ', "")).count();
            assert!(times >= [4, 7, 9, 5, 10, 6][kind], "kind {kind}, height {height:?}: {times} in {all}");
        }
    }
}

#[test]
fn a_height_is_kept_or_a_warning_says_why_not() {
    for chart in gallery("a") {
        let drawing = chart.draw(&column(Some("4in")));
        let height = fonts::typeset(&drawing.svg).unwrap().size().height();
        assert!((height - 4.0 * 96.0).abs() < 0.01 && drawing.warnings.is_empty(), "{height} {:?}", drawing.warnings);
    }
    for chart in gallery(LONG) {
        assert_eq!(chart.draw(&column(Some("30mm"))).warnings.len(), 1);
    }
}

#[test]
fn the_users_words_and_scales_replace_the_charts() {
    let [title, x_label, y_label] = ["T", "X", "Y"].map(|text| Some(text.to_owned()));
    let options = FigureOptions { title, x_label, y_label, ..FigureOptions::default() };
    for chart in gallery("a").iter().filter(|chart| !matches!(chart, Chart::NodeLink(_))) {
        let svg = chart.draw(&options).svg;
        assert!(["\nT\n", "\nX\n", "\nY\n"].iter().all(|text| svg.contains(text)), "{svg}");
    }
    let ticks = |axis: Axis, scale| -> Vec<String> {
        axis.changed(&None, Some(scale)).fit([1.0, 1000.0], 5).labels().cloned().collect()
    };
    assert_eq!(ticks(Axis::linear(""), AxisScale::Log), ["1", "10", "100", "1,000"]);
    assert_eq!(ticks(Axis::log2(""), AxisScale::Linear), ["0", "200", "400", "600", "800", "1,000"]);
}

#[test]
fn a_strategy_or_scheme_looks_the_same_in_any_company() {
    let schemes = [Scheme::Ring, Scheme::MasterSlave, Scheme::SharedPool, Scheme::Stealing];
    let names: Vec<_> = [Strategy::LazyBefs, Strategy::LazyDfs, Strategy::EagerBefs, Strategy::EagerDfs]
        .iter()
        .map(Strategy::to_string)
        .chain(schemes.map(|it| it.to_string()))
        .collect();
    let together = Style::of_all(names.iter().map(|name| (name.as_str(), 0)));
    for (index, name) in names.iter().enumerate() {
        let [other, own, again] =
            Style::of_all([("other", 0), (&*format!("nug12, {name}"), 5), (name, 1)].into_iter())[..]
        else {
            panic!()
        };
        assert!(own == together[index] && other.number != own.number, "{name}");
        assert!(again.number == own.number && again.dash(true) != own.dash(true), "{name}");
        assert!(together[..index].iter().all(|earlier| earlier.number != own.number), "{name}");
    }
    assert_eq!(Style::known("wiring: ring, slow-ring"), None);
}

#[test]
fn a_character_without_a_font_is_named_once() {
    let mut drawing = gallery("Ωж \u{10fffd}")[0].draw(&FigureOptions { dpi: Some(30), ..column(None) });
    for format in PictureFormat::ALL {
        drawing.encode(format).unwrap();
    }
    assert_eq!(drawing.warnings, ["no font on this computer can draw \u{10fffd} (U+10FFFD)"]);
}

#[test]
fn a_line_in_several_fonts_is_aligned_as_one() {
    let text = "one \u{10fffd} fine line";
    for anchor in ["start", "middle", "end"] {
        let place = |content: &str| {
            let attributes = format!("x=\"300\" y=\"50\" dy=\"0.5ex\" text-anchor=\"{anchor}\" font-size=\"20\"");
            let sheet = "xmlns=\"http://www.w3.org/2000/svg\" width=\"600\" height=\"100\"";
            let tree = fonts::typeset(&format!("<svg {sheet}><text {attributes}>\n{content}\n</text></svg>")).unwrap();
            let line = tree.root().children()[0].bounding_box().unwrap();
            [line.left(), line.top(), line.right(), line.bottom()].map(f32::round)
        };
        // Behind an entity, the character is left to the renderer.
        assert_eq!(place(text), place(&text.replace('\u{10fffd}', "&#x10fffd;")), "{anchor}");
    }
}
