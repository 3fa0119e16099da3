//! Text that needs the computer's fonts.

use crate::support::{command, in_repository};

#[test]
fn a_ligature_costs_a_line_none_of_its_other_scripts() {
    let folder = tempfile::tempdir().unwrap();
    // The only font there has a square for each of 中 and 文, and no Latin.
    let fonts = format!("<fontconfig><dir>{}</dir></fontconfig>", in_repository("tests/samples/fonts").display());
    std::fs::write(folder.path().join("fonts.conf"), fonts).unwrap();
    for title in ["plain 中文", "profile 中文", "中 <office> & 文", "لا 中文 e\u{301}"] {
        let mut run = command(folder.path(), &format!("run ft06 -p 1 --gantt g.pdf --plot-title '{title}'"));
        let output = run.env("FONTCONFIG_FILE", folder.path().join("fonts.conf")).output().unwrap();
        let warnings = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success() && !warnings.contains("no font"), "{title}: {warnings}");
        let pdf = String::from_utf8_lossy(&std::fs::read(folder.path().join("g.pdf")).unwrap()).into_owned();
        assert!(["+Squares", "<4E2D>", "<6587>"].iter().all(|mark| pdf.contains(mark)), "{title}");
    }
}
