use meiko::unstable::input::{is_ron, parse_ron, ron_keys};

#[derive(Debug, PartialEq, serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Sample {
    channels: u32,
    wiring: Option<Wiring>,
}

#[derive(Debug, PartialEq, serde::Deserialize)]
enum Wiring {
    Ring,
}

fn failure(text: &str) -> String {
    parse_ron::<Sample>("f", text).unwrap_err().to_string()
}

#[test]
fn titles_and_comments_change_nothing() {
    let titles = ["", "Lab\n", "Our machine (1994)\n\nMachine: CS-1\n", "# notes\n", "/lab/cs-1\n"];
    let comments = ["/* /* */\n(old: 1) */\n", "/*\n(old: 1) */\n# notes\n", "Lab\n#![enable(implicit_some)]\n"];
    for title in titles.into_iter().chain(comments) {
        for body in ["(channels: 8, wiring: Ring)", "Sample (\n// links\nchannels: 8, wiring: Ring) // end"] {
            let sample: Sample = parse_ron("f", &format!("{title}{body}")).unwrap();
            assert_eq!(sample, Sample { channels: 8, wiring: Some(Wiring::Ring) });
        }
    }
}

#[test]
fn mistakes_get_their_line_and_the_nearest_name() {
    assert_eq!(failure("Title\n(\n  chanels: 8)"), "f:3:3: unknown key `chanels`; did you mean `channels`?");
    assert!(failure("(channels: 8, wiring: ring)").ends_with("unknown choice `ring`; did you mean `Ring`?"));
    assert!(failure("(channels: 8, channels: 4)").ends_with("the key `channels` is given twice"));
    for text in ["(channels: 1,024)", "(\n  channels: 1,024,000,\n)", "(wiring: Ring, channels: 16,384 )"] {
        assert!(failure(text).ends_with("write a thousand as 1000 or 1_000"), "{}", failure(text));
        assert!(parse_ron::<ron::Value>("f", text).unwrap_err().to_string().ends_with("1_000"), "{text}");
    }
    assert!(failure("(channels: 8,").ends_with("the file ends before its brackets are closed"));
}

#[test]
fn a_stray_setting_is_no_title() {
    assert!(failure("wiring: Ring,\n(channels: 8)").starts_with("f:1:"));
    assert!(parse_ron::<Sample>("f", "/* unclosed\n(channels: 8)").is_err());
}

#[test]
fn keys_are_found_outside_strings_and_comments() {
    let text = "Title\n(a: \"x\\\" b: (\", // c:\n d: [(e: 1)], f: 2)";
    let keys: Vec<_> = ron_keys(text).map(|key| (key.name, key.depth, key.line())).collect();
    assert_eq!(keys, [("a", 1, 2), ("d", 1, 3), ("e", 3, 3), ("f", 1, 3)]);
    let raw = r##"(a: r#"x" b: (\"#, c: r"\", d: '"', e: Some((f: None)), g: ]"##;
    let keys: Vec<_> = ron_keys(raw).map(|key| (key.name, key.depth)).collect();
    assert_eq!(keys, [("a", 1), ("c", 1), ("d", 1), ("e", 1), ("f", 2), ("g", 1)]);
    assert_eq!(ron_keys("Lawrence (1984)\n2 2\n").count(), 0);
    assert!(is_ron(text) && !is_ron("Data (source: QAPLIB)\n2 2\n"));
}
