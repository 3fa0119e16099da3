use meiko::unstable::Outputs;
use meiko::unstable::chart::{Axis, Plot, Series};
use meiko::unstable::format::FigureOptions;
use meiko::unstable::report::{Cell, Report, Table, Text, Tone};

const HOSTILE: &str = "<script>a|b `c` *d* [e](f) \u{1b}\n# $(x)";

fn with_text_everywhere(text: &str) -> Report {
    let mut table = Table::default().left([text]).right(["n"]);
    table.row([Cell::new(Text::default().code(text), Tone::Bad), "1".into()]);
    let plot = Plot::new(Axis::linear(text), Axis::linear(text)).series(Series::line(text, [(1.0, 2.0)]));
    let mut document = Report::new(text);
    document.heading(text).paragraph(Text::from(text).strong(text)).list([text]).code(text).table(table);
    document.figure(text, plot.title(text), text);
    document
}

fn page(text: &str) -> String {
    let document = with_text_everywhere(text);
    document.to_html(&document.charts.iter().map(|(name, chart)| (name.as_str(), chart.to_svg())).collect()).unwrap()
}

#[test]
fn users_text_stays_text_on_the_page() {
    let page = page(HOSTILE);
    assert!(!page.contains("<script") && !page.contains('\u{1b}'));
    assert!(page.contains("<strong>&lt;script&gt;a|b"));
    assert_eq!(page.matches('<').count(), self::page("plain").matches('<').count());
}

#[test]
fn users_text_stays_text_in_markdown() {
    let mut table = Table::default().left(["a|b"]).right(["max_nodes"]);
    table.row([Cell::from(Text::default().code("`|")), Cell::new("1", Tone::Bad)]);
    let mut document = Report::new("T");
    document.paragraph(HOSTILE).list(["1. one", "- two", "1.5 s"]).code("```").table(table);
    let expected = "# T\n\n&lt;script&gt;a|b \\`c\\` \\*d\\* \\[e\\](f) \u{fffd} \\# \\$(x)\n\n\
        - 1\\. one\n- \\- two\n- 1.5 s\n\n````text\n```\n````\n\n\
        | a\\|b | max_nodes |\n| :-- | --: |\n| `` `\\| `` | **1** |\n";
    assert_eq!(document.to_markdown(), expected);
}

#[test]
fn figures_get_safe_and_distinct_files() {
    let folder = tempfile::tempdir().unwrap();
    let svg = Plot::new(Axis::linear(""), Axis::linear("")).height(80);
    let with_png = FigureOptions { png: true, dpi: Some(48), ..FigureOptions::default() };
    let mut document = Report::new("T");
    let write = |document: &Report| {
        let mut outputs = Outputs::default();
        document.add_to(&mut outputs, folder.path(), &with_png).unwrap();
        outputs.commit().unwrap();
    };
    write(document.figure("../Up", svg.clone(), "").figure("up", svg, ""));
    let mut names: Vec<_> = folder.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(names, ["report.html", "report.md", "up-2.png", "up-2.svg", "up.png", "up.svg"]);

    std::fs::write(folder.path().join("mine.svg"), "").unwrap();
    write(&Report::new("T"));
    assert_eq!(folder.path().read_dir().unwrap().count(), 3, "only the earlier report's own pictures go");
}
